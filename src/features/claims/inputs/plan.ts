import type ts from "typescript";
import type { Claim } from "../../../analysis/outside/claim.js";
import type { Input } from "../../../analysis/outside/inputs.js";
import type { CheckSettings } from "../../../checks/entry.js";
import type { Refusal } from "../../../edits/refusal.js";
import type { Plan } from "../../../proof/draft.js";
import { draftRepairs, remedyFor, type Remedy } from "../casts/plan.js";
import { reportedNode } from "./find.js";

export interface InputPlan {
  /** Those that the plan makes, or else the reasons why there is none. */
  readonly remedies: readonly Remedy[];
  readonly plan: Plan | undefined;
}

/** The reads of a named result get their checks all or none, since the type argument goes. */
export function planInput(
  input: Input,
  places: readonly Claim[] | Refusal,
  settings: CheckSettings,
  program: ts.Program,
): InputPlan {
  if ("cause" in places) return { remedies: [], plan: places };
  const remedies = places.map((place) => remedyFor(place, settings, program));
  const checks = remedies.filter((remedy) => remedy.kind === "check");
  if (input.kind === "namedResult" ? checks.length === places.length : checks.length > 0)
    return { remedies: checks, plan: draftRepairs(reportedNode(input), [checks], program) };
  const [first] = remedies.filter((remedy) => remedy.kind !== "check");
  const mayWarn = remedies.every((remedy) => remedy.kind === "refused" && remedy.instead);
  return {
    remedies: mayWarn || first?.kind === "notInJson" ? remedies : [],
    plan: first?.kind === "refused" ? first : undefined,
  };
}
