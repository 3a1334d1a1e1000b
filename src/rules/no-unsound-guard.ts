import ts from "typescript";
import { findUnsoundGuards, useGeneratedCheck } from "../casts/unsound-guards.js";
import { firstLineOf } from "../edits/edit.js";
import { abbreviate, listInProse } from "../edits/prose.js";
import { createRule } from "./support/create-rule.js";
import { checkGenerated, type SharedOptions } from "./support/options.js";
import { report, type Finding } from "./support/report.js";
import { onTypedFile } from "./support/typed-file.js";

type MessageId = "skipsFields" | "useCheck";

export default createRule<[Partial<SharedOptions>], MessageId>({
  name: "no-unsound-guard",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow type guards that skip required fields of the type they claim",
      requiresTypeChecking: true,
    },
    hasSuggestions: true,
    defaultOptions: [{}],
    schema: [{ type: "object", additionalProperties: false, properties: { checkGenerated } }],
    messages: {
      skipsFields:
        "This guard claims `{{type}}` and never looks at {{fields}}. Check every required field, or claim less.",
      useCheck: "Replace its body with a generated check.",
    },
  },
  create(context, [given]) {
    return onTypedFile(context, given, (typed) => {
      const findings = findUnsoundGuards(typed.file, typed.program).map((found): Finding<MessageId> => {
        const node = ts.getNameOfDeclaration(found.guard) ?? found.parameter;
        const edits = useGeneratedCheck(found, typed.program);
        return {
          node,
          span: firstLineOf(node),
          messageId: "skipsFields",
          data: {
            type: abbreviate(found.typeNode.getText()),
            fields: listInProse(found.skipped.map((key) => `\`${key}\``)),
          },
          suggestions: edits && [{ messageId: "useCheck", edits }],
        };
      });
      report(context, typed, findings, { autofix: false });
    });
  },
});
