import { getOrCreate, groupBy } from "../collections.js";
import { mayBeBuiltApart } from "./builders.js";
import type { Field, Tag, TagValue } from "./candidates.js";
import type { Evidence } from "./evidence.js";
import { presenceAt, tagValuesAt, type Reader } from "./readers.js";
import {
  allowsShapeEvidence,
  isDocumentedFor,
  isParameterType,
  namesakeOf,
  resultAndError,
  tellsOutcome,
} from "./shape-evidence.js";
import { buildersOf, modeFrom, writes, type Bag, type Mode, type State } from "./states.js";

/** Builders alone are evidence once this many have a field, and as many lack it, in step with the tag. */
const MANY_BUILDERS = 3;
const FEW_FIELDS = 4;

/** The states of a bag whose tag decides some field; nothing where it decides none, or nothing shows that it does. */
export function splitOnTag(tag: Tag, evidence: Evidence): Bag | undefined {
  return new TagSplit(tag, evidence).toBag();
}

/** A database driver may give `1` or `1n` for the same state, and the program builds only one of them. */
function withTwinsJoined(states: readonly State[]): State[] {
  const groups = groupBy(states, ({ values: [value] }) =>
    value?.unit.kind === "literal" && typeof value.unit.value !== "string"
      ? value.unit.key.replace(/(?<=\d)n$/, "")
      : value,
  );
  return [...groups.values()].flatMap((twins) => {
    const built = twins.filter(({ builders }) => builders.length > 0);
    const [model] = built.length > 0 ? built : twins;
    return model && built.length < 2 ? [{ ...model, values: twins.flatMap(({ values }) => values) }] : twins;
  });
}

class TagSplit {
  /** Set only where the tag tells an outcome, so that their names count as evidence. */
  private readonly result: Field | undefined;
  private readonly error: Field | undefined;
  /** Assertions that no test of the field itself explains. */
  private readonly assertions: readonly Reader[];
  private readonly valueCache = new Map<Reader, readonly TagValue[]>();
  private states: readonly State[] = [];

  constructor(
    private readonly tag: Tag,
    private readonly evidence: Evidence,
  ) {
    const { candidate, checker } = evidence;
    const hasShape =
      tellsOutcome(tag) &&
      allowsShapeEvidence(candidate) &&
      (!isParameterType(candidate) || evidence.builders.length > 1);
    ({ result: this.result, error: this.error } = hasShape ? resultAndError(candidate) : {});
    this.assertions = evidence.assertions.filter((reader) => presenceAt(reader, reader.field, checker) !== true);
  }

  toBag(): Bag | undefined {
    const { tag, evidence } = this;
    const { candidate } = evidence;
    const isSuspected = this.result ?? this.error ?? this.assertions.find((reader) => this.followsTagTest(reader));
    if (!isSuspected && !(mayBeBuiltApart(candidate, tag, evidence.program) && evidence.builders.length > 1))
      return undefined;
    this.states = tag.values.map((value) => {
      const builders = buildersOf(value, tag, evidence.builders, candidate.fields);
      const modeOf = (field: Field): Mode => {
        if (builders.length === 0) return this.modeWithoutBuilders(field, value);
        const mode = modeFrom(builders, field);
        return mode === "absent" && this.isOnlyIn(this.assertions, field, value) ? "optional" : mode;
      };
      return { values: [value], builders, modes: new Map(candidate.fields.map((field) => [field, modeOf(field)])) };
    });
    const shown = candidate.fields.filter((field) => this.showsByAssertion(field) || this.showsByBuilders(field));
    if (shown.length === 0 && !this.showsByShape()) return undefined;
    const isTied = (field: Field): boolean =>
      field === this.result || field === this.error || shown.includes(field) || this.isAsserted(field);
    const fields = candidate.fields.filter(
      (field) => this.isDecided(field) || (this.isConfined(field) && isTied(field)),
    );
    return { candidate, tag, fields, states: withTwinsJoined(this.states), builders: evidence.builders };
  }

  private modeWithoutBuilders(field: Field, value: TagValue): Mode {
    if (this.isAsserted(field, value)) return "required";
    const hasRole = (field === this.result || field === this.error) && value.outcome !== undefined;
    if (hasRole && value.outcome === (field === this.result ? "success" : "failure"))
      return field.role === "errorDetail" ? "optional" : "required";
    const belongsElsewhere = hasRole || this.isAsserted(field);
    return belongsElsewhere &&
      !isDocumentedFor(field, value) &&
      !this.isOnlyIn(this.evidence.readersNear(field, this.tag), field, value)
      ? "absent"
      : "optional";
  }

