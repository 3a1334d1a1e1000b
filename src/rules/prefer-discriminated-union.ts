import { findRunTimeCheck } from "../casts/checked-types.js";
import { firstLineOf } from "../edits/edit.js";
import { abbreviate, firstItems } from "../edits/prose.js";
import { addStatusTag } from "../state-bags/add-status.js";
import { planUnions } from "../state-bags/plan.js";
import { describeState } from "../state-bags/states.js";
import { autofixOption, createRule, fixExportedOption } from "./support/create-rule.js";
import { report, type Finding } from "./support/report.js";
import { onTypedFile } from "./support/typed-file.js";

type MessageId = "bag" | "makeUnion" | "addStatus";

const defaults = { autofix: true, fixExported: true };

export default createRule<[Partial<typeof defaults>], MessageId>({
  name: "prefer-discriminated-union",
  meta: {
    type: "suggestion",
    docs: {
      description: "Require a discriminated union where optional fields stand for separate states",
      requiresTypeChecking: true,
    },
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
      bag: "{{name}} mixes {{count}} states ({{states}}). Make it a union so that each state has only its own fields.{{notFixed}}",
      makeUnion: "Make it a union. Its uses may need changes.",
      addStatus: "Make it a union with a status tag, and update its builders and readers in this file.",
    },
  },
  create(context, [given]) {
    const options = { ...defaults, ...given };
    return onTypedFile(context, (typed) => {
      const { program, file, fixingRules } = typed;
      const plans = planUnions(file, program, {
        ...options,
        enumsMayGo: fixingRules.has("no-enum"),
        findRunTimeCheck: (type) => findRunTimeCheck(type, program, fixingRules.has("no-unvalidated-cast")),
      });
      const findings = [...plans].map(([bag, plan]): Finding<MessageId> => {
        const { name, node } = bag.candidate;
        const states = bag.states.map((state) => describeState(state, bag));
        const tagged = addStatusTag(bag, program);
        const isTheFix = plan.kind === "edits" && plan.edits[0]?.text === tagged?.[0]?.text;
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
          suggestions: tagged && !isTheFix ? [{ messageId: "addStatus", edits: tagged }] : [],
        };
      });
      report(context, typed, findings, options);
    });
  },
});
