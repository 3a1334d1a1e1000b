import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import {
  destinationsOf,
  readsAfter,
  type Carrier,
  type Destination,
  type Passage,
} from "../../../analysis/destinations.js";
import type { Claim } from "../../../analysis/outside/claim.js";
import { firstDefined } from "../../../collections.js";
import { enclosingFunction } from "../../../syntax/declarations.js";
import { awaitOf, calleeName, isFallback, unwrap, withWrappers } from "../../../syntax/expressions.js";
import {
  canBe,
  isAnyOrUnknown,
  isArrayOrTuple,
  isOptional,
  MAY_BE_ABSENT,
  NULLISH,
} from "../../../syntax/types/questions.js";
import { guardedType, isStrictFlagOn } from "../../../syntax/types/symbols.js";
import { finiteUnits } from "../../../syntax/types/units.js";
import { contains } from "../../../syntax/walk.js";
import { isSchemaCall } from "./schemas.js";

const DEEPEST_FIELD = 4;

/** What a cast says of its value, or of a part that is `depth` steps inside it. */
interface ClaimedPart {
  readonly type: ts.Type;
  readonly depth: number;
  /** It can be absent for a reason of its own, so a test for that casts no doubt on the type. */
  readonly mayBeAbsent?: boolean;
}

/** A place where the value, or a part of it, is tested for something that its type rules out. */
export function findLaterTest({ node, boundTo, target, isPromised }: Claim, program: ts.Program): ts.Node | undefined {
  const checker = program.getTypeChecker();
  const followed = new Set<Carrier>();
  const testOf = (start: Carrier, part: ClaimedPart): ts.Node | undefined => {
    if (part.depth > DEEPEST_FIELD || isAnyOrUnknown(part.type) || followed.has(start)) return undefined;
    followed.add(start);
    return firstDefined(destinationsOf(start, checker, isTestedAsItself), (to) => {
      if (doubtsType(to, part, program)) return to.value;
      return firstDefined(partsAt(to, part, checker), ([carrier, inner]) => {
        const { parent } = carrier;
        const hasDefault = ts.isBindingElement(parent) && parent.name === carrier && parent.initializer !== undefined;
        return hasDefault && !canBe(inner.type, NULLISH) ? parent : testOf(carrier, inner);
      });
    });
  };
  const value = boundTo ?? (isPromised ? awaitOf(withWrappers(node)) : node);
  return value && testOf(value, { type: target, depth: 0 });
}

/** A test of `ready && value` may be one of `ready`. */
function isTestedAsItself({ next }: Passage): boolean {
  return !ts.isBinaryExpression(next) || isFallback(next);
}

/** What else the claim speaks of at the destination: a field, an item, or the variable that is assigned. */
function partsAt(to: Destination, { type, depth }: ClaimedPart, checker: ts.TypeChecker): [Carrier, ClaimedPart][] {
  const present = checker.getNonNullableType(type);
  // `table[key as Key] ?? fallback` expects other keys.
  if (to.kind === "key") return [[to.lookup, { type: checker.getTypeAtLocation(to.lookup), depth: DEEPEST_FIELD }]];
  if (to.kind === "assignment") {
    const scope = enclosingFunction(to.value) ?? to.value.getSourceFile();
    // A value that is known to be there is not the one that a test of the variable is for.
    const mayBeAbsent = !canBe(checker.getTypeAtLocation(unwrap(to.value)), MAY_BE_ABSENT);
    return readsAfter(to.assignment, checker)
      .filter((read) => contains(scope, read))
      .map((read) => [read, { type, depth, mayBeAbsent }]);
  }
  if (to.kind === "item") {
    const item = present.getNumberIndexType();
    return item ? [[to.part, { type: item, depth: depth + 1 }]] : [];
  }
  if (to.kind !== "member" || to.key === undefined || canBe(present, ts.TypeFlags.StringLike)) return [];
  const field = isArrayOrTuple(present, checker) && !/^\d+$/.test(to.key) ? undefined : present.getProperty(to.key);
  // In `row?.count ?? 0` the fallback is for a missing row.
  const mayBeAbsent = ts.isOptionalChain(to.read) && canBe(checker.getTypeAtLocation(to.read), NULLISH);
  return field ? [[to.part, { type: checker.getTypeOfSymbol(field), depth: depth + 1, mayBeAbsent }]] : [];
}

function doubtsType(to: Destination, { type, depth, mayBeAbsent }: ClaimedPart, program: ts.Program): boolean {
  const checker = program.getTypeChecker();
  const present = checker.getNonNullableType(type);
  const hasOneKind = new Set(unionConstituents(type).map((part) => checker.getBaseTypeOfLiteralType(part))).size === 1;
  const { parent } = to.value;
  if (to.kind === "test") {
    if (to.of === "type") return hasOneKind;
    // Without strictNullChecks a check lets `null` and `undefined` pass, though not a missing field.
    const passesAbsent = depth === 0 && !isStrictFlagOn(program.getCompilerOptions(), "strictNullChecks");
    // Testing a boolean for truth is how it is read.
    const isRead = to.of === "truth" && canBe(present, ts.TypeFlags.BooleanLike);
    return !mayBeAbsent && !canBe(type, NULLISH) && !passesAbsent && !isRead;
  }
  if (to.kind === "keyTest") {
    const property = ts.isStringLiteralLike(to.other) ? present.getProperty(to.other.text) : undefined;
    return hasOneKind && property !== undefined && !isOptional(property);
  }
  // `{ ...defaults, ...value }` expects the value to lack fields.
  const isMerged = ts.isSpreadAssignment(parent)
    ? parent.parent.properties[0] !== parent
    : to.kind === "argument" && to.index > 0 && calleeName(to.call) === "assign";
  if (isMerged) return !present.getProperties().every(isOptional);
  const values = finiteUnits(type, checker);
  // A tag with one value is compared only by code that doubts it.
  if (to.kind === "comparison") return values?.length === 1 && depth > 0;
  if (ts.isSwitchStatement(parent)) {
    const hasSpareDefault = parent.caseBlock.clauses.length > (values?.length ?? Infinity);
    return depth === 0 && hasSpareDefault && !/never/i.test(parent.getText());
  }
  if (to.kind !== "argument" || to.index > 0 || !ts.isCallExpression(to.call)) return false;
  if (calleeName(to.call) === "isArray") return hasOneKind;
  if (depth > 0) return false;
  if (values && /^(includes|has|indexOf)$/.test(calleeName(to.call) ?? "")) return true;
  const guarded = guardedType(to.call.expression, checker);
  return guarded ? checker.isTypeAssignableTo(type, guarded) : isSchemaCall(to.call, checker);
}
