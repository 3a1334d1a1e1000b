import { ESLintUtils } from "@typescript-eslint/utils";
import { PACKAGE_ROOT } from "../../package-root.js";

export interface RuleDocs {
  readonly requiresTypeChecking: true;
}

/** The package is not published, so a rule's link opens the page that was installed with it. */
export const createRule = ESLintUtils.RuleCreator<RuleDocs>(
  (name) => new URL(`docs/rules/${name}.md`, PACKAGE_ROOT).href,
);
