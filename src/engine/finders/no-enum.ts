import { abbreviate } from "../../edits/prose.js";
import { planEnums } from "../../features/enums/plan.js";
import { createRule } from "../../rules/create-rule.js";
import { reportFindings } from "../../rules/report.js";
import type { Finder } from "../finding.js";
import { autofix, checkGenerated, fixExported, type SharedOptions } from "../options.js";

type MessageId = "enum" | "convert";

export const find: Finder<MessageId> = (file, { program, session, options, mayEdit }) =>
  [...planEnums(file, program, session, { ...options, mayEdit })].map(([{ name }, plan]) => ({
    node: name,
    messageId: "enum",
    data: { name: abbreviate(name.text) },
    fix: { plan, suggestAs: "convert" },
  }));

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
  create: (context, [given]) => reportFindings(context, given, find),
});
