import { isTemplateLiteralType, unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { isFunctionWithBody } from "../../../syntax/declarations.js";
import { isBrand } from "../../../syntax/types/brands.js";
import {
  isAlways,
  isAnyOrUnknown,
  isArrayOrTuple,
  isOptional,
  isUnresolved,
  OBJECTS,
  someTypePart,
} from "../../../syntax/types/questions.js";
import { constraintOf, finiteUnits } from "../../../syntax/types/units.js";

/** A widening, or a cast that the compiler needs although every value of the source has the target type. */
export function claimsNothing(source: ts.Type, target: ts.Type, checker: ts.TypeChecker): boolean {
  if (checker.isTypeAssignableTo(source, target)) return true;
  // A fresh literal is refused for its extra keys.
  if (source.flags & ts.TypeFlags.Object && checker.isTypeAssignableTo(checker.getWidenedType(source), target))
    return true;
  if (isAlways(source, OBJECTS) && hasOnlyUnknowns(target, checker)) return true;
  const values = isAlways(source, ts.TypeFlags.StringLiteral | ts.TypeFlags.NumberLiteral)
    ? finiteUnits(source, checker)
    : undefined;
  const allowed =
    values && !unionConstituents(target).some((part) => isBrand(part, checker))
      ? finiteUnits(target, checker)
      : undefined;
  if (values && allowed && values.every(({ key }) => allowed.some((unit) => unit.key === key))) return true;
  return [source, target].some((type) => someTypePart(type, checker, isUnresolved));
}

/** `Record<string, unknown>`, or `{ key?: unknown }`: every object is one. */
export function hasOnlyUnknowns(type: ts.Type, checker: ts.TypeChecker, mayBeRequired = false): boolean {
  if (!(type.flags & ts.TypeFlags.Object) || isArrayOrTuple(type, checker) || type.getCallSignatures().length > 0)
    return false;
  const properties = type.getProperties();
  if (!mayBeRequired && !properties.every(isOptional)) return false;
  const values = [
    ...properties.map((property) => checker.getTypeOfSymbol(property)),
    ...checker.getIndexInfosOfType(type).map((info) => info.type),
  ];
  return values.length > 0 && values.every(isAnyOrUnknown);
}

export function dependsOnTypeParameter(type: ts.Type, checker: ts.TypeChecker): boolean {
  const isGeneric = (part: ts.Type): boolean => {
    if (isTemplateLiteralType(part)) return part.types.some(isGeneric);
    // A function's own type parameters are bound by its calls.
    const owner = part.isTypeParameter() ? part.getSymbol()?.declarations?.[0]?.parent : undefined;
    if (owner && ts.isFunctionLike(owner) && !isFunctionWithBody(owner)) return false;
    return (part.flags & (ts.TypeFlags.InstantiableNonPrimitive | ts.TypeFlags.Index)) !== 0;
  };
  const isAnonymous = (object: ts.ObjectType): boolean =>
    !object.aliasSymbol && (object.objectFlags & (ts.ObjectFlags.Anonymous | ts.ObjectFlags.Mapped)) !== 0;
  return someTypePart(type, checker, isGeneric, isAnonymous);
}

/** No run-time check could test a typed value against a type parameter. A double cast is spared only if both ends are generic. */
export function isUncheckableGeneric(
  source: ts.Type,
  target: ts.Type,
  checker: ts.TypeChecker,
  isDouble: boolean,
): boolean {
  if (dependsOnTypeParameter(target, checker)) return !isDouble || dependsOnTypeParameter(source, checker);
  // `this as Box<any>` only changes type arguments.
  const generic = constraintOf(source, checker);
  const isSameGeneric = generic.aliasSymbol
    ? generic.aliasSymbol === target.aliasSymbol
    : generic.getSymbol() !== undefined && generic.getSymbol() === target.getSymbol();
  return !isDouble && isSameGeneric && dependsOnTypeParameter(generic, checker);
}
