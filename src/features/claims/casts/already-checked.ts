import ts from "typescript";
import type { Claim } from "../../../analysis/outside/claim.js";
import { preconditionsOf, testsIn, type Precondition } from "../../../syntax/control-flow.js";
import { enclosingFunction } from "../../../syntax/declarations.js";
import {
  accessedKey,
  asComparison,
  calleeName,
  calleePath,
  choicesOf,
  isAccess,
  isWritten,
  referencePath,
  sameReference,
  skipParentheses,
  startsWithPath,
  unwrap,
} from "../../../syntax/expressions.js";
import { identifiersIn } from "../../../syntax/name-index.js";
import { areAllowed, unitsOf } from "../../../syntax/types/membership.js";
import { isAnyOrUnknown } from "../../../syntax/types/questions.js";
import { constantInitializer, referencedSymbol } from "../../../syntax/types/symbols.js";
import { leavesUntyped } from "../../../syntax/types/untyped.js";
import { contains } from "../../../syntax/walk.js";
import { typeThatPasses } from "./schemas.js";
import { testsShow } from "./type-tests.js";

/** Whether a real check of the same, unchanged value comes before the cast. */
export function isChecked(cast: Claim, checker: ts.TypeChecker): boolean {
  const { target, form } = cast;
  if (form === "toAny" || cast.isPromised) return false;
  const choices = choicesOf(cast.operand);
  // Each branch of `isMode(text) ? text : "off"` stands behind its own tests.
  const open = choices.length > 1 ? choices.filter((choice) => !hasType(choice, target, checker)) : choices;
  return (
    open.length > 0 &&
    open.every((operand) => isTested({ ...cast, operand, node: choices.length > 1 ? operand : cast.node }, checker))
  );
}

function hasType(value: ts.Expression, target: ts.Type, checker: ts.TypeChecker): boolean {
  const type = checker.getTypeAtLocation(value);
  return !leavesUntyped(type, target, checker) && checker.isTypeAssignableTo(type, target);
}

function isTested(claim: Claim, checker: ts.TypeChecker): boolean {
  if (!referencePath(claim.operand)) return false;
  const facts = preconditionsOf(claim.node, checker).flatMap((fact) => [fact, ...factsBehind(fact, checker)]);
  const isCurrent = (check: ts.Node): boolean => isUnchangedSince(check, claim, checker);
  const tests = facts.filter((fact) => fact.kind === "test");
  return (
    facts.flatMap((fact) => checkIn(fact, claim, checker) ?? []).some(isCurrent) ||
    testsShow(tests, isCurrent, claim, checker)
  );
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

function checkIn(fact: Precondition, { operand, target }: Claim, checker: ts.TypeChecker): ts.Node | undefined {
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
  return validates(successfulResult(fact.expression, fact.holds, checker), /^safeParse$/);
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

function isUnchangedSince(check: ts.Node, { operand, node }: Claim, checker: ts.TypeChecker): boolean {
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
