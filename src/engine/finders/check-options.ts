import type { TypeOrValueSpecifier } from "@typescript-eslint/type-utils";
import type { JSONSchema4 } from "@typescript-eslint/utils/json-schema";
import type ts from "typescript";
import type { Claim } from "../../analysis/outside/claim.js";
import type { CheckSettings, MismatchMode } from "../../checks/entry.js";
import { textWithoutComments } from "../../checks/type-text.js";
import { abbreviate } from "../../edits/prose.js";
import type { CheckedCast } from "../../features/claims/casts/draft.js";
import { planOutdatedChecks, type Remedy } from "../../features/claims/casts/plan.js";
import { writeRepairs } from "../../features/claims/casts/write-repairs.js";
import type { Verdict } from "../../proof/draft.js";
import type { Finding, Suggestion } from "../finding.js";
import { autofix, checkGenerated, validator } from "../options.js";
import { TYPE_SPECIFIERS } from "./ignored-types.js";

/* What the two rules that write run-time checks have in common. */

export interface CheckOptions {
  readonly checkTests: boolean;
  readonly ignoreTypes: TypeOrValueSpecifier[];
  readonly onMismatch: MismatchMode;
}

export const CHECK_DEFAULTS: CheckOptions = { checkTests: false, ignoreTypes: [], onMismatch: "warn" };

export const CHECK_OPTIONS: Record<string, JSONSchema4> = {
  autofix,
  checkGenerated,
  checkTests: { type: "boolean", description: "Also check tests, mocks, fixtures and stories." },
  ignoreTypes: { ...TYPE_SPECIFIERS, description: "Types that may be claimed without a check." },
  validator,
  onMismatch: {
    type: "string",
    enum: ["warn", "throw"],
    description:
      "What a new check does with a value that does not fit. With `throw`, checks that only warn are reported.",
  },
};

export const CHECK_MESSAGES = {
  notInJson:
    "`{{type}}` holds a `{{what}}`, which JSON can't hold, so this is a bug and no check could pass. Type the data as it arrives, and convert it.",
  stale: "`{{type}}` has changed since its check `{{value}}` was generated. Generate the check again.{{notFixed}}",
  onlyWarns: "`{{value}}` only warns about a value that is not `{{type}}`. Make it throw.{{notFixed}}",
  warn: "Check at run time, and warn if it is not `{{type}}`.",
  throw: "Check at run time, and throw if it is not `{{type}}`.",
  rewriteCheck: "Generate the check again, replacing what is there.",
  makeThrow: "Make it throw, and generate the check again.",
};

export type CheckMessageId = keyof typeof CHECK_MESSAGES;

export function outdatedFindings(
  file: ts.SourceFile,
  settings: CheckSettings,
  program: ts.Program,
): Finding<CheckMessageId>[] {
  return planOutdatedChecks(file, settings, program).map(
    ([
      {
        kind,
        check: { stored },
      },
      plan,
    ]) => ({
      node: stored.name,
      messageId: kind,
      data: { value: stored.name.text, type: abbreviate(stored.type.getText()) },
      fix: { plan, suggestAs: kind === "stale" ? "rewriteCheck" : "makeThrow" },
    }),
  );
}

export function claimedType({ fullType, typeNode, target }: Claim, program: ts.Program): string {
  const written = fullType ?? typeNode;
  return abbreviate(written ? textWithoutComments(written) : program.getTypeChecker().typeToString(target));
}

/** The checks that throw beside those that warn, and those that warn where a throw is refused. */
export function otherMode(
  remedies: readonly Remedy[],
  verdict: Verdict | undefined,
  type: string,
  program: ts.Program,
): Suggestion<MismatchMode>[] {
  const others = remedies.flatMap((remedy): CheckedCast[] => {
    if (remedy.kind === "check")
      return remedy.mode === "warn" && verdict?.kind !== "refused" ? [{ ...remedy, mode: "throw" }] : [];
    return remedy.kind === "refused" && remedy.instead ? [remedy.instead] : [];
  });
  return others[0] ? [{ messageId: others[0].mode, data: { type }, edits: writeRepairs(others, program).edits }] : [];
}
