import type ts from "typescript";
import { closureOf } from "../collections.js";
import { literalText, quoted, type LiteralValue } from "../edits/literals.js";
import { camelCase } from "../edits/names.js";
import { firstItems } from "../edits/prose.js";
import { around, callOf, listOf, objectOf, plain, type Code } from "./code.js";
import type { Helper, Namer } from "./helpers.js";
import {
  acceptsAnything,
  admitsNull,
  admitsUndefined,
  alternativesOf,
  coreOf,
  expectation,
  fingerprint,
  innerShapesOf,
  isRecursive,
  membersBeside,
  nameOfShape,
  structuralKeys,
  type ObjectShape,
  type Shape,
  type TupleShape,
  type UnionShape,
} from "./shape.js";
import { patternFor } from "./template-pattern.js";
import { findTag, type TagDispatch } from "./variants.js";

export interface ExpectationSite extends Namer {
  /** Without `strictNullChecks`, every type has `null` and `undefined`. */
  readonly isLoose: boolean;
  /** How the code can read the object of an enum, if it can. */
  nameObject(symbol: ts.Symbol): string | undefined;
  /** A function of the file that gives this shape already. */
  storedFunction(shape: Shape): { readonly name: string; readonly objects: ReadonlySet<ts.Symbol> } | undefined;
  claimName(wanted: string): string;
}

/** A function that gives the expectation of a shape which is needed more than once. */
export interface ShapeFunction {
  readonly name: string;
  readonly shape: Shape;
  readonly code: Code;
}

/** Shapes with fewer fields than this, or as much text in literals, are spelled wherever they are needed. */
const FEW_FIELDS = 3;

/** From shapes to the expressions that say what a check expects, such as `{ id: "number", tags: arrayOf("string") }`. */
export class Expectations {
  readonly functions: ShapeFunction[] = [];
  /** The holders that are read by their object. */
  private readonly objects = new Set<ts.Symbol>();
  private readonly keys: ReadonlyMap<Shape, string>;
  private readonly counts = new Map<string, number>();
  /** Each cycle of shapes has one of these. */
  private readonly heads = new Set<string>();
  private readonly names = new Map<string, string>();

  constructor(
    roots: readonly Shape[],
    private readonly site: ExpectationSite,
  ) {
    this.keys = structuralKeys(roots);
    for (const root of roots) this.count(root, []);
  }

  /** `hint` names the shape's function, if it needs one and has no name. */
  of(shape: Shape, hint: string, isField = false): Code {
    const core = coreOf(shape);
    if (acceptsAnything(shape)) return this.passing("a value", "() => true");
    if (alternativesOf(core).length === 0) return this.onlyAbsent(shape);
    const code = this.reference(core, hint);
    if (this.site.isLoose) return isField || isPlainObject(core) ? code : this.call("nullish", code);
    const inner = admitsNull(shape) ? this.call("nullable", code) : code;
    return admitsUndefined(shape) ? this.call("optional", inner) : inner;
  }

  /** To be asked once all the code has been written. */
  fingerprintOf(shape: Shape): string {
    return fingerprint(shape, this.objects);
  }

  private onlyAbsent(shape: Shape): Code {
    if (!admitsNull(shape))
      return admitsUndefined(shape) ? plain(this.site.helper("absent")) : this.passing("nothing", "() => false");
    return admitsUndefined(shape)
      ? this.call("nullable", plain(this.site.helper("absent")))
      : this.passing("null", "(item) => item === null");
  }

  private keyOf(core: Shape): string {
    const keys = alternativesOf(core).map((member) => this.keys.get(member));
    // Two types that only happen to be alike share no function, as it is named after one.
    const names = [...closureOf([core], innerShapesOf)].flatMap((part) => (part.kind === "object" && part.name) || []);
    return [...keys.sort(), ...new Set(names.sort())].join();
  }

  private count(shape: Shape, open: readonly string[]): void {
    const core = coreOf(shape);
    const key = this.keyOf(core);
    if (open.includes(key)) this.heads.add(key);
    this.counts.set(key, (this.counts.get(key) ?? 0) + 1);
    if (this.counts.get(key) !== 1) return;
    const stored = isWorthNaming(core) ? this.site.storedFunction(core) : undefined;
    for (const part of stored ? [] : this.partsOf(core)) this.count(part, [...open, key]);
    if (!stored) return;
    this.names.set(key, stored.name);
    if (isRecursive(core)) this.heads.add(key);
    for (const symbol of stored.objects) this.objects.add(symbol);
  }

