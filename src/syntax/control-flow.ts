import ts from "typescript";
import { isStatementList } from "./declarations.js";
import { isNegation, referencePath, skipParentheses } from "./expressions.js";
import { contains, findAll } from "./walk.js";

/** Tells the switches that have no default and still need none. */
export type IsComplete = (statement: ts.SwitchStatement) => boolean;

/** Whether control never leaves the statements at their end. False where that is not plain to see. */
export function alwaysExits(
  statements: readonly ts.Statement[],
  checker: ts.TypeChecker,
  isComplete?: IsComplete,
): boolean {
  return statements.some((statement) => exits(statement, checker, isComplete));
}

function exits(statement: ts.Statement | undefined, checker: ts.TypeChecker, isComplete?: IsComplete): boolean {
  const inner = (node: ts.Statement | undefined): boolean => exits(node, checker, isComplete);
  if (!statement) return false;
  if (ts.isReturnStatement(statement) || ts.isThrowStatement(statement)) return true;
  if (ts.isBreakOrContinueStatement(statement)) return true;
  if (ts.isBlock(statement)) return statement.statements.some(inner);
  if (ts.isIfStatement(statement)) return inner(statement.thenStatement) && inner(statement.elseStatement);
  if (ts.isTryStatement(statement)) {
    const { tryBlock, catchClause, finallyBlock } = statement;
    return inner(finallyBlock) || (inner(tryBlock) && (!catchClause || inner(catchClause.block)));
  }
  if (ts.isSwitchStatement(statement)) {
    const takesAll = statement.caseBlock.clauses.some(ts.isDefaultClause) || (isComplete?.(statement) ?? false);
    return takesAll && clausesAlwaysExit(statement, checker, isComplete);
  }
  if (ts.isWhileStatement(statement) || ts.isForStatement(statement)) {
    const condition = ts.isForStatement(statement) ? statement.condition : statement.expression;
    return (!condition || condition.kind === ts.SyntaxKind.TrueKeyword) && !mayBreakOut(statement);
  }
  return ts.isExpressionStatement(statement) && neverReturns(statement.expression, checker);
}

