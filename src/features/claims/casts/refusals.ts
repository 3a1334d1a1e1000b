import ts from "typescript";
import { findSwallowingHandler, rejectionCallbackOf } from "../../../analysis/error-handlers.js";
import type { Claim } from "../../../analysis/outside/claim.js";
import { firstDefined } from "../../../collections.js";
import { refuse, type Refusal } from "../../../edits/refusal.js";
import { hasModifier, returningFunction } from "../../../syntax/declarations.js";
import {
  accessedKey,
  calleeName,
  calleePath,
  choicesOf,
  isAccess,
  isFallback,
  isNullish,
  isObjectOrArrayLiteral,
  isWritten,
  outermostChoice,
  skipAwait,
  unwrap,
  withWrappers,
} from "../../../syntax/expressions.js";
import { jsonCall, originsOf } from "../../../syntax/types/json-source.js";
import { canBe, isOptional, MAY_BE_ABSENT, NULLISH } from "../../../syntax/types/questions.js";
import { functionBehind, referencedSymbol } from "../../../syntax/types/symbols.js";
import { referencesInFile } from "../../../workspace/references/uses.js";
import { contradictedValue } from "./contradictions.js";
import { failingFallback, fieldThatJsonDrops } from "./json-limits.js";
import { earlierTypeofTest, otherResponseType, tupleUsedAsList } from "./in-plain-sight.js";
import { findLaterTest } from "./later-tests.js";
import { descentOfTree, loopOverSameData } from "./loops.js";
import { validatingHelper } from "./own-helpers.js";

type Sign = readonly [cause: string, advice: string, find: (claim: Claim, program: ts.Program) => ts.Node | undefined];

const VALIDATED: Sign = [
  "the project's own helper has just validated the value",
  "Give that helper the right result type, with a type parameter if it serves several types.",
  validatingHelper,
];

/** The cast and the origin of its value show these. */
const QUICK_SIGNS: readonly Sign[] = [
  ["the value is an assignment target", "Narrow the value before you assign to it.", assignmentTarget],
  ["the promise is passed on as it is", "Await it, and give the type to its result.", keptPromise],
  ["the call would lose its `this`", "Test it with `typeof` before the call.", calledMethod],
  [
    "a caught error",
    "Test it with `instanceof`.",
    (claim, program) => (isCaught(claim, program.getTypeChecker()) ? claim.operand : undefined),
  ],
];

/** Where a call can't take the cast's place or would cost too much there, or the value does not come from outside. */
const NO_PLACE_FOR_A_CHECK: readonly Sign[] = [
  ...QUICK_SIGNS,
  [
    "the value is built here",
    "Give it the type where it is built.",
    (claim, program) => (contradictedValue(claim, program) ? undefined : builtAt(claim, program.getTypeChecker())),
  ],
  VALIDATED,
  [
    "its `typeof` has just been tested",
    "Hold the value in a constant, so that the test narrows it.",
    earlierTypeofTest,
  ],
  [
    "a check would walk the same data in each round of a loop",
    "Cast it once above the loop, and run `--fix` again.",
    loopOverSameData,
  ],
  [
    "a check would walk the rest of the tree at each level",
    "Cast the root once, before the descent, and run `--fix` again.",
    descentOfTree,
  ],
];

/**
 * Where the code itself shows that the type is wrong about the data. A type can be wrong in any number of other ways,
 * and those are not guessed at: the check's warning finds them.
 */
const SIGNS_OF_A_WRONG_TYPE: readonly Sign[] = [
  ["the value's own type says that the check could never pass", "Correct one of the two types.", contradictedValue],
  ["the request asks for a reply that is not JSON", "Give the reply the type that it has.", otherResponseType],
  ["the code treats a tuple as a list", "Write the type as an array.", tupleUsedAsList],
  ["the fallback value would fail the check", "Make the fallback fit the type, or the type allow it.", failingFallback],
  ["JSON leaves out a required field that holds undefined", "Make that field optional.", fieldThatJsonDrops],
  [
    "the code goes on to test the value",
    "Let the type allow what is tested for, or cast after the test.",
    findLaterTest,
  ],
  ["the value may be absent", "Add `undefined` to the type.", absentValue],
  ["the cast only probes a property", "Test for the property with `in`.", probe],
];

