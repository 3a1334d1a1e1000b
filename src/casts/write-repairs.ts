import ts from "typescript";
import { blockLines } from "../checks/lines.js";
import { appendLines, indentWithin, surroundingsOf } from "../checks/placement.js";
import { regionLines, regionsIn, type Region } from "../checks/region.js";
import { isRecursive, writeChecks, type Entry, type Surroundings } from "../checks/write-checks.js";
import { groupBy } from "../collections.js";
import { insert, mergeEdits, type Edit } from "../edits/edit.js";
import { indented, indentOf, onNewLines } from "../edits/file-style.js";
import { quoted } from "../edits/literals.js";
import type { StatementList } from "../syntax/declarations.js";
import { callCheck } from "./call-site.js";
import type { CheckedCast, CheckRequest } from "./draft.js";
import { describeEntry, type StaleCheck } from "./stale-checks.js";
import { labelOfPlace, labelOfType, needsAlias, textOnOneLine, textWithoutComments } from "./type-names.js";
import type { Validator } from "./validators.js";

export type CastRepair = CheckedCast | StaleCheck;

/** The edits for some repairs of one file. They share their checks, so any set of them is written as a whole. */
export function writeRepairs(repairs: readonly CastRepair[], program: ts.Program): Edit[] {
  const claimed = new Set<string>();
  const placeOf = (repair: CastRepair): Region | StatementList =>
    repair.kind === "stale" ? repair.region : (openRegion(repair.container, program) ?? repair.container);
  const written = [...groupBy(repairs, placeOf)].map(([place, group]) =>
    new PlaceWriter(place, program, claimed).write(group),
  );
  // An inner cast's closing text goes before its outer cast's, and the outer's opening text before the inner's.
  const sites = written
    .flatMap((result) => result.sites)
    .sort((a, b) => a.node.pos - b.node.pos || b.node.end - a.node.end);
  const openings = sites.flatMap(({ edits }) => edits.slice(0, -1));
  const closings = sites.toReversed().flatMap(({ edits }) => edits.slice(-1));
  return [
    ...mergeEdits(written.flatMap(({ imports }) => imports)),
    ...openings,
    ...closings,
    ...written.flatMap(({ declarations }) => declarations),
  ];
}

/** A check for code other than a cast: its name, and the edits that declare it if the file lacks it. */
export function declareCheck(request: CheckRequest, program: ts.Program): { name: string; edits: Edit[] } {
  const writer = new PlaceWriter(openRegion(request.container, program) ?? request.container, program, new Set());
  return { name: writer.functionFor(request).name, edits: writer.write([]).declarations };
}

/** The container's generated region, if it can be written again. */
function openRegion(container: StatementList, program: ts.Program): Region | undefined {
  return regionsIn(container.getSourceFile()).find(
    (region) => region.container === container && !region.isEdited && storedEntries(region, program),
  );
}

/** The region's entries for their types as they are now; nothing if one of those can no longer be checked. */
export function storedEntries({ entries }: Region, program: ts.Program): Entry[] | undefined {
  const current = entries.map((entry): Entry | undefined => {
    const description = describeEntry(entry, program);
    if (description.kind !== "shape") return undefined;
    const functionName = entry.name.text;
    const label = labelOfType(entry.type) ?? (functionName.replace(/^[a-z]+/, "") || "Data");
    return {
      functionName,
      typeText: entry.type.getText(),
      label,
      shape: description.shape,
      mayBeCyclic: entry.mayBeCyclic,
    };
  });
  return current.every((entry) => entry !== undefined) ? current : undefined;
}

interface Written {
  readonly imports: (readonly Edit[])[];
  readonly sites: { readonly node: ts.Node; readonly edits: readonly Edit[] }[];
  readonly declarations: Edit[];
}

/** Writes the checks of one region, or of one container that has none yet. */
class PlaceWriter {
  private readonly container: StatementList;
  private readonly region: Region | undefined;
  private readonly surroundings: Surroundings;
  private readonly entries: Entry[];
  /** Aliases, and wrappers of the user's validators. They are the user's to edit, so they stay outside the region. */
  private readonly ordinary: string[][] = [];
  private readonly functions: { readonly type: ts.Type; readonly text: string; readonly name: string }[] = [];
  private readonly imports: (readonly Edit[])[] = [];
  private changesRegion = false;

  constructor(
    place: Region | StatementList,
    private readonly program: ts.Program,
    claimed: Set<string>,
  ) {
    this.region = "entries" in place ? place : undefined;
    this.container = "entries" in place ? place.container : place;
    this.surroundings = surroundingsOf(this.container, program, claimed, this.region?.statements);
    this.entries = (this.region && storedEntries(this.region, program)) ?? [];
    for (const { functionName } of this.entries) claimed.add(functionName);
  }

  write(repairs: readonly CastRepair[]): Written {
    this.changesRegion ||= repairs.some(({ kind }) => kind === "stale");
    const sites = repairs
      .filter((repair) => repair.kind === "check")
      .map((check) => ({ node: check.cast.node, edits: this.site(check) }));
    return { imports: this.imports, sites, declarations: this.declarations() };
  }

  private site(check: CheckedCast): Edit[] {
    const { name, isNew } = this.functionFor(check);
    return callCheck(check.cast, name, isNew && needsAlias(check.typeNode) ? check.typeNode : undefined);
  }

