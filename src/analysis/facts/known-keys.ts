import ts from "typescript";
import { preconditionsOf, testsIn } from "../../syntax/control-flow.js";
import { enclosingFunction, isStatementList } from "../../syntax/declarations.js";
import { calleeName, receiverOf } from "../../syntax/expressions.js";
import { findAll } from "../../syntax/walk.js";

/** Whether it is a `map.get(key)` whose key has been found or set before. */
export function findsKey(lookup: ts.Expression, checker: ts.TypeChecker): boolean {
  if (!ts.isCallExpression(lookup) || calleeName(lookup) !== "get") return false;
  const isOnMap = (call: ts.Node, method: string): call is ts.CallExpression =>
    ts.isCallExpression(call) &&
    calleeName(call) === method &&
    receiverOf(call)?.getText() === receiverOf(lookup)?.getText();
  const isForKey = (call: ts.Node, method: string): boolean =>
    isOnMap(call, method) && call.arguments[0]?.getText() === lookup.arguments[0]?.getText();
  const sets = (statement: ts.Statement): boolean => {
    if (ts.isBlock(statement)) return statement.statements.some(sets);
    if (!ts.isIfStatement(statement))
      return ts.isExpressionStatement(statement) && isForKey(statement.expression, "set");
    const otherwise = testsIn(statement.expression, false);
    return (
      otherwise.some(({ holds, expression }) => holds && isForKey(expression, "has")) && sets(statement.thenStatement)
    );
  };
  const scope = enclosingFunction(lookup) ?? lookup.getSourceFile();
  const setsEarlier = (node: ts.Node): boolean | "quit" =>
    isStatementList(node) && node.statements.some((own) => own.end <= lookup.pos && sets(own))
      ? true
      : node === scope && "quit";
  const isFound =
    preconditionsOf(lookup, checker).some(
      (step) => step.kind === "test" && step.holds && isForKey(step.expression, "has"),
    ) || ts.findAncestor(lookup, setsEarlier) !== undefined;
  const removes = (call: ts.Node): boolean =>
    call.end <= lookup.pos && (isOnMap(call, "delete") || isOnMap(call, "clear"));
  return isFound && !findAll(scope, ts.isCallExpression).some(removes);
}
