import { closureOf, groupBy } from "../collections.js";
import type { FileStyle } from "../edits/file-style.js";
import { quoted } from "../edits/literals.js";
import { pascalCase } from "../edits/names.js";
import { BodyWriter, BodyContext, type Callee } from "./body-writer.js";
import type { Entry, Validator } from "./entry.js";
import { HELPER_NAMES, helperLines, type Helper } from "./helpers.js";
import { blockLines } from "./lines.js";
import { spell } from "./naming.js";
import { markerLines } from "./region.js";
import { nameOfShape, innerShapesOf, structuralKeys, type Shape } from "./shape.js";
import { isFlat } from "./tests.js";
import { textOnOneLine } from "./type-text.js";
import { outerTypeBody, validatorBody } from "./validator-body.js";

/** What the place where checks are written allows, and which names are free there. */
export interface CheckSite {
  readonly style: FileStyle;
  /** `noPropertyAccessFromIndexSignature`. */
  readonly needsBrackets: boolean;
  /** Whether the code is declared anew each time that some function runs. */
  readonly isInFunction: boolean;
  readonly knowsConsole: boolean;
  /** In a package's shared module: the helpers that it offers, whether or not its own checks call them. */
  readonly offeredHelpers?: readonly Helper[] | undefined;
  /** Elsewhere: the name under which the helper is imported from that module, if it can be. */
  readonly importHelper?: (helper: Helper) => string | undefined;
  claimName(wanted: string, alternatives?: readonly string[]): string;
  global(name: string): string;
}

/** The second step of writing a check: from shapes to function declarations, each a list of lines. */
export function writeChecks(entries: readonly Entry[], site: CheckSite): string[][] {
  return new CheckWriter(entries, site).write();
}

export function isRecursive(shape: Shape): boolean {
  return [...closureOf([shape], innerShapesOf)].some(isOnCycle);
}

function isOnCycle(shape: Shape): boolean {
  return closureOf(innerShapesOf(shape), innerShapesOf).has(shape);
}

interface Planned extends Callee {
  readonly shape: Shape;
  readonly label: string;
  /** For the function that an entry calls. */
  readonly typeText?: string;
}

interface Assertion {
  readonly name: string;
  /** Its declaration, and those of the functions that only it calls. */
  readonly write: () => string[][];
}

class CheckWriter implements BodyContext {
  readonly style: FileStyle;
  readonly needsBrackets: boolean;
  private readonly keys: ReadonlyMap<Shape, string>;
  private readonly callees = new Map<string, Planned>();
  private readonly queue: Planned[] = [];
  private readonly helpers = new Map<Helper, string>();
  private readonly validators = new Map<string, string>();
  private readonly tracksCycles: boolean;

  constructor(
    private readonly entries: readonly Entry[],
    private readonly site: CheckSite,
  ) {
    this.style = site.style;
    this.needsBrackets = site.needsBrackets;
    const generated = entries.flatMap(({ source }) => (source.kind === "generated" ? [source] : []));
    this.keys = structuralKeys(generated.map(({ shape }) => shape));
    this.tracksCycles = generated.some(({ mayBeCyclic }) => mayBeCyclic);
  }

  write(): string[][] {
    // Entries that differ only in their mode or their message share one assertion.
    const groups = groupBy(
      this.entries,
      ({ typeText, source }) => `${typeText} ${"call" in source ? source.call : ""}`,
    );
    const planned = [...groups.values()].map((group) => ({
      group,
      assertion: group[0] && this.planAssertion(group[0]),
    }));
    const functions: string[][] = [];
    for (const { group, assertion } of planned) {
      if (assertion)
        functions.push(...group.map((entry) => this.entryLines(entry, assertion.name)), ...assertion.write());
      for (let next = this.queue.shift(); next; next = this.queue.shift()) functions.push(this.functionLines(next));
    }
    // Writing a helper can ask for further ones.
    for (const helper of this.site.offeredHelpers ?? []) this.helper(helper);
    const written = new Map<Helper, string[]>();
    for (const helper of this.helpers.keys()) {
      const lines = helperLines(this.variantOf(helper), this, this.style);
      written.set(helper, this.exported(lines));
    }
    return [
      ...functions,
      ...HELPER_NAMES.toReversed()
        .map((helper) => written.get(helper) ?? [])
        .filter(({ length }) => length > 0),
    ];
  }

  helper(helper: Helper): string {
    const imported =
      this.variantOf(helper) === "warnOnMismatchInFunction" ? undefined : this.site.importHelper?.(helper);
    if (imported !== undefined) return imported;
    const alternatives = helper === "fail" ? ["failCheck"] : helper === "isRecord" ? ["isRecordValue"] : [];
    const name = this.helpers.get(helper) ?? this.site.claimName(helper, alternatives);
    this.helpers.set(helper, name);
    return name;
  }

  global(name: string): string {
    return this.site.global(name);
  }

