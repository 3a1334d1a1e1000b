import type ts from "typescript";
import type { Mode } from "../../../checks/entry.js";
import type { Plan } from "../../../proof/draft.js";
import { draftRepairs, remedyFor, type Remedy } from "../casts/plan.js";
import type { InputFault } from "./fault.js";

export interface InputPlan {
  /** Those that the plan makes, or else the reasons why there is none. */
  readonly remedies: readonly Remedy[];
  readonly plan: Plan | undefined;
}

export function planInput({ kind, node, casts, refusal }: InputFault, mode: Mode, program: ts.Program): InputPlan {
  if (refusal) return { remedies: [], plan: refusal };
  const remedies = casts.map((cast) => remedyFor(cast, mode, program));
  const checks = remedies.filter((remedy) => remedy.kind === "check");
  if (kind === "namedResult" ? checks.length === casts.length : checks.length > 0)
    return { remedies: checks, plan: draftRepairs(node, [checks], program) };
  const [first] = remedies.filter((remedy) => remedy.kind !== "check");
  const mayWarn = remedies.every((remedy) => remedy.kind === "refused" && remedy.instead);
  return {
    remedies: mayWarn || first?.kind === "notInJson" ? remedies : [],
    plan: first?.kind === "refused" ? first : undefined,
  };
}
