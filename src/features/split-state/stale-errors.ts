import ts from "typescript";
import { rejectionCallbackOf } from "../../analysis/error-handlers.js";
import { isReadElsewhere } from "../../analysis/destinations.js";
import { factsAt } from "../../analysis/facts/facts-at.js";
import { uniqueBy } from "../../collections.js";
import { wordsOf } from "../../edits/names.js";
import { enclosingFunction, type FunctionWithBody } from "../../syntax/declarations.js";
import { calleeName, choicesOf, isNullish, sameReference, withParentheses } from "../../syntax/expressions.js";
import { identifiersIn } from "../../syntax/name-index.js";
import { findInEach } from "../../syntax/types/compiler-failure.js";
import { canBe, NULLISH } from "../../syntax/types/questions.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { contains } from "../../syntax/walk.js";
import { isPrivate } from "../../workspace/references/class-members.js";
import { referencesInFile } from "../../workspace/references/uses.js";
import { writesIn, writesLike, type Write } from "./writes.js";

/** A result that can be set again, beside an error that nothing ever clears. */
export interface StaleError {
  readonly error: Write;
  readonly result: Write;
}

export function findStaleErrors(file: ts.SourceFile, checker: ts.TypeChecker): StaleError[] {
  const writes = writesIn(file);
  const isError = ({ name }: Write): boolean => /(^| )(error|err)( (message|msg|text))?$/.test(wordsOf(name).join(" "));
  const found = findInEach(writes.filter(isError), (error) => {
    const guarded = codeGuardedBy(error.node);
    const owner = guarded && enclosingFunction(guarded);
    if (!guarded || !owner || !isNeverCleared(error, checker) || !runsAgain(owner, checker, 0)) return [];
    if (isLatched(guarded, writes, checker)) return [];
    const isResult = (write: Write): boolean =>
      contains(guarded, write.node) &&
      !isError(write) &&
      !ts.isLiteralExpression(write.value) &&
      !isEmpty(write.value) &&
      write.value.kind !== ts.SyntaxKind.TrueKeyword &&
      outlasts(owner, write, checker);
    const result = outlasts(owner, error, checker)
      ? writes.filter(isResult).sort((a, b) => a.node.pos - b.node.pos)[0]
      : undefined;
    return result ? [{ error, result }] : [];
  });
  return uniqueBy(found, ({ error }) => referencedSymbol(error.target, checker));
}

/** The `try` block or the promise whose failure the node handles. */
function codeGuardedBy(node: ts.Node): ts.Node | undefined {
  const handler = ts.findAncestor(node, (own) => ts.isCatchClause(own) || ts.isFunctionLike(own));
  if (handler && ts.isCatchClause(handler)) return handler.parent.tryBlock;
  const call = handler?.parent;
  if (!call || !ts.isCallExpression(call) || rejectionCallbackOf(call) !== handler) return undefined;
  return calleeName(call) === "catch" ? call.expression : call.arguments[0];
}

/** As in `if (!done) { …; done = true; }`, where nothing sets the flag back. */
function isLatched(guarded: ts.Node, writes: readonly Write[], checker: ts.TypeChecker): boolean {
  const isRaise = ({ value }: Write): boolean => value.kind === ts.SyntaxKind.TrueKeyword;
  const tested = factsAt(guarded, checker).map(({ subject }) => subject);
  return writes.some(
    (write) =>
      enclosingFunction(write.node) === enclosingFunction(guarded) &&
      tested.some((subject) => sameReference(subject, write.target)) &&
      writesLike(write, checker).every(isRaise),
  );
}

function isEmpty(value: ts.Expression): boolean {
  return isNullish(value) || /^(false|""|''|``|\[\]|\{\})$/.test(value.getText());
}

function outlasts(owner: FunctionWithBody, { target }: Write, checker: ts.TypeChecker): boolean {
  const declaration = referencedSymbol(target, checker)?.valueDeclaration;
  return declaration !== undefined && !contains(owner, declaration);
}

/** All its writes are in sight, and none can empty it. */
function isNeverCleared(error: Write, checker: ts.TypeChecker): boolean {
  const declaration = referencedSymbol(error.target, checker)?.valueDeclaration;
  const name =
    declaration?.getSourceFile() === error.node.getSourceFile() ? ts.getNameOfDeclaration(declaration) : undefined;
  if (!declaration || !name || !ts.isIdentifier(name)) return false;
  const writes = writesLike(error, checker);
  const isInSight = error.isSetter
    ? ts.isArrayBindingPattern(declaration.parent) &&
      referencesInFile(name, checker).every(
        (use) => writes.some(({ target }) => target === use) || ts.isArrayLiteralExpression(use.parent),
      )
    : ts.isPropertyDeclaration(declaration)
      ? isPrivate(declaration)
      : ts.isVariableDeclaration(declaration) &&
        !isReadElsewhere(name) &&
        ts.isBinaryExpression(error.node) &&
        error.node.left === error.target;
  const mayClear = ({ node, value }: Write): boolean =>
    choicesOf(value).some(isEmpty) ||
    ts.isFunctionLike(value) ||
    (!codeGuardedBy(node) &&
      canBe(checker.getTypeAtLocation(value), NULLISH | ts.TypeFlags.Any | ts.TypeFlags.Boolean));
  // As in `Object.assign(this, { error: undefined })`.
  const isClearedByKey = identifiersIn(name.getSourceFile(), name.text).some(
    ({ parent }) => ts.isPropertyAssignment(parent) && isEmpty(parent.initializer),
  );
  return isInSight && !isClearedByKey && !writes.some(mayClear);
}

const DEEPEST_CALLER = 4;

/** By a timer, an event or a caller from outside. What an effect does may well happen once only. */
function runsAgain(fn: FunctionWithBody | undefined, checker: ts.TypeChecker, depth: number): boolean {
  if (!fn || depth > DEEPEST_CALLER) return false;
  const isRepeated = (value: ts.Expression): boolean => {
    const node = withParentheses(value);
    const { parent } = node;
    if (ts.isJsxExpression(parent)) return true;
    if (!ts.isCallExpression(parent)) return false;
    const callee = parent.expression === node ? "" : (calleeName(parent) ?? "");
    if (/^(setInterval|addEventListener|on|subscribe)$/.test(callee)) return true;
    return /^(|then|setTimeout)$/.test(callee) && runsAgain(enclosingFunction(parent), checker, depth + 1);
  };
  if (ts.isMethodDeclaration(fn)) return !isPrivate(fn) && !/init|mount|start/i.test(fn.name.getText());
  const isCached = ts.isCallExpression(fn.parent) && calleeName(fn.parent) === "useCallback";
  const name = ts.getNameOfDeclaration(isCached && ts.isVariableDeclaration(fn.parent.parent) ? fn.parent.parent : fn);
  if (!name || !ts.isIdentifier(name)) return ts.isExpression(fn) && isRepeated(fn);
  return referencesInFile(name, checker).some((use) => ts.isShorthandPropertyAssignment(use.parent) || isRepeated(use));
}
