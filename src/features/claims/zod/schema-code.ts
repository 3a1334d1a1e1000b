import type ts from "typescript";
import { around, callOf, inOneLine, listOf, objectOf, plain, type Code } from "../../../checks/code.js";
import {
  acceptsAnything,
  admitsNull,
  admitsUndefined,
  alternativesOf,
  coreOf,
  innerShapesOf,
  isRecursive,
  membersBeside,
  type Shape,
} from "../../../checks/shape.js";
import { findTag } from "../../../checks/variants.js";
import { closureOf } from "../../../collections.js";
import type { FileStyle } from "../../../edits/file-style.js";
import { literalText, quoted } from "../../../edits/literals.js";

export interface SchemaSite {
  readonly style: FileStyle;
  readonly isLoose: boolean;
  readonly major: number;
  /** The file's name for the library. */
  z(): string;
  /** The name of a schema for a declared type, if it is to have one. */
  named(shape: Shape): string | undefined;
  nameObject(symbol: ts.Symbol): string | undefined;
}

/**
 * Zod has no memory of what it has seen, so a recursive type can take it exponential time or all of the stack. It also
 * knows no class of another realm, and no key that must be there without a value.
 */
export function canZodSay(root: Shape): boolean {
  const canSay = (shape: Shape): boolean => {
    if (shape.kind === "collection") return shape.className === "Array";
    if (shape.kind === "tuple")
      return shape.items.every(
        ({ place }, index) => place === "required" || (place === "rest" && index === shape.items.length - 1),
      );
    if (shape.kind === "object")
      return (
        shape.indexes.every(({ keys }) => keys === "string") && !shape.fields.some(({ key }) => key in Object.prototype)
      );
    return !["present", "nonPrimitive", "instance", "template"].includes(shape.kind);
  };
  return [...closureOf([root], innerShapesOf)].every(canSay) && !isRecursive(root);
}

/** The value of a schema's constant, tied to the type where that has a name here. `declared` is its interface or alias. */
export function tiedSchemaCode(shape: Shape, type: string | undefined, site: SchemaSite, declared?: ts.Symbol): Code {
  const core = coreOf(shape);
  const hasRequired = (own: Shape): boolean => own.kind === "object" && own.fields.some(({ optional }) => !optional);
  const code = declared ? orAbsent(shape, coreCode(core, site)) : schemaCode(shape, site);
  if (type === undefined) return code;
  if (!site.isLoose || ![...closureOf([shape], innerShapesOf)].some(hasRequired))
    return around("", code, ` satisfies ${site.z()}.ZodType<${type}>`);
  // Without strictNullChecks Zod infers every field as optional. The keys are tied here, and their types at the check.
  const hasOwnKeys = core.kind === "object" && core.indexes.length === 0 && code.after.startsWith("})");
  return hasOwnKeys ? { ...code, after: `} satisfies Record<keyof ${type}, unknown>${code.after.slice(1)}` } : code;
}

export function schemaCode(shape: Shape, site: SchemaSite): Code {
  if (acceptsAnything(shape)) return plain(`${site.z()}.unknown()`);
  const core = coreOf(shape);
  const name = site.named(core);
  return orAbsent(shape, name === undefined ? coreCode(core, site) : plain(name));
}

function orAbsent(shape: Shape, code: Code): Code {
  const [hasNull, hasUndefined] = [admitsNull(shape), admitsUndefined(shape)];
  return around(
    "",
    code,
    hasNull && hasUndefined ? ".nullish()" : hasNull ? ".nullable()" : hasUndefined ? ".optional()" : "",
  );
}

function coreCode(shape: Shape, site: SchemaSite): Code {
  const call = (name: string, ...items: Code[]): Code => callOf(`${site.z()}.${name}`, items);
  const inner = (part: Shape): Code => schemaCode(part, site);
  if (shape.kind === "primitive") return call(shape.type);
  if (shape.kind === "literal") return call("literal", plain(literalText(shape.value, site.style)));
  if (shape.kind === "collection")
    return around("", call("array", ...shape.parts.map(inner)), shape.isReadonly ? ".readonly()" : "");
  if (shape.kind === "tuple") {
    const [required, rest] = ["required", "rest"].map((kind) =>
      shape.items.filter(({ place }) => place === kind).map((item) => inner(item.shape)),
    );
    return withCall(call("tuple", listOf(required ?? [])), "rest", rest?.[0]);
  }
  if (shape.kind !== "object") return unionCode(shape, site);
  const [index] = shape.indexes.map((own) => inner(own.shape));
  if (index && shape.fields.length === 0) return around(`${site.z()}.record(${site.z()}.string(), `, index, ")");
  const fields = shape.fields.map(({ key, optional, shape: own }) => {
    const isMarked = admitsUndefined(own) && !acceptsAnything(own);
    return [key, around("", inner(own), (optional || acceptsAnything(own)) && !isMarked ? ".optional()" : "")] as const;
  });
  return withCall(call("object", objectOf(fields, site.style)), "catchall", index);
}

function withCall(code: Code, method: string, argument: Code | undefined): Code {
  return argument ? around("", code, `.${method}(${inOneLine(argument)})`) : code;
}

function unionCode(shape: Shape, site: SchemaSite): Code {
  const call = (name: string, ...items: Code[]): Code => callOf(`${site.z()}.${name}`, items);
  const holder = shape.kind === "union" ? shape.holder : undefined;
  const object = holder && site.nameObject(holder.symbol);
  const members = holder && object ? membersBeside(holder, shape) : alternativesOf(shape);
  const texts = members.flatMap((member) =>
    member.kind === "literal" && typeof member.value === "string" ? [member] : [],
  );
  const listed: readonly Shape[] = texts.length > 1 ? texts : [];
  const choices = [
    ...(object ? [call(site.major > 3 ? "enum" : "nativeEnum", plain(object))] : []),
    ...(listed.length > 0
      ? [call("enum", listOf(texts.map(({ value }) => plain(literalText(value, site.style)))))]
      : []),
    ...members.filter((member) => !listed.includes(member)).map((member) => schemaCode(member, site)),
  ];
  if (choices.length < 2) return choices[0] ?? call("never");
  const objects = members.filter((member) => member.kind === "object");
  const tag = objects.length === choices.length && !site.isLoose ? findTag(objects, false) : undefined;
  return tag?.branches.every(({ variants }) => variants.length === 1)
    ? around(`${site.z()}.discriminatedUnion(${quoted(tag.key, site.style)}, `, listOf(choices), ")")
    : call("union", listOf(choices));
}
