import { abbreviate } from "../edits/prose.js";
import { planEnums, type EnumOptions } from "../enums/plan.js";
import { autofixOption, createRule, fixExportedOption } from "./support/create-rule.js";
import { report, type Finding } from "./support/report.js";
import { onTypedFile, typedFileOf } from "./support/typed-file.js";

type MessageId = "enum" | "convert";

const defaults: EnumOptions = { autofix: true, fixExported: true };

export default createRule<[Partial<EnumOptions>], MessageId>({
  name: "no-enum",
  meta: {
    type: "suggestion",
    docs: { description: "Disallow `enum` in favour of a const object and a union type", requiresTypeChecking: true },
    fixable: "code",
    hasSuggestions: true,
    defaultOptions: [defaults],
    schema: [
      {
        type: "object",
        additionalProperties: false,
        properties: { autofix: autofixOption, fixExported: fixExportedOption },
      },
    ],
    messages: {
      enum: "Enum `{{name}}` can be a const object.{{notFixed}}",
      convert: "Convert `{{name}}` to a const object. Its uses may need changes.",
    },
  },
  create(context, [given]) {
    const options = { ...defaults, ...given };
    if (options.autofix) typedFileOf(context)?.fixingRules.add("no-enum");
    return onTypedFile(context, (typed) => {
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