export function whyNoCheckHere(claim: Claim, program: ts.Program): Refusal | undefined {
  return firstSign(NO_PLACE_FOR_A_CHECK, claim, program);
}

export function isQuicklyRefused(claim: Claim, program: ts.Program): boolean {
  return firstSign(QUICK_SIGNS, claim, program) !== undefined;
}

export function refuseValidatedValue(claim: Claim, program: ts.Program): Refusal | undefined {
  return firstSign([VALIDATED], claim, program);
}

/** The one list for both modes, and for checks that are written again. */
export function whyTypeIsWrong(claim: Claim, program: ts.Program): Refusal | undefined {
  return firstSign(SIGNS_OF_A_WRONG_TYPE, claim, program);
}

export function whyNotToThrow({ node }: Claim, program: ts.Program): Refusal | undefined {
  const handler = findSwallowingHandler(node, program);
  return (
    handler &&
    refuse("a catch would swallow the error", "Handle the error there, or take the check that warns.", handler)
  );
}

function firstSign(signs: readonly Sign[], claim: Claim, program: ts.Program): Refusal | undefined {
  return firstDefined(signs, ([cause, advice, find]) => {
    const place = find(claim, program);
    return place && refuse(cause, advice, place);
  });
}

function assignmentTarget({ node }: Claim): ts.Node | undefined {
  const value = withWrappers(node);
  const { parent } = value;
  return isWritten(value) || (isAccess(parent) && parent.expression === value && isWritten(parent)) ? node : undefined;
}

function calledMethod({ node, operand }: Claim): ts.Node | undefined {
  const value = withWrappers(node);
  const { parent } = value;
  const callee = ts.isCallExpression(parent) ? parent.expression : ts.isTaggedTemplateExpression(parent) && parent.tag;
  return callee === value && isAccess(unwrap(operand)) ? node : undefined;
}

/** A `then` makes another promise, which code that stores, compares, cancels or races it would notice. */
function keptPromise({ node, operand, isPromised }: Claim, program: ts.Program): ts.Node | undefined {
  if (!isPromised || jsonCall(operand, program.getTypeChecker())) return undefined;
  const { parent } = outermostChoice(node);
  const owner = returningFunction(node);
  const isConsumed =
    ts.isAwaitExpression(parent) ||
    (isAccess(parent) && /^(then|catch|finally)$/.test(accessedKey(parent) ?? "")) ||
    (owner !== undefined && hasModifier(owner, ts.SyntaxKind.AsyncKeyword));
  return isConsumed ? undefined : node;
}

/** Also the untyped parameter of a helper that takes it for an error. */
export function isCaught({ operand, target }: Claim, checker: ts.TypeChecker): boolean {
  const isError = ["message", "stack"].every((key) => target.getProperty(key));
  return originsOf(operand, checker).some((origin) => {
    const declaration = ts.isIdentifier(origin) ? referencedSymbol(origin, checker)?.valueDeclaration : undefined;
    if (!declaration || !ts.isParameter(declaration)) return declaration && ts.isCatchClause(declaration.parent);
    const callback: ts.Node = declaration.parent;
    return isError || (ts.isCallExpression(callback.parent) && rejectionCallbackOf(callback.parent) === callback);
  });
}

