import { intersectionConstituents, isTemplateLiteralType, unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { enclosingFunction, isFunctionWithBody } from "../syntax/declarations.js";
import { calleeName, calleePath, isAccess, unwrap, withWrappers } from "../syntax/expressions.js";
import { isBrand } from "../types/brands.js";
import { jsonCall } from "../types/json-source.js";
import {
  isAlways,
  isAnyOrUnknown,
  isArrayOrTuple,
  isOptional,
  isUnresolved,
  someTypePart,
  typeArgumentsOf,
} from "../types/questions.js";
import { referencedSymbol } from "../types/symbols.js";
import { constraintOf, finiteUnits } from "../types/units.js";
import type { Cast } from "./cast.js";

/** A widening, or a cast that the compiler needs although every value of the source has the target type. */
export function claimsNothing(source: ts.Type, target: ts.Type, checker: ts.TypeChecker): boolean {
  if (checker.isTypeAssignableTo(source, target)) return true;
  // A fresh literal is refused for its extra keys.
  if (source.flags & ts.TypeFlags.Object && checker.isTypeAssignableTo(checker.getWidenedType(source), target))
    return true;
  if (
    isAlways(source, ts.TypeFlags.Object | ts.TypeFlags.NonPrimitive | ts.TypeFlags.Intersection) &&
    hasOnlyUnknowns(target, checker)
  )
    return true;
  const values = isAlways(source, ts.TypeFlags.StringLiteral | ts.TypeFlags.NumberLiteral)
    ? finiteUnits(source, checker)
    : undefined;
  const allowed =
    values && !unionConstituents(target).some((part) => isBrand(part, checker))
      ? finiteUnits(target, checker)
      : undefined;
  if (values && allowed && values.every(({ key }) => allowed.some((unit) => unit.key === key))) return true;
  return [source, target].some((type) => someTypePart(type, checker, isUnresolved, () => false));
}

/** `Record<string, unknown>`, or `{ key?: unknown }`: every object is one. */
export function hasOnlyUnknowns(type: ts.Type, checker: ts.TypeChecker): boolean {
  if (!(type.flags & ts.TypeFlags.Object) || isArrayOrTuple(type, checker) || type.getCallSignatures().length > 0)
    return false;
  const properties = type.getProperties();
  if (!properties.every(isOptional)) return false;
  const values = [
    ...properties.map((property) => checker.getTypeOfSymbol(property)),
    ...checker.getIndexInfosOfType(type).map((info) => info.type),
  ];
  return values.length > 0 && values.every(isAnyOrUnknown);
}

export function dependsOnTypeParameter(type: ts.Type, checker: ts.TypeChecker): boolean {
  const isGeneric = (part: ts.Type): boolean => {
    if (isTemplateLiteralType(part)) return part.types.some(isGeneric);
    // A function's own type parameters are bound by its calls.
    const owner = part.isTypeParameter() ? part.getSymbol()?.declarations?.[0]?.parent : undefined;
    if (owner && ts.isFunctionLike(owner) && !isFunctionWithBody(owner)) return false;
    return (part.flags & (ts.TypeFlags.InstantiableNonPrimitive | ts.TypeFlags.Index)) !== 0;
  };
  const isAnonymous = (object: ts.ObjectType): boolean =>
    !object.aliasSymbol && (object.objectFlags & (ts.ObjectFlags.Anonymous | ts.ObjectFlags.Mapped)) !== 0;
  return someTypePart(type, checker, isGeneric, isAnonymous);
}

/** No run-time check could test a typed value against a type parameter. A double cast is spared only if both ends are generic. */
export function isUncheckableGeneric(
  source: ts.Type,
  target: ts.Type,
  checker: ts.TypeChecker,
  isDouble: boolean,
): boolean {
  if (dependsOnTypeParameter(target, checker)) return !isDouble || dependsOnTypeParameter(source, checker);
  // `this as Box<any>` only changes type arguments.
  const generic = constraintOf(source, checker);
  const isSameGeneric = generic.aliasSymbol
    ? generic.aliasSymbol === target.aliasSymbol
    : generic.getSymbol() !== undefined && generic.getSymbol() === target.getSymbol();
  return !isDouble && isSameGeneric && dependsOnTypeParameter(generic, checker);
}

export function isAcceptedIdiom(cast: Cast, checker: ts.TypeChecker): boolean {
  if (jsonCall(cast.operand, checker)) return false;
  return (
    isProbeInGuard(cast.node) ||
    isMembershipArgument(cast.node) ||
    isBrandConstructor(cast, checker) ||
    listsOwnKeys(cast, checker)
  );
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

const MEMBERSHIP_METHODS = new Set(["includes", "has", "indexOf", "lastIndexOf"]);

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

function isBrandConstructor({ node, target }: Cast, checker: ts.TypeChecker): boolean {
  const owner = enclosingFunction(node);
  const parts = unionConstituents(checker.getNonNullableType(target));
  if (!owner || !parts.every((part) => isBrand(part, checker))) return false;
  const result = checker.getSignatureFromDeclaration(owner)?.getReturnType();
  const returned = result ? unionConstituents(checker.getAwaitedType(result) ?? result) : [];
  return parts.every((part) => returned.includes(part));
}

/** `Object.keys(o) as (keyof typeof o)[]`, and the same claim for `Object.entries` and for one key of such a loop. */
function listsOwnKeys({ operand, target }: Cast, checker: ts.TypeChecker): boolean {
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
