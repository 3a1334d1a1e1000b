import { groupBy } from "../../collections.js";
import { mayBeBuiltApart, valueIn } from "./builders.js";
import { mayBeAbsent, type Field, type Tag, type TagValue } from "./candidates.js";
import type { Evidence } from "./evidence.js";
import { FieldModes } from "./field-modes.js";
import {
  allowsShapeEvidence,
  hasMessageField,
  isParameterType,
  namesakeOf,
  resultAndError,
  tellsOutcome,
  type OutcomeFields,
} from "./shape-evidence.js";
import { writes, type Bag, type State } from "./states.js";
import type { Usage } from "./usage.js";
import { namesKind } from "./vocabulary.js";

/** This many builders or readers that keep in step with the tag are no accident. */
const MANY = 3;
/** Among more fields or states than this, some field keeps to a few states by chance. */
const FEW = 4;

/** The states of a bag whose tag decides some field; nothing where it decides none, or nothing shows that it does. */
export function splitOnTag(tag: Tag, evidence: Evidence): Bag | undefined {
  const { candidate, program } = evidence;
  const isTestedFirst = candidate.fields.some((field) => evidence.readersAfter(field, tag.name).length > 0);
  const { result, error } = outcomeFields(tag, evidence, isTestedFirst);
  const isBuiltApart = (): boolean =>
    !candidate.isSettings &&
    (evidence.delegatedBuilders().length > 0 ||
      (mayBeBuiltApart(candidate, tag, program) && evidence.builders().length > 0));
  return isTestedFirst || result || error || isBuiltApart()
    ? new TagSplit(tag, evidence, result, error).toBag()
    : undefined;
}

