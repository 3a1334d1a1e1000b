import ts from "typescript";
import type { Claim } from "../../analysis/outside/claim.js";
import type { Input } from "../../analysis/outside/inputs.js";
import type { MismatchMode } from "../../checks/entry.js";
import { firstLineOf } from "../../edits/edit.js";
import { abbreviate } from "../../edits/prose.js";
import { findUncheckedInputs, reportedNode } from "../../features/claims/inputs/find.js";
import { planInput, type InputPlan } from "../../features/claims/inputs/plan.js";
import { draftFolds } from "../../features/claims/sharing/fold-checks.js";
import { textAsWritten } from "../../syntax/parser-code.js";
import { findInEach } from "../../syntax/types/compiler-failure.js";
import { isTestFile } from "../../workspace/file-kinds.js";
import type { Finder, Finding } from "../finding.js";
import {
  CHECK_DEFAULTS,
  CHECK_MESSAGES,
  CHECK_OPTIONS,
  claimedType,
  otherMode,
  outdatedFindings,
  type CheckMessageId,
  type CheckOptions,
} from "./check-options.js";
import { isIgnored } from "./ignored-types.js";

type MessageId = Input["kind"] | CheckMessageId;

export const noUnvalidatedInput: Finder<MessageId, CheckOptions> = {
  name: "no-unvalidated-input",
  meta: {
    type: "problem",
    docs: { description: "Disallow giving a type to outside data that nothing has checked" },
    fixable: "code",
    hasSuggestions: true,
    defaultOptions: [CHECK_DEFAULTS],
    schema: [{ type: "object", additionalProperties: false, properties: CHECK_OPTIONS }],
    messages: {
      namedResult: "Nothing checks that what `{{value}}` reads is `{{type}}`. Check it at run time.{{notFixed}}",
      parameter:
        "`{{value}}` comes from the request, and no validation pipe can check `{{type}}`, which is not a class. Check it at run time.{{notFixed}}",
      arrival: "`{{value}}` is outside data, and is taken here to be `{{type}}`. Check it at run time.{{notFixed}}",
      ...CHECK_MESSAGES,
    },
  },
  find: (file, { program, options, enabledRules }) => {
    const { checkTests, ignoreTypes, onMismatch } = options;
    if (!checkTests && isTestFile(file, program)) return [];
    return [
      ...findInEach(findUncheckedInputs(file, program), ([input, places]) => {
        const isOpen = (claim: Claim): boolean => !isIgnored(claim, ignoreTypes, program);
        const open = "cause" in places ? [] : places.filter(isOpen);
        if (!isOpen(input) && open.length === 0) return [];
        return [
          inputFinding(
            input,
            planInput(input, "cause" in places ? places : open, options, program),
            onMismatch,
            program,
          ),
        ];
      }),
      // The checks of both rules are alike, and one rule looks after them.
      ...(enabledRules.has("no-unvalidated-cast") ? [] : outdatedFindings(file, options, program)),
    ];
  },
  tidy: draftFolds,
};

function inputFinding(
  input: Input,
  { remedies, plan }: InputPlan,
  mode: MismatchMode,
  program: ts.Program,
): Finding<MessageId> {
  const impossible = remedies.find((remedy) => remedy.kind === "notInJson");
  const type = claimedType(input, program);
  const node = reportedNode(input);
  return {
    node,
    span: firstLineOf(node),
    messageId: impossible ? "notInJson" : input.kind,
    data: { value: abbreviate(textAsWritten(subjectOf(input)), 40), type, what: impossible?.what ?? "" },
    fix: plan && { plan, suggestAs: mode },
    suggestions: (verdict) => otherMode(remedies, verdict, type, program),
  };
}

/** What the message calls the value. */
function subjectOf(input: Input): ts.Node {
  if (input.kind === "namedResult")
    return ts.isTaggedTemplateExpression(input.node) ? input.node.tag : input.node.expression;
  const node = reportedNode(input);
  return ts.isParameter(node) ? node.name : node;
}