  /** A variant comes once for each of its tags. */
  private partsOf(core: Shape): Shape[] {
    const tag = findTag(objectsIn(core), this.site.isLoose);
    const again = tag?.branches.flatMap(({ values, variants }) => values.slice(1).flatMap(() => variants)) ?? [];
    return [...innerShapesOf(core), ...again];
  }

  private hasFunction(core: Shape): boolean {
    const key = this.keyOf(core);
    return this.heads.has(key) || this.names.has(key) || ((this.counts.get(key) ?? 0) > 1 && isWorthNaming(core));
  }

  private reference(core: Shape, hint: string): Code {
    const key = this.keyOf(core);
    const held = this.byObject(core, hint);
    if (held) return held;
    if (!this.hasFunction(core)) return this.spell(core, hint);
    let name = this.names.get(key);
    if (name === undefined) {
      const label = nameOfShape(core) ?? hint;
      name = this.site.claimName(`${camelCase(label).slice(-40) || "value"}Shape`.replace(/^\d/, "_$&"));
      this.names.set(key, name);
      this.functions.push({ name, shape: core, code: this.spell(core, label) });
    }
    return this.heads.has(key) ? this.call("nested", plain(name)) : plain(`${name}()`);
  }

  private byObject(core: Shape, hint: string): Code | undefined {
    const holder = core.kind === "union" ? core.holder : undefined;
    const isUsable = holder && (holder.hasNames || this.site.knows("ObjectConstructor", "values"));
    const name = isUsable ? this.site.nameObject(holder.symbol) : undefined;
    if (!holder || name === undefined) return undefined;
    this.objects.add(holder.symbol);
    // The object may be declared below the check's first call.
    const held = this.call(holder.hasNames ? "memberOf" : "valueIn", plain(`() => ${name}`));
    const others = membersBeside(holder, core);
    return others.length > 0
      ? this.call("anyOf", listOf([held, this.spell({ kind: "union", members: others }, hint)]))
      : held;
  }

  private spell(shape: Shape, hint: string): Code {
    const { site } = this;
    switch (shape.kind) {
      case "anything":
        return this.of(shape, hint);
      case "present":
        return this.passing("a value", "(item) => item !== undefined && item !== null");
      case "nonPrimitive":
        return this.passing(
          "object",
          `(item) => (typeof item === ${this.text("object")} && item !== null) || typeof item === ${this.text("function")}`,
        );
      case "primitive":
        return plain(this.text(shape.type));
      case "literal":
        return this.union({ kind: "union", members: [shape] }, hint);
      case "instance":
        return this.call("instanceOf", plain(site.global(shape.className)));
      case "template":
        return this.call("matching", plain(this.text(expectation(shape))), plain(patternFor(shape)));
      case "collection": {
        const parts = shape.parts.every(acceptsAnything)
          ? []
          : shape.parts.map((part) => this.of(part, `${hint} item`));
        if (shape.className === "Array") return this.call("arrayOf", ...parts);
        if (parts.length === 0) return this.call("instanceOf", plain(site.global(shape.className)));
        return this.call(shape.className === "Set" ? "setOf" : "mapOf", ...parts);
      }
      case "tuple":
        return this.tuple(shape, hint);
      case "object":
        return this.object(shape, hint, []);
      case "union":
        return this.union(shape, hint);
      default:
        return shape satisfies never;
    }
  }

  private tuple({ items }: TupleShape, hint: string): Code {
    const least = items.filter(({ place }) => place === "required").length;
    const restAt = items.findIndex(({ place }) => place === "rest");
    const limits = restAt >= 0 ? [least, restAt] : least < items.length ? [least] : [];
    const list = listOf(items.map(({ shape }) => this.of(shape, `${hint} item`)));
    return around(`${this.site.helper("tupleOf")}(`, list, `${limits.map((limit) => `, ${String(limit)}`).join("")})`);
  }

