import { valueIn } from "./builders.js";
import type { Field, Tag, TagValue } from "./candidates.js";
import type { Evidence } from "./evidence.js";
import type { FieldModes } from "./field-modes.js";
import { namesakeOf, type OutcomeFields } from "./shape-evidence.js";
import { writes } from "./states.js";
import type { Usage } from "./usage.js";
import { namesKind } from "./vocabulary.js";

/** This many builders or readers that keep in step with the tag are no accident. */
const MANY = 3;
/** Among more fields or states than this, some field keeps to a few states by chance. */
const FEW = 4;

/** Weighs whether a field keeps to some values of a tag by design, or by chance. */
export class TagSigns {
  private readonly usages: readonly Usage[];
  private readonly isSmall: boolean;
  private readonly isBoolean: boolean;

  constructor(
    private readonly tag: Tag,
    private readonly evidence: Evidence,
    private readonly modes: FieldModes,
  ) {
    this.usages = modes.usages;
    this.isSmall = this.usages.length <= FEW && tag.values.length <= FEW;
    this.isBoolean = tag.values.some(({ unit }) => unit.key === "true");
  }

  /** The fields whose readers or builders show it. In a long record, only reads behind a test of the tag count. */
  shownByUse(): Usage[] {
    const { fields, isSettings } = this.evidence.candidate;
    const dispatched = this.dispatched();
    const isShown = (usage: Usage): boolean =>
      fields.length > FEW * FEW
        ? usage.isAssertedIn() && this.showsByAssertion(usage)
        : this.showsByAssertion(usage) || this.showsByReaders(usage) || (!isSettings && this.showsByBuilders(usage));
    return this.usages.filter((usage) => dispatched.includes(usage) || isShown(usage));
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

  showsByShape({ result, error }: OutcomeFields): boolean {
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
  isSingledOut(usage: Usage): boolean {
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
