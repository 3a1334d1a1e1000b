import { memoize, once } from "../../collections.js";
import type { Builder } from "./builders.js";
import { mayBeAbsent, type Field, type Tag, type TagValue } from "./candidates.js";
import type { Evidence } from "./evidence.js";
import { throughFactories } from "./factories.js";
import { isDocumentedFor, type OutcomeFields } from "./shape-evidence.js";
import { buildersOf, modeInState, type FieldMode, type State } from "./states.js";
import { isJust, Usage } from "./usage.js";

/** Whether each field is required, optional or absent under each value of a tag. A field is worked out when first asked for. */
export class FieldModes {
  readonly usages: readonly Usage[];
  readonly builders: () => ReadonlyMap<TagValue, readonly Builder[]>;
  /** In the order of the tag's values. */
  private readonly modesOf = memoize((field: Field): FieldMode[] =>
    this.usages.flatMap((usage) =>
      usage.field === field ? this.tag.values.map((value) => this.modeOf(usage, value)) : [],
    ),
  );

  constructor(
    private readonly tag: Tag,
    evidence: Evidence,
    private readonly outcome: OutcomeFields,
  ) {
    const fields = evidence.candidate.fields.filter(({ node }) => node !== tag.node);
    this.builders = once(() => {
      const all = [...throughFactories(evidence.builders(), tag, evidence.program), ...evidence.delegatedBuilders()];
      return new Map(tag.values.map((value) => [value, buildersOf(value, tag, all, fields)]));
    });
    this.usages = fields.map((field) => new Usage(field, tag, this.builders, evidence));
  }

  states(): State[] {
    return this.tag.values.map((value, index) => ({
      values: [value],
      builders: this.builders().get(value) ?? [],
      modes: new Map(this.usages.map(({ field }) => [field, this.modesOf(field)[index] ?? "optional"])),
    }));
  }

  homeOf(field: Field): TagValue[] {
    return this.tag.values.filter((_, index) => this.modesOf(field)[index] !== "absent");
  }

  isDecided(field: Field): boolean {
    return this.isInSomeStates(field, "required");
  }

  isConfined(field: Field): boolean {
    return this.isInSomeStates(field, "absent");
  }

  private isInSomeStates(field: Field, mode: FieldMode): boolean {
    return this.modesOf(field).includes(mode) && this.modesOf(field).some((other) => other !== mode);
  }

  private modeOf(usage: Usage, value: TagValue): FieldMode {
    const mode = modeInState(this.builders().get(value) ?? [], usage.field, () => this.suggestedMode(usage, value));
    return mode === "absent" && (usage.isAssignedIn(value) || usage.assertions.some(isJust(value))) ? "optional" : mode;
  }

  /** What readers and names say. */
  private suggestedMode(usage: Usage, value: TagValue): FieldMode {
    const { field } = usage;
    const isAssigned = usage.isAssignedIn(value);
    if (usage.isAssertedIn(value)) return "required";
    const hasRole = (field === this.outcome.result || field === this.outcome.error) && value.outcome !== undefined;
    if (hasRole && value.outcome === (field === this.outcome.result ? "success" : "failure"))
      return field.role === "errorDetail" || mayBeAbsent(this.tag.node) ? "optional" : "required";
    if (isAssigned || isDocumentedFor(field, value) || usage.tested().some(isJust(value))) return "optional";
    const isReadElsewhere = usage.testedShare > 0.5 && !usage.tested().some((states) => states.includes(value));
    const isSetElsewhere = usage.assigned().length > 0 && !usage.isLoose;
    return hasRole || usage.isAssertedIn() || isReadElsewhere || isSetElsewhere ? "absent" : "optional";
  }
}
