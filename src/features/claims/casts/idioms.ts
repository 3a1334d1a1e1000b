import { intersectionConstituents, unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { classOfSelected } from "../../../analysis/facts/dom-kinds.js";
import type { Claim } from "../../../analysis/outside/claim.js";
import { enclosingFunction } from "../../../syntax/declarations.js";
import { calleePath, receiverOf, unwrap } from "../../../syntax/expressions.js";
import { isBrand } from "../../../syntax/types/brands.js";
import { jsonCall } from "../../../syntax/types/json-source.js";
import { canBe, isAnyOrUnknown, NULLISH, typeArgumentsOf } from "../../../syntax/types/questions.js";
import { callbackThatGets, constantInitializer, variableBehind } from "../../../syntax/types/symbols.js";
import { finiteUnits } from "../../../syntax/types/units.js";
import { isOfferedChoice } from "./choices.js";
import { namesOwnEventTarget } from "./event-targets.js";
import { isForcedByLibrary } from "./forced.js";

/** A cast that can't go wrong, or has no alternative. */
export function isAcceptedIdiom(cast: Claim, program: ts.Program): boolean {
  const checker = program.getTypeChecker();
  if (jsonCall(cast.operand, checker)) return false;
  return (
    isProbeInGuard(cast.node) ||
    namesOwnEventTarget(cast, checker) ||
    isOfferedChoice(cast, checker) ||
    isNamedBySelector(cast, checker) ||
    isBrandConstructor(cast, checker) ||
    listsOwnKeys(cast, checker) ||
    isForcedByLibrary(cast, program)
  );
}

/** The selector names the element's tag, and the cast hides no `null`. */
function isNamedBySelector({ operand, source, target }: Claim, checker: ts.TypeChecker): boolean {
  if (!checker.getNonNullableType(source).getProperty("tagName") || (canBe(source, NULLISH) && !canBe(target, NULLISH)))
    return false;
  const callback = callbackThatGets(operand, checker)?.parent;
  const value = (callback && ts.isCallExpression(callback) ? receiverOf(callback) : undefined) ?? operand;
  const selected = classOfSelected(unwrap(constantInitializer(value, checker) ?? value), checker);
  return selected !== undefined && checker.isTypeAssignableTo(selected, target);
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
  const properties = checker
    .getNonNullableType(checker.getTypeAtLocation(object))
    .getProperties()
    .filter(({ name }) => Number.isNaN(Number(name)) || allowed?.includes(name));
  return allowed !== undefined && properties.length > 0 && properties.every(({ name }) => allowed.includes(name));
}

function listedObject(expression: ts.Expression, lister: string): ts.Expression | undefined {
  const call = unwrap(expression);
  return ts.isCallExpression(call) && calleePath(call) === lister ? call.arguments[0] : undefined;
}

function objectOfLoopKey(operand: ts.Expression, checker: ts.TypeChecker): ts.Expression | undefined {
  let declaration: ts.Node | undefined = variableBehind(operand, checker);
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
  const list = ts.isParameter(declaration) && ts.isCallExpression(holder) ? receiverOf(holder) : undefined;
  return list && listedObject(list, lister);
}
