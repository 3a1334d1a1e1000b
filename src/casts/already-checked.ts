import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { preconditionsOf, testsIn, type Precondition } from "../syntax/control-flow.js";
import { enclosingFunction } from "../syntax/declarations.js";
import {
  accessedKey,
  asComparison,
  calleeName,
  calleePath,
  isAccess,
  isWritten,
  referencePath,
  sameReference,
  skipParentheses,
  startsWithPath,
  unwrap,
} from "../syntax/expressions.js";
import { identifiersIn } from "../syntax/name-index.js";
import { contains } from "../syntax/walk.js";
import { isAnyOrUnknown, isOptional, typeArgumentsOf } from "../types/questions.js";
import { constantInitializer, referencedSymbol } from "../types/symbols.js";
import { finiteUnits, literalUnit, type Unit } from "../types/units.js";
import { hasOnlyUnknowns } from "./exemptions.js";
import type { Cast } from "./cast.js";
import { typeThatPasses } from "./schemas.js";

/** Whether a real check of the same, unchanged value comes before the cast. */
export function isChecked(cast: Cast, checker: ts.TypeChecker): boolean {
  const { operand, target, form } = cast;
  if (form === "toAny" || form === "hidden" || !referencePath(operand)) return false;
  const facts = preconditionsOf(cast.node, checker).flatMap((fact) => [fact, ...factsBehind(fact, checker)]);
  const checks = facts.flatMap((fact) => checkIn(fact, cast, checker) ?? []);
  const fields = fieldTests(facts, operand, target, checker);
  return [...checks, ...(fields ? [fields] : [])].some((check) => isUnchangedSince(check, cast, checker));
}

/** A test of `const ok = …` is a test of its initializer, and `assert(test)` is a test too. */
function factsBehind(fact: Precondition, checker: ts.TypeChecker): Precondition[] {
  if (fact.kind === "test") {
    const initializer = ts.isIdentifier(fact.expression) ? constantInitializer(fact.expression, checker) : undefined;
    return initializer ? testsIn(initializer, fact.holds) : [];
  }
  const call =
    fact.kind === "statement" && ts.isExpressionStatement(fact.statement) ? fact.statement.expression : undefined;
  const isAssertion =
    call && ts.isCallExpression(call) && /^(assert|assert\.ok|invariant)$/.test(calleePath(call) ?? "");
  return isAssertion && call.arguments[0] ? testsIn(call.arguments[0], true) : [];
}

function checkIn(fact: Precondition, { operand, target }: Cast, checker: ts.TypeChecker): ts.Node | undefined {
  const validates = (expression: ts.Expression | undefined, methods: RegExp): ts.Node | undefined => {
    const outer = expression && unwrap(expression);
    const isAwaited = outer !== undefined && ts.isAwaitExpression(outer);
    const call = isAwaited ? unwrap(outer.expression) : outer;
    if (!call || !ts.isCallExpression(call)) return undefined;
    const name = calleeName(call) ?? "";
    if (!methods.test(isAwaited ? name.replace(/Async$/, "") : name)) return undefined;
    const [first, second] = call.arguments;
    const isMethod = first && sameReference(first, operand) && isAccess(call.expression);
    const schema = isMethod ? call.expression.expression : second && sameReference(second, operand) ? first : undefined;
    const output = schema && typeThatPasses(schema, checker);
    return output && !isAnyOrUnknown(output) && checker.isTypeAssignableTo(output, target) ? call : undefined;
  };
  if (fact.kind === "statement") {
    const { statement } = fact;
    if (ts.isExpressionStatement(statement)) return validates(statement.expression, /^(parse|assert)$/);
    return ts.isVariableStatement(statement)
      ? validates(statement.declarationList.declarations[0]?.initializer, /^parse$/)
      : undefined;
  }
  if (fact.kind === "case") {
    const values = fact.holds && sameReference(fact.discriminant, operand) ? unitsOf(fact.labels, checker) : undefined;
    return areAllowed(values, target, checker) ? fact.discriminant : undefined;
  }
  const { expression } = fact;
  if (
    fact.holds &&
    target.flags & ts.TypeFlags.Number &&
    ts.isCallExpression(expression) &&
    /^Number\.is(Finite|(Safe)?Integer)$/.test(calleePath(expression) ?? "")
  ) {
    return expression.arguments.some((argument) => sameReference(argument, operand)) ? expression : undefined;
  }
  const typeTest = asComparison(fact.expression);
  if (typeTest?.equal === fact.holds && ts.isTypeOfExpression(typeTest.left) && ts.isStringLiteral(typeTest.right)) {
    // The compiler does not narrow a property of `any`, nor `any` to an object.
    const { text } = typeTest.right;
    const isEnough = text === "object" ? hasOnlyUnknowns(target, checker) : text === checker.typeToString(target);
    return isEnough && sameReference(typeTest.left.expression, operand) ? fact.expression : undefined;
  }
  const result = successfulResult(fact.expression, fact.holds, checker);
  if (result) return validates(result, /^safeParse$/);
  return areAllowed(possibleValues(fact.expression, fact.holds, operand, checker), target, checker)
    ? fact.expression
    : undefined;
}

