import type { TSESLint } from "@typescript-eslint/utils";
import exhaustiveSwitch from "./exhaustive-switch.js";
import noEnum from "./no-enum.js";

import noUnvalidatedCast from "./no-unvalidated-cast.js";

import preferDiscriminatedUnion from "./prefer-discriminated-union.js";

export const rules: Readonly<Record<string, TSESLint.AnyRuleModule>> = {
  "exhaustive-switch": exhaustiveSwitch,
  "no-enum": noEnum,
  "no-unvalidated-cast": noUnvalidatedCast,
  "prefer-discriminated-union": preferDiscriminatedUnion,
};
