import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { hiddenClaim, type Claim } from "../../../analysis/outside/claim.js";
import { hasModifier, lastName, returningFunction } from "../../../syntax/declarations.js";
import {
  awaitOf,
  calleeName,
  outermostChoice,
  receiverOf,
  skipAwait,
  skipParentheses,
  withParentheses,
} from "../../../syntax/expressions.js";
import { findInEach } from "../../../syntax/types/compiler-failure.js";
import { jsonCall, originsOf } from "../../../syntax/types/json-source.js";
import { parametersOf, signatureOf, typeParameterUses } from "../../../syntax/types/parameters.js";
import { isAlways, isAnyOrUnknown, isUnresolved, OBJECTS, typeArgumentsOf } from "../../../syntax/types/questions.js";
import { isFromDefaultLibrary, referencedSymbol, variableBehind } from "../../../syntax/types/symbols.js";
import { holdsAny, isPromise, leavesUntyped } from "../../../syntax/types/untyped.js";
import { nodesOfKind } from "../../../syntax/walk.js";
import { isChecked } from "./already-checked.js";
import { contradictedValue } from "./contradictions.js";
import { claimsNothing, dependsOnTypeParameter, hasOnlyUnknowns, isUncheckableGeneric } from "./exemptions.js";
import { isAcceptedIdiom } from "./idioms.js";
import { isTestedBeforeUse } from "./tested-after.js";
import { builtAt } from "./refusals.js";
import { repeats, takersBefore } from "./repeats.js";

export type CastScope = "all" | "untrusted";

export function findCasts(file: ts.SourceFile, program: ts.Program, scope: CastScope): Claim[] {
  const nodes = nodesOfKind(file, (node) => ts.isAssertionExpression(node) || ts.isCallExpression(node));
  return findInEach(nodes, (node) => castsAt(node, program, scope));
}

/** The reported casts whose check would do for this one too. */
export function castsRepeatedBy(cast: Claim, program: ts.Program): Claim[] {
  return takersBefore(cast)
    .flatMap((node) => castsAt(node, program, "all"))
    .filter((earlier) => repeats(cast, earlier, program.getTypeChecker()));
}

function castsAt(node: ts.AssertionExpression | ts.CallExpression, program: ts.Program, scope: CastScope): Claim[] {
  const checker = program.getTypeChecker();
  const cast = ts.isCallExpression(node) ? fromJsonCall(node, checker) : fromAssertion(node, program, scope);
  return cast && !isAcceptedIdiom(cast, program) && !isChecked(cast, checker) && !isTestedBeforeUse(cast, checker)
    ? [cast]
    : [];
}

/** `any`, `unknown` and `never` go to and from every type, so a cast through one of them is a single claim. */
function isStepping(node: ts.Node): node is ts.AssertionExpression {
  const { AnyKeyword, UnknownKeyword, NeverKeyword } = ts.SyntaxKind;
  return ts.isAssertionExpression(node) && [AnyKeyword, UnknownKeyword, NeverKeyword].includes(node.type.kind);
}

function fromAssertion(node: ts.AssertionExpression, program: ts.Program, scope: CastScope): Claim | undefined {
  const checker = program.getTypeChecker();
  if (ts.isConstTypeReference(node.type) || node.type.kind === ts.SyntaxKind.UnknownKeyword) return undefined;
  const { parent } = withParentheses(node);
  if (isStepping(node) && ts.isAssertionExpression(parent) && parent.type.kind !== ts.SyntaxKind.UnknownKeyword)
    return undefined;
  let operand = skipParentheses(node.expression);
  const isDouble = isStepping(operand);
  while (isStepping(operand)) operand = skipParentheses(operand.expression);

  const target = checker.getTypeFromTypeNode(node.type);
  if (isUnresolved(target) || target.flags & ts.TypeFlags.Unknown) return undefined;
  const isToAny = holdsAny(target, checker) && !isPromise(target);
  if (isToAny && !isDouble && scope === "untrusted") return undefined;
  const own = checker.getTypeAtLocation(operand);
  if ((isUnresolved(own) || isGivenByUnresolved(operand, own, checker)) && !isToAny) return undefined;
  const source = saysNothing(operand, own, program) ? checker.getUnknownType() : own;
  const cast: Claim = { node, operand, source, target, typeNode: node.type, form: "untrusted" };
  // On a value that is `any` already, it turns nothing off.
  if (isToAny && source === target) return undefined;
  if (isToAny) return { ...cast, form: "toAny" };
  if (isAnyOrUnknown(source)) return isDouble ? { ...cast, form: "double" } : cast;
  const isUntyped = leavesUntyped(source, target, checker) && !dependsOnTypeParameter(target, checker);
  const promised = (isUntyped || jsonCall(operand, checker)) && promisedType(target, node.type, checker);
  if (promised) return isAnyOrUnknown(promised.target) ? undefined : { ...cast, ...promised, isPromised: true };
  if (isDouble) {
    const isHarmless = hasOnlyUnknowns(target, checker) && isAlways(source, OBJECTS);
    return isHarmless || isUncheckableGeneric(source, target, checker, true) ? undefined : { ...cast, form: "double" };
  }
  // The `any` of a new, empty collection only waits for a type argument.
  if (isUntyped && (ts.isNewExpression(operand) || !builtAt(cast, checker) || contradictedValue(cast, program)))
    return cast;
  const form = isNarrowedUnknown(operand, source, checker) ? "untrusted" : "narrowing";
  // Comparing generic types can overflow the compiler's stack, so that question comes last.
  if (form === "narrowing" && (scope === "untrusted" || isUncheckableGeneric(source, target, checker, false)))
    return undefined;
  return claimsNothing(source, target, checker) ? undefined : { ...cast, form };
}

