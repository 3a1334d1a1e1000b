import type { TSESLint } from "@typescript-eslint/utils";
import { hasTypeScriptBlock } from "../workspace/components.js";

const NEEDS_TYPES = "eslint-plugin-type-safety needs type information";

const told = new WeakSet<object>();

/** For a file without type information. Other languages and JavaScript are skipped, as is a file for which it is off on purpose. */
export function noteMissingTypes(context: Readonly<TSESLint.RuleContext<string, readonly unknown[]>>): void {
  // The physical name, so that a code block in Markdown is skipped too.
  const { physicalFilename, languageOptions, sourceCode } = context;
  const isTypeScript = /\.[cm]?tsx?$/.test(physicalFilename);
  const extension = /\.(vue|svelte)$/.exec(physicalFilename)?.[0];
  const { parser, parserOptions } = languageOptions;
  if (parser && "name" in parser && parser.name === "oxlint")
    throw new Error(
      `${NEEDS_TYPES}, which oxlint does not give to plugins. Run this plugin with ESLint, beside oxlint.`,
    );
  // As `disableTypeChecked` of typescript-eslint sets them.
  if (parserOptions.projectService === false || parserOptions.project === false || parserOptions.project === null)
    return;
  if (isTypeScript)
    throw new Error(
      `${NEEDS_TYPES}, and this file has none. Turn it on in your ESLint config with ` +
        "`languageOptions: { parser: tseslint.parser, parserOptions: { projectService: true } }`, " +
        "or add `tseslint.configs.disableTypeChecked` for files that are in no tsconfig.",
    );
  if (extension === undefined || told.has(sourceCode) || !hasTypeScriptBlock(sourceCode.text)) return;
  told.add(sourceCode);
  const message =
    `${NEEDS_TYPES}, and this component has none. Set \`parserOptions: { parser: tseslint.parser, projectService: true, ` +
    `extraFileExtensions: ["${extension}"] }\` for it, or \`projectService: false\` to skip it.`;
  // It belongs to no one rule, and typescript-eslint's types know only a rule's own messages.
  Reflect.apply(context.report.bind(context), undefined, [{ loc: { line: 1, column: 0 }, message }]);
}
