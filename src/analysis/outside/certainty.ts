import { intersectionConstituents } from "ts-api-utils";
import ts from "typescript";
import { isObjectOrArrayLiteral, isSpread, unwrap } from "../../syntax/expressions.js";
import {
  canBe,
  isAlways,
  isAnyOrUnknown,
  isUnresolved,
  itemOfArray,
  NULLISH,
  typeArgumentsOf,
} from "../../syntax/types/questions.js";
import { finiteUnits } from "../../syntax/types/units.js";
import { contentsOf, leavesUntyped, presentParts } from "../../syntax/types/untyped.js";
import type { Claim } from "./claim.js";
import { PAYLOAD } from "./sources.js";

/** Whether a value is outside data. A report needs "surely". A fix must allow for "possibly". */
export type Certainty = "surely" | "possibly" | "no";

/** By its type alone. Surely `any` or `unknown`, and a list, reply or promise of one. Possibly whatever else says little. */
export function certaintyOfType(type: ts.Type, checker: ts.TypeChecker): Certainty {
  const isOpen = (part: ts.Type): boolean => isAnyOrUnknown(part) && !isUnresolved(part);
  const holdsOpen = (holder: ts.Type): boolean => contentsOf(holder, checker).some(isOpen);
  const isReply = (part: ts.Type): boolean =>
    part.getProperties().some((field) => PAYLOAD.test(field.name) && holdsOpen(checker.getTypeOfSymbol(field)));
  const saysLittle = (part: ts.Type): boolean =>
    (part.flags & (ts.TypeFlags.String | ts.TypeFlags.Number)) !== 0 ||
    intersectionConstituents(part).some(({ flags }) => flags & ts.TypeFlags.NonPrimitive) ||
    ((part.flags & ts.TypeFlags.Object) !== 0 && part.getProperties().length === 0) ||
    [...typeArgumentsOf(part, checker), part.getStringIndexType()].some((inner) => inner && isAnyOrUnknown(inner));
  if (presentParts(checker.getAwaitedType(type) ?? type).some((part) => holdsOpen(part) || isReply(part)))
    return "surely";
  return presentParts(type).some(saysLittle) ? "possibly" : "no";
}

/** What a claim says of the value can make it sure: a string that is said to be one of some literals has not been tested. */
export function certaintyOf(claim: Claim, checker: ts.TypeChecker): Certainty {
  const { form, operand, source, target } = claim;
  if (form === "untrusted" || form === "hidden") return "surely";
  if (form === "narrowing" && picksLiterals(claim, checker)) return "surely";
  if (leavesUntyped(source, target, checker)) return form === "double" ? "surely" : "possibly";
  const isOpen = isObjectOrArrayLiteral(operand)
    ? mayBeOutsideData(operand, checker)
    : certaintyOfType(source, checker) !== "no";
  return isOpen ? "possibly" : "no";
}

/** Whether the value may come from outside, whatever it is cast to here. A literal does if what it spreads does. */
export function mayBeOutsideData(expression: ts.Expression, checker: ts.TypeChecker): boolean {
  const value = unwrap(expression);
  if (!isObjectOrArrayLiteral(value)) return certaintyOfType(checker.getTypeAtLocation(value), checker) !== "no";
  const members: readonly ts.Node[] = ts.isObjectLiteralExpression(value) ? value.properties : value.elements;
  return members.some((member) => isSpread(member) && mayBeOutsideData(member.expression, checker));
}

function picksLiterals({ source, target }: Claim, checker: ts.TypeChecker): boolean {
  const [item, claimedItem] = [source, target].map((type) => itemOfArray(checker.getNonNullableType(type), checker));
  const [given, claimed] = item && claimedItem ? [item, claimedItem] : [source, target];
  const isWide =
    canBe(given, ts.TypeFlags.String | ts.TypeFlags.Number) &&
    isAlways(given, ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike | NULLISH);
  return isWide && (finiteUnits(claimed, checker)?.length ?? 0) > 0;
}
