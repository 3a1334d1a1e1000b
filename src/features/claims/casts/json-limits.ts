import ts from "typescript";
import type { Claim } from "../../../analysis/outside/claim.js";
import { describeType } from "../../../checks/describe-type.js";
import { acceptsAnything, type Shape } from "../../../checks/shape.js";
import { firstDefined } from "../../../collections.js";
import { choicesOf, isObjectOrArrayLiteral } from "../../../syntax/expressions.js";
import { mayFit } from "../../../syntax/types/fit.js";
import { isPlainJson, jsonCall, originsOf } from "../../../syntax/types/json-source.js";
import { canBe, isCallable, isOptional, NULLISH, someTypePart } from "../../../syntax/types/questions.js";
import { constantInitializer, isFromDefaultLibrary } from "../../../syntax/types/symbols.js";
import { isProjectFile } from "../../../workspace/files.js";

const NOT_IN_JSON = /^(Date|RegExp|URL|(Readonly)?(Map|Set)|ArrayBuffer|\w+\d+(Clamped)?Array)$/;

/** The name of something in the type that parsed JSON never is. `string | Date` is fine: the string can arrive. */
export function whatJsonCannotHold(type: ts.Type, program: ts.Program): string | undefined {
  const checker = program.getTypeChecker();
  const typeNameOf = (part: ts.Type): string | undefined => {
    if (part.flags & ts.TypeFlags.BigIntLike) return "bigint";
    const symbol = part.getSymbol();
    return symbol && NOT_IN_JSON.test(symbol.name) && isFromDefaultLibrary(symbol, program) ? symbol.name : undefined;
  };
  const spared = new Set<ts.Type>();
  let name: string | undefined;
  const isImpossible = (part: ts.Type): boolean => {
    const options = part.isUnion() ? part.types.filter(({ flags }) => !(flags & NULLISH)) : [part];
    const names = options.map(typeNameOf);
    if (!spared.has(part) && names.every((found) => found !== undefined)) name = names[0];
    else for (const option of options) spared.add(option);
    return name !== undefined;
  };
  someTypePart(
    type,
    checker,
    isImpossible,
    (object) =>
      !isCallable(object) &&
      (!isFromDefaultLibrary(object.getSymbol(), program) || (object.objectFlags & ts.ObjectFlags.Mapped) !== 0),
  );
  return name;
}

/** The `"{}"` of `JSON.parse(text ?? "{}")` or the `{}` of `parsed ?? {}`, where the type does not allow for it. */
export function failingFallback({ operand, target }: Claim, program: ts.Program): ts.Node | undefined {
  const checker = program.getTypeChecker();
  const [value = operand, held] = originsOf(operand, checker);
  const origins = held && ts.isIdentifier(value) ? [value, held] : [value];
  const choices = origins.flatMap(choicesOf);
  const literal = choices.filter(isObjectOrArrayLiteral).find((choice) => !mayFit(choice, target, checker));
  const fallback = firstDefined(choices, (choice) => fallbackText(choice, checker));
  const description = fallback && describeType(target, program);
  return fallback && description?.kind === "shape" && !mayAccept(description.shape, parseJson(fallback.text))
    ? fallback
    : literal;
}

/** A required field that may hold `undefined`, and is then missing from the JSON. */
export function fieldThatJsonDrops({ operand, target }: Claim, program: ts.Program): ts.Node | undefined {
  const checker = program.getTypeChecker();
  const description = isPlainJson(operand, checker) ? describeType(target, program) : undefined;
  const dropped = (description?.kind === "shape" ? description.properties : []).find(
    (property) => !isOptional(property) && canBe(checker.getTypeOfSymbol(property), ts.TypeFlags.Undefined),
  );
  const declaration = dropped?.declarations?.[0];
  return declaration && isProjectFile(declaration.getSourceFile(), program) ? declaration : dropped && operand;
}

function fallbackText(expression: ts.Expression, checker: ts.TypeChecker): ts.StringLiteralLike | undefined {
  const [argument] = jsonCall(expression, checker)?.arguments ?? [];
  const choices = argument ? choicesOf(constantInitializer(argument, checker) ?? argument) : [];
  return choices.length > 1 ? choices.find(ts.isStringLiteralLike) : undefined;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // It throws today as well.
    return undefined;
  }
}

/** Judges a JSON value as the generated check would, apart from string patterns, tuples and index signatures. */
function mayAccept(shape: Shape, value: unknown): boolean {
  if (value === undefined || shape.kind === "anything") return true;
  if (shape.kind === "union") return shape.members.some((member) => mayAccept(member, value));
  if (shape.kind === "literal") return shape.value === value;
  if (shape.kind === "primitive") return typeof value === shape.type;
  if (shape.kind === "template") return typeof value === "string";
  if (shape.kind === "tuple")
    return Array.isArray(value) && value.length >= shape.items.filter(({ place }) => place === "required").length;
  if (shape.kind === "collection")
    return Array.isArray(value) && value.every((item) => shape.parts.every((part) => mayAccept(part, item)));
  if (shape.kind !== "object") return value !== null;
  if (typeof value !== "object" || value === null || Array.isArray(value)) return false;
  const entries = new Map<string, unknown>(Object.entries(value));
  return shape.fields.every((field) =>
    entries.has(field.key)
      ? mayAccept(field.shape, entries.get(field.key))
      : field.optional || acceptsAnything(field.shape),
  );
}