  private showsByShape(): boolean {
    const { result, error } = this;
    if (!error) return result !== undefined && this.isBuiltApart(result);
    if (this.isDecided(error)) return true;
    if (!result) return false;
    const areBuiltTogether = this.states.some(({ builders }) =>
      builders.some((builder) => writes(builder, result) && writes(builder, error)),
    );
    return this.isDecided(result) || (!areBuiltTogether && this.isConfined(result) && this.isConfined(error));
  }

  /** An assertion that is also made without any test of the tag says nothing, unless builders show where the field is missing. */
  private showsByAssertion(field: Field): boolean {
    const isAlwaysTested = this.assertions.every((reader) => reader.field !== field || this.followsTagTest(reader));
    // Among many optional fields, some are missing from a state's few builders by chance.
    const isKeptOut = this.builderCount(field, "absent") > 1 && this.evidence.candidate.fields.length <= FEW_FIELDS;
    const isAssertedAtAll = this.assertions.some((reader) => reader.field === field);
    return (
      (this.isAsserted(field) && ((isAlwaysTested && this.isDecided(field)) || isKeptOut)) ||
      (isAssertedAtAll && this.isBuiltApart(field) && this.builderCount(field, "optional") === 0)
    );
  }

  private showsByBuilders(field: Field): boolean {
    const [always, sometimes, never] = [
      this.builderCount(field, "required"),
      this.builderCount(field, "optional"),
      this.builderCount(field, "absent"),
    ];
    // A spread that carries the field along does not show that it is missing.
    const isLeftOut = this.statesWith(field, "absent").some(({ builders }) =>
      builders.some((builder) => builder.presence(field) === "absent"),
    );
    if (!isLeftOut || always + sometimes === 0) return false;
    // Among many fields or states, some field is always read in just a few states by chance.
    const isSmall = this.evidence.candidate.fields.length <= FEW_FIELDS && this.tag.values.length <= FEW_FIELDS;
    if (sometimes > 0) return isSmall && this.shareOfTestedReads(field) === 1;
    const namesake = namesakeOf(field, this.tag);
    const followsItsName =
      namesake !== undefined && this.statesWith(field, "required").every(({ values }) => values.includes(namesake));
    return followsItsName || Math.min(always, never) >= MANY_BUILDERS || this.shareOfTestedReads(field) > 0.5;
  }

  /** The share of the field's reads that come after a test which rules out every state that lacks it. */
  private shareOfTestedReads(field: Field): number {
    const lacking = this.statesWith(field, "absent").flatMap(({ values }) => values);
    const tested = this.evidence
      .readersNear(field, this.tag)
      .filter((reader) => !this.valuesAt(reader).some((value) => lacking.includes(value)));
    return tested.length === 0 ? 0 : tested.length / this.evidence.readers(field).length;
  }

  private isDecided(field: Field): boolean {
    return this.isInSomeStates(field, "required");
  }

  private isConfined(field: Field): boolean {
    return this.isInSomeStates(field, "absent");
  }

  private isInSomeStates(field: Field, mode: Mode): boolean {
    const { length } = this.statesWith(field, mode);
    return length > 0 && length < this.states.length;
  }

  private isBuiltApart(field: Field): boolean {
    return this.builderCount(field, "required") > 0 && this.builderCount(field, "absent") > 0;
  }

  private statesWith(field: Field, mode: Mode): State[] {
    return this.states.filter(({ modes }) => modes.get(field) === mode);
  }

  private builderCount(field: Field, mode: Mode): number {
    return new Set(this.statesWith(field, mode).flatMap(({ builders }) => builders)).size;
  }

  private isAsserted(field: Field, value?: TagValue): boolean {
    return this.assertions.some(
      (reader) =>
        reader.field === field && this.followsTagTest(reader) && (!value || this.valuesAt(reader).includes(value)),
    );
  }

  /** Whether one of the readers reads the field where the tag can have just that value. */
  private isOnlyIn(readers: readonly Reader[], field: Field, value: TagValue): boolean {
    return readers.some(
      (reader) => reader.field === field && this.valuesAt(reader).length === 1 && this.valuesAt(reader).includes(value),
    );
  }

  private followsTagTest(reader: Reader): boolean {
    return this.valuesAt(reader).length < this.tag.values.length;
  }

  private valuesAt(reader: Reader): readonly TagValue[] {
    return getOrCreate(this.valueCache, reader, () => {
      const keys = tagValuesAt(reader, this.tag, this.evidence.checker);
      return this.tag.values.filter(({ unit }) => keys.includes(unit.key));
    });
  }
}
