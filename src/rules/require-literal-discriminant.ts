import { findWideTags } from "../discriminants/wide-tags.js";
import { abbreviate } from "../edits/prose.js";
import { createRule } from "./support/create-rule.js";
import { checkGenerated, type SharedOptions } from "./support/options.js";
import { report, type Finding } from "./support/report.js";
import { onTypedFile } from "./support/typed-file.js";

type MessageId = "wideTag" | "useLiteral";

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
  create(context, [given]) {
    return onTypedFile(context, given, (typed) => {
      const findings = findWideTags(typed.file, typed.program).map(
        ({ name, tag, wideType, variant, suggestion }): Finding<MessageId> => ({
          node: name,
          messageId: "wideTag",
          data: {
            name: abbreviate(name.text),
            tag: abbreviate(tag),
            wideType,
            variant: variant ? `\`${abbreviate(variant)}\`` : "one variant",
          },
          suggestions: suggestion && [
            { messageId: "useLiteral", data: { literal: suggestion.literal }, edits: [suggestion.edit] },
          ],
        }),
      );
      report(context, typed, findings, { autofix: false });
    });
  },
});
