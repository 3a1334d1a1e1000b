import type { Finder } from "../finding.js";
import { exhaustiveSwitch } from "./exhaustive-switch.js";
import { noAccidentalMerge } from "./no-accidental-merge.js";
import { noEnum } from "./no-enum.js";
import { noSplitState } from "./no-split-state.js";
import { noUnsoundGuard } from "./no-unsound-guard.js";
import { noUnvalidatedCast } from "./no-unvalidated-cast.js";
import { noUnvalidatedInput } from "./no-unvalidated-input.js";
import { preferDiscriminatedUnion } from "./prefer-discriminated-union.js";
import { preferSatisfies } from "./prefer-satisfies.js";
import { requireLiteralDiscriminant } from "./require-literal-discriminant.js";

const all: readonly Finder[] = [
  exhaustiveSwitch,
  noAccidentalMerge,
  noEnum,
  noSplitState,
  noUnsoundGuard,
  noUnvalidatedCast,
  noUnvalidatedInput,
  preferDiscriminatedUnion,
  preferSatisfies,
  requireLiteralDiscriminant,
];

/** The rules that look at code, by name. */
export const finders: Readonly<Record<string, Finder>> = Object.fromEntries(all.map((finder) => [finder.name, finder]));