/** The call whose `.success` the test found true, or whose `.error` it found missing. */
function successfulResult(test: ts.Expression, holds: boolean, checker: ts.TypeChecker): ts.Expression | undefined {
  const comparison = asComparison(test);
  if (comparison && /^(true|false)$/.test(comparison.right.getText())) {
    return successfulResult(
      skipParentheses(comparison.left),
      (holds === comparison.equal) === (comparison.right.getText() === "true"),
      checker,
    );
  }
  const wanted = holds ? "success" : "error";
  if (isAccess(test))
    return accessedKey(test) === wanted
      ? (constantInitializer(test.expression, checker) ?? test.expression)
      : undefined;
  const binding = ts.isIdentifier(test) ? referencedSymbol(test, checker)?.valueDeclaration : undefined;
  const isPicked =
    binding && ts.isBindingElement(binding) && (binding.propertyName ?? binding.name).getText() === wanted;
  return isPicked ? binding.parent.parent.initializer : undefined;
}

/** The values that the operand can have, given the outcome of a membership test. */
function possibleValues(
  test: ts.Expression,
  holds: boolean,
  operand: ts.Expression,
  checker: ts.TypeChecker,
): Unit[] | undefined {
  const isOperand = (expression: ts.Expression | undefined): boolean =>
    expression !== undefined && sameReference(expression, operand);
  const comparison = asComparison(test);
  if (comparison && isOperand(comparison.left))
    return comparison.equal === holds ? unitsOf([comparison.right], checker) : undefined;
  if (ts.isBinaryExpression(test)) {
    const { left, right, operatorToken } = test;
    if (operatorToken.kind === ts.SyntaxKind.InKeyword)
      return holds && isOperand(left) ? keysOf(right, checker) : undefined;
    if (operatorToken.kind === (holds ? ts.SyntaxKind.BarBarToken : ts.SyntaxKind.AmpersandAmpersandToken)) {
      const [a, b] = [left, right].map((side) => possibleValues(skipParentheses(side), holds, operand, checker));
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

function unitsOf(expressions: readonly ts.Expression[], checker: ts.TypeChecker): Unit[] | undefined {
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
function valuesOf(collection: ts.Expression, checker: ts.TypeChecker, depth = 0): Unit[] | undefined {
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

function areAllowed(values: readonly Unit[] | undefined, target: ts.Type, checker: ts.TypeChecker): boolean {
  const allowed = values?.length
    ? new Set(
        unionConstituents(target)
          .flatMap((part) => finiteUnits(part, checker) ?? [])
          .map(({ key }) => key),
      )
    : undefined;
  return allowed !== undefined && values !== undefined && values.every(({ key }) => allowed.has(key));
}

/** The earliest of the `typeof` tests, where together they cover every field of a flat target. */
function fieldTests(
  facts: readonly Precondition[],
  operand: ts.Expression,
  target: ts.Type,
  checker: ts.TypeChecker,
): ts.Node | undefined {
  const tests = facts.flatMap((fact) => {
    const comparison = fact.kind === "test" ? asComparison(fact.expression) : undefined;
    if (
      fact.kind !== "test" ||
      comparison?.equal !== fact.holds ||
      !ts.isTypeOfExpression(comparison.left) ||
      !ts.isStringLiteral(comparison.right)
    )
      return [];
    const access = unwrap(comparison.left.expression);
    return isAccess(access) && sameReference(access.expression, operand)
      ? [{ access, result: comparison.right.text }]
      : [];
  });
  if (tests.length === 0 || !(target.flags & ts.TypeFlags.Object)) return undefined;
  const isTested = (property: ts.Symbol): boolean =>
    !isOptional(property) &&
    tests.some(
      ({ access, result }) =>
        accessedKey(access) === property.name && result === checker.typeToString(checker.getTypeOfSymbol(property)),
    );
  const properties = target.getProperties();
  return properties.length > 0 && properties.every(isTested)
    ? tests.map(({ access }) => access).sort((a, b) => a.pos - b.pos)[0]
    : undefined;
}

function isUnchangedSince(check: ts.Node, { operand, node }: Cast, checker: ts.TypeChecker): boolean {
  const path = referencePath(operand) ?? [];
  const [root = "", key] = path;
  const file = node.getSourceFile();
  const rootSymbol = (at: ts.Node): ts.Symbol | undefined =>
    root === "this" ? undefined : checker.resolveName(root, at, ts.SymbolFlags.Value, false);
  if (check.getSourceFile() !== file || rootSymbol(check) !== rootSymbol(node)) return false;
  const owner = enclosingFunction(check);
  // A loop around the cast alone brings its later statements back in front of the cast.
  let end = enclosingFunction(node) === owner ? node.pos : file.end;
  for (let outer: ts.Node = node; !contains(outer, check); outer = outer.parent)
    if (ts.isIterationStatement(outer, false)) end = Math.max(end, outer.end);
  return identifiersIn(file, root === "this" ? (key ?? "") : root).every((name) => {
    let reference: ts.Expression =
      ts.isPropertyAccessExpression(name.parent) && name.parent.name === name ? name.parent : name;
    while (isAccess(reference.parent) && reference.parent.expression === reference) reference = reference.parent;
    const written = isWritten(reference) ? (referencePath(reference) ?? path) : undefined;
    if (
      !written ||
      !(startsWithPath(path, written) || startsWithPath(written, path)) ||
      rootSymbol(name) !== rootSymbol(node)
    )
      return true;
    const isInClosure =
      root !== "this" && enclosingFunction(name) !== owner && owner !== undefined && contains(owner, name);
    return !isInClosure && (name.pos < check.end || name.pos >= end || contains(reference.parent, node));
  });
}
