import type ts from "typescript";
import type { Mode } from "../checks/entry.js";
import { getOrCreate, memoize } from "../collections.js";
import { repair, type Plan, type Refusal } from "../edits/plan.js";
import type { Attempts, Change } from "../project/change.js";
import { isTestFile } from "../project/file-kinds.js";
import { prove, proveOne } from "../project/proof.js";
import { findInEach } from "../types/compiler-failure.js";
import { isPlainJson } from "../types/json-source.js";
import { isOutsideData, type Cast } from "./cast.js";
import { draftCheck, type CheckedCast } from "./draft.js";
import { findCasts, type CastScope } from "./find.js";
import { whatJsonCannotHold } from "./json-limits.js";
import { whyNoCheckHere, whyNotToThrow, whyTypeIsWrong } from "./refusals.js";
import { findOutdatedChecks, whyNotToRewrite, type OutdatedCheck } from "./stored-checks.js";
import { writeRepairs, type CastRepair } from "./write-repairs.js";

export interface CastOptions {
  readonly autofix: boolean;
  readonly checkTests: boolean;
  readonly onMismatch: Mode;
  readonly scope: CastScope;
}

export type CastDraft =
  | CastRepair
  /** `instead` is the check in the other mode, where only the throw is refused. */
  | (Refusal & { readonly instead?: CheckedCast })
  /** The operand is typed data, which this rule leaves to a person. */
  | { readonly kind: "typed" }
  | { readonly kind: "notInJson"; readonly what: string };

/** A cast or an outdated check, and what can be done about it. */
export type CastFault =
  | { readonly kind: "cast"; readonly cast: Cast; readonly draft: CastDraft }
  | { readonly kind: "outdated"; readonly check: OutdatedCheck; readonly draft: CastDraft };

const faultCache = memoize<ts.Program, Map<string, CastFault[]>>(() => new Map());

export function findCastFaults(file: ts.SourceFile, program: ts.Program, options: CastOptions): CastFault[] {
  const { scope, onMismatch, checkTests } = options;
  if (!checkTests && isTestFile(file, program)) return [];
  return getOrCreate(faultCache(program), `${scope} ${onMismatch} ${file.fileName}`, (): CastFault[] => [
    ...findInEach(findCasts(file, program, scope), (cast): CastFault[] => [
      { kind: "cast", cast, draft: draftCast(cast, onMismatch, program) },
    ]),
    ...findInEach(findOutdatedChecks(file, onMismatch, program), (check): CastFault[] => [
      { kind: "outdated", check, draft: draftRewrite(check, program) },
    ]),
  ]);
}

function draftCast(cast: Cast, mode: Mode, program: ts.Program): CastDraft {
  const checker = program.getTypeChecker();
  if (!isOutsideData(cast, checker)) return { kind: "typed" };
  const what = isPlainJson(cast.operand, checker) ? whatJsonCannotHold(cast.target, program) : undefined;
  if (what !== undefined) return { kind: "notInJson", what };
  const check = whyNoCheckHere(cast, program) ?? whyTypeIsWrong(cast, program) ?? draftCheck(cast, mode, program);
  if (check.kind === "refused" || mode === "warn") return check;
  const refusal = whyNotToThrow(cast, program);
  return refusal ? { ...refusal, instead: { ...check, mode: "warn" } } : check;
}

function draftRewrite(check: OutdatedCheck, program: ts.Program): CastDraft {
  const { kind, region, entry } = check;
  const refusal = region.obstacle ?? (kind === "onlyWarns" ? whyNotToRewrite(entry, "throw", program) : undefined);
  return refusal ? { ...refusal, unproven: region.isWritable ? writeRepairs([check], program) : undefined } : check;
}

export function repairsIn(faults: readonly Pick<CastFault, "draft">[]): CastRepair[] {
  return faults.flatMap(({ draft }) => (draft.kind === "check" || "entry" in draft ? [draft] : []));
}

function changeOf(repairs: readonly [CastRepair, ...CastRepair[]], program: ts.Program): Change {
  const [first] = repairs;
  return {
    subject: first.kind === "check" ? first.cast.node : first.entry.name,
    edits: writeRepairs(repairs, program),
    keepsTypes: true,
  };
}

/** Proves the file's repairs together. Only where that fails are they tried one after another. */
export function planRepairs(file: ts.SourceFile, program: ts.Program, options: CastOptions): Map<CastDraft, Plan> {
  const repairs = repairsIn(findCastFaults(file, program, options));
  const plans = new Map<CastDraft, Plan>(repairs.map((item) => [item, repair(writeRepairs([item], program))]));
  const allTogether = (source: ts.SourceFile): Attempts[] => {
    const [first, ...rest] = repairsIn(findCastFaults(source, program, options));
    return first ? [[changeOf([first, ...rest], program)]] : [];
  };
  if (!options.autofix || prove(allTogether(file), program, allTogether)[0]?.kind !== "refused") return plans;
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
