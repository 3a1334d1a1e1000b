import { abbreviate } from "../../edits/prose.js";
import { findWideTags } from "../../features/discriminants/wide-tags.js";
import { createRule } from "../../rules/create-rule.js";
import { reportFindings } from "../../rules/report.js";
import type { Finder } from "../finding.js";
import { checkGenerated, type SharedOptions } from "../options.js";

type MessageId = "wideTag" | "useLiteral";

export const find: Finder<MessageId> = (file, { program }) =>
  findWideTags(file, program).map(({ name, tag, wideType, variant, suggestion }) => ({
    node: name,
    messageId: "wideTag",
    data: {
      name: abbreviate(name.text),
      tag: abbreviate(tag),
      wideType,
      variant: variant ? `\`${abbreviate(variant)}\`` : "one variant",
    },
    suggestions: () =>
      suggestion ? [{ messageId: "useLiteral", data: { literal: suggestion.literal }, edits: [suggestion.edit] }] : [],
  }));

export default createRule<[Partial<SharedOptions>], MessageId>({
  name: "require-literal-discriminant",
  meta: {
    type: "problem",
    docs: { description: "Require the tag of a union to be a literal in every variant", requiresTypeChecking: true },
    hasSuggestions: true,
    defaultOptions: [{}],
    schema: [{ type: "object", additionalProperties: false, properties: { checkGenerated } }],
    messages: {
      wideTag:
        "`{{tag}}` is any `{{wideType}}` in {{variant}}, so testing it does not narrow `{{name}}`. Give that variant a literal of its own.",
      useLiteral: "Change its type to `{{literal}}`.",
    },
  },
  create: (context, [given]) => reportFindings(context, { ...given, autofix: false }, find),
});
