import { abbreviate } from "../edits/prose.js";
import { planTables } from "../tables/fixed-tables.js";
import { createRule } from "./support/create-rule.js";
import { autofix, checkGenerated, fixExported, type SharedOptions } from "./support/options.js";
import { report, type Finding } from "./support/report.js";
import { onTypedFile } from "./support/typed-file.js";

type MessageId = "hidesKeys" | "useSatisfies";

export default createRule<[Partial<SharedOptions>], MessageId>({
  name: "prefer-satisfies",
  meta: {
    type: "suggestion",
    docs: {
      description: "Require `satisfies` where an index-signature annotation hides the keys of a fixed table",
      requiresTypeChecking: true,
    },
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
  create(context, [given]) {
    return onTypedFile(context, given, (typed, options) => {
      const findings = [...planTables(typed.file, typed.program, options)].map(
        ([{ name, type }, plan]): Finding<MessageId> => ({
          node: name,
          messageId: "hidesKeys",
          data: { name: abbreviate(name.text), type: abbreviate(type.getText()) },
          fix: { plan, suggestAs: "useSatisfies" },
        }),
      );
      report(context, typed, findings, options);
    });
  },
});
