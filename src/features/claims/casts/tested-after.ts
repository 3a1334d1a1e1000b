import ts from "typescript";
import { destinationsOf, type Carrier, type Destination, type Passage } from "../../../analysis/destinations.js";
import { factsAt } from "../../../analysis/facts/facts-at.js";
import { isPresentAfter } from "../../../analysis/facts/values.js";
import type { Claim } from "../../../analysis/outside/claim.js";
import { isConstant } from "../../../syntax/declarations.js";
import { accessedKey, calleeName, hasFallback, isAccess, sameReference } from "../../../syntax/expressions.js";
import { jsonCall } from "../../../syntax/types/json-source.js";
import { isAlways, isArrayOrTuple, memberType, OBJECTS } from "../../../syntax/types/questions.js";
import { isChecked } from "./already-checked.js";
import { fallsBackOnValue, isCaught } from "./refusals.js";

const MEMBERSHIP_METHODS = new Set(["includes", "has", "indexOf", "lastIndexOf", "contains"]);

/**
 * Nothing is taken on trust: each use of the value is a question that has an answer for any value, reads a field of which
 * the type says nothing, or stands behind tests that show the type.
 */
export function isTestedBeforeUse(cast: Claim, checker: ts.TypeChecker): boolean {
  if (jsonCall(cast.operand, checker)) return false;
  const keepsValue = (step: Passage): boolean =>
    step.kind === "wrapper" || (step.kind === "variable" && isConstant(step.declaration) && !step.declaration.type);
  const usesOf = (value: Carrier): Destination[] => destinationsOf(value, checker, keepsValue);
  const isTest = ({ kind, value: { parent } }: Destination): boolean =>
    kind === "test" || kind === "comparison" || ts.isSwitchStatement(parent);
  const isQuestion = (to: Destination): boolean => {
    // `icons[name as Known] ?? plain`
    if (to.kind === "key") return hasFallback(to.lookup);
    if (to.kind !== "member") return isSearchedFor(to) || ts.isThrowStatement(to.value.parent);
    // `(MODES as unknown as string[]).includes(text)`
    if (MEMBERSHIP_METHODS.has(to.key ?? "") && isArrayOrTuple(cast.source, checker)) return true;
    const reads = usesOf(to.part);
    // `typeof (value as User).id`
    if (ts.isTypeOfExpression(reads[0]?.value.parent ?? to.part) && cast.node.end >= to.value.end - 1) return true;
    const isThere =
      ts.isOptionalChain(to.read) || fallsBackOnValue(cast.operand, checker) || isAlways(cast.source, OBJECTS);
    // `(error as SystemError).code === "ENOENT"`, and `if ((shape as Ring).radius)`
    const isProbe = reads.length > 0 && reads.every(isTest) && (isThere || isCaught(cast, checker));
    if (isProbe || (cast.form === "narrowing" && isFoundBefore(to.part, checker))) return true;
    const field = memberType(checker.getNonNullableType(cast.target), to.key ?? "", checker);
    return isThere && field !== undefined && (field.flags & ts.TypeFlags.Unknown) !== 0;
  };
  const isShown = ({ value }: Destination): boolean =>
    ts.isIdentifier(value) && isChecked({ ...cast, node: value, operand: value }, checker, cast.source);
  const uses = usesOf(cast.node).filter(({ kind }) => kind !== "test");
  return uses.length > 0 && uses.every((to) => isQuestion(to) || isShown(to));
}

/** `(shape as Ring).radius.toFixed()` behind a test that has found that very field, or one that is read from it. */
function isFoundBefore(read: Carrier, checker: ts.TypeChecker): boolean {
  if (!ts.isExpression(read) || !isAccess(read)) return false;
  const isFound = factsAt(read, checker).some((fact) =>
    fact.kind === "hasKey"
      ? fact.holds && fact.key === accessedKey(read) && sameReference(fact.subject, read.expression)
      : isPresentAfter(fact) === true && sameReference(fact.subject, read),
  );
  return isFound || (isAccess(read.parent) && read.parent.expression === read && isFoundBefore(read.parent, checker));
}

function isSearchedFor(to: Destination): boolean {
  if (to.kind === "argument")
    return to.index === 0 && isAccess(to.call.expression) && MEMBERSHIP_METHODS.has(calleeName(to.call) ?? "");
  const { parent } = to.value;
  return (
    ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InKeyword && parent.left === to.value
  );
}
