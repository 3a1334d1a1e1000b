import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { declaringPackage } from "../declarations.js";
import { isAnyOrUnknown, isCallable, isClassInstance, isUnresolved, NULLISH, typeArgumentsOf } from "./questions.js";

const CONTAINER = /^(Promise(Like)?|(Readonly)?(Map|Set))$/;
const DEEPEST_PART = 3;

/** Whether the source says `any` or `unknown` of a part that the target gives a type, as `any[]` does beside `User[]`. */
export function leavesUntyped(source: ts.Type, target: ts.Type, checker: ts.TypeChecker, depth = 0): boolean {
  if (source === target || isAnyOrUnknown(target) || isUnresolved(source)) return false;
  if (isAnyOrUnknown(source)) return true;
  if (depth === DEEPEST_PART) return false;
  const [sources, targets] = [objectsIn(source), objectsIn(target)];
  return sources.some((from) =>
    (targets.includes(from) ? [] : targets).some((to) =>
      matchingParts(from, to, checker).some(([part, claimed]) => leavesUntyped(part, claimed, checker, depth + 1)),
    ),
  );
}

/** The members of a union, with a list or a promise standing for what it holds. */
export function contentsOf(type: ts.Type, checker: ts.TypeChecker): ts.Type[] {
  return unionConstituents(type).map(
    (part) => (checker.isArrayType(part) || isPromise(part) ? typeArgumentsOf(part, checker)[0] : undefined) ?? part,
  );
}

/** `any`, or a list or promise of it. */
export function holdsAny(type: ts.Type, checker: ts.TypeChecker): boolean {
  return contentsOf(type, checker).some((part) => part.flags & ts.TypeFlags.Any && !isUnresolved(part));
}

export function isPromise(type: ts.Type): boolean {
  return type.getSymbol()?.name === "Promise";
}

/** What an RxJS observable emits. */
export function itemOfObservable(type: ts.Type, checker: ts.TypeChecker): ts.Type | undefined {
  const symbol = type.getSymbol();
  const isObservable = symbol?.name === "Observable" && declaringPackage(symbol.declarations?.[0]) === "rxjs";
  return isObservable ? typeArgumentsOf(type, checker)[0] : undefined;
}

/** `Record<string, any>`: each field is as untyped as the whole was. */
export function isRecordOfAny(type: ts.Type): boolean {
  return presentParts(type).some((part) => {
    const field = part.flags & ts.TypeFlags.Object ? part.getStringIndexType() : undefined;
    return field !== undefined && (field.flags & ts.TypeFlags.Any) !== 0 && !isUnresolved(field);
  });
}

/** The members of a union apart from `null` and `undefined`. */
export function presentParts(type: ts.Type): ts.Type[] {
  return unionConstituents(type).filter(({ flags }) => !(flags & NULLISH));
}

function objectsIn(type: ts.Type): ts.Type[] {
  return unionConstituents(type).filter(
    (part) => part.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection) && !isCallable(part),
  );
}

function matchingParts(source: ts.Type, target: ts.Type, checker: ts.TypeChecker): [ts.Type, ts.Type][] {
  const pair = (from: ts.Type | undefined, to: ts.Type | undefined): [ts.Type, ts.Type][] =>
    from && to ? [[from, to]] : [];
  const name = source.getSymbol()?.name ?? "";
  if (checker.isArrayType(source) || checker.isTupleType(source) || CONTAINER.test(name)) {
    const isSameKind = CONTAINER.test(name)
      ? CONTAINER.test(target.getSymbol()?.name ?? "")
      : checker.isArrayType(target) || checker.isTupleType(target);
    const given = typeArgumentsOf(source, checker);
    return (isSameKind ? typeArgumentsOf(target, checker) : []).flatMap((to, at) => pair(given[at] ?? given[0], to));
  }
  // Something with behaviour is not data, whatever its type arguments are.
  if (isClassInstance(source) || source.getProperties().some(({ flags }) => flags & ts.SymbolFlags.Method)) return [];
  const rest = source.getStringIndexType();
  return [
    ...pair(rest, target.getStringIndexType()),
    ...target.getProperties().flatMap((property) => {
      const own = source.getProperty(property.name);
      return (own ?? rest) ? pair(own ? checker.getTypeOfSymbol(own) : rest, checker.getTypeOfSymbol(property)) : [];
    }),
  ];
}