export function builtAt({ operand, target }: Claim, checker: ts.TypeChecker): ts.Node | undefined {
  // A fallback beside a value from elsewhere does not make that one fresh.
  const isFresh = (expression: ts.Expression): boolean => {
    const choices = choicesOf(expression).filter((choice) => !isNullish(choice));
    return choices.length > 0 && choices.every((choice) => isConstruction(choice, target, checker));
  };
  return firstDefined(originsOf(operand, checker), (origin) => {
    if (isFresh(origin) || (origin.kind === ts.SyntaxKind.ThisKeyword && origin === unwrap(operand))) return origin;
    const declaration = ts.isIdentifier(origin) ? referencedSymbol(origin, checker)?.valueDeclaration : undefined;
    if (!declaration || !ts.isVariableDeclaration(declaration) || !ts.isIdentifier(declaration.name)) return undefined;
    const assigned = referencesInFile(declaration.name, checker).flatMap((name) =>
      ts.isBinaryExpression(name.parent) && isWritten(name) ? [name.parent.right] : [],
    );
    return [declaration.initializer, ...assigned].find((value) => value && isFresh(value));
  });
}

function isConstruction(node: ts.Expression, target: ts.Type, checker: ts.TypeChecker): boolean {
  if (!ts.isCallExpression(node))
    return isObjectOrArrayLiteral(node) || ts.isNewExpression(node) || ts.isFunctionLike(node);
  const [text] = calleePath(node) === "JSON.parse" ? node.arguments : [];
  const [copied] = text && ts.isCallExpression(text) && calleePath(text) === "JSON.stringify" ? text.arguments : [];
  // The copy of a value that has the type is complete, and a check finds what JSON lost.
  if (copied) return !checker.isTypeAssignableTo(checker.getTypeAtLocation(copied), target);
  return (
    /^(Array|Object\.(create|assign|fromEntries))$/.test(calleePath(node) ?? "") ||
    /^(reduce|fill)$/.test(calleeName(node) ?? "")
  );
}

/** The operand can plainly be `undefined`, or goes where that is allowed, and the target leaves it out. */
function absentValue({ node, operand, target }: Claim, program: ts.Program): ts.Node | undefined {
  const checker = program.getTypeChecker();
  const value = unwrap(operand);
  if (ts.isOptionalChain(value) && !canBe(target, ts.TypeFlags.Undefined) && !jsonCall(operand, checker))
    return operand;
  if (canBe(target, NULLISH) || jsonCall(operand, checker) || fallsBackOnValue(operand, checker)) return undefined;
  const expected = checker.getContextualType(withWrappers(node));
  const mayBeAbsent =
    (ts.isConditionalExpression(value) && [value.whenTrue, value.whenFalse].some(isNullish)) ||
    (expected !== undefined && canBe(expected, NULLISH) && mayBeMissing(value, checker));
  return mayBeAbsent ? operand : undefined;
}

/** A part of untyped data can be missing. That one of the project's functions has an untyped result says nothing of the kind. */
function mayBeMissing(value: ts.Expression, checker: ts.TypeChecker): boolean {
  const call = skipAwait(value);
  const isOwnResult = ts.isCallExpression(call) && functionBehind(call.expression, checker) !== undefined;
  return canBe(checker.getTypeAtLocation(value), isOwnResult ? NULLISH : MAY_BE_ABSENT);
}

/** `text || "none"` is never absent, whatever the type of `text`. */
export function fallsBackOnValue(operand: ts.Expression, checker: ts.TypeChecker): boolean {
  const value = unwrap(operand);
  return (
    ts.isBinaryExpression(value) &&
    isFallback(value) &&
    !canBe(checker.getTypeAtLocation(value.right), MAY_BE_ABSENT | NULLISH)
  );
}

/** `(value as { toJSON?: unknown }).toJSON` asks a question, which arrays, strings and functions can answer too. */
function probe({ node, operand, target }: Claim, program: ts.Program): ts.Node | undefined {
  const checker = program.getTypeChecker();
  const present = checker.getNonNullableType(target);
  const isLoose = (present.flags & ts.TypeFlags.Object) !== 0 && present.getProperties().every(isOptional);
  return isLoose && isAccess(withWrappers(node).parent) && !jsonCall(operand, checker) ? node : undefined;
}