  functionFor(check: CheckRequest): { name: string; isNew: boolean } {
    const { target, typeNode, source } = check;
    const text = `${source.kind === "generated" ? "unknown" : source.parameterType} ${textWithoutComments(typeNode).replace(/\s+/g, " ")}`;
    const existing =
      this.functions.find(
        (known) => known.text === text || (known.type === target && known.text.startsWith("unknown ")),
      )?.name ?? (source.kind === "generated" ? this.storedName(target) : this.existingWrapper(target, source));
    const name = existing ?? this.declare(check);
    this.functions.push({ type: target, text, name });
    if (source.kind === "generated" && !source.isJson && isRecursive(source.shape)) this.allowCycles(name);
    return { name, isNew: existing === undefined };
  }

  private storedName(type: ts.Type): string | undefined {
    const regions = regionsIn(this.container.getSourceFile()).filter(({ container }) => container === this.container);
    return regions
      .flatMap(({ entries }) => entries)
      .find((entry) => this.program.getTypeChecker().getTypeFromTypeNode(entry.type) === type)?.name.text;
  }

  private allowCycles(name: string): void {
    const index = this.entries.findIndex(({ functionName, mayBeCyclic }) => functionName === name && !mayBeCyclic);
    const entry = this.entries[index];
    if (!entry) return;
    this.entries[index] = { ...entry, mayBeCyclic: true };
    this.changesRegion = true;
  }

  private declare({ place, typeNode, source }: CheckRequest): string {
    const { surroundings } = this;
    let label = labelOfType(typeNode) ?? labelOfPlace(place);
    let typeText = textOnOneLine(typeNode);
    if (needsAlias(typeNode)) {
      label = typeText = surroundings.claimName(label, [`${label}Data`, `Parsed${label}`]);
      const hasTemplate = typeNode.getText().includes("`");
      const indent = indentOf(typeNode);
      const { style } = surroundings;
      const text = typeNode.getText() + style.semicolon;
      // Spaces inside a template literal type are part of it.
      const [first = "", ...rest] = hasTemplate
        ? [text]
        : text.split(/\r?\n/).map((line) => (line.startsWith(indent) ? line.slice(indent.length) : line));
      this.ordinary.push(
        /^[|&]/.test(first) && rest.length > 0
          ? [`type ${label} =`, ...indented([first, ...rest], style)]
          : [`type ${label} = ${first}`, ...rest],
      );
    }
    const name = surroundings.claimName(`parse${label}`, [`to${label}`, `validate${label}`, `require${label}`]);
    if (source.kind === "generated") {
      this.entries.push({ functionName: name, typeText, label, shape: source.shape, mayBeCyclic: false });
      this.changesRegion = true;
    } else {
      this.imports.push(source.imports);
      this.ordinary.push(...this.wrap(source, name, typeText, label));
    }
    return name;
  }

  /** A schema's `parse` returns a copy without the unknown keys, so its result is not used. */
  private wrap({ kind, call, parameterType }: Validator, name: string, typeText: string, label: string): string[][] {
    const { style } = this.surroundings;
    const declare = (head: string, ...body: string[]): string[] =>
      blockLines(
        `function ${head}`,
        body.map((line) => line + style.semicolon),
        style,
      );
    const head = `${name}(value: ${parameterType}): ${typeText}`;
    if (kind === "assertion") return [declare(head, call("value"), "return value")];
    if (kind === "guard") {
      const error = `new ${this.surroundings.global("TypeError")}(${quoted(`Invalid ${label}: expected ${typeText}`.replace(`${label}: expected ${label}`, label), style)})`;
      return [declare(head, `if (!${call("value")}) throw ${error}`, "return value")];
    }
    const assertion = this.surroundings.claimName(`assert${label}`, [`assertIs${label}`]);
    return [
      declare(head, `${assertion}(value)`, "return value"),
      declare(`${assertion}(value: unknown): asserts value is ${typeText}`, call("value")),
    ];
  }

  /** A wrapper that an earlier fix wrote for the same validator. */
  private existingWrapper(type: ts.Type, { call, parameterType }: Validator): string | undefined {
    const functions = this.container.statements.filter(ts.isFunctionDeclaration);
    const bodyOf = (declaration: ts.FunctionDeclaration | undefined): string[] =>
      declaration?.body?.statements.map((node) => node.getText().replace(/;$/, "")) ?? [];
    return functions.find((declaration) => {
      const [first = "", ...rest] = bodyOf(declaration);
      const [parameter, ...others] = declaration.parameters;
      if (rest.join() !== "return value" || parameter?.getText() !== `value: ${parameterType}` || others.length > 0)
        return false;
      const assertion = bodyOf(functions.find(({ name }) => first === `${name?.text ?? ""}(value)`));
      const validates =
        first === call("value") || first.startsWith(`if (!${call("value")})`) || assertion.join() === call("value");
      return (
        validates &&
        declaration.type !== undefined &&
        this.program.getTypeChecker().getTypeFromTypeNode(declaration.type) === type
      );
    })?.name?.text;
  }

  private declarations(): Edit[] {
    const { container, region } = this;
    const file = container.getSourceFile();
    const generated = this.changesRegion ? [regionLines(writeChecks(this.entries, this.surroundings))] : [];
    const lines = [...this.ordinary, ...generated].flatMap((block) => ["", ...block]).slice(1);
    if (lines.length === 0) return [];
    if (!region) return [appendLines(container, lines)];
    const { style } = this.surroundings;
    const indent = indentWithin(container);
    const text = onNewLines(lines, indent, style).trimStart();
    return [
      this.changesRegion
        ? { file, start: region.start, end: region.end, text }
        : insert(file, region.start, text + style.newline + style.newline + indent),
    ];
  }
}
