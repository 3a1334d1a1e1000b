import type { TSESLint } from "@typescript-eslint/utils";
import { finders } from "../engine/finders/index.js";
import type { Finder } from "../engine/finding.js";
import { createRule } from "./create-rule.js";
import { reportFindings } from "./report.js";
import requireStrictTsconfig from "./require-strict-tsconfig.js";

function ruleOf(finder: Finder): TSESLint.AnyRuleModule {
  const { name, meta } = finder;
  return createRule<[object], string>({
    name,
    meta: { ...meta, docs: { ...meta.docs, requiresTypeChecking: true } },
    create: (context, [given]) => reportFindings(context, given, finder),
  });
}

export const rules: Readonly<Record<string, TSESLint.AnyRuleModule>> = {
  ...Object.fromEntries(Object.values(finders).map((finder) => [finder.name, ruleOf(finder)])),
  "require-strict-tsconfig": requireStrictTsconfig,
};
