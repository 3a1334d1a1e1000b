import type { ESLint, Linter, Rule } from "eslint";

/** The build ships this file as a declaration file, so it holds only types. */
export interface TypeSafetyPlugin extends ESLint.Plugin {
  readonly meta: { readonly name: string; readonly namespace: string; readonly version: string };
  readonly rules: Record<string, Rule.RuleModule>;
  readonly configs: {
    readonly recommended: Linter.Config;
    readonly strict: Linter.Config;
    readonly all: Linter.Config;
  };
  /** Drops what the rules keep between files, and ends the native compiler's process. For long-lived hosts. */
  readonly clearCaches: () => void;
}
