import type { Builder } from "./builders.js";
import type { BagCandidate, Field, Tag, TagValue } from "./candidates.js";

export type FieldMode = "required" | "optional" | "absent";

export interface State {
  /** Empty where the bag has no tag. */
  readonly values: readonly TagValue[];
  readonly modes: ReadonlyMap<Field, FieldMode>;
  readonly builders: readonly Builder[];
}

export interface Bag {
  readonly candidate: BagCandidate;
  readonly tag: Tag | undefined;
  /** The fields that depend on the state. All others are shared. */
  readonly fields: readonly Field[];
  /** Those of them that just happen never to be seen in some state. A fix may leave them shared. */
  readonly details?: readonly Field[];
  readonly states: readonly State[];
  /** All builders of the type, also those that fit no single state. */
  readonly builders: readonly Builder[];
  /** No reader and no builder shows the split. */
  readonly isGuessedFromNames: boolean;
}

export type StateMember = Field | Tag;

/** The members that leave the shared part. */
export function stateMembersOf({ tag, fields }: Pick<Bag, "tag" | "fields">): StateMember[] {
  return tag ? [tag, ...fields] : [...fields];
}

/** What the builders of one state agree on. A field that is only carried along shows no intent to have it. */
export function modeFrom(builders: readonly Builder[], field: Field): FieldMode {
  const presences = builders.map((builder) => builder.presence(field));
  if (presences.every((presence) => presence === "present")) return "required";
  return presences.every((presence) => presence === "absent" || presence === "carried") ? "absent" : "optional";
}

/** The builders overrule what other evidence suggests. Samples show only what is possible, so they confirm it or leave it open. */
export function modeInState(builders: readonly Builder[], field: Field, suggested: () => FieldMode): FieldMode {
  if (builders.length === 0) return suggested();
  const built = modeFrom(builders, field);
  return builders.some(({ isSample }) => !isSample) || built === suggested() ? built : "optional";
}

export function writes(builder: Builder, field: Field): boolean {
  const presence = builder.presence(field);
  return presence === "present" || presence === "maybe";
}

/** The builders that give the tag this value, and whose fields do not depend on which value it gets. */
export function buildersOf(
  { unit }: TagValue,
  tag: Tag,
  builders: readonly Builder[],
  fields: readonly Field[],
): Builder[] {
  return builders.filter((builder) => builder.tagValues(tag)?.includes(unit.key) && !computesTag(builder, tag, fields));
}

export function computesTag(builder: Builder, tag: Tag, fields: readonly Field[]): boolean {
  // An error beside a result that are both always there go together, whatever the tag is.
  const written = fields.filter((field) => writes(builder, field));
  const isUnconditional = written.length > 1 && written.every((field) => builder.presence(field) === "present");
  const count = builder.tagValues(tag)?.length ?? 0;
  // One of a few kinds that all have the field.
  const isShared = count < tag.values.length && written.every((field) => builder.presence(field) === "present");
  return count > 1 && written.length > 0 && !isUnconditional && !isShared;
}

/** How a message names the state, such as `failed + error`. */
export function describeState({ values, modes }: State, { tag, fields }: Bag): string {
  const words = values.map(({ unit }) => {
    if (unit.kind === "literal" && typeof unit.value === "boolean")
      return `${unit.value ? "" : "not "}${tag?.name ?? ""}`;
    return (
      unit.member?.name ?? (unit.kind === "literal" ? (typeof unit.value === "string" ? unit.value : unit.key) : "")
    );
  });
  const held = fields.flatMap((field) =>
    modes.get(field) === "absent" ? [] : [field.name + (modes.get(field) === "optional" ? "?" : "")],
  );
  const label = tag?.isProgressFlag ? (words.includes(tag.name) ? tag.name : "") : words.join(" or ");
  return [...new Set([label, ...held])].filter(Boolean).join(" + ") || "empty";
}