/** The fields whose names count as evidence, because the tag tells an outcome. */
function outcomeFields(tag: Tag, evidence: Evidence, isTestedFirst: boolean): OutcomeFields {
  const { candidate } = evidence;
  if (!tellsOutcome(tag)) return {};
  const fields = resultAndError(candidate);
  const { error } = fields;
  const isReadApart = (): boolean =>
    error?.role === "error" &&
    candidate.fields.some((field) => field !== error && evidence.readersApart(field, error).length > 0);
  if (!allowsShapeEvidence(candidate)) return allowsShapeEvidence(candidate, true) && isReadApart() ? fields : {};
  // An inline type that lists what the code may look at, or an optional flag, needs more than names.
  if (isTestedFirst) return fields;
  if (isParameterType(candidate)) return evidence.builders().length > 1 ? fields : {};
  return !mayBeAbsent(tag.node) || (fields.result?.role === "result" && error) || isReadApart() ? fields : {};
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
  private readonly usages: readonly Usage[];
  private readonly modes: FieldModes;
  private readonly isSmall: boolean;
  private readonly isBoolean: boolean;

  constructor(
    private readonly tag: Tag,
    private readonly evidence: Evidence,
    private readonly result: Field | undefined,
    private readonly error: Field | undefined,
  ) {
    this.modes = new FieldModes(tag, evidence, { result, error });
    this.usages = this.modes.usages;
    this.isSmall = this.usages.length <= FEW && tag.values.length <= FEW;
    this.isBoolean = tag.values.some(({ unit }) => unit.key === "true");
  }

  toBag(): Bag | undefined {
    const { tag, evidence } = this;
    const { candidate, builders } = evidence;
    const isRecord = candidate.fields.length > FEW * FEW;
    const dispatched = this.dispatched();
    const shown = this.usages.filter(
      (usage) =>
        dispatched.includes(usage) ||
        ((!isRecord || usage.isAssertedIn()) && this.showsByAssertion(usage)) ||
        (!isRecord && (this.showsByReaders(usage) || (!candidate.isSettings && this.showsByBuilders(usage)))),
    );
    if (shown.length === 0 && !this.showsByShape()) return undefined;
    const isTied = (usage: Usage): boolean =>
      usage.field === this.result || usage.field === this.error || shown.includes(usage) || usage.isAssertedIn();
    // A field that is assigned in place stands in the way of a fix, so by itself it must be sure to belong.
    const isInPlace = this.usages.some((usage) => isTied(usage) && usage.assigned().length > 0);
    const belongs = (usage: Usage): boolean =>
      isTied(usage) ||
      ((isInPlace ? !usage.isLoose : usage.assigned().length === 0) &&
        (usage.writerCount > 0 || this.isSingledOut(usage)));
    const members = this.usages.filter(
      (usage) => (this.modes.isDecided(usage.field) || this.modes.isConfined(usage.field)) && belongs(usage),
    );
    if (members.length === 0) return undefined;
    return {
      candidate,
      tag,
      fields: members.map(({ field }) => field),
      details: members
        .filter((usage) => !isTied(usage) && !this.modes.isDecided(usage.field))
        .map(({ field }) => field),
      states: withTwinsJoined(this.modes.states().map((state) => this.withErrorInDoubt(state))),
      builders: builders(),
      isGuessedFromNames: shown.length === 0,
    };
  }

  /** However long a flat message is: most of its fields are read only under a kind or two, and several kinds have their own. */
  private dispatched(): Usage[] {
    const isMost = (some: readonly Usage[]): boolean => some.length >= MANY && some.length * 2 > this.usages.length;
    const tested = isMost(this.usages) ? this.usages.filter((usage) => this.isSingledOut(usage)) : [];
    const own = (isMost(tested) ? tested : []).filter(
      (usage) => usage.testedShare === 1 && !usage.isLoose && this.modes.isConfined(usage.field),
    );
    const homes = new Set(
      own.map(({ field }) =>
        this.modes
          .homeOf(field)
          .map((value) => this.tag.values.indexOf(value))
          .join(),
      ),
    );
    return homes.size >= MANY && isMost(own) ? own : [];
  }

  /** A failure that is built elsewhere may give its cause in `message`, and no `error`. */
  private withErrorInDoubt(state: State): State {
    const { error } = this;
    const isAssumed =
      error !== undefined &&
      state.modes.get(error) === "required" &&
      state.builders.length === 0 &&
      !this.usages.some((usage) => usage.field === error && usage.isAssertedIn());
    return isAssumed && hasMessageField(this.evidence.candidate)
      ? { ...state, modes: new Map([...state.modes, [error, "optional"]]) }
      : state;
  }

  private showsByShape(): boolean {
    const { result, error } = this;
    if (!error) return this.usages.some((usage) => usage.field === result && isDecidedByBuilders(usage));
    // An error that is only ever filled in, whatever the state is, such as a log of messages.
    const isLog = (usage: Usage): boolean => usage.isLoose && usage.buildersWhere("required", "optional").length === 0;
    if (this.usages.some((usage) => usage.field === error && isLog(usage))) return false;
    if (this.modes.isDecided(error)) return true;
    if (!result) return false;
    const areBuiltTogether = [...this.modes.builders().values()].some((builders) =>
      builders.some((builder) => writes(builder, result) && writes(builder, error)),
    );
    return (
      this.modes.isDecided(result) ||
      (!areBuiltTogether && this.modes.isConfined(result) && this.modes.isConfined(error))
    );
  }

  /** An assertion that is also made without any test of the tag says nothing, unless builders show where the field is missing. */
  private showsByAssertion(usage: Usage): boolean {
    const { field, assertions } = usage;
    if (assertions.length === 0 || usage.isLoose) return false;
    const isAlwaysTested = assertions.every((states) => usage.isSome(states));
    const isKeptOut = this.evidence.candidate.fields.length <= FEW && usage.buildersWhere("absent").length > 1;
    return (
      (usage.isAssertedIn() && ((isAlwaysTested && this.modes.isDecided(field)) || isKeptOut)) ||
      (isDecidedByBuilders(usage) && usage.buildersWhere("optional").length === 0)
    );
  }

  /** Readers take the field only in some states, however they spell the access. */
  private showsByReaders(usage: Usage): boolean {
    if (!this.isReadApart(usage)) return false;
    const home = this.modes.homeOf(usage.field);
    const hasCounterpart = this.usages.some(
      (other) => this.isReadApart(other) && !this.modes.homeOf(other.field).some((value) => home.includes(value)),
    );
    if (hasCounterpart || this.evidence.candidate.isSettings) return hasCounterpart;
    // Most flags only switch something on, and whatever is read then is no state of theirs.
    if (this.isBoolean)
      return home.every(({ outcome }) => outcome !== undefined && outcome === OUTCOME_OF_ROLE.get(usage.field.role));
    return this.isSingledOut(usage) && (this.isSmall || namesKind(this.tag.name));
  }

  /** A reader that only leaves early for one value says little about the others. */
  private isSingledOut(usage: Usage): boolean {
    const { length } = this.tag.values;
    return usage.tested().some((states) => states.length <= (length + 1) / 2);
  }

  private isReadApart(usage: Usage): boolean {
    const { testedShare, field } = usage;
    if (testedShare <= 0.5 || usage.isLoose || !this.modes.isConfined(field)) return false;
    // In a long record, one reader's interest in a detail is no sign that other states lack it.
    if (this.usages.length > 2 * FEW && usage.writerCount === 0 && usage.tested().length < MANY) return false;
    // Nor do a few cases of a long list of codes speak for the rest.
    if (this.tag.values.length > 2 * FEW && usage.writerCount === 0) return false;
    const home = this.modes.homeOf(field);
    const isReadAtHome = usage.tested().every((states) => states.some((value) => home.includes(value)));
    // A plain string may have values that no reader names, and a read without a test may be for those.
    return isReadAtHome && (testedShare === 1 || (!this.tag.isOpen && usage.untested().offered === 0));
  }

  /** Builders write the field in some states and leave it out in others, and something says that this is no accident. */
  private showsByBuilders(usage: Usage): boolean {
    const { field, writerCount, omitterCount } = usage;
    if (writerCount === 0 || omitterCount === 0 || usage.isLoose || !this.modes.isConfined(field)) return false;
    const home = this.modes.homeOf(field);
    const isUsual = writerCount * 2 > usage.buildersWhere("required", "optional").length;
    const isFailure = this.isBoolean || home.some(({ outcome }) => outcome === "failure");
    if (isUsual && field.role === "error" && isFailure) return true;
    if (this.isChosenInBranches(usage) || this.isClearedWithFlag(usage)) return true;
    return this.isNoAccident(usage, isUsual) && !this.isTakenAsOffered();
  }

  private isNoAccident(usage: Usage, isUsual: boolean): boolean {
    const { field, writerCount, omitterCount } = usage;
    if (this.isSmall && isDecidedByBranches(usage, this.tag)) return true;
    if (isUsual && Math.min(writerCount, omitterCount) >= MANY) return true;
    const tested = usage
      .tested()
      .filter((states) => states.every((value) => usage.built().get(value) !== "absent")).length;
    if (usage.buildersWhere("optional").length > 0) return this.isSmall && tested > 0 && usage.testedShare === 1;
    const namesake = namesakeOf(field, this.tag);
    if (namesake && [...usage.built()].every(([value, mode]) => mode !== "required" || value === namesake)) return true;
    const { all, offered } = usage.untested();
    // One sample with a field that its reader doubts shows nothing.
    if (tested > 0 && writerCount < 2 && usage.isDoubted()) return false;
    if (tested > 0) return tested > all || (this.isSmall && tested >= offered);
    return offered === 0 && this.usages.some((other) => other !== usage && this.confirms(other, usage));
  }

  /** One function chooses between results that each have fields of their own. */
  private isChosenInBranches(usage: Usage): boolean {
    const isChosen = (own: Usage): boolean => isDecidedByBranches(own, this.tag);
    const isOpposite = ({ field }: Usage): boolean =>
      !this.modes.homeOf(field).some((value) => this.modes.homeOf(usage.field).includes(value));
    return isChosen(usage) && this.usages.some((other) => isChosen(other) && isOpposite(other));
  }

  /** Each builder that turns the flag off spells the field as `null`, and each that turns it on gives it. */
  private isClearedWithFlag(usage: Usage): boolean {
    const [on] = this.tag.values;
    return (
      this.isBoolean &&
      on !== undefined &&
      usage.built().get(on) === "required" &&
      usage.buildersWhere("optional").length === 0 &&
      usage.assigned().length === 0 &&
      usage.buildersWhere("absent").every(({ node }) => valueIn(node, usage.field.name) !== undefined)
    );
  }

  /** Readers take each field whenever it is there, and never ask the tag first: search terms, or settings. */
  private isTakenAsOffered(): boolean {
    if (this.usages.length < 2 || this.usages.some((usage) => usage.tested().length > 0)) return false;
    const isRead = (usage: Usage): boolean => usage.untested().all > 0;
    return (
      this.usages.every((usage) => !isRead(usage) || usage.untested().offered > 0) &&
      this.usages.filter(isRead).length > 1
    );
  }

  /** A second field that comes and goes with the first, or that another kind has in its place. */
  private confirms(other: Usage, usage: Usage): boolean {
    if (!isDecidedByBuilders(other) || other.buildersWhere("optional").length > 0 || other.untested().offered > 0)
      return false;
    const areTogether = [...usage.built()].every(([value, mode]) => other.built().get(value) === mode);
    const areApart = [...usage.built()].every(
      ([value, mode]) => mode === "absent" || other.built().get(value) === "absent",
    );
    return namesKind(this.tag.name) ? areTogether || areApart : areTogether && usage.writerCount > 1;
  }
}

const OUTCOME_OF_ROLE: ReadonlyMap<Field["role"], TagValue["outcome"]> = new Map([
  ["result", "success"],
  ["error", "failure"],
]);

function isDecidedByBuilders(usage: Usage): boolean {
  return usage.buildersWhere("required").length > 0 && usage.buildersWhere("absent").length > 0;
}

/** All builders agree, and one function chooses between a result that has the field and one that lacks it. */
function isDecidedByBranches(usage: Usage, tag: Tag): boolean {
  const [writers, omitters] = [usage.buildersWhere("required"), usage.buildersWhere("absent")];
  return (
    usage.built().size === tag.values.length &&
    usage.buildersWhere("optional").length === 0 &&
    writers.some(({ returnedBy }) => returnedBy && omitters.some((omitter) => omitter.returnedBy === returnedBy))
  );
}
