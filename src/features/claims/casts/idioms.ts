import { intersectionConstituents, isFalsyType, unionConstituents } from "ts-api-utils";
import ts from "typescript";
import type { Claim } from "../../../analysis/outside/claim.js";
import { enclosingFunction, isConstant } from "../../../syntax/declarations.js";
import {
  asComparison,
  calleeName,
  calleePath,
  isAccess,
  isFallback,
  unwrap,
  withWrappers,
} from "../../../syntax/expressions.js";
import { isBrand } from "../../../syntax/types/brands.js";
import { jsonCall } from "../../../syntax/types/json-source.js";
import { isAnyOrUnknown, isArrayOrTuple, itemOfArray, typeArgumentsOf } from "../../../syntax/types/questions.js";
import { referencedSymbol } from "../../../syntax/types/symbols.js";
import { finiteUnits } from "../../../syntax/types/units.js";
import { leavesUntyped } from "../../../syntax/types/untyped.js";
import { referencesInFile } from "../../../workspace/references/uses.js";
import { isOfferedChoice } from "./choices.js";
import { namesOwnEventTarget } from "./event-targets.js";
import { isForcedByLibrary } from "./forced.js";
import { isCaught } from "./refusals.js";

/** A cast that can't go wrong, or has no alternative. */
export function isAcceptedIdiom(cast: Claim, program: ts.Program): boolean {
  const checker = program.getTypeChecker();
  if (jsonCall(cast.operand, checker)) return false;
  return (
    isProbeInGuard(cast.node) ||
    isOnlyAsked(cast, checker) ||
    isOnlySearchedFor(cast.node, checker) ||
    isOnlySearched(cast, checker) ||
    isLookupWithFallback(cast.node) ||
    namesOwnEventTarget(cast, checker) ||
    isOfferedChoice(cast, checker) ||
    hasDroppedEmptyItems(cast, checker) ||
    isBrandConstructor(cast, checker) ||
    listsOwnKeys(cast, checker) ||
    isForcedByLibrary(cast, program)
  );
}

/** `typeof (value as User).id` and `(error as SystemError).code === "ENOENT"` take nothing on trust. */
function isOnlyAsked(cast: Claim, checker: ts.TypeChecker): boolean {
  const value = withWrappers(cast.node);
  if (!isAccess(value.parent) || value.parent.expression !== value) return false;
  const { parent } = withWrappers(value.parent);
  return ts.isTypeOfExpression(parent) || (asComparison(parent) !== undefined && isCaught(cast, checker));
}

/** The argument of a membership test, which answers for any value. Also a constant that is only used as one. */
function isOnlySearchedFor(node: ts.Expression, checker: ts.TypeChecker): boolean {
  const { parent } = withWrappers(node);
  const uses = isConstant(parent) && ts.isIdentifier(parent.name) ? referencesInFile(parent.name, checker) : [node];
  return uses.length > 0 && uses.every(isMembershipArgument);
}

/** `(MODES as unknown as string[]).includes(text)`: a list answers that, whatever its items are. */
function isOnlySearched({ node, source }: Claim, checker: ts.TypeChecker): boolean {
  const { parent } = withWrappers(node);
  return (
    ts.isPropertyAccessExpression(parent) && MEMBERSHIP_METHODS.has(parent.name.text) && isArrayOrTuple(source, checker)
  );
}

/** `icons[name as Known] ?? plain` has an answer for every other key. */
function isLookupWithFallback(node: ts.Expression): boolean {
  const key = withWrappers(node);
  if (!ts.isElementAccessExpression(key.parent) || key.parent.argumentExpression !== key) return false;
  const found = withWrappers(key.parent);
  return ts.isBinaryExpression(found.parent) && isFallback(found.parent) && found.parent.left === found;
}

/** `names.filter(Boolean) as string[]` says what the compiler does not work out. */
function hasDroppedEmptyItems({ operand, source, target }: Claim, checker: ts.TypeChecker): boolean {
  const call = unwrap(operand);
  if (!ts.isCallExpression(call) || calleeName(call) !== "filter" || call.arguments[0]?.getText() !== "Boolean")
    return false;
  const [item, claimed] = [source, target].map((list) => itemOfArray(list, checker));
  if (!item || !claimed || leavesUntyped(item, claimed, checker)) return false;
  return unionConstituents(item).every((part) => isFalsyType(part) || checker.isTypeAssignableTo(part, claimed));
}

