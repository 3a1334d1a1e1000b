import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { firstDefined } from "../collections.js";
import { refuse, type Refusal } from "../edits/plan.js";
import { referencesInFile } from "../project/uses.js";
import { enclosingFunction } from "../syntax/declarations.js";
import {
  accessedKey,
  calleeName,
  calleePath,
  isAccess,
  isFallback,
  isNullish,
  isWritten,
  sameReference,
  unwrap,
  withWrappers,
} from "../syntax/expressions.js";
import { findAll } from "../syntax/walk.js";
import { canBe, isAlways, isOptional, NULLISH } from "../types/questions.js";
import { referencedSymbol } from "../types/symbols.js";
import { finiteUnits } from "../types/units.js";
import type { Cast } from "./find.js";
import { jsonCall, originsOf } from "./json-source.js";
import { whyValuesAreOpen } from "./open-values.js";
import { laterDoubt } from "./tested-afterwards.js";

/** `any` or `unknown`, or a string or number that is said to be one of some literals. */
export function isOutsideData({ form, source, target }: Cast, checker: ts.TypeChecker): boolean {
  if (form !== "narrowing") return form !== "toAny";
  const isWide =
    canBe(source, ts.TypeFlags.String | ts.TypeFlags.Number) &&
    isAlways(source, ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike | NULLISH);
  return isWide && (finiteUnits(target, checker)?.length ?? 0) > 0;
}

export function isCaught(operand: ts.Expression, checker: ts.TypeChecker): boolean {
  return originsOf(operand, checker).some((origin) => {
    if (isCauseOfError(origin, checker)) return true;
    const declaration = ts.isIdentifier(origin) ? referencedSymbol(origin, checker)?.valueDeclaration : undefined;
    if (declaration && ts.isVariableDeclaration(declaration)) return ts.isCatchClause(declaration.parent);
    if (!declaration || !ts.isParameter(declaration)) return false;
    const { parent: call } = declaration.parent;
    const position = ts.isCallExpression(call)
      ? call.arguments.findIndex((argument: ts.Node) => argument === declaration.parent)
      : -1;
    const isRejection =
      ts.isCallExpression(call) &&
      position === (calleeName(call) === "catch" ? 0 : calleeName(call) === "then" ? 1 : -2);
    return isRejection || /^(err|error|exception)$/.test(declaration.name.getText());
  });
}

/** It holds what was caught earlier. */
function isCauseOfError(node: ts.Expression, checker: ts.TypeChecker): boolean {
  const isCause = isAccess(node) && accessedKey(node) === "cause";
  const owner = isCause ? referencedSymbol(node, checker)?.valueDeclaration?.parent : undefined;
  return owner !== undefined && ts.isInterfaceDeclaration(owner) && /^Error(Options)?$/.test(owner.name.text);
}

/** Why a check here could throw on code that works today, whatever the type is. */
export function whyNotToCheck(cast: Cast, program: ts.Program): Refusal | undefined {
  const checker = program.getTypeChecker();
  const { node, operand } = cast;
  if (isWritten(node)) return refuse("the cast is an assignment target", node);
  if (isCaught(operand, checker)) return refuse("a caught error", operand);
  const built = builtAt(operand, checker);
  if (built) return refuse("the value is built here", built);
  const { parent } = withWrappers(node);
  if (isAccess(parent) && parent.expression === withWrappers(node) && isWritten(parent))
    return refuse("the cast is an assignment target", node);
  const status = laterStatusTest(cast, checker);
  if (status) return refuse("the response's status is tested only afterwards", status);
  if (ts.findAncestor(node, isSentElsewhere)) return refuse("the function is sent to run elsewhere", node);
  const doubt = laterDoubt(cast, checker);
  if (doubt) return refuse("the code goes on to test the value", doubt);
  const lenientUse = whyAnyValueWorks(cast, checker);
  if (lenientUse) return refuse(lenientUse, node);
  if (mayBeAbsent(cast, checker)) return refuse("the value may be absent", operand);
  return cast.form === "narrowing" ? whyValuesAreOpen(cast, program) : undefined;
}

/** The body of a failed request has another shape, and the code deals with that after the cast. */
function laterStatusTest({ node, operand }: Cast, checker: ts.TypeChecker): ts.Node | undefined {
  const callee = firstDefined(originsOf(operand, checker), (origin) => jsonCall(origin, checker))?.expression;
  if (!callee || !isAccess(callee)) return undefined;
  const reads = findAll(enclosingFunction(node) ?? node.getSourceFile(), isAccess).filter(
    (read) => /^(ok|status)$/.test(accessedKey(read) ?? "") && sameReference(read.expression, callee.expression),
  );
  return reads.every(({ pos }) => pos >= node.end) ? reads[0] : undefined;
}

