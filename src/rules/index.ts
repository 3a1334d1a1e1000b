import type { TSESLint } from "@typescript-eslint/utils";
import exhaustiveSwitch from "./exhaustive-switch.js";
import noAccidentalMerge from "./no-accidental-merge.js";
import noEnum from "./no-enum.js";
import noUnsoundGuard from "./no-unsound-guard.js";
import noUnvalidatedCast from "./no-unvalidated-cast.js";
import noUnvalidatedInput from "./no-unvalidated-input.js";
import preferDiscriminatedUnion from "./prefer-discriminated-union.js";
import preferSatisfies from "./prefer-satisfies.js";
import requireLiteralDiscriminant from "./require-literal-discriminant.js";
import requireStrictTsconfig from "./require-strict-tsconfig.js";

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
