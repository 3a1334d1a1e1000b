import { groupBy } from "../collections.js";
import type { LiteralValue } from "../edits/literals.js";
import { alternativesOf, isAbsent, type ObjectShape } from "./shape.js";

export interface TagDispatch {
  readonly key: string;
  /** Several variants share a branch where this tag does not tell them apart. */
  readonly branches: readonly { readonly values: readonly LiteralValue[]; readonly variants: readonly ObjectShape[] }[];
}

/** The field whose literal values best tell the variants apart, if any does. `isLoose` is for code without `strictNullChecks`. */
export function findTag(variants: readonly ObjectShape[], isLoose: boolean): TagDispatch | undefined {
  const dispatches = (variants[0]?.fields ?? []).flatMap(({ key }) => dispatchOn(key, variants, isLoose) ?? []);
  const useful = dispatches.filter(({ branches }) =>
    branches.every((branch) => branch.variants.length < variants.length),
  );
  const largestBranch = ({ branches }: TagDispatch): number =>
    Math.max(...branches.map((branch) => branch.variants.length));
  return useful.toSorted((a, b) => largestBranch(a) - largestBranch(b))[0];
}

function dispatchOn(key: string, variants: readonly ObjectShape[], isLoose: boolean): TagDispatch | undefined {
  const pairs: { value: LiteralValue; variant: ObjectShape }[] = [];
  for (const variant of variants) {
    const field = variant.fields.find((candidate) => candidate.key === key);
    if (!field || field.optional || key in Object.prototype) return undefined;
    // Its values are read from the holder, and must not be spelled too.
    if (field.shape.kind === "union" && field.shape.holder) return undefined;
    for (const member of alternativesOf(field.shape).filter((own) => !isLoose || !isAbsent(own))) {
      if (member.kind !== "literal") return undefined;
      pairs.push({ value: member.value, variant });
    }
  }
  // The tags become the keys of an object.
  if (new Set(pairs.map(({ value }) => value)).size > new Set(pairs.map(({ value }) => String(value))).size)
    return undefined;
  const byValue = [...groupBy(pairs, ({ value }) => value)].map(([value, found]) => ({
    value,
    variants: found.map(({ variant }) => variant),
  }));
  const byVariants = groupBy(byValue, (entry) => entry.variants.map((variant) => variants.indexOf(variant)).join());
  return {
    key,
    branches: [...byVariants.values()].map((entries) => ({
      values: entries.map(({ value }) => value),
      variants: entries[0]?.variants ?? [],
    })),
  };
}
