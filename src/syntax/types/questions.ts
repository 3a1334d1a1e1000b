import {
  intersectionConstituents,
  isIntrinsicErrorType,
  isObjectType,
  isTypeReference,
  unionConstituents,
} from "ts-api-utils";
import ts from "typescript";

export const NULLISH: ts.TypeFlags = ts.TypeFlags.Null | ts.TypeFlags.Undefined | ts.TypeFlags.Void;
export const MAY_BE_ABSENT: ts.TypeFlags = NULLISH | ts.TypeFlags.Any | ts.TypeFlags.Unknown;
export const OBJECTS: ts.TypeFlags = ts.TypeFlags.Object | ts.TypeFlags.NonPrimitive | ts.TypeFlags.Intersection;

/** An unresolved import or a name that is still being typed. The checker calls it `any`, but it is no evidence. */
export function isUnresolved(type: ts.Type): boolean {
  return (
    (type.flags & ts.TypeFlags.Any) !== 0 &&
    (isIntrinsicErrorType(type) || ("intrinsicName" in type && type.intrinsicName === "unresolved"))
  );
}

export function isAnyOrUnknown(type: ts.Type): boolean {
  return (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;
}

/** Whether a member of the union has one of the flags. */
export function canBe(type: ts.Type, flags: ts.TypeFlags): boolean {
  return unionConstituents(type).some((part) => (part.flags & flags) !== 0);
}

/** Whether every member of the union has one of the flags. */
export function isAlways(type: ts.Type, flags: ts.TypeFlags): boolean {
  return unionConstituents(type).every((part) => (part.flags & flags) !== 0);
}

export function isCallable(type: ts.Type): boolean {
  return type.getCallSignatures().length > 0 || type.getConstructSignatures().length > 0;
}

export function isClassInstance(type: ts.Type): boolean {
  return ((type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.Class) !== 0;
}

export function isOptional(property: ts.Symbol): boolean {
  return (property.flags & ts.SymbolFlags.Optional) !== 0;
}

export function isArrayOrTuple(type: ts.Type, checker: ts.TypeChecker): boolean {
  return checker.isArrayType(type) || checker.isTupleType(type);
}

export function typeArgumentsOf(type: ts.Type, checker: ts.TypeChecker): readonly ts.Type[] {
  if (!isTypeReference(type)) return [];
  const all = checker.getTypeArguments(type);
  // A class or interface has one more argument, for `this`. The native backend gives a tuple no type parameters to count.
  return checker.isTupleType(type) ? all : all.slice(0, type.target.typeParameters?.length ?? 0);
}

const MOST_PARTS_SEARCHED = 400;

/**
 * Whether the type or one of its parts matches. The parts are union members, type arguments, and the members of
 * object types that `looksInside` accepts. A type that expands without end is searched only so far.
 */
export function someTypePart(
  type: ts.Type,
  checker: ts.TypeChecker,
  matches: (part: ts.Type) => boolean,
  looksInside: (object: ts.ObjectType) => boolean = () => false,
): boolean {
  const parts = new Set([type]);
  for (const part of parts) {
    if (matches(part)) return true;
    if (parts.size > MOST_PARTS_SEARCHED) continue;
    const inner = [...(part.aliasTypeArguments ?? []), ...typeArgumentsOf(part, checker)];
    inner.push(...(part.isUnion() ? part.types : intersectionConstituents(part)));
    if (isObjectType(part) && looksInside(part)) {
      const signatures = part.getCallSignatures();
      const members = [...part.getProperties(), ...signatures.flatMap(({ parameters }) => parameters)];
      inner.push(...members.map((member) => checker.getTypeOfSymbol(member)));
      inner.push(...signatures.map((signature) => signature.getReturnType()));
      inner.push(...checker.getIndexInfosOfType(part).map((info) => info.type));
    }
    for (const found of inner) parts.add(found);
  }
  return false;
}

/** Nothing for a tuple. */
export function itemOfArray(type: ts.Type, checker: ts.TypeChecker): ts.Type | undefined {
  return checker.isArrayType(type) ? type.getNumberIndexType() : undefined;
}

export function memberType(type: ts.Type | undefined, key: string, checker: ts.TypeChecker): ts.Type | undefined {
  const property = type && checker.getNonNullableType(type).getProperty(key);
  return property && checker.getTypeOfSymbol(property);
}
