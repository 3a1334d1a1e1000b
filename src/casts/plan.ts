import ts from "typescript";
import { firstDefined, getOrCreate, memoize } from "../collections.js";
import { refuse, repair, type Plan, type Refusal } from "../edits/plan.js";
import type { Attempts, Change } from "../project/change.js";
import { prove, proveOne } from "../project/proof.js";
import { draftCheck } from "./draft.js";
import { findCasts, type Cast, type Scope } from "./find.js";
import { whatJsonCannotHold } from "./json-limits.js";
import { isPlainJson } from "./json-source.js";
import { isOutsideData, whyNotToCheck } from "./outside-data.js";
import { describeEntry, findStaleChecks, type StaleCheck } from "./stale-checks.js";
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
  if (cast.form !== "double") return whyNotToCheck(cast, program) ?? draftCheck(cast, program);
  const check =
    cast.source.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown) && !whyNotToCheck(cast, program)
      ? draftCheck(cast, program)
      : undefined;
  return check?.kind === "check"
    ? refuse("a double cast", cast.node, writeRepairs([check], program))
    : { kind: "typed" };
}

function draftRefresh(stale: StaleCheck, program: ts.Program): CastDraft {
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

function isRepair(draft: CastDraft): draft is CastRepair {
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

/** A cast or a stale check, and what can be done about it. */
export type CastFault =
  | { readonly kind: "cast"; readonly cast: Cast; readonly draft: CastDraft }
  | { readonly kind: "stale"; readonly stale: StaleCheck; readonly draft: CastDraft };

const faultCache = memoize<ts.Program, Map<string, CastFault[]>>(() => new Map());

export function findCastFaults(file: ts.SourceFile, program: ts.Program, scope: Scope): CastFault[] {
  return getOrCreate(faultCache(program), `${scope} ${file.fileName}`, (): CastFault[] => [
    ...findCasts(file, program, scope).map(
      (cast) => ({ kind: "cast", cast, draft: draftCast(cast, program) }) as const,
    ),
    ...findStaleChecks(file, program).map(
      (stale) => ({ kind: "stale", stale, draft: draftRefresh(stale, program) }) as const,
    ),
  ]);
}

export function repairsIn(faults: readonly Pick<CastFault, "draft">[]): CastRepair[] {
  return faults.map(({ draft }) => draft).filter(isRepair);
}

/** Proves the file's repairs together. Only where that fails are they tried one after another. */
export function planRepairs(
  file: ts.SourceFile,
  program: ts.Program,
  scope: Scope,
  proves: boolean,
): Map<CastDraft, Plan> {
  const repairs = repairsIn(findCastFaults(file, program, scope));
  const plans = new Map<CastDraft, Plan>(repairs.map((item) => [item, repair(writeRepairs([item], program))]));
  const allTogether = (source: ts.SourceFile): Attempts[] => {
    const [first, ...rest] = repairsIn(findCastFaults(source, program, scope));
    return first ? [[changeOf([first, ...rest], program)]] : [];
  };
  if (!proves || prove(allTogether(file), program, allTogether)[0]?.kind !== "refused") return plans;
  const accepted: CastRepair[] = [];
  for (const item of repairs) {
    const plan = proveOne(changeOf([item, ...accepted], program), program);
    if (plan.kind === "edits") accepted.push(item);
    else
      plans.set(item, {
        ...plan,
        unproven: plan.cause.includes("compiler error") ? undefined : writeRepairs([item], program),
      });
  }
  return plans;
}
