import ts from "typescript";
import { once } from "../../collections.js";
import {
  asComparison,
  isAccess,
  isCondition,
  isNullish,
  keyText,
  outermostChoice,
  withWrappers,
} from "../../syntax/expressions.js";
import type { Unit } from "../../syntax/types/units.js";
import type { Builder } from "./builders.js";
import type { Field, Tag, TagValue } from "./candidates.js";
import type { Evidence } from "./evidence.js";
import type { Reader } from "./readers.js";
import { modeFrom, writes, type FieldMode } from "./states.js";
import { presenceAt, tagValuesAt, tagValuesSetBeside } from "./tests-before.js";

/** Some values of a tag, and not all. */
type States = readonly TagValue[];

/** The model: for one field, in which states it is written, and under which tests of the tag it is read. */
export class Usage {
  /** What the builders of each state agree on. A state that nothing builds is missing. */
  readonly built = once(
    (): ReadonlyMap<TagValue, FieldMode> =>
      new Map(
        [...this.builders()].flatMap(([value, own]) =>
          own.length > 0 ? [[value, modeFrom(own, this.field)] as const] : [],
        ),
      ),
  );
  /** Where each assertion stands that no test of the field itself explains. One that follows no test has all states. */
  readonly assertions: readonly States[];

  constructor(
    readonly field: Field,
    private readonly tag: Tag,
    private readonly builders: () => ReadonlyMap<TagValue, readonly Builder[]>,
    private readonly evidence: Evidence,
  ) {
    this.assertions = evidence
      .assertions()
      .filter((reader) => reader.field === field && presenceAt(reader, field, evidence.checker) !== true)
      .map((reader) => this.statesAt(reader));
  }

  /** The reads that follow a test of the tag. */
  readonly tested = once((): States[] =>
    this.evidence
      .readersAfter(this.field, this.tag.name)
      .map((reader) => this.statesAt(reader))
      .filter((states) => this.isSome(states)),
  );

  /** Whether a reader asks if it is there although it has tested the tag. */
  isDoubted(): boolean {
    return this.evidence
      .readersAfter(this.field, this.tag.name)
      .some((reader) => testsPresence(reader.node) && this.isSome(this.statesAt(reader)));
  }

  /** The other reads. `offered` ones take the field whenever it is there. A copy under the same name is neither. */
  readonly untested = once((): { readonly all: number; readonly offered: number } => {
    const { field, evidence } = this;
    const readers = evidence
      .readers(field)
      .filter(
        (reader) =>
          !this.isSome(this.statesAt(reader)) &&
          !isCopied(reader) &&
          presenceAt(reader, field, evidence.checker) !== true,
      );
    return { all: readers.length, offered: readers.filter(({ node }) => testsPresence(node)).length };
  });

  /** The states in which each assignment to an existing value may run. */
  readonly assigned = once((): States[] =>
    this.evidence.assignments(this.field).map((place) => {
      const keys = tagValuesSetBeside(place, this.tag, this.evidence.checker);
      return keys ? this.statesWith(keys) : this.statesAt(place);
    }),
  );

  /** It is filled in at its own time, whatever the state is. */
  get isLoose(): boolean {
    return this.assigned().some((states) => !this.isSome(states));
  }

  get testedShare(): number {
    const { length } = this.tested();
    return length === 0 ? 0 : length / (length + this.untested().all);
  }

  /** In a record that changes in place, most fields are set while some flag is on. That counts only for an error. */
  get writerCount(): number {
    const isFlag = this.tag.values.some(({ unit }) => unit.key === "true");
    const assigned = !isFlag || this.field.role === "error" ? this.assigned().length : 0;
    return (
      this.buildersWhere("required", "optional").filter((builder) => writes(builder, this.field)).length + assigned
    );
  }

  /** The builders that leave it out, in states where none has it and it is not filled in later. A spread that carries it along shows nothing. */
  get omitterCount(): number {
    const omitters = [...this.builders()].flatMap(([value, own]) =>
      this.built().get(value) === "absent" && !this.isAssignedIn(value) ? own : [],
    );
    return [...new Set(omitters)].filter((builder) => builder.presence(this.field) === "absent").length;
  }

  buildersWhere(...modes: readonly FieldMode[]): Builder[] {
    return [
      ...new Set(
        [...this.built()].flatMap(([value, mode]) => (modes.includes(mode) ? (this.builders().get(value) ?? []) : [])),
      ),
    ];
  }

  isAssertedIn(value?: TagValue): boolean {
    return this.assertions.some((states) => this.isSome(states) && (!value || states.includes(value)));
  }

  isAssignedIn(value: TagValue): boolean {
    return this.assigned().some((states) => this.isSome(states) && states.includes(value));
  }

  isSome(states: States): boolean {
    return states.length < this.tag.values.length;
  }

  private statesAt(reader: Reader): States {
    return this.statesWith(tagValuesAt(reader, this.tag, this.evidence.checker));
  }

  private statesWith(keys: readonly Unit["key"][]): States {
    return this.tag.values.filter(({ unit }) => keys.includes(unit.key));
  }
}

export function isJust(value: TagValue): (states: States) => boolean {
  return (states) => states.length === 1 && states[0] === value;
}

/** `{ url: server.url }`, `url={url}`, or a hook's list of dependencies. */
export function isCopied({ node, field }: Reader): boolean {
  const { parent } = outermostChoice(withWrappers(node));
  const holder = ts.isJsxExpression(parent) ? parent.parent : parent;
  if (ts.isArrayLiteralExpression(holder))
    return ts.isCallExpression(holder.parent) && /\buse[A-Z]\w*$/.test(holder.parent.expression.getText());
  if (ts.isJsxAttribute(holder)) return holder.name.getText() === field.name;
  return (
    (ts.isPropertyAssignment(holder) || ts.isShorthandPropertyAssignment(holder)) && keyText(holder.name) === field.name
  );
}

function testsPresence(read: ts.Expression): boolean {
  const node = withWrappers(read);
  const { parent } = node;
  const comparison = asComparison(parent);
  if (isAccess(parent) && parent.expression === node)
    return parent.questionDotToken !== undefined && isCondition(parent);
  return (
    isCondition(node) || ts.isTypeOfExpression(parent) || (comparison !== undefined && isNullish(comparison.right))
  );
}
