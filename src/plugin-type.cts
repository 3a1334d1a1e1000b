import type { ESLint, Linter, Rule } from "eslint";

/** In a CommonJS file, so that the declarations for both `import` and `require` can use it. */
export interface TypeSafetyPlugin extends ESLint.Plugin {
  readonly meta: { readonly name: string; readonly namespace: string; readonly version: string };
  readonly rules: Record<string, Rule.RuleModule>;
  readonly configs: { readonly recommended: Linter.Config; readonly strict: Linter.Config };
}
