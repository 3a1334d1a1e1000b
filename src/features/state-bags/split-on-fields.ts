import ts from "typescript";
import { uniqueBy } from "../../collections.js";
import { wordsOf } from "../../edits/names.js";
import type { Builder } from "./builders.js";
import type { BagCandidate, Field, Tag, TagValue } from "./candidates.js";
import type { Evidence } from "./evidence.js";
import type { Reader } from "./readers.js";
import { allowsShapeEvidence, isParameterType, resultAndError } from "./shape-evidence.js";
import { buildersOf, modeFrom, modeInState, writes, type Bag, type FieldMode, type State } from "./states.js";
import { presenceAt } from "./tests-before.js";
import { isCopied } from "./usage.js";
import { namesReply } from "./vocabulary.js";
import { findWrite } from "./writes.js";

/** The states of a bag that has no tag, or only a progress flag: one for each of the fields that exclude each other. */
export function splitOnFields(evidence: Evidence): Bag | undefined {
  const { candidate } = evidence;
  const flag = candidate.tags.find(({ isProgressFlag }) => isProgressFlag);
  const byReaders = alternativesOfReaders(evidence);
  const afterError = fieldsReadWithoutError(evidence);
  const byUse = afterError?.slice(0, 2) ?? byReaders ?? alternativesOfBuilders(evidence);
  const alternatives = alternativesByShape(evidence, flag) ?? byUse;
  const builders = alternatives ? evidence.builders().filter((builder) => !builder.merge) : [];
  if (
    !alternatives ||
    builders.some((builder) => alternatives.filter((alternative) => writes(builder, alternative)).length > 1)
  )
    return splitOnPair(evidence);

  const [busy, settled] = flag?.values ?? [];
  const whileBusy = flag && busy ? buildersOf(busy, flag, builders, alternatives) : [];
  const atRest = flag && settled ? buildersOf(settled, flag, builders, alternatives) : builders;
  const restValues: TagValue[] = settled ? [settled] : [];
  const groups = alternatives.map((alternative) => ({
    alternative,
    builders: atRest.filter((builder) => writes(builder, alternative)),
  }));
  const alternativeOf = (field: Field): Field | undefined =>
    alternatives.includes(field)
      ? field
      : (groups.find((group) => travelsWith(field, group.builders, evidence))?.alternative ??
        (builders.length === 0 && afterError?.includes(field) ? alternatives[0] : undefined));
  const fields = candidate.fields.filter(alternativeOf);

  const empty = atRest.filter(
    (builder) =>
      !alternatives.some(
        (alternative) => builder.presence(alternative) === "present" || builder.presence(alternative) === "carried",
      ),
  );
  // Values from outside may be empty, unless a reader counts on one field where the other is missing.
  const mayBeEmpty = empty.length > 0 || (builders.length === 0 && !byReaders);
  const state = (values: readonly TagValue[], own: readonly Builder[], modeOf: (field: Field) => FieldMode): State => ({
    values,
    builders: own,
    modes: new Map(fields.map((field) => [field, modeOf(field)])),
  });
  const states = [
    ...(busy ? [state([busy], whileBusy, (field) => modeInState(whileBusy, field, () => "absent"))] : []),
    ...(mayBeEmpty
      ? [
          state(
            restValues,
            empty.filter((builder) => !alternatives.some((alternative) => writes(builder, alternative))),
            () => "absent",
          ),
        ]
      : []),
    ...groups.map((group) =>
      state(restValues, group.builders, (field) =>
        alternativeOf(field) !== group.alternative
          ? "absent"
          : alternatives.includes(field) || modeInState(group.builders, field, () => "optional") === "required"
            ? "required"
            : "optional",
      ),
    ),
  ];
  const details = builders.length > 0 ? fields.filter((field) => !alternatives.includes(field)) : [];
  return { candidate, tag: flag, fields, details, states, builders: evidence.builders(), isGuessedFromNames: !byUse };
}

/** Only the builders of one state write it. */
function travelsWith(field: Field, group: readonly Builder[], evidence: Evidence): boolean {
  const writers = evidence.builders().filter((builder) => writes(builder, field));
  return (
    writers.some(({ isSample }) => !isSample) &&
    writers.every((writer) => group.includes(writer)) &&
    evidence.assignments(field).length === 0
  );
}

function areAllBuilt(fields: readonly Field[], { builders }: Evidence): boolean {
  return fields.every((field) => builders().some((builder) => builder.presence(field) === "present"));
}

/** In a type with more members than this, an error is one detail among many. */
const MOST_MEMBERS_AROUND_A_GUESS = 4;

function alternativesByShape(evidence: Evidence, flag: Tag | undefined): Field[] | undefined {
  const { candidate } = evidence;
  const { result, error } = resultAndError(candidate);
  // A list of errors usually comes with partial data.
  if (!result || !error || !allowsShapeEvidence(candidate) || /errors$/i.test(error.name)) return undefined;
  // It has a tag for the outcome, and that was found to decide nothing.
  if (hasOutcomeTag(candidate)) return undefined;
  const isPlainlyNamed = result.role === "result" && wordsOf(result.name).length === 1 && error.role === "error";
  const isSmall = candidate.node.members.length <= MOST_MEMBERS_AROUND_A_GUESS;
  const isBareReply =
    namesReply(candidate.name?.text ?? "") && candidate.node.members.length === 2 && error.role === "error";
  const isEvident = !isParameterType(candidate) && (isPlainlyNamed || isBareReply || (isSmall && flag !== undefined));
  return isEvident || (isSmall && areAllBuilt([result, error], evidence))
    ? [steadyResult(result, error, evidence), error]
    : undefined;
}

