import ts from "typescript";
import { wordsOf } from "../edits/names.js";
import type { Builder } from "./builders.js";
import type { Field, Tag, TagValue } from "./candidates.js";
import type { Evidence } from "./evidence.js";
import { presenceAt } from "./readers.js";
import { allowsShapeEvidence, isParameterType, resultAndError } from "./shape-evidence.js";
import { buildersOf, modeFrom, writes, type Bag, type Mode, type State } from "./states.js";
import { findWrite } from "./writes.js";

/** The states of a bag that has no tag, or only a progress flag: one for each of the fields that exclude each other. */
export function splitOnFields(evidence: Evidence): Bag | undefined {
  const { candidate } = evidence;
  const flag = candidate.tags.find(({ isProgressFlag }) => isProgressFlag);
  const byReaders = alternativesOfReaders(evidence);
  const alternatives = alternativesByShape(evidence, flag) ?? byReaders ?? alternativesOfBuilders(evidence);
  const builders = alternatives ? evidence.builders.filter((builder) => !builder.merge) : [];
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
      : groups.find((group) => travelsWith(field, group.builders, builders))?.alternative;
  const fields = candidate.fields.filter(alternativeOf);

  const empty = atRest.filter(
    (builder) =>
      !alternatives.some(
        (alternative) => builder.presence(alternative) === "present" || builder.presence(alternative) === "carried",
      ),
  );
  // Values from outside may be empty, unless a reader counts on one field where the other is missing.
  const mayBeEmpty = empty.length > 0 || (builders.length === 0 && !byReaders);
  const state = (values: readonly TagValue[], own: readonly Builder[], modeOf: (field: Field) => Mode): State => ({
    values,
    builders: own,
    modes: new Map(fields.map((field) => [field, modeOf(field)])),
  });
  const states = [
    ...(busy
      ? [state([busy], whileBusy, (field) => (whileBusy.length > 0 ? modeFrom(whileBusy, field) : "absent"))]
      : []),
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
        alternativeOf(field) === group.alternative ? "required" : "absent",
      ),
    ),
  ];
  return { candidate, tag: flag, fields, states, builders: evidence.builders };
}

function travelsWith(field: Field, group: readonly Builder[], all: readonly Builder[]): boolean {
  const isElsewhere = all.some((builder) => !group.includes(builder) && writes(builder, field));
  return group.length > 1 && !isElsewhere && modeFrom(group, field) === "required";
}

function areAllBuilt(fields: readonly Field[], { builders }: Evidence): boolean {
  return fields.every((field) => builders.some((builder) => builder.presence(field) === "present"));
}

/** In a type with more members than this, an error is one detail among many. */
const MOST_MEMBERS_AROUND_A_GUESS = 4;

function alternativesByShape(evidence: Evidence, flag: Tag | undefined): Field[] | undefined {
  const { candidate } = evidence;
  const { result, error } = resultAndError(candidate);
  // A list of errors usually comes with partial data.
  if (!result || !error || !allowsShapeEvidence(candidate) || /errors$/i.test(error.name)) return undefined;
  // It has a tag for the outcome, and that was found to decide nothing.
  if (candidate.tags.some((tag) => !tag.isProgressFlag && tag.values.some(({ outcome }) => outcome === "failure")))
    return undefined;
  const isPlainlyNamed = result.role === "result" && wordsOf(result.name).length === 1 && error.role === "error";
  const isSmall = candidate.node.members.length <= MOST_MEMBERS_AROUND_A_GUESS;
  const isEvident = !isParameterType(candidate) && (isPlainlyNamed || (isSmall && flag !== undefined));
  return isEvident || (isSmall && areAllBuilt([result, error], evidence)) ? [result, error] : undefined;
}

/** `if (value.a) … else value.b!` relies on one of the two being there. */
function alternativesOfReaders(evidence: Evidence): Field[] | undefined {
  const { assertions, candidate, checker, program } = evidence;
  const groups = assertions.map((reader) => {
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
  const isOnlyRead = (): boolean => isPlain && evidence.builders.length === 0 && !findWrite(fields, candidate, program);
  return areAllBuilt(fields, evidence) || isOnlyRead() ? fields : undefined;
}

/** Every builder writes exactly one of some fields, and readers assert more than one of them. */
function alternativesOfBuilders(evidence: Evidence): Field[] | undefined {
  const { assertions, candidate } = evidence;
  const asserted = candidate.fields.filter((field) => assertions.some((reader) => reader.field === field));
  if (asserted.length < 2 || !areAllBuilt(asserted, evidence)) return undefined;
  const isAlone = (field: Field): boolean =>
    areAllBuilt([field], evidence) &&
    evidence.builders.every(
      (builder) => !writes(builder, field) || !asserted.some((other) => other !== field && writes(builder, other)),
    );
  const fields = candidate.fields.filter(isAlone);
  const coversAll = evidence.builders.every((builder) => fields.some((field) => builder.presence(field) === "present"));
  return coversAll && asserted.every(isAlone) ? fields : undefined;
}

/** `if (value.a) value.b!`, where the builders write both fields or neither. */
function splitOnPair(evidence: Evidence): Bag | undefined {
  const { assertions, candidate, checker } = evidence;
  for (const reader of assertions.filter(
    (assertion) =>
      ts.isNonNullExpression(assertion.node.parent) && presenceAt(assertion, assertion.field, checker) !== true,
  )) {
    const partner = candidate.fields.find(
      (field) => field !== reader.field && presenceAt(reader, field, checker) === true,
    );
    if (!partner) continue;
    const { builders } = evidence;
    const fields = candidate.fields.filter((field) => field === partner || field === reader.field);
    const states = (["absent", "required"] as const).map((mode) => ({
      values: [],
      modes: new Map(fields.map((field) => [field, mode])),
      builders: builders.filter((builder) => fields.every((field) => modeFrom([builder], field) === mode)),
    }));
    const fitsAll = builders.every((builder) => states.some((state) => state.builders.includes(builder)));
    if (fitsAll && states.every((state) => state.builders.length > 0))
      return { candidate, tag: undefined, fields, states, builders };
  }
  return undefined;
}
