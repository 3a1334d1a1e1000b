import { createHash } from "node:crypto";
import type ts from "typescript";
import { closureOf } from "../collections.js";
import { literalText, type LiteralValue } from "../edits/literals.js";
import { firstItems } from "../edits/prose.js";

export type PrimitiveName = "string" | "number" | "boolean" | "bigint" | "symbol";

export interface FieldShape {
  readonly key: string;
  /** Whether the key may be missing. Whether it may hold `undefined` is up to the shape. */
  readonly optional: boolean;
  readonly shape: Shape;
}

export interface ObjectShape {
  readonly kind: "object";
  readonly name?: string;
  /** The interface or alias that declares it. */
  readonly symbol?: ts.Symbol | undefined;
  readonly fields: FieldShape[];
  readonly indexes: { readonly keys: "string" | "number"; readonly shape: Shape }[];
}

export interface TupleShape {
  readonly kind: "tuple";
  readonly name?: string;
  readonly items: { readonly place: "required" | "optional" | "rest"; readonly shape: Shape }[];
}

export interface CollectionShape {
  readonly kind: "collection";
  readonly name?: string;
  readonly className: "Array" | "Set" | "Map";
  readonly isReadonly: boolean;
  /** The item, or a map's key and value. */
  readonly parts: Shape[];
}

export interface UnionShape {
  readonly kind: "union";
  readonly name?: string;
  /** None for `never`. */
  readonly members: readonly Shape[];
  readonly symbol?: ts.Symbol | undefined;
  readonly holder?: Holder | undefined;
}

/** An enum, or the const object that has replaced it, whose values are all among the members of a union. */
export interface Holder {
  readonly symbol: ts.Symbol;
  readonly values: readonly LiteralValue[];
  /** Whether it also maps its numbers to their names. */
  readonly hasNames: boolean;
}

export interface TemplateShape {
  readonly kind: "template";
  readonly texts: readonly string[];
  readonly holes: readonly ("string" | "number")[];
}

/** What a run-time check needs to know of a type. A recursive type is a cycle of shapes. */
export type Shape =
  | { readonly kind: "anything" }
  /** `{}`. */
  | { readonly kind: "present" }
  /** `object`. */
  | { readonly kind: "nonPrimitive" }
  | { readonly kind: "primitive"; readonly type: PrimitiveName }
  | { readonly kind: "literal"; readonly value: LiteralValue }
  | { readonly kind: "instance"; readonly className: string }
  | TemplateShape
  | CollectionShape
  | TupleShape
  | ObjectShape
  | UnionShape;

export function alternativesOf(shape: Shape): readonly Shape[] {
  return shape.kind === "union" ? shape.members : [shape];
}

export function nameOfShape(shape: Shape): string | undefined {
  return "name" in shape ? shape.name : undefined;
}

export function admitsUndefined(shape: Shape): boolean {
  return alternativesOf(shape).some(
    (member) => member.kind === "anything" || (member.kind === "literal" && member.value === undefined),
  );
}

export function isAbsent(shape: Shape): boolean {
  return shape.kind === "literal" && (shape.value === undefined || shape.value === null);
}

export function admitsNull(shape: Shape): boolean {
  return alternativesOf(shape).some((member) => member.kind === "literal" && member.value === null);
}

/** `unknown` in effect: `{} | null | undefined`. */
export function acceptsAnything(shape: Shape): boolean {
  const hasPresent = alternativesOf(shape).some(({ kind }) => kind === "present");
  return shape.kind === "anything" || (hasPresent && admitsNull(shape) && admitsUndefined(shape));
}

/** The shape without `null` and `undefined`. */
export function coreOf(shape: Shape): Shape {
  const members = alternativesOf(shape).filter((member) => !isAbsent(member));
  if (members.length === 1 && members[0]) return members[0];
  return shape.kind === "union" ? { ...shape, members } : { kind: "union", members };
}

/** The members that the holder does not stand for. */
export function membersBeside({ values }: Holder, shape: Shape): Shape[] {
  return alternativesOf(shape).filter((member) => member.kind !== "literal" || !values.includes(member.value));
}

export function isRecursive(shape: Shape): boolean {
  return [...closureOf([shape], innerShapesOf)].some((part) => closureOf(innerShapesOf(part), innerShapesOf).has(part));
}

