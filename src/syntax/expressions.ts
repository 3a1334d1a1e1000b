import { isAssignmentKind } from "ts-api-utils";
import ts from "typescript";

export type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;

export function isAccess(node: ts.Node): node is Access {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

/** The key of `a.key` or `a["key"]`. */
export function accessedKey(access: Access): string | undefined {
  if (ts.isPropertyAccessExpression(access)) return access.name.text;
  return ts.isStringLiteralLike(access.argumentExpression) ? access.argumentExpression.text : undefined;
}

export function keyText(name: ts.PropertyName | ts.BindingName | undefined): string | undefined {
  if (!name) return undefined;
  return ts.isMemberName(name) || ts.isStringLiteralLike(name) || ts.isNumericLiteral(name) ? name.text : undefined;
}

/** The key that an element of an object pattern reads. */
export function boundKey({ propertyName, name }: ts.BindingElement): string | undefined {
  return keyText(propertyName ?? name);
}

export function skipParentheses(expression: ts.Expression): ts.Expression {
  while (ts.isParenthesizedExpression(expression)) expression = expression.expression;
  return expression;
}

export function withParentheses(expression: ts.Expression): ts.Expression {
  while (ts.isParenthesizedExpression(expression.parent)) expression = expression.parent;
  return expression;
}

type Wrapper = ts.ParenthesizedExpression | ts.AssertionExpression | ts.NonNullExpression | ts.SatisfiesExpression;

export function isWrapper(node: ts.Node): node is Wrapper {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isSatisfiesExpression(node)
  );
}

/** The expression without the syntax that does nothing at run time: parentheses, casts, `!` and `satisfies`. */
export function unwrap(expression: ts.Expression): ts.Expression {
  while (isWrapper(expression)) expression = expression.expression;
  return expression;
}

export function withWrappers(expression: ts.Expression): ts.Expression {
  while (isWrapper(expression.parent)) expression = expression.parent;
  return expression;
}

/** The last name of what is called: `parse` for both `parse(x)` and `v.parse(x)`. */
export function calleeName(call: ts.CallExpression | ts.NewExpression): string | undefined {
  const callee = unwrap(call.expression);
  return ts.isIdentifier(callee) ? callee.text : isAccess(callee) ? accessedKey(callee) : undefined;
}

/** The `list` of `list.includes(x)`. */
export function receiverOf({ expression }: ts.CallExpression): ts.Expression | undefined {
  return isAccess(expression) ? expression.expression : undefined;
}

/** `Object.keys` for `Object.keys(x)`. */
export function calleePath(call: ts.CallExpression | ts.NewExpression): string | undefined {
  return referencePath(call.expression)?.join(".");
}

/** `["a", "b"]` for `a.b`, `a?.b` or `a["b"]`; nothing for an expression that is not a plain reference. */
export function referencePath(expression: ts.Expression): string[] | undefined {
  const node = unwrap(expression);
  if (ts.isIdentifier(node)) return [node.text];
  if (node.kind === ts.SyntaxKind.ThisKeyword) return ["this"];
  if (!isAccess(node)) return undefined;
  const index =
    ts.isElementAccessExpression(node) && ts.isNumericLiteral(node.argumentExpression)
      ? node.argumentExpression.text
      : undefined;
  const key = accessedKey(node) ?? index;
  const object = referencePath(node.expression);
  return key === undefined || !object ? undefined : [...object, key];
}

export function startsWithPath(path: readonly string[], prefix: readonly string[]): boolean {
  return prefix.every((key, index) => path[index] === key);
}

export function sameReference(a: ts.Expression, b: ts.Expression): boolean {
  const [first, second] = [referencePath(a), referencePath(b)];
  return first !== undefined && first.length === second?.length && startsWithPath(first, second);
}

export function isNullish(expression: ts.Expression): boolean {
  const node = unwrap(expression);
  return node.kind === ts.SyntaxKind.NullKeyword || (ts.isIdentifier(node) && node.text === "undefined");
}

export function isNegation(
  node: ts.Node,
): node is ts.PrefixUnaryExpression & { operator: ts.SyntaxKind.ExclamationToken } {
  return ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken;
}

export function isIncrement(node: ts.Node): boolean {
  return (
    (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) &&
    (node.operator === ts.SyntaxKind.PlusPlusToken || node.operator === ts.SyntaxKind.MinusMinusToken)
  );
}

