import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { asComparison, calleeName, calleePath, isAccess, skipParentheses, unwrap } from "../expressions.js";
import { typeArgumentsOf } from "./questions.js";
import { constantInitializer } from "./symbols.js";
import { finiteUnits, literalUnit, type Unit } from "./units.js";

/** The values that the operand can have, given the outcome of a membership test. */
export function possibleValues(
  test: ts.Expression,
  holds: boolean,
  isValue: (expression: ts.Expression) => boolean,
  checker: ts.TypeChecker,
): Unit[] | undefined {
  const isOperand = (expression: ts.Expression | undefined): boolean => expression !== undefined && isValue(expression);
  const comparison = asComparison(test);
  if (comparison && isOperand(comparison.left))
    return comparison.equal === holds ? unitsOf([comparison.right], checker) : undefined;
  if (ts.isBinaryExpression(test)) {
    const { left, right, operatorToken } = test;
    if (operatorToken.kind === ts.SyntaxKind.InKeyword)
      return holds && isOperand(left) ? keysOf(right, checker) : undefined;
    if (operatorToken.kind === (holds ? ts.SyntaxKind.BarBarToken : ts.SyntaxKind.AmpersandAmpersandToken)) {
      const [a, b] = [left, right].map((side) => possibleValues(skipParentheses(side), holds, isValue, checker));
      return a && b && [...a, ...b];
    }
    const found = holds ? /^(!==? -1|> -1|>= 0)$/ : /^(===? -1|< 0)$/;
    const isSearch =
      ts.isCallExpression(left) &&
      calleeName(left) === "indexOf" &&
      isOperand(left.arguments[0]) &&
      isAccess(left.expression);
    return isSearch && found.test(`${operatorToken.getText()} ${right.getText()}`)
      ? valuesOf(left.expression.expression, checker)
      : undefined;
  }
  if (!holds || !ts.isCallExpression(test) || !isAccess(test.expression)) return undefined;
  const [first, second] = test.arguments;
  const name = calleeName(test);
  if (first && isOperand(second) && /^Object\.(hasOwn|prototype\.hasOwnProperty\.call)$/.test(calleePath(test) ?? ""))
    return keysOf(first, checker);
  if (name === "hasOwnProperty" && isOperand(first)) return keysOf(test.expression.expression, checker);
  const equality = name === "some" && first && ts.isArrowFunction(first) ? asComparison(first.body) : undefined;
  const sides = equality?.equal ? [equality.left, equality.right] : [];
  const isSearch = sides.some(isOperand) && sides.every((side) => isOperand(side) || ts.isIdentifier(unwrap(side)));
  return isSearch || ((name === "includes" || name === "has") && isOperand(first))
    ? valuesOf(test.expression.expression, checker)
    : undefined;
}

export function unitsOf(expressions: readonly ts.Expression[], checker: ts.TypeChecker): Unit[] | undefined {
  const units = expressions.map((expression) =>
    ts.isSpreadElement(expression)
      ? valuesOf(expression.expression, checker)
      : finiteUnits(checker.getTypeAtLocation(expression), checker),
  );
  return units.every((found) => found !== undefined) ? units.flat() : undefined;
}

function keysOf(object: ts.Expression, checker: ts.TypeChecker): Unit[] | undefined {
  const type = checker.getTypeAtLocation(unwrap(object));
  return type.getStringIndexType() ? undefined : type.getProperties().map(({ name }) => literalUnit(name));
}

/** The members of a list, set or map: from its type, or from its initializer where the type is wider. */
export function valuesOf(collection: ts.Expression, checker: ts.TypeChecker, depth = 0): Unit[] | undefined {
  const node = unwrap(collection);
  if (depth > 4) return undefined;
  if (ts.isArrayLiteralExpression(node)) return unitsOf(node.elements, checker);
  const [argument] = ts.isCallOrNewExpression(node) ? (node.arguments ?? []) : [];
  const callee = ts.isCallOrNewExpression(node) ? calleePath(node) : undefined;
  if (argument && callee === "Object.keys") return keysOf(argument, checker);
  if (argument && (callee === "Set" || callee === "Object.freeze")) return valuesOf(argument, checker, depth + 1);
  if (argument && callee === "Object.values") {
    const members = checker
      .getTypeAtLocation(argument)
      .getProperties()
      .map((property) => finiteUnits(checker.getTypeOfSymbol(property), checker));
    if (members.length > 0 && members.every((found) => found !== undefined)) return members.flat();
  }
  const type = checker.getTypeAtLocation(node);
  const member = type.getNumberIndexType() ?? typeArgumentsOf(type, checker)[0];
  const initializer = constantInitializer(node, checker);
  return (member && finiteUnits(member, checker)) ?? (initializer && valuesOf(initializer, checker, depth + 1));
}

export function areAllowed(values: readonly Unit[] | undefined, target: ts.Type, checker: ts.TypeChecker): boolean {
  const allowed = values?.length
    ? new Set(
        unionConstituents(target)
          .flatMap((part) => finiteUnits(part, checker) ?? [])
          .map(({ key }) => key),
      )
    : undefined;
  return allowed !== undefined && values !== undefined && values.every(({ key }) => allowed.has(key));
}
