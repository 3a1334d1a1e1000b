import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import type { Claim } from "../../../analysis/outside/claim.js";
import { describeType } from "../../../checks/describe-type.js";
import { alternativesOf, type ObjectShape, type Shape } from "../../../checks/shape.js";
import {
  isAnyOrUnknown,
  isArrayOrTuple,
  isCallable,
  isOptional,
  itemOfArray,
  NULLISH,
} from "../../../syntax/types/questions.js";
import { unitOf } from "../../../syntax/types/units.js";

const DEEPEST_PART = 4;

const PRIMITIVES: readonly (readonly [name: string, flags: ts.TypeFlags])[] = [
  ["string", ts.TypeFlags.StringLike],
  ["number", ts.TypeFlags.NumberLike],
  ["boolean", ts.TypeFlags.BooleanLike],
  ["bigint", ts.TypeFlags.BigIntLike],
  ["symbol", ts.TypeFlags.ESSymbolLike],
];

/** The operand, if no value of its own type could pass a check for the claimed one. */
export function contradictedValue(
  { operand, source, target, isPromised }: Claim,
  program: ts.Program,
): ts.Node | undefined {
  const checker = program.getTypeChecker();
  if (isAnyOrUnknown(source)) return undefined;
  const description = describeType(target, program);
  const own = isPromised ? checker.getAwaitedType(source) : source;
  return own && description.kind === "shape" && !mayPass(own, description.shape, checker, 0) ? operand : undefined;
}

function mayPass(type: ts.Type, shape: Shape, checker: ts.TypeChecker, depth: number): boolean {
  return (
    depth > DEEPEST_PART ||
    unionConstituents(type).some((part) => alternativesOf(shape).some((option) => mayBe(part, option, checker, depth)))
  );
}

/** Neither is a union. */
function mayBe(type: ts.Type, shape: Shape, checker: ts.TypeChecker, depth: number): boolean {
  if (shape.kind === "anything" || shape.kind === "present") return true;
  if (type.flags & NULLISH) return shape.kind === "literal" && (shape.value === null || shape.value === undefined);
  const [primitive] = PRIMITIVES.find(([, flags]) => type.flags & flags) ?? [];
  if (primitive !== undefined) {
    if (shape.kind === "template") return primitive === "string";
    if (shape.kind !== "literal") return shape.kind === "primitive" && shape.type === primitive;
    const unit = unitOf(type, checker);
    return unit?.kind === "literal" ? unit.value === shape.value : typeof shape.value === primitive;
  }
  // `{}` and `Object` take primitives too.
  if (!(type.flags & ts.TypeFlags.Object) || checker.isTypeAssignableTo(checker.getStringType(), type)) return true;
  if (shape.kind === "primitive" || shape.kind === "literal" || shape.kind === "template") return false;
  if (shape.kind === "object")
    return !isArrayOrTuple(type, checker) && !isCallable(type) && mayHaveFields(type, shape, checker, depth);
  const item = itemOfArray(type, checker);
  // An empty list would pass, and no other.
  return !item || shape.kind !== "collection" || shape.parts.every((part) => mayPass(item, part, checker, depth + 1));
}

function mayHaveFields(
  type: ts.Type,
  { fields, indexes }: ObjectShape,
  checker: ts.TypeChecker,
  depth: number,
): boolean {
  const claimedOfRest = indexes.find(({ keys }) => keys === "string")?.shape;
  const declaredFit = type.getProperties().every((property) => {
    const field = fields.find(({ key }) => key === property.name);
    // A walk over the keys does not meet what a prototype has.
    const claimed = field?.shape ?? (property.flags & ts.SymbolFlags.Property ? claimedOfRest : undefined);
    const mayBeMissing = isOptional(property) && field?.optional !== false;
    return !claimed || mayBeMissing || mayPass(checker.getTypeOfSymbol(property), claimed, checker, depth + 1);
  });
  const rest = type.getStringIndexType();
  const undeclared = fields.filter(({ key, optional }) => !optional && !type.getProperty(key));
  return declaredFit && (!rest || undeclared.every(({ shape }) => mayPass(rest, shape, checker, depth + 1)));
}