function isProbeInGuard(node: ts.Node): boolean {
  const returnsPredicate = (type: ts.TypeNode | undefined): boolean =>
    type !== undefined && ts.isTypePredicateNode(type);
  const isGuard = (ancestor: ts.Node): boolean =>
    ts.isFunctionLike(ancestor)
      ? returnsPredicate(ancestor.type)
      : ts.isVariableDeclaration(ancestor) &&
        ancestor.type !== undefined &&
        ts.isFunctionTypeNode(ancestor.type) &&
        returnsPredicate(ancestor.type.type);
  return ts.findAncestor(node.parent, isGuard) !== undefined;
}

const MEMBERSHIP_METHODS = new Set(["includes", "has", "indexOf", "lastIndexOf", "contains"]);

function isMembershipArgument(cast: ts.Expression): boolean {
  const node = withWrappers(cast);
  const { parent } = node;
  if (ts.isBinaryExpression(parent))
    return parent.operatorToken.kind === ts.SyntaxKind.InKeyword && parent.left === node;
  return (
    ts.isCallExpression(parent) &&
    parent.arguments[0] === node &&
    isAccess(parent.expression) &&
    MEMBERSHIP_METHODS.has(calleeName(parent) ?? "")
  );
}

function isBrandConstructor({ node, target }: Claim, checker: ts.TypeChecker): boolean {
  const owner = enclosingFunction(node);
  const parts = unionConstituents(checker.getNonNullableType(target));
  if (!owner || !parts.every((part) => isBrand(part, checker))) return false;
  const result = checker.getSignatureFromDeclaration(owner)?.getReturnType();
  const returned = result ? unionConstituents(checker.getAwaitedType(result) ?? result) : [];
  return parts.every((part) => returned.includes(part));
}

/** `Object.keys(o) as (keyof typeof o)[]`, and the same claim for `Object.entries` and for one key of such a loop. */
function listsOwnKeys({ operand, target }: Claim, checker: ts.TypeChecker): boolean {
  const listed = listedObject(operand, "Object.keys") ?? listedObject(operand, "Object.entries");
  const object = listed ?? objectOfLoopKey(operand, checker);
  const [element = target] = listed ? typeArgumentsOf(target, checker) : [];
  if (!object || isAnyOrUnknown(element)) return false;
  const [key = element] = checker.isTupleType(element) ? typeArgumentsOf(element, checker) : [];
  if (intersectionConstituents(key).some((part) => part.flags & ts.TypeFlags.Index)) return true;
  const allowed = finiteUnits(key, checker)?.map((unit) => (unit.kind === "literal" ? String(unit.value) : ""));
  const properties = checker.getNonNullableType(checker.getTypeAtLocation(object)).getProperties();
  return allowed !== undefined && properties.length > 0 && properties.every(({ name }) => allowed.includes(name));
}

function listedObject(expression: ts.Expression, lister: string): ts.Expression | undefined {
  const call = unwrap(expression);
  return ts.isCallExpression(call) && calleePath(call) === lister ? call.arguments[0] : undefined;
}

function objectOfLoopKey(operand: ts.Expression, checker: ts.TypeChecker): ts.Expression | undefined {
  let declaration: ts.Node | undefined = ts.isIdentifier(operand)
    ? referencedSymbol(operand, checker)?.valueDeclaration
    : undefined;
  const isEntry =
    declaration &&
    ts.isBindingElement(declaration) &&
    ts.isArrayBindingPattern(declaration.parent) &&
    declaration.parent.elements[0] === declaration;
  if (isEntry) declaration = declaration?.parent.parent;
  if (!declaration || !(ts.isVariableDeclaration(declaration) || ts.isParameter(declaration))) return undefined;
  const lister = isEntry ? "Object.entries" : "Object.keys";
  const holder = declaration.parent.parent;
  if (ts.isForInStatement(holder)) return holder.expression;
  if (ts.isForOfStatement(holder)) return listedObject(holder.expression, lister);
  const isCallbackItem = ts.isParameter(declaration) && ts.isCallExpression(holder) && isAccess(holder.expression);
  return isCallbackItem ? listedObject(holder.expression.expression, lister) : undefined;
}
