import type { Linter } from "eslint";
import { loadPlugin } from "../project.js";

export const SETUPS = ["parser", "peers", "reports", "fixes"] as const;
export type Setup = (typeof SETUPS)[number];

export function setupNamed(name: string | undefined): Setup {
  const setup = SETUPS.find((known) => known === name);
  if (!setup) throw new Error(`Unknown setup: ${String(name)}`);
  return setup;
}

/** Each setup loads only its own plugins, as a user's config would. */
export async function configFor(setup: Setup): Promise<Linter.Config> {
  if (setup === "parser") return {};
  if (setup === "peers") {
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
  const { recommended } = (await loadPlugin()).configs;
  const entry: Linter.RuleEntry = ["error", { autofix: setup === "fixes" }];
  return { ...recommended, rules: Object.fromEntries(Object.keys(recommended.rules ?? {}).map((id) => [id, entry])) };
}
