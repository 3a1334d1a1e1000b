import type { Linter } from "eslint";

/** Where two fixes clash, the later rule's waits for the next pass. A switch is best planned for the types as they end up. */
export const RECOMMENDED_RULES: Linter.RulesRecord = {
  "type-safety/no-enum": "error",
  "type-safety/prefer-discriminated-union": "error",
  "type-safety/no-unvalidated-cast": "error",
  "type-safety/exhaustive-switch": "error",
};

export const STRICT_RULES: Linter.RulesRecord = {
  ...RECOMMENDED_RULES,
  "type-safety/exhaustive-switch": ["error", { considerDefaultExhaustiveForUnions: false, requireNeverGuard: true }],
  "type-safety/no-accidental-merge": "error",
  "type-safety/no-unsound-guard": "error",
  "type-safety/prefer-satisfies": "error",
  "type-safety/require-literal-discriminant": "error",
  "type-safety/require-strict-tsconfig": "error",
};

/** What is probably a bug today, and no habits. */
export const CORRECTNESS_RULES: Linter.RulesRecord = {
  "type-safety/exhaustive-switch": "error",
  "type-safety/no-split-state": "error",
  "type-safety/no-unsound-guard": "error",
};

export const ALL_RULES: Linter.RulesRecord = {
  ...STRICT_RULES,
  "type-safety/no-split-state": "error",
  "type-safety/no-unvalidated-input": "error",
};

export function createPreset(name: string, rules: Linter.RulesRecord): Linter.Config {
  // The last pattern matches whatever else is linted, such as `.vue` files, without making ESLint lint more.
  return { name: `type-safety/${name}`, files: ["**/*.{ts,tsx,mts,cts}", "**/*"], rules };
}
