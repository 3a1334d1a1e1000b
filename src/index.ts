import "./supported-typescript.js";

import type { Rule } from "eslint";
import { readFileSync } from "node:fs";
import { ALL_RULES, CORRECTNESS_RULES, createPreset, RECOMMENDED_RULES, STRICT_RULES } from "./engine/presets.js";
import { PACKAGE_ROOT } from "./package-root.js";
import type { TypeSafetyPlugin } from "./plugin-type.js";
import { filesInTsconfigs } from "./rules/files-in-tsconfigs.js";
import { clearCaches } from "./rules/host.js";
import { rules } from "./rules/index.js";

const manifest: unknown = JSON.parse(readFileSync(new URL("package.json", PACKAGE_ROOT), "utf8"));
const version =
  typeof manifest === "object" && manifest !== null && "version" in manifest ? String(manifest.version) : "";

const plugin: TypeSafetyPlugin = {
  meta: { name: "eslint-plugin-type-safety", namespace: "type-safety", version },
  // eslint-disable-next-line type-safety/no-unvalidated-cast -- ESLint and typescript-eslint each have their own types for one rule format
  rules: rules as unknown as Record<string, Rule.RuleModule>,
  configs: {
    correctness: createPreset("correctness", CORRECTNESS_RULES),
    recommended: createPreset("recommended", RECOMMENDED_RULES),
    strict: createPreset("strict", STRICT_RULES),
    all: createPreset("all", ALL_RULES),
  },
  filesInTsconfigs,
  clearCaches,
};

for (const preset of Object.values(plugin.configs)) preset.plugins = { "type-safety": plugin };

export default plugin;
