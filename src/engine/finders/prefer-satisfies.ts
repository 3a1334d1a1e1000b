import { abbreviate } from "../../edits/prose.js";
import { planTables } from "../../features/tables/fixed-tables.js";
import type { Finder } from "../finding.js";
import { autofix, checkGenerated, fixExported } from "../options.js";

type MessageId = "hidesKeys" | "useSatisfies";

export const preferSatisfies: Finder<MessageId> = {
  name: "prefer-satisfies",
  meta: {
    type: "suggestion",
    docs: { description: "Require `satisfies` where an index-signature annotation hides the keys of a fixed table" },
    fixable: "code",
    hasSuggestions: true,
    defaultOptions: [{}],
    schema: [{ type: "object", additionalProperties: false, properties: { autofix, checkGenerated, fixExported } }],
    messages: {
      hidesKeys:
        "`{{type}}` hides the keys of `{{name}}`, so a misspelled key compiles. Use `satisfies` in place of the annotation.{{notFixed}}",
      useSatisfies: "Move the type behind `satisfies`.",
    },
  },
  find: (file, { program }) =>
    [...planTables(file, program)].map(([{ name, type }, plan]) => ({
      node: name,
      messageId: "hidesKeys",
      data: { name: abbreviate(name.text), type: abbreviate(type.getText()) },
      fix: { plan, suggestAs: "useSatisfies" },
    })),
};
