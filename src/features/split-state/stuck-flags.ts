import ts from "typescript";
import { rejectionCallbackOf } from "../../analysis/error-handlers.js";
import { asksForUrl } from "../../analysis/outside/sources.js";
import { firstDefined } from "../../collections.js";
import { afterTrailingComments } from "../../edits/comments.js";
import type { Edit } from "../../edits/edit.js";
import { indented, indentOf, onNewLines, styleOf, unindented } from "../../edits/file-style.js";
import { wordsOf } from "../../edits/names.js";
import { alwaysRunsBefore } from "../../syntax/control-flow.js";
import {
  declaredNames,
  declaringPackage,
  enclosingFunction,
  isStatementList,
  returnedExpressions,
  returningFunction,
  type FunctionWithBody,
} from "../../syntax/declarations.js";
import { calleeName, calleePath, receiverOf, unwrap } from "../../syntax/expressions.js";
import { findInEach } from "../../syntax/types/compiler-failure.js";
import { signatureOf } from "../../syntax/types/parameters.js";
import { functionBehind, variableBehind } from "../../syntax/types/symbols.js";
import { contains, findAll } from "../../syntax/walk.js";
import { referencesInFile } from "../../workspace/references/uses.js";
import { writesIn, writesLike, type Write } from "./writes.js";

/** A flag that is raised before a request and lowered only after it, so that a failure leaves it up. */
export interface StuckFlag {
  readonly raise: Write;
  readonly request: ts.AwaitExpression;
  /** A `try` and `finally`, where the code is plain enough. */
  readonly edits: readonly Edit[] | undefined;
}

export function findStuckFlags(file: ts.SourceFile, checker: ts.TypeChecker): StuckFlag[] {
  const raises = writesIn(file).filter(
    ({ name, value }) => value.kind === ts.SyntaxKind.TrueKeyword && soundsBusy(name),
  );
  return findInEach(raises, (raise) => {
    const owner = enclosingFunction(raise.node);
    const others = writesLike(raise, checker).filter(({ value }) => value.kind !== ts.SyntaxKind.TrueKeyword);
    const lowers = others.filter(({ node }) => enclosingFunction(node) === owner && node.pos > raise.node.pos);
    // A handler of errors that lowers the flag may be a caller's.
    if (!owner || lowers.length === 0 || others.some(({ node }) => isInHandlerFor(owner, node))) return [];
    if (endsWithCall(raise, owner, checker)) return [];
    const request = findAll(owner.body, ts.isAwaitExpression, ts.isFunctionLike).find(
      (node) =>
        alwaysRunsBefore(raise.node, node) &&
        lowers.some((lower) => lower.node.pos >= node.end) &&
        !lowers.some((lower) => alwaysRunsBefore(lower.node, node)) &&
        !others.some((lower) => contains(node, lower.node)) &&
        !isInTry(node, () => true) &&
        mayReject(node.expression, checker, 0),
    );
    return request ? [{ raise, request, edits: lowerFinally(raise, lowers) }] : [];
  });
}

function soundsBusy(name: string): boolean {
  return wordsOf(name).some((word) =>
    /^(busy|progress|(?!warning|missing|setting|string|editing|nothing)\w{3,}ing)$/.test(word),
  );
}

/** A plain variable is gone after a failure, unless another function reads it or this one can run again. */
function endsWithCall({ target, node, isSetter }: Write, owner: FunctionWithBody, checker: ts.TypeChecker): boolean {
  const variable = !isSetter && ts.isBinaryExpression(node) && node.left === target && variableBehind(target, checker);
  if (!variable || !ts.isVariableDeclaration(variable) || !ts.isIdentifier(variable.name)) return false;
  const name = ts.getNameOfDeclaration(owner);
  const [call, ...others] = name && ts.isIdentifier(name) ? referencesInFile(name, checker) : [];
  const isLastStep =
    call !== undefined &&
    others.length === 0 &&
    enclosingFunction(variable) !== undefined &&
    ts.isCallExpression(call.parent) &&
    call.parent.expression === call &&
    returningFunction(call.parent) === enclosingFunction(variable);
  return (
    (contains(owner, variable) || isLastStep) &&
    referencesInFile(variable.name, checker).every((use) => enclosingFunction(use) === owner)
  );
}

