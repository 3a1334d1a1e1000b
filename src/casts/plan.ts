import ts from "typescript";
import { firstDefined } from "../collections.js";
import { refuse, repair, type Plan, type Refusal } from "../edits/plan.js";
import { prove, type Change } from "../project/proof.js";
import { draftCheck } from "./draft.js";
import type { Cast } from "./find.js";
import { whatJsonCannotHold } from "./json-limits.js";
import { isPlainJson } from "./json-source.js";
import { isOutsideData, whyNotToCheck } from "./outside-data.js";
import { describeEntry, type StaleCheck } from "./stale-checks.js";
import { storedEntries, writeRepairs, type CastRepair } from "./write-repairs.js";

export type CastDraft =
  | CastRepair
  | Refusal
  /** The operand is typed data, which this rule leaves to a person. */
  | { readonly kind: "typed" }
  | { readonly kind: "notInJson"; readonly what: string };

export function draftCast(cast: Cast, program: ts.Program): CastDraft {
  const checker = program.getTypeChecker();
  if (!isOutsideData(cast, checker)) return { kind: "typed" };
  const what = isPlainJson(cast.operand, checker) ? whatJsonCannotHold(cast.target, program) : undefined;
  if (what !== undefined) return { kind: "notInJson", what };
  if (cast.form !== "double") return whyNotToCheck(cast, checker) ?? draftCheck(cast, program);
  const check =
    cast.source.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown) && !whyNotToCheck(cast, checker)
      ? draftCheck(cast, program)
      : undefined;
  return check?.kind === "check"
    ? refuse("a double cast", cast.node, writeRepairs([check], program))
    : { kind: "typed" };
}

export function draftRefresh(stale: StaleCheck, program: ts.Program): CastDraft {
  const { region, entry } = stale;
  if (storedEntries(region, program)) {
    return region.isEdited
      ? refuse("the generated code was edited", entry.name, writeRepairs([stale], program))
      : stale;
  }
  const refusal = firstDefined(region.entries, (other) => {
    const description = describeEntry(other, program);
    return description.kind === "uncheckable" ? refuse(description.cause, other.type) : undefined;
  });
  return refusal ?? stale;
}

export function isRepair(draft: CastDraft): draft is CastRepair {
  return draft.kind === "check" || draft.kind === "stale";
}

function changeOf(repairs: readonly [CastRepair, ...CastRepair[]], program: ts.Program): Change {
  const [first] = repairs;
  return {
    subject: first.kind === "stale" ? first.entry.name : first.cast.node,
    edits: writeRepairs(repairs, program),
    keepsTypes: true,
  };
}

/** Proves the repairs of each file together. Only where that fails are they tried one after another. */
export function planRepairs(
  files: readonly (readonly CastRepair[])[],
  program: ts.Program,
  proves: boolean,
): Map<CastRepair, Plan> {
  const plans = new Map<CastRepair, Plan>(files.flat().map((item) => [item, repair(writeRepairs([item], program))]));
  if (!proves) return plans;
  const groups = files.flatMap(([first, ...rest]) =>
    first ? [{ repairs: [first, ...rest], change: changeOf([first, ...rest], program) }] : [],
  );
  const planOf = prove(
    groups.map(({ change }) => change),
    program,
  );
  for (const { repairs } of groups.filter(({ change }) => planOf(change).kind === "refused")) {
    const accepted: CastRepair[] = [];
    for (const item of repairs) {
      const plan = planOf(changeOf([item, ...accepted], program));
      if (plan.kind === "edits") accepted.push(item);
      else
        plans.set(item, {
          ...plan,
          unproven: plan.cause.includes("compiler error") ? undefined : writeRepairs([item], program),
        });
    }
  }
  return plans;
}
