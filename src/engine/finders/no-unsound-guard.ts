import ts from "typescript";
import { firstLineOf } from "../../edits/edit.js";
import { abbreviate, listInProse } from "../../edits/prose.js";
import { findUnsoundGuards, useGeneratedCheck } from "../../features/claims/casts/unsound-guards.js";
import type { Finder } from "../finding.js";
import { checkGenerated } from "../options.js";

type MessageId = "skipsFields" | "useCheck";

export const noUnsoundGuard: Finder<MessageId> = {
  name: "no-unsound-guard",
  meta: {
    type: "problem",
    docs: { description: "Disallow type guards that skip required fields of the type they claim" },
    hasSuggestions: true,
    defaultOptions: [{}],
    schema: [{ type: "object", additionalProperties: false, properties: { checkGenerated } }],
    messages: {
      skipsFields:
        "This guard claims `{{type}}` and never looks at {{fields}}. Check every required field, or claim less.",
      useCheck: "Replace its body with a generated check.",
    },
  },
  find: (file, { program }) =>
    findUnsoundGuards(file, program).map((found) => {
      const node = ts.getNameOfDeclaration(found.guard) ?? found.parameter;
      return {
        node,
        span: firstLineOf(node),
        messageId: "skipsFields",
        data: {
          type: abbreviate(found.typeNode.getText()),
          fields: listInProse(found.skipped.map((key) => `\`${key}\``)),
        },
        suggestions() {
          const edits = useGeneratedCheck(found, program);
          return edits ? [{ messageId: "useCheck", edits }] : [];
        },
      };
    }),
};