/** Whether the expression is assigned, incremented, deleted or destructured into. */
export function isWritten(expression: ts.Expression): boolean {
  const node = withWrappers(expression);
  const { parent } = node;
  if (ts.isBinaryExpression(parent)) return parent.left === node && isAssignmentKind(parent.operatorToken.kind);
  if (ts.isForInStatement(parent) || ts.isForOfStatement(parent)) return parent.initializer === node;
  if (ts.isArrayLiteralExpression(parent) || ts.isSpreadElement(parent)) return isWritten(parent);
  if (ts.isPropertyAssignment(parent)) return parent.initializer === node && isWritten(parent.parent);
  if (ts.isShorthandPropertyAssignment(parent) || ts.isSpreadAssignment(parent)) return isWritten(parent.parent);
  return ts.isDeleteExpression(parent) || isIncrement(parent);
}

export interface Comparison {
  readonly left: ts.Expression;
  readonly right: ts.Expression;
  /** True for `===` and `==`. */
  readonly equal: boolean;
}

export function asComparison(node: ts.Node): Comparison | undefined {
  if (!ts.isBinaryExpression(node)) return undefined;
  const { kind } = node.operatorToken;
  const equal = kind === ts.SyntaxKind.EqualsEqualsEqualsToken || kind === ts.SyntaxKind.EqualsEqualsToken;
  const unequal = kind === ts.SyntaxKind.ExclamationEqualsEqualsToken || kind === ts.SyntaxKind.ExclamationEqualsToken;
  return equal || unequal ? { left: node.left, right: node.right, equal } : undefined;
}

/** `a ?? b` or `a || b`. */
export function isFallback({ operatorToken }: ts.BinaryExpression): boolean {
  return operatorToken.kind === ts.SyntaxKind.QuestionQuestionToken || operatorToken.kind === ts.SyntaxKind.BarBarToken;
}

/** Whether the expression is the `a` of `a ?? b` or `a || b`. */
export function hasFallback(expression: ts.Expression): boolean {
  const value = withWrappers(expression);
  return ts.isBinaryExpression(value.parent) && isFallback(value.parent) && value.parent.left === value;
}

/** The `a ? b : c` or `a ?? b` that the expression is a result of. */
export function outermostChoice(expression: ts.Expression): ts.Expression {
  const node = withParentheses(expression);
  const { parent } = node;
  if (ts.isConditionalExpression(parent) && parent.condition !== node) return outermostChoice(parent);
  return ts.isBinaryExpression(parent) && isFallback(parent) ? outermostChoice(parent) : node;
}

/** Whether only the truthiness of the expression is used. */
export function isCondition(expression: ts.Expression): boolean {
  const node = withWrappers(expression);
  const { parent } = node;
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isDoStatement(parent)) return true;
  if (ts.isConditionalExpression(parent) || ts.isForStatement(parent)) return parent.condition === node;
  if (!ts.isBinaryExpression(parent)) return isNegation(parent);
  const { kind } = parent.operatorToken;
  if (kind === ts.SyntaxKind.AmpersandAmpersandToken) return parent.left === node || isCondition(parent);
  return kind === ts.SyntaxKind.BarBarToken && isCondition(parent);
}

/** The expressions that `a ? b : c` or `a ?? b` can give, or else the expression itself. */
export function choicesOf(expression: ts.Expression): ts.Expression[] {
  const node = unwrap(expression);
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(choicesOf);
  return ts.isBinaryExpression(node) && isFallback(node) ? [node.left, node.right].flatMap(choicesOf) : [node];
}

export function isObjectOrArrayLiteral(node: ts.Node): node is ts.ObjectLiteralExpression | ts.ArrayLiteralExpression {
  return ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node);
}

/** The literal that has the value as a field or an item, or spreads it. */
export function literalAround({ parent }: ts.Expression): ts.Expression | undefined {
  const holder = ts.isObjectLiteralElement(parent) || ts.isSpreadElement(parent) ? parent.parent : parent;
  return isObjectOrArrayLiteral(holder) ? holder : undefined;
}

/** The outermost literal or choice that has the value in it, or else the value itself. */
export function outermostHolder(expression: ts.Expression): ts.Expression {
  const value = outermostChoice(expression);
  const literal = literalAround(value);
  return literal ? outermostHolder(literal) : value;
}

export function isSpread(node: ts.Node): node is ts.SpreadAssignment | ts.SpreadElement {
  return ts.isSpreadAssignment(node) || ts.isSpreadElement(node);
}

/** The `await` of the expression, if it stands in one. */
export function awaitOf(expression: ts.Expression): ts.AwaitExpression | undefined {
  const { parent } = withParentheses(expression);
  return ts.isAwaitExpression(parent) ? parent : undefined;
}

/** What the expression awaits, or else the expression itself. Both are unwrapped. */
export function skipAwait(expression: ts.Expression): ts.Expression {
  const node = unwrap(expression);
  return ts.isAwaitExpression(node) ? unwrap(node.expression) : node;
}
