import ts from "typescript";
import { firstLineOf } from "../../edits/edit.js";
import { abbreviate, listInProse } from "../../edits/prose.js";
import { findNarrowGuards } from "../../features/claims/casts/narrow-guards.js";
import { findUnsoundGuards, useGeneratedCheck } from "../../features/claims/casts/unsound-guards.js";
import type { Finder, Finding } from "../finding.js";
import { checkGenerated } from "../options.js";

type MessageId = "skipsFields" | "omitsVariants" | "useCheck";

export const noUnsoundGuard: Finder<MessageId> = {
  name: "no-unsound-guard",
  meta: {
    type: "problem",
    docs: { description: "Disallow type guards whose test does not match the type they claim" },
    hasSuggestions: true,
    defaultOptions: [{}],
    schema: [{ type: "object", additionalProperties: false, properties: { checkGenerated } }],
    messages: {
      skipsFields:
        "This guard claims `{{type}}` and never looks at {{fields}}. Check every required field, or claim less.",
      omitsVariants:
        "This guard claims `{{type}}` and is never true for {{variants}}. Where it is false, the compiler wrongly rules that out. Test for it, or claim less.",
      useCheck: "Replace its body with a generated check.",
    },
  },
  find: (file, { program }) => [
    ...findNarrowGuards(file, program.getTypeChecker()).map(({ guard, typeNode, omitted }): Finding<MessageId> => {
      const node = ts.getNameOfDeclaration(guard) ?? typeNode;
      const data = { type: abbreviate(typeNode.getText()), variants: listInProse(omitted) };
      return { node, span: firstLineOf(node), messageId: "omitsVariants", data };
    }),
    ...findUnsoundGuards(file, program).map((found): Finding<MessageId> => {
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
  ],
};
