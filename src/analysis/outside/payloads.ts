import ts from "typescript";
import { calleeName } from "../../syntax/expressions.js";
import { itemOfArray } from "../../syntax/types/questions.js";
import { presentParts } from "../../syntax/types/untyped.js";
import { PAYLOAD } from "./sources.js";

/** The `.json()` right after a request, which takes its type from that. */
export function bodyReadOf(request: ts.Expression): ts.CallExpression | undefined {
  const call = request.parent.parent;
  const isChained = ts.isCallExpression(call) && call.expression === request.parent;
  return isChained && calleeName(call) === "json" && !call.typeArguments ? call : undefined;
}

/** Where a result holds the named type: as itself or in a field, perhaps in a list or beside `null`. */
export function payloadOf(
  result: ts.Type,
  named: ts.Type,
  checker: ts.TypeChecker,
): { key: string | undefined; type: ts.Type } | undefined {
  const wanted = presentParts(named);
  const isNamed = (type: ts.Type): boolean => {
    const parts = presentParts(type);
    const item = parts.length === 1 && parts[0] ? itemOfArray(parts[0], checker) : undefined;
    return (
      (parts.length === wanted.length && parts.every((part) => wanted.includes(part))) ||
      (item !== undefined && isNamed(item))
    );
  };
  const type = checker.getAwaitedType(result) ?? result;
  if (isNamed(type)) return { key: undefined, type };
  return checker
    .getNonNullableType(type)
    .getProperties()
    .filter(({ name }) => PAYLOAD.test(name))
    .map((field) => ({ key: field.name, type: checker.getTypeOfSymbol(field) }))
    .find((field) => isNamed(field.type));
}
