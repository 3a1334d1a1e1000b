import ts from "typescript";
import { calleeName, calleePath, isAccess, isFallback, skipAwait, unwrap } from "../expressions.js";
import { isAnyOrUnknown, isUnresolved } from "./questions.js";
import { constantInitializer } from "./symbols.js";

/** `JSON.parse(…)`, `response.json()` or `await response.json()`. */
export function jsonCall(expression: ts.Expression, checker: ts.TypeChecker): ts.CallExpression | undefined {
  const call = skipAwait(expression);
  if (!ts.isCallExpression(call)) return undefined;
  const isBody = calleeName(call) === "json" && isAccess(call.expression) && call.arguments.length === 0;
  if (!isBody && calleePath(call) !== "JSON.parse") return undefined;
  const type = checker.getTypeAtLocation(call);
  const result = isBody ? checker.getAwaitedType(type) : type;
  return result && isAnyOrUnknown(result) && !isUnresolved(result) && (!isBody || result !== type) ? call : undefined;
}

const LONGEST_CHAIN = 8;

/** The expression, what it is a part of, and what the constants on the way were set to. */
export function originsOf(expression: ts.Expression, checker: ts.TypeChecker): ts.Expression[] {
  const origins: ts.Expression[] = [];
  for (let node: ts.Expression | undefined = expression; node && origins.length < LONGEST_CHAIN;) {
    const inner = unwrap(node);
    origins.push(inner);
    if (isAccess(inner)) node = inner.expression;
    else if (ts.isBinaryExpression(inner) && isFallback(inner)) node = inner.left;
    else node = ts.isIdentifier(inner) ? constantInitializer(inner, checker) : undefined;
  }
  return origins;
}

/** Whether the value is parsed JSON or a part of it. A reviver can put anything in. */
export function isPlainJson(expression: ts.Expression, checker: ts.TypeChecker): boolean {
  return originsOf(expression, checker).some((origin) => (jsonCall(origin, checker)?.arguments.length ?? 2) < 2);
}
