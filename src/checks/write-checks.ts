import { closureOf } from "../collections.js";
import type { FileStyle } from "../edits/file-style.js";
import { quoted } from "../edits/literals.js";
import { pascalCase } from "../edits/names.js";
import { BodyWriter, type Callee, type Environment } from "./body-writer.js";
import { HELPER_NAMES, helperLines, type Helper } from "./helpers.js";
import { blockLines } from "./lines.js";
import { fingerprint, nameOf, partsOf, structuralKeys, type Shape } from "./shape.js";
import { isFlat } from "./tests.js";

/** A type that code outside the generated functions asks for. */
export interface Entry {
  readonly functionName: string;
  readonly typeText: string;
  /** The start of every path in an error, and the stem of function names. */
  readonly label: string;
  readonly shape: Shape;
  /** False where every value comes from JSON, which has no cycles. */
  readonly mayBeCyclic: boolean;
}

export interface Surroundings {
  readonly style: FileStyle;
  /** `noPropertyAccessFromIndexSignature`. */
  readonly needsBrackets: boolean;
  claimName(wanted: string, alternatives?: readonly string[]): string;
  global(name: string): string;
}

export const SHAPE_COMMENT = /^\/\/ Shape ([\da-f]{8})(, may be cyclic)?/;

/** The second step of writing a check: from shapes to function declarations, each a list of lines. */
export function writeChecks(entries: readonly Entry[], surroundings: Surroundings): string[][] {
  return new CheckWriter(entries, surroundings).write();
}

export function isRecursive(shape: Shape): boolean {
  return [...closureOf([shape], partsOf)].some(isOnCycle);
}

function isOnCycle(shape: Shape): boolean {
  return closureOf(partsOf(shape), partsOf).has(shape);
}

interface Planned extends Callee {
  readonly shape: Shape;
  readonly label: string;
  readonly returns: string;
}

class CheckWriter implements Environment {
  readonly style: FileStyle;
  readonly needsBrackets: boolean;
  private readonly keys: ReadonlyMap<Shape, string>;
  private readonly callees = new Map<string, Planned>();
  private readonly queue: Planned[] = [];
  private readonly helpers = new Map<Helper, string>();
  private readonly tracksCycles: boolean;

  constructor(
    private readonly entries: readonly Entry[],
    private readonly surroundings: Surroundings,
  ) {
    this.style = surroundings.style;
    this.needsBrackets = surroundings.needsBrackets;
    this.keys = structuralKeys(entries.map(({ shape }) => shape));
    this.tracksCycles = entries.some(({ mayBeCyclic }) => mayBeCyclic);
  }

  write(): string[][] {
    const asserted = this.entries.map((entry) => {
      // One `typeof` test narrows by itself.
      if (entry.shape.kind === "primitive") return { entry };
      const name = this.surroundings.claimName(`assert${entry.label}`, [`assertIs${entry.label}`]);
      return { entry, callee: this.plan(entry.shape, name, entry.label, `asserts value is ${entry.typeText}`) };
    });
    const functions: string[][] = [];
    for (const { entry, callee } of asserted) {
      functions.push(this.entryLines(entry, callee));
      for (let next = callee; next; next = this.queue.shift()) functions.push(this.functionLines(next));
    }
    // Writing a helper can ask for further ones.
    const written = new Map<Helper, string[]>();
    for (const helper of this.helpers.keys()) written.set(helper, helperLines(helper, this, this.style));
    return [
      ...functions,
      ...HELPER_NAMES.toReversed()
        .map((helper) => written.get(helper) ?? [])
        .filter(({ length }) => length > 0),
    ];
  }

  helper(helper: Helper): string {
    const alternatives = helper === "fail" ? ["failCheck"] : helper === "isRecord" ? ["isRecordValue"] : [];
    const name = this.helpers.get(helper) ?? this.surroundings.claimName(helper, alternatives);
    this.helpers.set(helper, name);
    return name;
  }

  global(name: string): string {
    return this.surroundings.global(name);
  }

  calleeFor(shape: Shape, hint: string): Callee {
    const known = this.callees.get(this.keyOf(shape));
    if (known) return known;
    const name = nameOf(shape);
    const label =
      (name && /^\p{Lu}/u.test(name)
        ? name
        : pascalCase(name ?? (shape.kind === "primitive" ? shape.type : hint))
      ).slice(-40) || "Value";
    const callee = this.plan(
      shape,
      this.surroundings.claimName(`check${label}`, [`check${label}Value`]),
      label,
      "void",
    );
    this.queue.push(callee);
    return callee;
  }

  private keyOf(shape: Shape): string {
    const key =
      this.keys.get(shape) ?? (shape.kind === "union" ? shape.members.map((member) => this.keyOf(member)).join() : "");
    // A name keeps look-alike objects apart. A union loses its name when `undefined` joins it, so it can't count there.
    return shape.kind === "object" ? `${key} ${shape.name ?? ""}` : key;
  }

  private plan(shape: Shape, name: string, label: string, returns: string): Planned {
    const callee = {
      shape,
      name,
      label,
      returns,
      takesSeen: this.tracksCycles && !isFlat(shape) && isRecursive(shape),
    };
    if (!this.callees.has(this.keyOf(shape))) this.callees.set(this.keyOf(shape), callee);
    return callee;
  }

  private entryLines(
    { functionName, typeText, label, shape, mayBeCyclic }: Entry,
    callee: Callee | undefined,
  ): string[] {
    const { semicolon } = this.style;
    const seen = callee?.takesSeen ? `, new ${this.global("Map")}<unknown, string[]>()` : "";
    const check = callee
      ? [`${callee.name}(value, ${quoted(label, this.style)}${seen})${semicolon}`]
      : new BodyWriter(this, label).alone(shape);
    const body = [...check, `return value${semicolon}`];
    return [
      `// Shape ${fingerprint(shape)}${mayBeCyclic ? ", may be cyclic" : ""}`,
      ...blockLines(`function ${functionName}(value: unknown): ${typeText}`, body, this.style),
    ];
  }

  private functionLines({ shape, name, label, returns, takesSeen }: Planned): string[] {
    const seen = takesSeen ? `, seen: ${this.global("Map")}<unknown, string[]>` : "";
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