function isInTry(node: ts.Node, counts: (statement: ts.TryStatement) => boolean): boolean {
  const isGuarded = (inner: ts.Node): boolean | "quit" =>
    ts.isFunctionLike(inner)
      ? "quit"
      : ts.isTryStatement(inner.parent) && inner.parent.tryBlock === inner && counts(inner.parent);
  return ts.findAncestor(node, (inner) => !ts.isSourceFile(inner) && isGuarded(inner)) !== undefined;
}

function isInHandlerFor(owner: FunctionWithBody, write: ts.Node): boolean {
  const name =
    ts.getNameOfDeclaration(owner) ?? ts.getNameOfDeclaration(ts.findAncestor(owner, ts.isVariableDeclaration));
  const guardedBy = (node: ts.Node): ts.Node | undefined => {
    if (ts.isTryStatement(node)) return contains(node.tryBlock, write) ? undefined : node.tryBlock;
    return ts.isCallExpression(node) && /^(catch|finally)$/.test(calleeName(node) ?? "") ? node.expression : undefined;
  };
  const handles = (node: ts.Node): boolean => {
    const guarded = guardedBy(node);
    if (!guarded || contains(guarded, write)) return false;
    return (
      contains(guarded, owner) ||
      findAll(guarded, ts.isCallExpression).some((call) => calleeName(call) === name?.getText())
    );
  };
  return ts.findAncestor(write, handles) !== undefined;
}

const DEEPEST_CALL = 4;

/** Whether a request that fails on the network makes the promise reject. What can't be followed is taken to be safe. */
function mayReject(promise: ts.Expression, checker: ts.TypeChecker, depth: number): boolean {
  const call = unwrap(promise);
  if (!ts.isCallExpression(call) || depth > DEEPEST_CALL || rejectionCallbackOf(call)) return false;
  const inner = (node: ts.Expression | undefined): boolean => node !== undefined && mayReject(node, checker, depth + 1);
  const [name = "", path = ""] = [calleeName(call), calleePath(call)];
  const [first] = call.arguments;
  if (/^(then|finally|json|unwrap)$/.test(name) && inner(receiverOf(call))) return true;
  if (path === "Promise.all")
    return first !== undefined && ts.isArrayLiteralExpression(first) && first.elements.some(inner);
  if (/^(first|last)ValueFrom$/.test(name)) return inner(first);
  const own = functionBehind(call.expression, checker);
  if (own) {
    const awaited = findAll(own.body, ts.isAwaitExpression, ts.isFunctionLike).map(({ expression }) => expression);
    const isCaught = (node: ts.Node): boolean => isInTry(node, ({ catchClause }) => catchClause !== undefined);
    return [...awaited, ...returnedExpressions(own)].some((node) => !isCaught(node) && inner(node));
  }
  if (/^((window|globalThis)\.)?(\$|o)?fetch$|^axios(\.\w+)?$|^mutateAsync$/.test(path) || name === "mutateAsync")
    return true;
  const client = declaringPackage(signatureOf(call, checker));
  return /^(axios|ky|ofetch|got)$/.test(client) || (client === "@angular/common" && asksForUrl(call));
}

/** Where one block raises the flag and lowers it, and nothing around that needs a name from in between. */
function lowerFinally(raise: Write, lowers: readonly Write[]): Edit[] | undefined {
  const [first, last] = [raise.node.parent, lowers.at(-1)?.node.parent];
  const block = first.parent;
  if (!last || last.parent !== block || !isStatementList(block) || !ts.isExpressionStatement(last)) return undefined;
  const file = block.getSourceFile();
  const declared = block.statements
    .filter(({ pos, end }) => pos >= first.end && end <= last.pos)
    .flatMap(declaredNames);
  const later = block.statements.filter(({ pos, end }) => pos >= last.pos || end <= first.end);
  const needed = firstDefined(later, (own) =>
    findAll(own, ts.isIdentifier).find(({ text }) => declared.includes(text)),
  );
  const [start, split] = [afterTrailingComments(file, first.end), afterTrailingComments(file, last.pos)];
  const end = afterTrailingComments(file, last.end);
  // Indenting would change a template that spans lines.
  if (needed || /`[^`]*\n[^`]*`/.test(file.text.slice(start, end).replace(/`[^`\n]*`/g, ""))) return undefined;
  const [style, indent] = [styleOf(file), indentOf(first)];
  const linesOf = (from: number, to: number): string[] =>
    indented(unindented(file.text.slice(from, to).trim(), indent), style);
  const lines = ["try {", ...linesOf(start, split), "} finally {", ...linesOf(split, end), "}"];
  return [{ file, start, end, text: onNewLines(lines, indent, style) }];
}