  calleeFor(shape: Shape, hint: string): Callee {
    const known = this.callees.get(this.keyOf(shape));
    if (known) return known;
    const name = nameOfShape(shape);
    const label =
      (name && /^\p{Lu}/u.test(name)
        ? name
        : pascalCase(name ?? (shape.kind === "primitive" ? shape.type : hint))
      ).slice(-40) || "Value";
    const callee = this.plan(shape, this.site.claimName(`check${label}`, [`check${label}Value`]), label);
    this.queue.push(callee);
    return callee;
  }

  private exported([first = "", ...rest]: readonly string[]): string[] {
    return [this.site.offeredHelpers ? `export ${first}` : first, ...rest];
  }

  private variantOf(helper: Helper): Helper {
    const { knowsConsole, isInFunction, offeredHelpers } = this.site;
    if (helper === "warnAbout" && offeredHelpers) return "warnAboutToHandler";
    if (helper === "warnAbout" && !knowsConsole) return "warnAboutWithoutConsoleTypes";
    return helper === "warnOnMismatch" && isInFunction ? "warnOnMismatchInFunction" : helper;
  }

  private planAssertion({ functionName, typeText, source }: Entry): Assertion {
    const label = functionName.replace(/^[a-z]+/, "") || "Value";
    if (source.kind !== "generated") return this.planValidator(source, typeText, label);
    const name = this.site.claimName(`assert${label}`, [`assertIs${label}`]);
    const callee = this.plan(source.shape, name, label, typeText);
    return { name, write: () => [this.functionLines(callee)] };
  }

  private planValidator(validator: Validator, typeText: string, label: string): Assertion {
    const key = `${typeText} ${validator.call}`;
    const known = this.validators.get(key);
    if (known !== undefined) return { name: known, write: () => [] };
    const name = this.site.claimName(`assert${label}`, [`assertIs${label}`]);
    this.validators.set(key, name);
    const head = `function ${name}(value: unknown, path: string): asserts value is ${typeText}`;
    const [outer, ...outerTypes] = validator.outerTypes;
    if (!outer)
      return {
        name,
        write: () => [blockLines(head, validatorBody(validator, typeText, this, this.style), this.style)],
      };
    const inner = this.planValidator(
      { ...validator, outerTypes },
      textOnOneLine(outer.inner),
      spell(outer.inner) ?? `${label}Item`,
    );
    return {
      name,
      write: () => [blockLines(head, outerTypeBody(outer, inner.name, this, this.style), this.style), ...inner.write()],
    };
  }

  private keyOf(shape: Shape): string {
    const key =
      this.keys.get(shape) ?? (shape.kind === "union" ? shape.members.map((member) => this.keyOf(member)).join() : "");
    // A name keeps look-alike objects apart. A union loses its name when `undefined` joins it, so it can't count there.
    return shape.kind === "object" ? `${key} ${shape.name ?? ""}` : key;
  }

  private plan(shape: Shape, name: string, label: string, typeText?: string): Planned {
    const callee = {
      shape,
      name,
      label,
      typeText,
      takesSeen: this.tracksCycles && !isFlat(shape) && isRecursive(shape),
    };
    if (!this.callees.has(this.keyOf(shape))) this.callees.set(this.keyOf(shape), callee);
    return callee;
  }

  private entryLines(entry: Entry, assertion: string): string[] {
    const { functionName, typeText, mode } = entry;
    const path = entry.path === undefined ? "path" : quoted(entry.path, this.style);
    const check =
      mode === "warn"
        ? `${this.helper("warnOnMismatch")}(value, ${path}, ${assertion})`
        : `${assertion}(value, ${path})`;
    const head = `function ${functionName}(value: unknown${entry.path === undefined ? ", path: string" : ""}): ${typeText}`;
    const body = [check, "return value"].map((line) => line + this.style.semicolon);
    return [...markerLines(entry), ...this.exported(blockLines(head, body, this.style))];
  }

  private functionLines({ shape, name, label, typeText, takesSeen }: Planned): string[] {
    const map = `${this.global("Map")}<unknown, string[]>`;
    const seen = !takesSeen ? "" : typeText === undefined ? `, seen: ${map}` : `, seen = new ${map}()`;
    const returns = typeText === undefined ? "void" : `asserts value is ${typeText}`;
    const isHead = takesSeen && (isOnCycle(shape) || shape.kind === "union");
    const revisit = isHead
      ? [`if (${this.helper("isRevisit")}(seen, value, ${quoted(name, this.style)})) return${this.style.semicolon}`]
      : [];
    const body = new BodyWriter(this, label).body(shape);
    const value = shape.kind === "union" && shape.members.length === 0 ? "_value" : "value";
    return blockLines(
      `function ${name}(${value}: unknown, path: string${seen}): ${returns}`,
      [...revisit, ...body],
      this.style,
    );
  }
}
