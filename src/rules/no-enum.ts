import { abbreviate } from "../edits/prose.js";
import { planEnums } from "../enums/plan.js";
import { createRule } from "./support/create-rule.js";
import { autofix, checkGenerated, fixExported, type SharedOptions } from "./support/options.js";
import { report, type Finding } from "./support/report.js";
import { onTypedFile } from "./support/typed-file.js";

type MessageId = "enum" | "convert";

export default createRule<[Partial<SharedOptions>], MessageId>({
  name: "no-enum",
  meta: {
    type: "suggestion",
    docs: { description: "Disallow `enum` in favour of a const object and a union type", requiresTypeChecking: true },
    fixable: "code",
    hasSuggestions: true,
    defaultOptions: [{}],
    schema: [{ type: "object", additionalProperties: false, properties: { autofix, checkGenerated, fixExported } }],
    messages: {
      enum: "Enum `{{name}}` can be a const object.{{notFixed}}",
      convert: "Convert `{{name}}` to a const object. Its uses may need changes.",
    },
  },
  create(context, [given]) {
    return onTypedFile(context, given, (typed, options) => {
      const plans = planEnums(typed.file, typed.program, options);
      const findings = [...plans].map(([{ name }, plan]): Finding<MessageId> => ({
        node: name,
        messageId: "enum",
        data: { name: abbreviate(name.text) },
        fix: { plan, suggestAs: "convert" },
      }));
      report(context, typed, findings, options);
    });
  },
});