/** Browser drivers pass a callback on as text, which leaves the file's other functions behind. */
function isSentElsewhere(node: ts.Node): boolean {
  return (
    ts.isFunctionLike(node) &&
    ts.isCallExpression(node.parent) &&
    /^(evaluate\w*|\$\$?eval|execute(Async)?Script|addInitScript|waitForFunction)$/.test(calleeName(node.parent) ?? "")
  );
}

/** Uses that work on null, arrays, functions or other keys too, where the cast only quiets the compiler. */
function whyAnyValueWorks({ node, operand, target }: Cast, checker: ts.TypeChecker): string | undefined {
  const value = withWrappers(node);
  const { parent } = value;
  if (isAccess(parent) && parent.expression !== value) return "the value only picks a property";
  if (
    ts.isCallExpression(parent) &&
    /^(Number|String|Boolean|(Number\.)?parse(Int|Float))$/.test(calleePath(parent) ?? "")
  )
    return "the value is only converted";
  if (jsonCall(operand, checker)) return undefined;
  const present = checker.getNonNullableType(target);
  if (ts.isSpreadAssignment(parent) || present.flags & ts.TypeFlags.NonPrimitive)
    return "the value is only passed on as some object";
  const isLoose = (present.flags & ts.TypeFlags.Object) !== 0 && present.getProperties().every(isOptional);
  return isLoose && isAccess(parent) ? "the cast only probes a property" : undefined;
}

function isFresh(expression: ts.Expression): boolean {
  const node = unwrap(expression);
  if (ts.isConditionalExpression(node)) return isFresh(node.whenTrue) || isFresh(node.whenFalse);
  if (ts.isBinaryExpression(node) && isFallback(node))
    return !ts.isLiteralExpression(node.right) && isFresh(node.right);
  if (ts.isCallExpression(node) && calleePath(node) === "JSON.parse") {
    const [text] = node.arguments;
    return text !== undefined && ts.isCallExpression(text) && calleePath(text) === "JSON.stringify";
  }
  if ((ts.isAwaitExpression(node) || ts.isYieldExpression(node)) && node.expression) return isFresh(node.expression);
  // What an encoder gives is on its way out, and its cast often names only the usual form.
  if (ts.isCallExpression(node))
    return (
      /^Object\.(create|assign|fromEntries)$/.test(calleePath(node) ?? "") ||
      /^(reduce|(encode|serialize)([A-Z]\w*)?)$/.test(calleeName(node) ?? "")
    );
  return (
    ts.isObjectLiteralExpression(node) ||
    ts.isArrayLiteralExpression(node) ||
    ts.isNewExpression(node) ||
    ts.isFunctionLike(node)
  );
}

function builtAt(operand: ts.Expression, checker: ts.TypeChecker): ts.Node | undefined {
  for (const origin of originsOf(operand, checker)) {
    if (isFresh(origin) || (origin.kind === ts.SyntaxKind.ThisKeyword && origin === unwrap(operand))) return origin;
    const declaration = ts.isIdentifier(origin) ? referencedSymbol(origin, checker)?.valueDeclaration : undefined;
    if (!declaration || !ts.isVariableDeclaration(declaration) || !ts.isIdentifier(declaration.name)) continue;
    const assigned = referencesInFile(declaration.name, checker).flatMap((name) =>
      ts.isBinaryExpression(name.parent) && isWritten(name) ? [name.parent.right] : [],
    );
    const built = [declaration.initializer, ...assigned].find((value) => value && isFresh(value));
    if (built) return built;
  }
  return undefined;
}

/** The operand can plainly be `undefined`, or goes where that is allowed, and the target leaves it out. */
function mayBeAbsent({ node, operand, source, target, form }: Cast, checker: ts.TypeChecker): boolean {
  if (form === "narrowing")
    return unionConstituents(source).some((part) => part.flags & NULLISH && !canBe(target, part.flags));
  if (canBe(target, NULLISH) || jsonCall(operand, checker)) return false;
  const value = unwrap(operand);
  if (
    ts.isOptionalChain(value) ||
    (ts.isConditionalExpression(value) && [value.whenTrue, value.whenFalse].some(isNullish))
  )
    return true;
  const expected = checker.getContextualType(withWrappers(node));
  return expected !== undefined && canBe(expected, NULLISH);
}
