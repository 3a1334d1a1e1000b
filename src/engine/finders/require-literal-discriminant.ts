import { abbreviate } from "../../edits/prose.js";
import { findWideTags } from "../../features/discriminants/wide-tags.js";
import type { Finder } from "../finding.js";
import { checkGenerated } from "../options.js";

type MessageId = "wideTag" | "useLiteral";

export const requireLiteralDiscriminant: Finder<MessageId> = {
  name: "require-literal-discriminant",
  meta: {
    type: "problem",
    docs: { description: "Require the tag of a union to be a literal in every variant" },
    hasSuggestions: true,
    defaultOptions: [{}],
    schema: [{ type: "object", additionalProperties: false, properties: { checkGenerated } }],
    messages: {
      wideTag:
        "`{{tag}}` is any `{{wideType}}` in {{variant}}, so testing it does not narrow `{{name}}`. Give that variant a literal of its own.",
      useLiteral: "Change its type to `{{literal}}`.",
    },
  },
  find: (file, { program }) =>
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
        suggestion
          ? [{ messageId: "useLiteral", data: { literal: suggestion.literal }, edits: [suggestion.edit] }]
          : [],
    })),
};
