import path from "node:path";
import { checkGenerated, sharedOptions, type SharedOptions } from "../engine/options.js";
import { isGenerated } from "../workspace/file-kinds.js";
import { configPath, userOptions } from "../workspace/files.js";
import { missingChecks, OPTIONAL_CHECKS } from "../workspace/strictness.js";
import { createRule } from "./create-rule.js";
import { LintedFile } from "./linted-file.js";

export default createRule<[{ flags?: readonly string[] } & Partial<SharedOptions>], "loose">({
  name: "require-strict-tsconfig",
  meta: {
    type: "problem",
    docs: {
      description: "Require the compiler options under which types mean what they say",
      requiresTypeChecking: true,
    },
    defaultOptions: [{ flags: [] }],
    schema: [
      {
        type: "object",
        additionalProperties: false,
        properties: {
          checkGenerated,
          flags: {
            type: "array",
            items: { type: "string", enum: OPTIONAL_CHECKS },
            uniqueItems: true,
            description: "Further compiler options that must be on.",
          },
        },
      },
    ],
    messages: {
      loose: "Turn on {{flags}} in {{config}}. Until then, the compiler accepts code that the types should rule out.",
    },
  },
  create(context, [given]) {
    const options = sharedOptions(context.settings, given);
    const linted = LintedFile.of(context);
    if (!linted) return {};
    const { program, file } = linted;
    return {
      Program(): void {
        const config = configPath(program);
        // A JSON or JavaScript file is often not linted with types.
        const roots = program.getRootFileNames();
        const isLinted = (name: string): boolean => {
          const root = program.getSourceFile(name);
          return /\.[cm]?tsx?$/.test(name) && root !== undefined && (options.checkGenerated || !isGenerated(root));
        };
        const firstRoot = roots.find(isLinted) ?? roots[0];
        if (config === undefined || firstRoot === undefined || program.getSourceFile(firstRoot) !== file) return;
        if (!options.checkGenerated && isGenerated(file)) return;
        const missing = missingChecks(userOptions(program), given.flags ?? []);
        if (missing.length === 0) return;
        context.report({
          loc: {
            start: { line: 1, column: 0 },
            end: { line: 1, column: Math.min(1, context.sourceCode.lines[0]?.length ?? 0) },
          },
          messageId: "loose",
          data: {
            flags: missing.map((flag) => `\`${flag}\``).join(", "),
            config: path.relative(context.cwd, config).replaceAll(path.sep, "/"),
          },
        });
      },
    };
  },
});
