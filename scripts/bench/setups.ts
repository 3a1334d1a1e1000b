import type { Linter } from "eslint";
import { loadPlugin } from "../project.js";

/** Each setup loads only its own plugins, as a user's config would. */
export async function configFor(rules: string | undefined): Promise<Linter.Config> {
  if (rules === "ours") return (await loadPlugin()).configs.recommended;
  if (rules !== "peers") throw new Error(`Unknown rules: ${String(rules)}`);
  const [{ default: tseslint }, { default: erasable }] = await Promise.all([
    import("typescript-eslint"),
    import("eslint-plugin-erasable-syntax-only"),
  ]);
  return {
    plugins: {
      "@typescript-eslint": tseslint.plugin,
      // eslint-disable-next-line type-safety/no-unvalidated-cast -- this plugin declares its rules with typescript-eslint's types
      "erasable-syntax-only": erasable as unknown as typeof tseslint.plugin,
    },
    rules: {
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
      "@typescript-eslint/no-unsafe-type-assertion": "error",
      "erasable-syntax-only/enums": "error",
    },
  };
}