/** The type `Object`, or a result that takes whatever type its place asks for. */
function saysNothing(operand: ts.Expression, type: ts.Type, program: ts.Program): boolean {
  if (type.getSymbol()?.name === "Object" && isFromDefaultLibrary(type.getSymbol(), program)) return true;
  const call = skipAwait(operand);
  if (!ts.isCallExpression(call) || call.typeArguments || call.arguments.length === 0) return false;
  const signature = signatureOf(call, program.getTypeChecker());
  if (!signature) return false;
  const result = signature.type?.getText().replace(/\s*\|\s*(null|undefined)\b/g, "");
  const isResult = ({ name }: ts.TypeParameterDeclaration): boolean =>
    result === (call === operand ? name.text : `Promise<${name.text}>`);
  return (signature.typeParameters ?? []).some(
    (own) =>
      isResult(own) &&
      !own.constraint &&
      parametersOf(signature).every(({ type }) => typeParameterUses(own, type).length === 0),
  );
}

/** A callback's parameter is `any` where the function that takes it is not installed. That is no evidence either. */
function isGivenByUnresolved(operand: ts.Expression, type: ts.Type, checker: ts.TypeChecker): boolean {
  return (type.flags & ts.TypeFlags.Any ? originsOf(operand, checker) : []).some((origin) => {
    const value = ts.isCallExpression(origin) ? receiverOf(origin) : origin;
    const declaration = value && variableBehind(value, checker);
    const parameter =
      declaration && ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
    const call = parameter && ts.isParameter(parameter) && !parameter.type ? parameter.parent.parent : undefined;
    return call !== undefined && ts.isCallExpression(call) && isUnresolved(checker.getTypeAtLocation(call.expression));
  });
}

/** An `unknown` that has been tested for being there, or for being some object, is still outside data. */
function isNarrowedUnknown(operand: ts.Expression, source: ts.Type, checker: ts.TypeChecker): boolean {
  const symbol =
    ts.isIdentifier(operand) || ts.isPropertyAccessExpression(operand) ? referencedSymbol(operand, checker) : undefined;
  if (!symbol || !(checker.getTypeOfSymbol(symbol).flags & ts.TypeFlags.Unknown)) return false;
  const isVague = (part: ts.Type): boolean =>
    part.isIntersection()
      ? part.types.some(isVague)
      : !(part.flags & ts.TypeFlags.Object) || part.getProperties().length === 0;
  return (
    !isAlways(source, ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike) && unionConstituents(source).every(isVague)
  );
}

function promisedType(
  type: ts.Type,
  node: ts.TypeNode,
  checker: ts.TypeChecker,
): Pick<Claim, "target" | "typeNode"> | undefined {
  const [target] = isPromise(type) ? typeArgumentsOf(type, checker) : [];
  const isSpelledOut = ts.isTypeReferenceNode(node) && lastName(node.typeName) === "Promise";
  return target && { target, typeNode: isSpelledOut ? node.typeArguments?.[0] : undefined };
}

/** The hidden form: parsed JSON right under an annotation. */
export function fromJsonCall(call: ts.CallExpression, checker: ts.TypeChecker): Claim | undefined {
  const name = calleeName(call);
  if (name !== "parse" && name !== "json") return undefined;
  const node = awaitOf(call) ?? call;
  const holder = outermostChoice(node);
  const owner = returningFunction(holder);
  const isInitializer =
    (ts.isVariableDeclaration(holder.parent) || ts.isPropertyDeclaration(holder.parent)) &&
    holder.parent.initializer === holder;
  const annotation = isInitializer ? holder.parent.type : owner?.asteriskToken ? undefined : owner?.type;
  if (!annotation || ts.isTypePredicateNode(annotation) || !jsonCall(node, checker)) return undefined;

  const type = checker.getTypeFromTypeNode(annotation);
  const isPromised = name === "json" && node === call;
  const isAsync = owner !== undefined && hasModifier(owner, ts.SyntaxKind.AsyncKeyword);
  const claim =
    isPromised || isAsync ? promisedType(type, annotation, checker) : { target: type, typeNode: annotation };
  if (!claim || claim.target.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.Void)) return undefined;
  // The annotation is about the result of `JSON.parse(text) ?? fallback`, and the parsed value may be `null`.
  const { parent: choice } = withParentheses(node);
  const value = !isPromised && ts.isBinaryExpression(choice) && skipParentheses(choice.left) === node ? choice : node;
  return { ...hiddenClaim(value, claim.target, checker), ...claim, isPromised };
}
