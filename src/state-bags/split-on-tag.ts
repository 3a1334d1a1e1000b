import type { Field, Tag, TagValue } from "./candidates.js";
import type { Evidence } from "./evidence.js";
import { presenceAt, tagValuesAt, type Reader } from "./readers.js";
import { buildersOf, modeFrom, writes, type Bag, type Mode, type State } from "./states.js";
import { allowsShapeEvidence, resultAndError } from "./shape-evidence.js";

/** Builders alone are evidence once this many have a field, and as many lack it, in step with the tag. */
const MANY_BUILDERS = 3;

/** The states of a bag whose tag decides some field; nothing where it decides none, or nothing shows that it does. */
export function splitOnTag(tag: Tag, evidence: Evidence): Bag | undefined {
  const { candidate, checker } = evidence;
  const valuesAt = (reader: Reader): readonly TagValue[] => {
    const keys = tagValuesAt(reader, tag, checker);
    return tag.values.filter(({ unit }) => keys.includes(unit.key));
  };
  const isAfterTagTest = (reader: Reader): boolean => valuesAt(reader).length < tag.values.length;
  // An assertion after a test of the field itself, or one that is also made without any test, says nothing about the tag.
  const unguarded = evidence.assertions.filter((reader) => presenceAt(reader, reader.field, checker) !== true);
  const assertions = unguarded.filter(isAfterTagTest);
  const { result, error } = resultAndError(candidate);
  const speaksOfOutcome = allowsShapeEvidence(candidate) && tag.values.some(({ outcome }) => outcome === "failure");
  const hasShape = speaksOfOutcome && (error ?? result) !== undefined;
  if (!hasShape && assertions.length === 0 && evidence.builders.length < 2) return undefined;

  const isAsserted = (field: Field, value?: TagValue): boolean =>
    assertions.some((reader) => reader.field === field && (!value || valuesAt(reader).includes(value)));
  const isReadOnlyIn = (field: Field, value: TagValue): boolean =>
    evidence.readers.some(
      (reader) => reader.field === field && valuesAt(reader).length === 1 && valuesAt(reader).includes(value),
    );
  const modeWithoutBuilders = (field: Field, value: TagValue): Mode => {
    if (isAsserted(field, value)) return "required";
    const hasRole = hasShape && (field === result || field === error) && value.outcome !== undefined;
    if (hasRole && value.outcome === (field === result ? "success" : "failure")) return "required";
    const belongsElsewhere = hasRole || isAsserted(field);
    return belongsElsewhere && !isReadOnlyIn(field, value) ? "absent" : "optional";
  };
  const states = tag.values.map((value): State => {
    const builders = buildersOf(value, tag, evidence.builders, candidate.fields);
    const modeOf = (field: Field): Mode => {
      const mode = builders.length > 0 ? modeFrom(builders, field) : modeWithoutBuilders(field, value);
      return mode === "absent" &&
        builders.length > 0 &&
        assertions.some(
          (reader) => reader.field === field && valuesAt(reader).length === 1 && valuesAt(reader).includes(value),
        )
        ? "optional"
        : mode;
    };
    return { values: [value], builders, modes: new Map(candidate.fields.map((field) => [field, modeOf(field)])) };
  });

  const statesWith = (field: Field, mode: Mode): State[] => states.filter(({ modes }) => modes.get(field) === mode);
  const builderCount = (field: Field, mode: Mode): number =>
    new Set(statesWith(field, mode).flatMap(({ builders }) => builders)).size;
  const isDecided = (field: Field): boolean =>
    statesWith(field, "required").length > 0 && statesWith(field, "required").length < states.length;
  const isConfined = (field: Field): boolean =>
    statesWith(field, "absent").length > 0 && statesWith(field, "absent").length < states.length;
  const isBuiltApart = (field: Field): boolean =>
    builderCount(field, "required") > 0 && builderCount(field, "absent") > 0;
  const isReliedOn = (field: Field): boolean => {
    const reads = evidence.readers.filter((reader) => reader.field === field);
    const expectsIt = (reader: Reader): boolean =>
      isAfterTagTest(reader) &&
      valuesAt(reader).every((value) => statesWith(field, "required").some(({ values }) => values.includes(value)));
    return reads.length > 0 && reads.filter(expectsIt).length * 2 > reads.length;
  };
  const builtTogether =
    result &&
    error &&
    states.some(({ builders }) => builders.some((builder) => writes(builder, result) && writes(builder, error)));

  const showsByShape =
    hasShape &&
    (error
      ? isDecided(error) ||
        (result !== undefined && (isDecided(result) || (!builtTogether && isConfined(result) && isConfined(error))))
      : result !== undefined && isBuiltApart(result));
  const showsByAssertion = (field: Field): boolean =>
    isAsserted(field) &&
    (isDecided(field) || isConfined(field)) &&
    unguarded.every((reader) => reader.field !== field || isAfterTagTest(reader) || builderCount(field, "absent") > 0);
  const showsByBuilders = (field: Field): boolean =>
    isBuiltApart(field) &&
    builderCount(field, "optional") === 0 &&
    (Math.min(builderCount(field, "required"), builderCount(field, "absent")) >= MANY_BUILDERS || isReliedOn(field));
  if (!showsByShape && !candidate.fields.some((field) => showsByAssertion(field) || showsByBuilders(field)))
    return undefined;

  const fields = candidate.fields.filter(
    (field) => isDecided(field) || (isConfined(field) && (field === result || field === error || isAsserted(field))),
  );
  return { candidate, tag, fields, states, builders: evidence.builders };
}
