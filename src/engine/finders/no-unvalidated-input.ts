import type ts from "typescript";
import type { Mode } from "../../checks/entry.js";
import { firstLineOf } from "../../edits/edit.js";
import { abbreviate } from "../../edits/prose.js";
import type { InputFault } from "../../features/claims/inputs/fault.js";
import { findInputFaults } from "../../features/claims/inputs/find.js";
import { planInput } from "../../features/claims/inputs/plan.js";
import { findInEach } from "../../syntax/types/compiler-failure.js";
import { isTestFile } from "../../workspace/file-kinds.js";
import type { Finder, Finding } from "../finding.js";
import {
  CHECK_DEFAULTS,
  CHECK_MESSAGES,
  CHECK_OPTIONS,
  claimedType,
  isIgnored,
  otherMode,
  outdatedFindings,
  type CheckMessageId,
  type CheckOptions,
} from "./check-options.js";

type MessageId = InputFault["kind"] | CheckMessageId;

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
  find: (file, { program, options: { checkTests, ignoreTypes, onMismatch }, enabledRules }) => {
    if (!checkTests && isTestFile(file, program)) return [];
    return [
      ...findInEach(findInputFaults(file, program), (fault) => {
        const isOpen = (claim: InputFault["claim"]): boolean => !isIgnored(claim, ignoreTypes, program);
        const casts = fault.casts.filter(isOpen);
        return isOpen(fault.claim) || casts.length > 0 ? [inputFinding({ ...fault, casts }, onMismatch, program)] : [];
      }),
      // The checks of both rules stand in one region, and one rule looks after it.
      ...(enabledRules.has("no-unvalidated-cast") ? [] : outdatedFindings(file, onMismatch, program)),
    ];
  },
};

function inputFinding(fault: InputFault, mode: Mode, program: ts.Program): Finding<MessageId> {
  const { remedies, plan } = planInput(fault, mode, program);
  const impossible = remedies.find((remedy) => remedy.kind === "notInJson");
  const type = claimedType(fault.claim, program);
  return {
    node: fault.node,
    span: firstLineOf(fault.node),
    messageId: impossible ? "notInJson" : fault.kind,
    data: { value: abbreviate(fault.subject.getText(), 40), type, what: impossible?.what ?? "" },
    fix: plan && { plan, suggestAs: mode },
    suggestions: () => otherMode(remedies, type, program),
  };
}
