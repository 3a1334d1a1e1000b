import { groupBy } from "../../collections.js";
import { mayBeBuiltApart } from "./builders.js";
import { mayBeAbsent, type BagCandidate, type Tag } from "./candidates.js";
import type { Evidence } from "./evidence.js";
import { FieldModes } from "./field-modes.js";
import {
  allowsShapeEvidence,
  hasMessageField,
  isParameterType,
  resultAndError,
  tellsOutcome,
  type OutcomeFields,
} from "./shape-evidence.js";
import type { Bag, State } from "./states.js";
import { TagSigns } from "./tag-signs.js";
import type { Usage } from "./usage.js";

/** The states of a bag whose tag decides some field; nothing where it decides none, or nothing shows that it does. */
export function splitOnTag(tag: Tag, evidence: Evidence): Bag | undefined {
  const { candidate, program } = evidence;
  const isTestedFirst = candidate.fields.some((field) => evidence.readersAfter(field, tag.name).length > 0);
  const outcome = outcomeFields(tag, evidence, isTestedFirst);
  const isBuiltApart = (): boolean =>
    !candidate.isSettings &&
    (evidence.delegatedBuilders().length > 0 ||
      (mayBeBuiltApart(candidate, tag, program) && evidence.builders().length > 0));
  return isTestedFirst || outcome.result || outcome.error || isBuiltApart() ? bagOf(tag, evidence, outcome) : undefined;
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

function bagOf(tag: Tag, evidence: Evidence, outcome: OutcomeFields): Bag | undefined {
  const { candidate, builders } = evidence;
  const modes = new FieldModes(tag, evidence, outcome);
  const signs = new TagSigns(tag, evidence, modes);
  const shown = signs.shownByUse();
  if (shown.length === 0 && !signs.showsByShape(outcome)) return undefined;
  const isTied = (usage: Usage): boolean =>
    usage.field === outcome.result || usage.field === outcome.error || shown.includes(usage) || usage.isAssertedIn();
  // A field that is assigned in place stands in the way of a fix, so by itself it must be sure to belong.
  const isInPlace = modes.usages.some((usage) => isTied(usage) && usage.assigned().length > 0);
  const belongs = (usage: Usage): boolean =>
    isTied(usage) ||
    ((isInPlace ? !usage.isLoose : usage.assigned().length === 0) &&
      (usage.writerCount > 0 || signs.isSingledOut(usage)));
  const members = modes.usages.filter(
    (usage) => (modes.isDecided(usage.field) || modes.isConfined(usage.field)) && belongs(usage),
  );
  if (members.length === 0) return undefined;
  return {
    candidate,
    tag,
    fields: members.map(({ field }) => field),
    details: members.filter((usage) => !isTied(usage) && !modes.isDecided(usage.field)).map(({ field }) => field),
    states: withTwinsJoined(modes.states().map((state) => withErrorInDoubt(state, outcome, modes, candidate))),
    builders: builders(),
    isGuessedFromNames: shown.length === 0,
  };
}

/** A failure that is built elsewhere may give its cause in `message`, and no `error`. */
function withErrorInDoubt(state: State, { error }: OutcomeFields, modes: FieldModes, candidate: BagCandidate): State {
  const isAssumed =
    error !== undefined &&
    state.modes.get(error) === "required" &&
    state.builders.length === 0 &&
    !modes.usages.some((usage) => usage.field === error && usage.isAssertedIn());
  return isAssumed && hasMessageField(candidate)
    ? { ...state, modes: new Map([...state.modes, [error, "optional"]]) }
    : state;
}
