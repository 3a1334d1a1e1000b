import type { ESLint, Linter, Rule } from "eslint";

/** The build ships this file as a declaration file, so it holds only types. */
export interface TypeSafetyPlugin extends ESLint.Plugin {
  readonly meta: { readonly name: string; readonly namespace: string; readonly version: string };
  readonly rules: Record<string, Rule.RuleModule>;
  readonly configs: {
    readonly correctness: Linter.Config;
    readonly recommended: Linter.Config;
    readonly strict: Linter.Config;
    readonly all: Linter.Config;
  };
  /** For a config's `files`: the TypeScript files for which the parser's project service finds a tsconfig. */
  readonly filesInTsconfigs: () => NonNullable<Linter.Config["files"]>;
  /** Drops what the rules keep between files, and ends the native compiler's process. For long-lived hosts. */
  readonly clearCaches: () => void;
}