  private object({ fields: all, indexes }: ObjectShape, hint: string, knownKeys: readonly string[]): Code {
    // A field that may hold anything may hold `undefined`, which JSON leaves out.
    const fields = all.filter(({ key, shape }) => !knownKeys.includes(key) && !acceptsAnything(shape));
    // Mostly a missing key shows by its value.
    const needsKeys =
      this.site.isLoose ||
      fields.some(({ key, optional, shape }) => key in Object.prototype || optional !== admitsUndefined(shape));
    const own = objectOf(
      fields.map(({ key, optional, shape }) => [
        needsKeys && (optional || key.endsWith("?")) ? `${key}?` : key,
        this.of(shape, key, true),
      ]),
      this.site.style,
    );
    const records = indexes
      .filter(({ shape }) => !acceptsAnything(shape))
      .map(({ keys, shape }) =>
        around(
          `${this.site.helper("recordOf")}(`,
          this.of(shape, `${hint} item`),
          keys === "number" ? `, ${this.text(keys)})` : ")",
        ),
      );
    const withKeys = (): Code => this.call(this.site.isLoose ? "looseObject" : "withKeys", own);
    const parts = [...(fields.length > 0 || records.length === 0 ? [needsKeys ? withKeys() : own] : []), ...records];
    return parts.reduce((first, second) => this.call("allOf", first, second));
  }

  /** Picks the member by its tag where there is one, so that a message names the real fault. */
  private union(shape: UnionShape, hint: string): Code {
    const { members } = shape;
    const isCovered = (value: LiteralValue): boolean =>
      members.some((other) => other.kind === "primitive" && other.type === typeof value);
    const values = members.flatMap((member) =>
      member.kind === "literal" && !isCovered(member.value) ? [member.value] : [],
    );
    const objects = objectsIn(shape);
    const tag = findTag(objects, this.site.isLoose);
    const others = members.filter((member) => member.kind !== "literal" && !(tag && member.kind === "object"));
    const choices = [
      ...(values.length > 0
        ? [this.call("oneOf", ...values.map((value) => plain(literalText(value, this.site.style))))]
        : []),
      ...others.map((member) => this.reference(member, hint)),
      ...(tag ? [this.byTag(tag, shape.name ?? hint, [])] : []),
    ];
    const lists = others.filter((member) => member.kind === "tuple" || member.kind === "collection");
    return this.anyOf(choices, (!tag && objects.length > 1) || lists.length > 1 ? members : []);
  }

  /** Where several choices are of one kind, none can be blamed, and the message names them all. */
  private anyOf(choices: readonly Code[], alike: readonly Shape[]): Code {
    const [only] = choices;
    if (only && choices.length === 1) return only;
    const name = firstItems([...new Set(alike.map(summary))]).join(" | ");
    return around(`${this.site.helper("anyOf")}(`, listOf(choices), name ? `, ${this.text(name)})` : ")");
  }

  private byTag({ key, branches }: TagDispatch, hint: string, knownKeys: readonly string[]): Code {
    const cases = branches.flatMap(({ values, variants }) =>
      values.map((value) => {
        // The key "1" stands for the text and for the number, so such a tag is checked again.
        const isSure =
          typeof value === "string" && !/^(true|false|null|undefined|-?[\d.e+-]+|NaN|-?Infinity)$/.test(value);
        const known = isSure ? [...knownKeys, key] : knownKeys;
        const label = `${hint} ${String(value)}`;
        const inner = findTag(variants, this.site.isLoose);
        const spell = (variant: ObjectShape): Code =>
          this.hasFunction(variant) ? this.reference(variant, label) : this.object(variant, label, known);
        return [
          String(value),
          inner ? this.byTag(inner, label, known) : this.anyOf(variants.map(spell), variants),
        ] as const;
      }),
    );
    return around(`${this.site.helper("byTag")}(${this.text(key)}, `, objectOf(cases, this.site.style), ")");
  }

  private passing(name: string, test: string): Code {
    return this.call("passing", plain(this.text(name)), plain(test));
  }

  private call(helper: Helper, ...items: readonly Code[]): Code {
    return callOf(this.site.helper(helper), items);
  }

  private text(value: string): string {
    return quoted(value, this.site.style);
  }
}

function isPlainObject(shape: Shape): boolean {
  return shape.kind === "object" && shape.indexes.length === 0;
}

function objectsIn(shape: Shape): ObjectShape[] {
  return shape.kind === "union" ? shape.members.filter((member) => member.kind === "object") : [];
}

function isWorthNaming(core: Shape): boolean {
  const parts = [...closureOf([core], innerShapesOf)];
  return (
    parts.reduce(
      (sum, part) => sum + (part.kind === "object" ? part.fields.length : part.kind === "literal" ? 0.4 : 0),
      0,
    ) >= FEW_FIELDS
  );
}

function summary(shape: Shape): string {
  const keys = shape.kind === "object" ? shape.fields.slice(0, 3).map(({ key }) => key) : [];
  return nameOfShape(shape) ?? (keys.length > 0 ? `{ ${keys.join(", ")} }` : expectation(shape));
}
