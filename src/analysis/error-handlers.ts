import ts from "typescript";
import { firstDefined } from "../collections.js";
import { preconditionsOf } from "../syntax/control-flow.js";
import { hasModifier, isFunctionWithBody, type FunctionWithBody } from "../syntax/declarations.js";
import { asComparison, calleeName, isAccess, withWrappers } from "../syntax/expressions.js";
import { functionBehind } from "../syntax/types/symbols.js";
import { contains, findAll } from "../syntax/walk.js";
import { isTestFile } from "../workspace/file-kinds.js";
import { referencesInFile, usesOf } from "../workspace/references/uses.js";

/** A `catch` clause, or the callback for a rejected promise. */
interface Handler {
  readonly node: ts.Node;
  readonly body: ts.Node;
  readonly error: ts.BindingName | undefined;
}

const DEEPEST_CALLER = 2;
const RUNS_LATER = /^(set(Timeout|Interval|Immediate)|on|once|addEventListener|addListener|subscribe)$/;

/**
 * The handler that would stop a new error from the node. Around the node, that is any that does not pass it on.
 * Around a caller it is one that never looks at the error, since some outer handler gets every error in the end.
 */
export function findSwallowingHandler(node: ts.Node, program: ts.Program, depth = 0): ts.Node | undefined {
  const checker = program.getTypeChecker();
  for (let inner = node; !ts.isSourceFile(inner); inner = inner.parent) {
    const handler = handlerOf(inner, checker);
    if (handler && (depth === 0 ? !passesErrorOn(handler, checker) : ignoresError(handler, checker)))
      return handler.node;
    if (isFunctionWithBody(inner) && !isRunByItsCall(inner)) {
      return firstDefined(depth < DEEPEST_CALLER ? callersOf(inner, program) : [], (caller) =>
        findSwallowingHandler(caller, program, depth + 1),
      );
    }
  }
  return undefined;
}

function handlerOf(inner: ts.Node, checker: ts.TypeChecker): Handler | undefined {
  const { parent } = inner;
  if (ts.isTryStatement(parent) && parent.tryBlock === inner && parent.catchClause) {
    const { block, variableDeclaration } = parent.catchClause;
    return { node: parent.catchClause, body: block, error: variableDeclaration?.name };
  }
  const call = isAccess(parent) && parent.expression === inner ? parent.parent : undefined;
  const callback = call && ts.isCallExpression(call) ? rejectionCallbackOf(call) : undefined;
  const declaration = callback && functionBehind(callback, checker);
  return callback && { node: callback, body: declaration?.body ?? callback, error: declaration?.parameters[0]?.name };
}

export function rejectionCallbackOf(call: ts.CallExpression): ts.Expression | undefined {
  const name = calleeName(call);
  return name === "catch" ? call.arguments[0] : name === "then" ? call.arguments[1] : undefined;
}

function isRunByItsCall(callback: FunctionWithBody): boolean {
  const { parent } = ts.isExpression(callback) ? withWrappers(callback) : callback;
  return ts.isCallOrNewExpression(parent) && !RUNS_LATER.test(calleeName(parent) ?? "");
}

function callersOf(declaration: FunctionWithBody, program: ts.Program): ts.Node[] {
  const name = ts.getNameOfDeclaration(declaration);
  if (!name || !ts.isIdentifier(name)) return [];
  const isMember = ts.isClassElement(name.parent) || ts.isObjectLiteralElement(name.parent);
  const isAsync = hasModifier(declaration, ts.SyntaxKind.AsyncKeyword);
  return usesOf(name, program, isMember ? "file" : "names")
    .map(({ node }) => node.parent)
    .filter((call) => ts.isCallExpression(call) && !isTestFile(call.getSourceFile(), program))
    .filter((call) => !isAsync || !ts.isExpressionStatement(call.parent));
}

function ignoresError(handler: Handler, checker: ts.TypeChecker): boolean {
  const { error } = handler;
  const isUsed = error !== undefined && (!ts.isIdentifier(error) || referencesInFile(error, checker).length > 0);
  return !isUsed && !passesErrorOn(handler, checker);
}

/** It throws or rejects: always, or for all but some kinds of error. */
function passesErrorOn({ body }: Handler, checker: ts.TypeChecker): boolean {
  if (ts.isIdentifier(body)) return /^(reject|next)$/.test(body.text);
  const isExit = (node: ts.Node): node is ts.Node =>
    ts.isThrowStatement(node) || (ts.isCallExpression(node) && /^(reject|next)$/.test(calleeName(node) ?? ""));
  return findAll(body, isExit, ts.isFunctionLike).some((exit) =>
    preconditionsOf(exit, checker).every(
      (step) =>
        step.kind === "statement" ||
        !contains(body, step.expression) ||
        step.holds !== (asComparison(step.expression)?.equal ?? true),
    ),
  );
}
