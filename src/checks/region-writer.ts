import type ts from "typescript";
import { insert, type Edit } from "../edits/edit.js";
import { onNewLines } from "../edits/file-style.js";
import type { StatementList } from "../syntax/declarations.js";
import type { Entry, MismatchMode } from "./entry.js";
import type { CheckName } from "./naming.js";
import { appendLines, indentWithin, checkSiteIn } from "./placement.js";
import { regionLines, type Region } from "./region.js";
import { helpersIn, sharedRegion } from "./shared-module.js";
import { aliasLines, needsAlias, textOnOneLine, textWithoutComments } from "./type-text.js";
import { writeChecks, type CheckSite } from "./write-checks.js";

/** A function that is needed to check values of a type. */
export interface CheckRequest extends Pick<Entry, "mode" | "source"> {
  readonly name: CheckName;
  readonly typeNode: ts.TypeNode;
  /** Where the check is declared: the file, or the innermost block that declares a name of the type. */
  readonly container: StatementList;
}

/** A region, and its entries for their types as they are now. */
export interface CurrentRegion {
  readonly region: Region;
  readonly entries: readonly Entry[];
}

export interface CheckFunction {
  readonly name: string;
  /** The second argument, for a function that takes one. */
  readonly path: string | undefined;
  /** True where the type's text, comments included, has gone into an alias. */
  readonly movesType: boolean;
}

/** Writes one region of a container: the given one again, or else a new one. */
export class RegionWriter {
  private readonly site: CheckSite;
  private entries: readonly Entry[];
  /** They are the user's to edit, so they stay outside the region. */
  private readonly aliases = new Map<string, { readonly name: string; readonly lines: readonly string[] }>();
  private isChanged = false;

  constructor(
    private readonly container: StatementList,
    private readonly current: CurrentRegion | undefined,
    /** Checks of the container's other regions, which can be called but not changed. */
    private readonly others: readonly Entry[],
    program: ts.Program,
    claimed: Set<string>,
    importHelper?: CheckSite["importHelper"],
  ) {
    const offeredHelpers =
      current && current.region === sharedRegion(container.getSourceFile()) ? helpersIn(current.region) : undefined;
    this.site = {
      ...checkSiteIn(container, program, claimed, current?.region.statements),
      importHelper,
      offeredHelpers,
    };
    this.entries = current?.entries ?? [];
    for (const { functionName } of this.entries) claimed.add(functionName);
  }

  /** The code that its edits replace. */
  get replaced(): readonly ts.Statement[] {
    return (this.isChanged ? this.current?.region.statements : undefined) ?? [];
  }

  /** Has a stored check written again, in this mode. */
  rewrite(functionName: string, mode: MismatchMode): void {
    this.entries = this.entries.map((entry) => (entry.functionName === functionName ? { ...entry, mode } : entry));
    this.isChanged = true;
  }

  functionFor({ name, typeNode, mode, source }: CheckRequest): CheckFunction {
    const count = this.aliases.size;
    const alias = needsAlias(typeNode) ? this.aliasFor(typeNode, name) : undefined;
    const typeText = alias ?? textOnOneLine(typeNode);
    const path = (name.kind === "type" ? alias : undefined) ?? ownPathOf(name);
    const isSame = (entry: Entry): boolean =>
      entry.typeText === typeText && entry.path === path && entry.mode === mode && callOf(entry) === callOf({ source });
    const serves = (entry: Entry): boolean => isSame(entry) && (mayBeCyclic(entry) || !mayBeCyclic({ source }));
    let functionName = [...this.entries, ...this.others].find(serves)?.functionName;
    if (functionName === undefined) {
      const stem = name.kind === "place" ? name.stem : (alias ?? name.stem);
      const known = this.entries.find(isSame);
      functionName = known?.functionName ?? this.site.claimName(`checked${stem}`, otherNames(stem, mode));
      const entry = { functionName, typeText, path, mode, source, directives: known?.directives ?? [] };
      this.entries = known ? this.entries.with(this.entries.indexOf(known), entry) : [...this.entries, entry];
      this.isChanged = true;
    }
    return {
      name: functionName,
      path: path === undefined ? name.path : undefined,
      movesType: this.aliases.size > count,
    };
  }

  edits(): Edit[] {
    const { container, site } = this;
    const generated = this.isChanged ? [regionLines(writeChecks(this.entries, site))] : [];
    const blocks = [...[...this.aliases.values()].map(({ lines }) => lines), ...generated];
    const lines = blocks.flatMap((block) => ["", ...block]).slice(1);
    if (lines.length === 0) return [];
    if (!this.current) return [appendLines(container, lines)];
    const { start, end } = this.current.region;
    const file = container.getSourceFile();
    const indent = indentWithin(container);
    const text = onNewLines(lines, indent, site.style).trimStart();
    return [
      this.isChanged ? { file, start, end, text } : insert(file, start, text + site.style.newline.repeat(2) + indent),
    ];
  }

  private aliasFor(typeNode: ts.TypeNode, { stem, otherStems }: CheckName): string {
    const text = textWithoutComments(typeNode).replace(/\n\s*/g, "\n");
    let alias = this.aliases.get(text);
    if (!alias) {
      const name = this.site.claimName(stem, [...otherStems, `Parsed${stem}`]);
      alias = { name, lines: aliasLines(name, typeNode, this.site.style) };
      this.aliases.set(text, alias);
    }
    return alias.name;
  }
}

/** The path that is written into the check. Nothing where each caller gives its own. */
export function ownPathOf({ kind, path }: CheckName): string | undefined {
  return kind === "shared" ? undefined : path;
}

/** The name of a check that only warns must not suggest that it rejects. */
export function otherNames(stem: string, mode: MismatchMode): string[] {
  return mode === "warn" ? [`watched${stem}`, `observed${stem}`] : [`parse${stem}`, `require${stem}`];
}

function callOf({ source }: Pick<Entry, "source">): string {
  return source.kind === "generated" ? "" : source.call;
}

export function mayBeCyclic({ source }: Pick<Entry, "source">): boolean {
  return source.kind === "generated" && source.mayBeCyclic;
}
