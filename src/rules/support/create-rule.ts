import { ESLintUtils } from "@typescript-eslint/utils";
import type { JSONSchema4 } from "@typescript-eslint/utils/json-schema";
import { PACKAGE_ROOT } from "../../package-root.js";

export interface RuleDocs {
  readonly requiresTypeChecking: true;
}

/** The package is not published, so a rule's link opens the page that was installed with it. */
export const createRule = ESLintUtils.RuleCreator<RuleDocs>(
  (name) => new URL(`docs/rules/${name}.md`, PACKAGE_ROOT).href,
);

export const autofixOption: JSONSchema4 = {
  type: "boolean",
  description: "Prove the repair and apply it with `--fix`. When off, the repair is an unproven suggestion.",
};

export const fixExportedOption: JSONSchema4 = {
  type: "boolean",
  description: "Also fix exported declarations. Turn it off where importers are outside the linted program.",
};
