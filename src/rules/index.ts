import type { TSESLint } from "@typescript-eslint/utils";
import exhaustiveSwitch, { find as exhaustiveSwitchFinder } from "../engine/finders/exhaustive-switch.js";
import noAccidentalMerge, { find as noAccidentalMergeFinder } from "../engine/finders/no-accidental-merge.js";
import noEnum, { find as noEnumFinder } from "../engine/finders/no-enum.js";
import noUnsoundGuard, { find as noUnsoundGuardFinder } from "../engine/finders/no-unsound-guard.js";
import noUnvalidatedCast, { find as noUnvalidatedCastFinder } from "../engine/finders/no-unvalidated-cast.js";
import noUnvalidatedInput, { find as noUnvalidatedInputFinder } from "../engine/finders/no-unvalidated-input.js";
import preferDiscriminatedUnion, {
  find as preferDiscriminatedUnionFinder,
} from "../engine/finders/prefer-discriminated-union.js";
import preferSatisfies, { find as preferSatisfiesFinder } from "../engine/finders/prefer-satisfies.js";
import requireLiteralDiscriminant, {
  find as requireLiteralDiscriminantFinder,
} from "../engine/finders/require-literal-discriminant.js";
import requireStrictTsconfig from "./require-strict-tsconfig.js";
import type { Finder } from "../engine/finding.js";

export const rules: Readonly<Record<string, TSESLint.AnyRuleModule>> = {
  "exhaustive-switch": exhaustiveSwitch,
  "no-accidental-merge": noAccidentalMerge,
  "no-enum": noEnum,
  "no-unsound-guard": noUnsoundGuard,
  "no-unvalidated-cast": noUnvalidatedCast,
  "no-unvalidated-input": noUnvalidatedInput,
  "prefer-discriminated-union": preferDiscriminatedUnion,
  "prefer-satisfies": preferSatisfies,
  "require-literal-discriminant": requireLiteralDiscriminant,
  "require-strict-tsconfig": requireStrictTsconfig,
};

/** The work of each rule that looks at code, for the command. */
export const finders: Readonly<Record<string, Finder<string, never>>> = {
  "exhaustive-switch": exhaustiveSwitchFinder,
  "no-accidental-merge": noAccidentalMergeFinder,
  "no-enum": noEnumFinder,
  "no-unsound-guard": noUnsoundGuardFinder,
  "no-unvalidated-cast": noUnvalidatedCastFinder,
  "no-unvalidated-input": noUnvalidatedInputFinder,
  "prefer-discriminated-union": preferDiscriminatedUnionFinder,
  "prefer-satisfies": preferSatisfiesFinder,
  "require-literal-discriminant": requireLiteralDiscriminantFinder,
};
