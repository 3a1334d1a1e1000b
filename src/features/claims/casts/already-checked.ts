import { isFalsyType, unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { factsAt } from "../../../analysis/facts/facts-at.js";
import { filtersBehind } from "../../../analysis/facts/filters.js";
import { tellsClassInDom } from "../../../analysis/facts/dom-kinds.js";
import { findsKey } from "../../../analysis/facts/known-keys.js";
import { factsOfTest, type Fact } from "../../../analysis/facts/read-test.js";
import { areAllowed, isPresentAfter, typeIn, valuesIn } from "../../../analysis/facts/values.js";
import type { Claim } from "../../../analysis/outside/claim.js";
import { isFunctionWithBody, isPropertyPosition } from "../../../syntax/declarations.js";
import {
  choicesOf,
  isAccess,
  referencePath,
  sameReference,
  startsWithPath,
  unwrap,
} from "../../../syntax/expressions.js";
import {
  canBe,
  isAnyOrUnknown,
  isArrayOrTuple,
  isOptional,
  itemOfArray,
  memberType,
  OBJECTS,
} from "../../../syntax/types/questions.js";
import { constantInitializer, guardedType } from "../../../syntax/types/symbols.js";
import { leavesUntyped, presentParts } from "../../../syntax/types/untyped.js";
import { findAll } from "../../../syntax/walk.js";
import { hasOnlyUnknowns } from "./exemptions.js";
import { followsStoredCheck } from "./repeats.js";
import { typeThatPasses } from "./schemas.js";

/** The claimed value, or a part of it. */
interface TestedValue {
  readonly path: readonly string[];
  readonly claimed: ts.Type;
  /** What the compiler knows of it already. */
  readonly known?: ts.Type;
  readonly depth: number;
}

const DEEPEST_TESTED_PART = 3;

/** Whether earlier tests of the same, unchanged value cover the whole of the claimed type. `known` overrules the value's own. */
export function isChecked(claim: Claim, checker: ts.TypeChecker, known?: ts.Type): boolean {
  const { form, node, operand, target, isPromised } = claim;
  if (form === "toAny" || isPromised) return false;
  if (followsStoredCheck(claim, checker) || isFiltered(claim, checker) || isFoundInMap(claim, checker)) return true;
  const isTested = (value: ts.Expression, place: ts.Node): boolean => {
    const path = referencePath(value);
    const facts = path ? factsAt(place, checker) : [];
    if (!path || facts.length === 0) return false;
    // The tests may have gone through a constant such as `fields = value as Record<string, unknown>`.
    const aliases = facts
      .flatMap(({ subject }) => findAll(subject, ts.isIdentifier))
      .filter((name) => !isPropertyPosition(name))
      .filter((name) => [constantInitializer(name, checker)].some((own) => own && sameReference(own, value)));
    const tested = { claimed: target, known: known ?? checker.getTypeAtLocation(value), depth: 0 };
    return [path, ...new Set(aliases.map(({ text }) => text))].some((own) =>
      factsShow(facts, { ...tested, path: [own].flat() }, checker),
    );
  };
  const choices = choicesOf(operand);
  if (choices.length === 1) return isTested(operand, node);
  // Each branch of `isMode(text) ? text : "off"` stands behind its own tests.
  const open = choices.filter((choice) => !isEnough(checker.getTypeAtLocation(choice), target, checker));
  return open.length > 0 && open.every((choice) => isTested(choice, choice));
}

/** `names.filter(Boolean) as string[]` says what the compiler does not work out, also after steps that add no item. */
function isFiltered({ operand, source, target }: Claim, checker: ts.TypeChecker): boolean {
  const [known, claimed] = [source, target].map((list) => itemOfArray(list, checker));
  const showsType = (callback: ts.Expression): boolean => {
    if (!known || !claimed) return false;
    if (callback.getText() !== "Boolean")
      return callbackShows(callback, true, { path: [], claimed, known, depth: 0 }, checker);
    return unionConstituents(known).every((part) => isFalsyType(part) || isEnough(part, claimed, checker));
  };
  return known !== undefined && filtersBehind(operand).some(showsType);
}

function isFoundInMap({ operand, source, target }: Claim, checker: ts.TypeChecker): boolean {
  return (
    canBe(source, ts.TypeFlags.Undefined) &&
    findsKey(unwrap(operand), checker) &&
    isEnough(checker.getNonNullableType(source), target, checker)
  );
}

export function isEnough(known: ts.Type | undefined, claimed: ts.Type, checker: ts.TypeChecker): boolean {
  return known !== undefined && !leavesUntyped(known, claimed, checker) && checker.isTypeAssignableTo(known, claimed);
}

function factsShow(facts: readonly Fact[], value: TestedValue, checker: ts.TypeChecker): boolean {
  const { claimed, known, depth } = value;
  if (isAnyOrUnknown(claimed) || (depth > 0 && isEnough(known, claimed, checker))) return true;
  const plain = facts.filter(({ kind }) => kind !== "either");
  // Either side may be the one that decided, so each must do.
  const isShown = facts.some((fact) =>
    fact.kind === "either"
      ? fact.sides.every((side) => factsShow([...plain, ...side], value, checker))
      : factShows(fact, value, checker),
  );
  const hasTestedPart = (): boolean =>
    facts.some(({ subject }) => findAll(subject, isAccess).some(({ expression }) => hasPath(expression, value.path)));
  return (
    isShown ||
    (depth < DEEPEST_TESTED_PART &&
      hasTestedPart() &&
      presentParts(claimed).some((part) => factsShowFields(facts, { ...value, claimed: part }, checker)))
  );
}

function factsShowFields(facts: readonly Fact[], value: TestedValue, checker: ts.TypeChecker): boolean {
  const { path, claimed, known, depth } = value;
  const isData =
    (claimed.flags & OBJECTS) !== 0 &&
    !isArrayOrTuple(claimed, checker) &&
    checker.getIndexInfosOfType(claimed).every(({ type }) => isAnyOrUnknown(type));
  const fields = isData ? claimed.getProperties() : [];
  const owner = known && checker.getNonNullableType(known);
  const isShown = (field: ts.Symbol): boolean => {
    const own = memberType(owner, field.name, checker);
    if (isOptional(field) && !own && owner && isClosed(owner)) return true;
    const part = { path: [...path, field.name], claimed: checker.getTypeOfSymbol(field), known: own, depth: depth + 1 };
    return factsShow(facts, part, checker);
  };
  return fields.length > 0 && fields.every(isShown);
}

function factShows(fact: Fact, value: TestedValue, checker: ts.TypeChecker): boolean {
  const { subject, holds } = fact;
  const { path, claimed, known } = value;
  if (fact.kind === "hasKey") {
    const isMissing = !holds && fact.key === path.at(-1) && hasPath(subject, path.slice(0, -1));
    return isMissing && canBe(claimed, ts.TypeFlags.Undefined);
  }
  const key = referencePath(subject)?.at(-1);
  if (key !== undefined && hasPath(subject, [...path, key]))
    return holds && tellsClassInDom(key, fact, claimed, checker);
  if (!hasPath(subject, path)) return false;
  if (fact.kind === "everyItem") return factShowsItems(fact.callback, holds, value, checker);
  if (isPresentAfter(fact) === true) {
    // `!== null` leaves `undefined` open.
    const leftOpen = fact.kind === "equal" && !fact.isLoose ? otherAbsence(fact.other) : undefined;
    if (!known || (leftOpen !== undefined && canBe(known, leftOpen))) return false;
    return isEnough(checker.getNonNullableType(known), claimed, checker);
  }
  if (!holds) return false;
  if (fact.kind === "typeof") return allowsTypeof(fact.name, claimed, checker);
  if (fact.kind === "parsed") {
    // An `any` in a schema is its author's choice.
    const output = typeThatPasses(fact.of, checker);
    return output !== undefined && !isAnyOrUnknown(output) && checker.isTypeAssignableTo(output, claimed);
  }
  return isEnough(typeIn(fact, checker), claimed, checker) || areAllowed(valuesIn(fact, checker), claimed, checker);
}

function factShowsItems(callback: ts.Expression, holds: boolean, list: TestedValue, checker: ts.TypeChecker): boolean {
  return presentParts(list.claimed).some((part) => {
    const claimed = itemOfArray(part, checker);
    return claimed !== undefined && callbackShows(callback, holds, { path: [], claimed, depth: list.depth }, checker);
  });
}

function callbackShows(callback: ts.Expression, holds: boolean, item: TestedValue, checker: ts.TypeChecker): boolean {
  if (!isFunctionWithBody(callback) || ts.isBlock(callback.body))
    return holds && isEnough(guardedType(callback, checker), item.claimed, checker);
  const path = [callback.parameters[0]?.name.getText() ?? ""];
  return factsShow(factsOfTest(callback.body, holds, checker), { ...item, path, depth: item.depth + 1 }, checker);
}

function otherAbsence(absent: ts.Expression): ts.TypeFlags {
  return absent.kind === ts.SyntaxKind.NullKeyword ? ts.TypeFlags.Undefined : ts.TypeFlags.Null;
}

/** Whether every value with this result of `typeof` has the type. */
export function allowsTypeof(name: string, claimed: ts.Type, checker: ts.TypeChecker): boolean {
  const parts = unionConstituents(claimed);
  if (name === "object")
    return parts.some((part) => hasOnlyUnknowns(part, checker) || part.flags & ts.TypeFlags.NonPrimitive);
  if (name === "boolean") return checker.isTypeAssignableTo(checker.getBooleanType(), claimed);
  // No test could tell more about a function.
  if (name === "function") return parts.some((part) => part.getCallSignatures().length > 0);
  return parts.some((part) => !(part.flags & OBJECTS) && checker.typeToString(part) === name);
}

function hasPath(expression: ts.Expression, path: readonly string[]): boolean {
  const own = referencePath(expression);
  return own?.length === path.length && startsWithPath(own, path);
}

/** A declared type, unlike what `in` makes of an `unknown`, is taken to have no other fields. */
function isClosed(type: ts.Type): boolean {
  return (type.flags & ts.TypeFlags.Object) !== 0 && type.getProperties().length > 0 && !type.getStringIndexType();
}
