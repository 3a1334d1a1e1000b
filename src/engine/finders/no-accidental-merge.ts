import { placeAt } from "../../edits/refusal.js";
import { abbreviate } from "../../edits/prose.js";
import { findMerges, type Merge } from "../../features/merges/merged-interfaces.js";
import type { Finder } from "../finding.js";
import { autofix, checkGenerated } from "../options.js";

type MessageId = Merge["kind"] | "join";

export const noAccidentalMerge: Finder<MessageId> = {
  name: "no-accidental-merge",
  meta: {
    type: "problem",
    docs: { description: "Disallow interfaces that merge without saying so" },
    fixable: "code",
    hasSuggestions: true,
    defaultOptions: [{}],
    schema: [{ type: "object", additionalProperties: false, properties: { autofix, checkGenerated } }],
    messages: {
      twice:
        "Interface `{{name}}` is also declared above, on line {{line}}, and the two merge. Join them, or rename one.{{notFixed}}",
      builtIn:
        "This file is a script, so `{{name}}` merges into the built-in global of that name. Rename it, make the file a module, or use `declare global`.",
      join: "Join the two declarations.",
    },
  },
  find: (file, { program }) =>
    findMerges(file, program).map((merge) => {
      const { name } = merge.later;
      const finding = { node: name, messageId: merge.kind, data: { name: abbreviate(name.text) } };
      if (merge.kind === "builtIn") return finding;
      const line = String(placeAt(file, merge.first.name.getStart()).line);
      return { ...finding, data: { ...finding.data, line }, fix: { plan: merge.plan, suggestAs: "join" } };
    }),
};