/** The field that is named like a result may be a rare extra of the one that every builder without an error writes. */
function steadyResult(named: Field, error: Field, { builders, candidate }: Evidence): Field {
  const failing = builders().filter((builder) => writes(builder, error));
  const others = builders().filter((builder) => !failing.includes(builder));
  const isSteady = (field: Field): boolean =>
    modeFrom(others, field) === "required" && modeFrom(failing, field) === "absent";
  return (others.length > 0 ? [named, ...candidate.fields].find(isSteady) : undefined) ?? named;
}

function hasOutcomeTag({ tags }: BagCandidate): boolean {
  return tags.some((tag) => !tag.isProgressFlag && tag.values.some(({ outcome }) => outcome === "failure"));
}

/** Readers leave on the error before they take the rest: the main result, the error, and what else comes with the result. */
function fieldsReadWithoutError(evidence: Evidence): Field[] | undefined {
  const { candidate, checker } = evidence;
  const { result, error } = resultAndError(candidate);
  // A callback's inline parameter type repeats what its caller declares.
  if (!candidate.name && ts.isParameter(candidate.node.parent)) return undefined;
  if (
    error?.role !== "error" ||
    /errors$/i.test(error.name) ||
    !allowsShapeEvidence(candidate, true) ||
    hasOutcomeTag(candidate)
  )
    return undefined;
  const isApart = (field: Field): boolean => {
    const apart = evidence.readersApart(field, error);
    const isAfterError = (reader: Reader): boolean =>
      apart.includes(reader) || presenceAt(reader, error, checker) === false;
    const { length } = uniqueBy(
      [...apart, ...evidence.readersAfter(field, error.name).filter(isAfterError)],
      ({ node }) => node,
    );
    return (
      length > 0 &&
      evidence.assignments(field).length === 0 &&
      length * 2 > evidence.readers(field).filter((reader) => isAfterError(reader) || !isCopied(reader)).length
    );
  };
  const rest = candidate.fields.filter(
    (field) => field.role !== "error" && field.role !== "errorDetail" && isApart(field),
  );
  const main = rest.find((field) => field === result) ?? rest[0];
  // Where required members are the payload, an optional one is a detail of it.
  const requiredCount = candidate.node.members.length - candidate.fields.length - candidate.tags.length;
  return main && (main.role === "result" || requiredCount <= 1)
    ? [main, error, ...rest.filter((field) => field !== main)]
    : undefined;
}

/** `if (value.a) … else value.b!` relies on one of the two being there. */
function alternativesOfReaders(evidence: Evidence): Field[] | undefined {
  const { assertions, candidate, checker, program } = evidence;
  const groups = assertions().map((reader) => {
    if (presenceAt(reader, reader.field, checker) === true) return [];
    const missing = candidate.fields.filter(
      (field) => field !== reader.field && presenceAt(reader, field, checker) === false,
    );
    return missing.length > 0 ? [reader.field, ...missing] : [];
  });
  const fields = candidate.fields.filter((field) => groups.some((group) => group.includes(field)));
  if (fields.length === 0) return undefined;
  // Without builders, only readers can show that two fields exclude each other, and only in a type that has little else.
  const areAllLinked = fields.every((a) =>
    fields.every((b) => groups.some((group) => group.includes(a) && group.includes(b))),
  );
  const isPlain = areAllLinked && candidate.fields.length <= fields.length + 1;
  // An early return on a field that is filled in later only happens to come before the assertion.
  const isOnlyRead = (): boolean =>
    isPlain && evidence.builders().length === 0 && !findWrite(fields, candidate, program);
  return areAllBuilt(fields, evidence) || isOnlyRead() ? fields : undefined;
}

/** Every builder writes exactly one of some fields, and readers assert more than one of them. */
function alternativesOfBuilders(evidence: Evidence): Field[] | undefined {
  const { assertions, candidate } = evidence;
  const asserted = candidate.fields.filter((field) => assertions().some((reader) => reader.field === field));
  if (asserted.length < 2 || !areAllBuilt(asserted, evidence)) return undefined;
  const isAlone = (field: Field): boolean =>
    areAllBuilt([field], evidence) &&
    evidence
      .builders()
      .every(
        (builder) => !writes(builder, field) || !asserted.some((other) => other !== field && writes(builder, other)),
      );
  const fields = candidate.fields.filter(isAlone);
  const coversAll = evidence
    .builders()
    .every((builder) => fields.some((field) => builder.presence(field) === "present"));
  return coversAll && asserted.every(isAlone) ? fields : undefined;
}

/** `if (value.a) value.b!`, where the builders write both fields or neither. */
function splitOnPair(evidence: Evidence): Bag | undefined {
  const { assertions, candidate, checker } = evidence;
  for (const reader of assertions().filter(
    (assertion) =>
      ts.isNonNullExpression(assertion.node.parent) && presenceAt(assertion, assertion.field, checker) !== true,
  )) {
    const partner = candidate.fields.find(
      (field) => field !== reader.field && presenceAt(reader, field, checker) === true,
    );
    if (!partner) continue;
    const builders = evidence.builders();
    const fields = candidate.fields.filter((field) => field === partner || field === reader.field);
    const states = (["absent", "required"] as const).map((mode) => ({
      values: [],
      modes: new Map(fields.map((field) => [field, mode])),
      builders: builders.filter((builder) => fields.every((field) => modeFrom([builder], field) === mode)),
    }));
    const fitsAll = builders.every((builder) => states.some((state) => state.builders.includes(builder)));
    if (fitsAll && states.every((state) => state.builders.length > 0))
      return { candidate, tag: undefined, fields, states, builders, isGuessedFromNames: false };
  }
  return undefined;
}
