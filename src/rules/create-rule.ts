import { ESLintUtils, type TSESLint } from "@typescript-eslint/utils";
import { PACKAGE_ROOT } from "../package-root.js";

export interface RuleDocs {
  readonly requiresTypeChecking: true;
}

/** The package is not published, so a rule's link opens the page that was installed with it. */
const create = ESLintUtils.RuleCreator<RuleDocs>((name) => new URL(`docs/rules/${name}.md`, PACKAGE_ROOT).href);

export function createRule<Options extends readonly unknown[], MessageId extends string>(
  rule: ESLintUtils.RuleWithMetaAndName<Options, MessageId, RuleDocs>,
): TSESLint.RuleModule<MessageId, Options, RuleDocs> {
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- typescript-eslint 8.30 looks for the defaults only here
  return create({ ...rule, defaultOptions: rule.meta.defaultOptions });
}