function neverReturns(call: ts.Expression, checker: ts.TypeChecker): boolean {
  if (!ts.isCallExpression(call) || !referencePath(call.expression)) return false;
  const isNever = ({ flags }: ts.Type): boolean => (flags & ts.TypeFlags.Never) !== 0;
  // The type of the call would take a check of its arguments, and an inferred result one of the callee's body.
  const mayBeNever = (signature: ts.Signature): boolean => {
    const { declaration } = signature;
    const isCostly = declaration && !declaration.type && !/\bthrow\b|\bexit\(/.test(declaration.getText());
    return !isCostly && isNever(signature.getReturnType());
  };
  return (
    checker.getTypeAtLocation(call.expression).getCallSignatures().some(mayBeNever) &&
    isNever(checker.getTypeAtLocation(call))
  );
}

/** Whether no clause leads to the code after the switch. */
export function clausesAlwaysExit(
  statement: ts.SwitchStatement,
  checker: ts.TypeChecker,
  isComplete?: IsComplete,
): boolean {
  return (
    !mayBreakOut(statement) && alwaysExits(statement.caseBlock.clauses.at(-1)?.statements ?? [], checker, isComplete)
  );
}

function mayBreakOut(statement: ts.Statement): boolean {
  const takesOwnBreaks = (node: ts.Node): boolean =>
    ts.isFunctionLike(node) || ts.isSwitchStatement(node) || ts.isIterationStatement(node, false);
  return (
    findAll(statement, ts.isBreakStatement, takesOwnBreaks).length > 0 ||
    findAll(statement, ts.isBreakStatement).some(({ label }) => label)
  );
}

/** Whether control can't reach the later node without having run the earlier one. */
export function alwaysRunsBefore(earlier: ts.Node, later: ts.Node): boolean {
  if (earlier.end > later.pos) return false;
  let node = earlier;
  for (; !contains(node, later); node = node.parent) if (mayBeSkipped(node)) return false;
  // A function declaration can be called from above.
  return !ts.findAncestor(later, (outer) => (outer === node ? "quit" : ts.isFunctionDeclaration(outer)));
}

/** Whether the node's parent can run, and go on, without it. */
function mayBeSkipped(node: ts.Node): boolean {
  const { parent } = node;
  if (
    ts.isIfStatement(parent) ||
    ts.isWhileStatement(parent) ||
    ts.isForOfStatement(parent) ||
    ts.isForInStatement(parent)
  )
    return node !== parent.expression;
  if (ts.isForStatement(parent)) return node !== parent.initializer && node !== parent.condition;
  if (ts.isConditionalExpression(parent)) return node !== parent.condition;
  if (ts.isBinaryExpression(parent))
    return node === parent.right && /^(&&|\|\||\?\?)/.test(parent.operatorToken.getText());
  if (ts.isOptionalChain(parent)) return node !== parent.expression;
  return (
    ts.isFunctionLike(parent) ||
    ts.isClassLike(parent) ||
    ts.isBindingElement(parent) ||
    ts.isCaseBlock(parent) ||
    ts.isTryStatement(parent) ||
    ts.isDoStatement(parent) ||
    ts.isLabeledStatement(parent)
  );
}

/** Something that must have happened for control to reach a node. */
export type Precondition =
  | KnownTest
  | { readonly kind: "statement"; readonly statement: ts.Statement }
  | {
      readonly kind: "case";
      readonly expression: ts.Expression;
      readonly labels: readonly ts.Expression[];
      /** False in a default clause: then the expression matches none of the labels. */
      readonly holds: boolean;
    };

interface KnownTest {
  readonly kind: "test";
  readonly expression: ts.Expression;
  readonly holds: boolean;
}

/** The tests that guard the node and the statements that ran before it, from the inside out. */
export function preconditionsOf(node: ts.Node, checker: ts.TypeChecker): Precondition[] {
  const found: Precondition[] = [];
  for (let child = node; !ts.isSourceFile(child) && !ts.isFunctionDeclaration(child); child = child.parent) {
    const { parent } = child;
    if (ts.isIfStatement(parent) && child !== parent.expression) {
      found.push(...testsIn(parent.expression, child === parent.thenStatement));
    } else if (ts.isConditionalExpression(parent) && child !== parent.condition) {
      found.push(...testsIn(parent.condition, child === parent.whenTrue));
    } else if (ts.isBinaryExpression(parent) && child === parent.right) {
      if (parent.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken)
        found.push(...testsIn(parent.left, true));
      if (parent.operatorToken.kind === ts.SyntaxKind.BarBarToken) found.push(...testsIn(parent.left, false));
    } else if (ts.isCaseOrDefaultClause(child)) {
      found.push(caseOf(child, checker));
    } else if (isStatementList(parent)) {
      for (const earlier of parent.statements) if (earlier.end <= child.pos) found.push(...leftBy(earlier, checker));
    }
  }
  return found;
}

function leftBy(statement: ts.Statement, checker: ts.TypeChecker): Precondition[] {
  if (!ts.isIfStatement(statement)) return [{ kind: "statement", statement }];
  const { expression, thenStatement, elseStatement } = statement;
  if (exits(thenStatement, checker)) {
    return [...testsIn(expression, false), ...(elseStatement ? leftBy(elseStatement, checker) : [])];
  }
  return exits(elseStatement, checker) ? testsIn(expression, true) : [];
}

function caseOf(clause: ts.CaseOrDefaultClause, checker: ts.TypeChecker): Precondition {
  const { clauses, parent } = clause.parent;
  const before = clauses.slice(0, clauses.indexOf(clause));
  const entries = [
    clause,
    ...before.slice(before.findLastIndex((other) => alwaysExits(other.statements, checker)) + 1),
  ];
  const holds = !entries.some(ts.isDefaultClause);
  const labelled = clauses.filter(ts.isCaseClause).filter((other) => entries.includes(other) === holds);
  return { kind: "case", expression: parent.expression, labels: labelled.map(({ expression }) => expression), holds };
}

/** Splits a condition with a known outcome into the parts whose outcome that fixes. */
export function testsIn(condition: ts.Expression, holds: boolean): KnownTest[] {
  const expression = skipParentheses(condition);
  if (isNegation(expression)) return testsIn(expression.operand, !holds);
  const joins = holds ? ts.SyntaxKind.AmpersandAmpersandToken : ts.SyntaxKind.BarBarToken;
  if (ts.isBinaryExpression(expression) && expression.operatorToken.kind === joins) {
    return [...testsIn(expression.left, holds), ...testsIn(expression.right, holds)];
  }
  return [{ kind: "test", expression, holds }];
}
