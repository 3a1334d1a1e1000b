import type ts from "typescript";
import type { Mode } from "../checks/entry.js";
import { once } from "../collections.js";
import type { Edit } from "../edits/edit.js";
import type { Refusal } from "../edits/plan.js";
import type { Draft, Plan } from "../proof/draft.js";
import { findInEach } from "../types/compiler-failure.js";
import { isPlainJson } from "../types/json-source.js";
import { isTestFile } from "../workspace/file-kinds.js";
import { isOutsideData, type Cast } from "./cast.js";
import { draftCheck, type CheckedCast } from "./draft.js";
import { findCasts, type CastScope } from "./find.js";
import { whatJsonCannotHold } from "./json-limits.js";
import { whyNoCheckHere, whyNotToThrow, whyTypeIsWrong } from "./refusals.js";
import { findOutdatedChecks, whyNotToRewrite, type OutdatedCheck } from "./stored-checks.js";
import { describeTypedValue, type TypedValue } from "./typed-values.js";
import { writeRepairs, type CastRepair } from "./write-repairs.js";

export interface CastOptions {
  readonly checkTests: boolean;
  readonly onMismatch: Mode;
  readonly scope: CastScope;
}

export type Remedy =
  | CastRepair
  /** `instead` is the check in the other mode, where only the throw is refused. */
  | (Refusal & { readonly instead?: CheckedCast })
  | TypedValue
  | { readonly kind: "notInJson"; readonly what: string };

/** A cast or an outdated check, and what can be done about it. */
export type CastFault =
  | { readonly kind: "cast"; readonly cast: Cast; readonly remedy: Remedy }
  | { readonly kind: "outdated"; readonly check: OutdatedCheck; readonly remedy: Remedy };

/** The file's faults, each with its repair if it is of a kind that has one. */
export function planCasts(
  file: ts.SourceFile,
  program: ts.Program,
  options: CastOptions,
): [CastFault, Plan | undefined][] {
  const repairs = new Map<Draft, CastRepair>();
  const join = (drafts: readonly Draft[]): Edit[] =>
    writeRepairs(
      drafts.flatMap((draft) => repairs.get(draft) ?? []),
      program,
    );
  const planOf = (remedy: Remedy): Plan | undefined => {
    if (remedy.kind === "notInJson") return undefined;
    if (remedy.kind === "typed") return remedy.refusal;
    if (remedy.kind === "refused") return remedy;
    const draft: Draft = {
      kind: "draft",
      subject: remedy.kind === "check" ? remedy.cast.node : remedy.entry.name,
      attempts: once(() => [{ edits: writeRepairs([remedy], program), keepsTypes: true }]),
      join,
      // A check that does not compile is of no use to anyone.
      explain: (refusal) => ({ ...refusal, unproven: undefined }),
    };
    repairs.set(draft, remedy);
    return draft;
  };
  return findCastFaults(file, program, options).map((fault) => [fault, planOf(fault.remedy)]);
}

function findCastFaults(
  file: ts.SourceFile,
  program: ts.Program,
  { scope, onMismatch, checkTests }: CastOptions,
): CastFault[] {
  if (!checkTests && isTestFile(file, program)) return [];
  return [
    ...findInEach(findCasts(file, program, scope), (cast): CastFault[] => [
      { kind: "cast", cast, remedy: remedyForCast(cast, onMismatch, program) },
    ]),
    ...findInEach(findOutdatedChecks(file, onMismatch, program), (check): CastFault[] => [
      { kind: "outdated", check, remedy: remedyForCheck(check, program) },
    ]),
  ];
}

function remedyForCast(cast: Cast, mode: Mode, program: ts.Program): Remedy {
  const checker = program.getTypeChecker();
  if (!isOutsideData(cast, checker)) return describeTypedValue(cast, program);
  const what = isPlainJson(cast.operand, checker) ? whatJsonCannotHold(cast.target, program) : undefined;
  if (what !== undefined) return { kind: "notInJson", what };
  const check = whyNoCheckHere(cast, program) ?? whyTypeIsWrong(cast, program) ?? draftCheck(cast, mode, program);
  if (check.kind === "refused" || mode === "warn") return check;
  const refusal = whyNotToThrow(cast, program);
  return refusal ? { ...refusal, instead: { ...check, mode: "warn" } } : check;
}

function remedyForCheck(check: OutdatedCheck, program: ts.Program): Remedy {
  const { kind, region, entry } = check;
  const refusal = region.obstacle ?? (kind === "onlyWarns" ? whyNotToRewrite(entry, "throw", program) : undefined);
  return refusal ? { ...refusal, unproven: region.isWritable ? writeRepairs([check], program) : undefined } : check;
}
