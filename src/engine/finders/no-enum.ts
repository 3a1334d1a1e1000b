import { abbreviate } from "../../edits/prose.js";
import { draftNamespaceRemovals } from "../../features/enums/member-namespaces.js";
import { planEnums } from "../../features/enums/plan.js";
import type { Finder } from "../finding.js";
import { autofix, checkGenerated, fixExported } from "../options.js";

type MessageId = "enum" | "convert";

export const noEnum: Finder<MessageId> = {
  name: "no-enum",
  meta: {
    type: "suggestion",
    docs: { description: "Disallow `enum` in favour of a const object and a union type" },
    fixable: "code",
    hasSuggestions: true,
    defaultOptions: [{}],
    schema: [{ type: "object", additionalProperties: false, properties: { autofix, checkGenerated, fixExported } }],
    messages: {
      enum: "Enum `{{name}}` can be a const object.{{notFixed}}",
      convert: "Convert `{{name}}` to a const object. Its uses may need changes.",
    },
  },
  find: (file, { program, session }) =>
    [...planEnums(file, program, session)].map(([{ name }, plan]) => ({
      node: name,
      messageId: "enum",
      data: { name: abbreviate(name.text) },
      fix: { plan, suggestAs: "convert" },
    })),
  tidy: draftNamespaceRemovals,
};
