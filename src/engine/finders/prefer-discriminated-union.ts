import { firstLineOf } from "../../edits/edit.js";
import { abbreviate, firstItems } from "../../edits/prose.js";
import { addStatusTag } from "../../features/state-bags/add-status.js";
import { planUnions } from "../../features/state-bags/plan.js";
import { describeState } from "../../features/state-bags/states.js";
import type { Finder } from "../finding.js";
import { autofix, checkGenerated, fixExported } from "../options.js";

type MessageId = "bag" | "makeUnion" | "addStatus";

export const preferDiscriminatedUnion: Finder<MessageId> = {
  name: "prefer-discriminated-union",
  meta: {
    type: "suggestion",
    docs: { description: "Require a discriminated union where optional fields stand for separate states" },
    fixable: "code",
    hasSuggestions: true,
    defaultOptions: [{}],
    schema: [{ type: "object", additionalProperties: false, properties: { autofix, checkGenerated, fixExported } }],
    messages: {
      bag: "{{name}} mixes {{count}} states ({{states}}). Make it a union so that each state has only its own fields.{{notFixed}}",
      makeUnion: "Make it a union. Its uses may need changes.",
      addStatus: "Make it a union with a status tag, and update its builders and readers in this file.",
    },
  },
  find: (file, { program, session, fixingRules }) =>
    [...planUnions(file, program, session, { enumsMayGo: fixingRules.has("no-enum") })].map(([bag, plan]) => {
      const { name, node } = bag.candidate;
      const states = bag.states.map((state) => describeState(state, bag));
      return {
        node: name ?? node,
        span: firstLineOf(name ?? node),
        messageId: "bag",
        data: {
          name: name ? `\`${abbreviate(name.text)}\`` : "This type",
          count: String(states.length),
          states: firstItems(states).join("; "),
        },
        fix: { plan, suggestAs: "makeUnion" },
        suggestions(verdict) {
          const tagged = addStatusTag(bag, program);
          const isTheFix = verdict?.kind === "proven" && verdict.edits[0]?.text === tagged?.[0]?.text;
          return tagged && !isTheFix ? [{ messageId: "addStatus", edits: tagged }] : [];
        },
      };
    }),
};