/** The shapes directly inside, each with the role that it has there. */
function edgesOf(shape: Shape): (readonly [role: string, shape: Shape])[] {
  if (shape.kind === "union") return shape.members.map((member) => ["member", member]);
  if (shape.kind === "collection") return shape.parts.map((part, index) => [String(index), part]);
  if (shape.kind === "tuple") return shape.items.map((item, index) => [`${String(index)} ${item.place}`, item.shape]);
  if (shape.kind !== "object") return [];
  return [
    ...shape.fields.map((field) => [`${field.optional ? "?" : "."}${field.key}`, field.shape] as const),
    ...shape.indexes.map((index) => [`[${index.keys}`, index.shape] as const),
  ];
}

export function innerShapesOf(shape: Shape): Shape[] {
  return edgesOf(shape).map(([, part]) => part);
}

export function shortHash(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 8);
}

function ownSignature(shape: Shape): string {
  if (shape.kind === "primitive") return shape.type;
  if (shape.kind === "literal") return `= ${literalText(shape.value)}`;
  if (shape.kind === "template") return JSON.stringify([shape.texts, shape.holes]);
  return shape.kind === "instance" || shape.kind === "collection" ? `new ${shape.className}` : shape.kind;
}

/**
 * A key for every shape under the roots, equal exactly for those that accept the same values in the same way.
 * It ignores names, the order of fields and members, and which parts happen to be shared. So too the values of the holders in `byObject`,
 * as a check that reads those follows them.
 */
export function structuralKeys(
  roots: readonly Shape[],
  byObject: ReadonlySet<ts.Symbol> = new Set(),
): ReadonlyMap<Shape, string> {
  const holderOf = (shape: Shape): Holder | undefined =>
    shape.kind === "union" && shape.holder && byObject.has(shape.holder.symbol) ? shape.holder : undefined;
  const shapes = [
    ...closureOf(roots, (shape) => {
      const holder = holderOf(shape);
      return holder ? membersBeside(holder, shape) : innerShapesOf(shape);
    }),
  ];
  const hash = (text: string): string => createHash("sha256").update(text).digest("base64");
  const distinct = (keys: ReadonlyMap<Shape, string>): number => new Set(keys.values()).size;
  // Each round tells apart shapes that differ one level deeper, until a round finds nothing new.
  for (let keys = new Map(shapes.map((shape) => [shape, ownSignature(shape)])); ;) {
    const previous = keys;
    const refine = (shape: Shape): string => {
      const holder = holderOf(shape);
      const edges = holder
        ? ["object", ...membersBeside(holder, shape).map((part) => previous.get(part))]
        : edgesOf(shape).map(([role, part]) => JSON.stringify([role, previous.get(part)]));
      return edges.length === 0 ? ownSignature(shape) : hash(ownSignature(shape) + [...new Set(edges)].sort().join());
    };
    keys = new Map(shapes.map((shape) => [shape, refine(shape)]));
    if (distinct(keys) === distinct(previous)) return keys;
  }
}

/** Stored in users' files beside each generated check. Computing it differently would mark all those checks as stale. */
export function fingerprint(shape: Shape, byObject?: ReadonlySet<ts.Symbol>): string {
  const keys = structuralKeys([shape], byObject);
  return shortHash(JSON.stringify([keys.get(shape), ...[...new Set(keys.values())].sort()]));
}

/** How an error message names what was expected. */
export function expectation(shape: Shape): string {
  switch (shape.kind) {
    case "anything":
    case "present":
      return "a value";
    case "nonPrimitive":
      return "object";
    case "primitive":
      return shape.type;
    case "literal":
      return literalText(shape.value);
    case "instance":
      return shape.className;
    case "template":
      return `\`${shape.texts.map((text, index) => (index > 0 ? `\${${shape.holes[index - 1] ?? ""}}` : "") + text).join("")}\``;
    case "collection":
      return shape.className === "Array" ? "array" : shape.className;
    case "tuple":
      return "tuple";
    case "object":
      return "object";
    case "union":
      return firstItems([...new Set(shape.members.map(expectation))]).join(" | ") || "nothing";
    default:
      return shape satisfies never;
  }
}
