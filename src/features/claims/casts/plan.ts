import type ts from "typescript";
import { certaintyOf } from "../../../analysis/outside/certainty.js";
import type { Claim } from "../../../analysis/outside/claim.js";
import type { CheckSettings } from "../../../checks/entry.js";
import { importsSharedModule, mayImportChecks, sharedModuleFor } from "../../../checks/shared-module.js";
import { memoize, once } from "../../../collections.js";
import type { Edit } from "../../../edits/edit.js";
import type { Refusal } from "../../../edits/refusal.js";
import type { Attempt, Draft, Plan } from "../../../proof/draft.js";
import { findInEach } from "../../../syntax/types/compiler-failure.js";
import { isPlainJson } from "../../../syntax/types/json-source.js";
import { draftCheck, type CheckedCast } from "./draft.js";
import { castsRepeatedBy } from "./find.js";
import { whatJsonCannotHold } from "./json-limits.js";
import { plainRepairFor, type PlainRepair } from "./plain-repairs.js";
import { isQuicklyRefused, whyNoCheckHere, whyNotToThrow, whyTypeIsWrong } from "./refusals.js";
import { refuseRepeat } from "./repeats.js";
import { findOutdatedChecks, whyNotToRewrite, whyNotWritable, type OutdatedCheck } from "./stored-checks.js";
import { isWorthChecking, refuseTypedValue } from "./typed-values.js";
import { writeRepairs, type CastRepair } from "./write-repairs.js";

/** What a check can do for a claim. */
export type Remedy =
  | CheckedCast
  /** `instead` is the check in the other mode, where only the throw is refused. */
  | (Refusal & { readonly instead?: CheckedCast })
  | { readonly kind: "notInJson"; readonly what: string };

export interface CastFault {
  readonly cast: Claim;
  /** It is tried before the check. */
  readonly plain: PlainRepair | undefined;
  /** Missing in an outline. */
  readonly remedy: Remedy | undefined;
  readonly plan: Plan | undefined;
}

export function planCast(cast: Claim, settings: CheckSettings, program: ts.Program): CastFault {
  const plain = plainRepairFor(cast, program);
  const remedyOf = (claim: Claim): Remedy =>
    certaintyOf(claim, program.getTypeChecker()) === "surely"
      ? remedyFor(claim, settings, program)
      : remedyForTyped(claim, settings, program);
  const own = remedyOf(cast);
  const first =
    own.kind === "check" && castsRepeatedBy(cast, program).find((earlier) => remedyOf(earlier).kind === "check");
  const remedy = first ? refuseRepeat(first) : own;
  const refusal = remedy.kind === "refused" ? remedy : undefined;
  const attempts = [...(plain ? [[plain]] : []), ...(remedy.kind === "check" ? [[remedy]] : [])];
  return {
    cast,
    plain,
    remedy,
    plan: attempts.length > 0 ? draftRepairs(cast.node, attempts, program, refusal) : refusal,
  };
}

/** For a run that shows no edits. Outside data counts as repairable there, unless a refusal is quick to find. */
export function outlineCast(cast: Claim, settings: CheckSettings, program: ts.Program): CastFault {
  const isTyped = certaintyOf(cast, program.getTypeChecker()) !== "surely";
  return isTyped || lostInJson(cast, program) !== undefined || isQuicklyRefused(cast, program)
    ? planCast(cast, settings, program)
    : { cast, plain: undefined, remedy: undefined, plan: draftRepairs(cast.node, [], program) };
}

function lostInJson({ operand, target }: Claim, program: ts.Program): string | undefined {
  return isPlainJson(operand, program.getTypeChecker()) ? whatJsonCannotHold(target, program) : undefined;
}

export function remedyFor(cast: Claim, settings: CheckSettings, program: ts.Program): Remedy {
  const what = lostInJson(cast, program);
  if (what !== undefined) return { kind: "notInJson", what };
  const check = whyNoCheckHere(cast, program) ?? whyTypeIsWrong(cast, program) ?? draftCheck(cast, settings, program);
  if (check.kind === "refused" || settings.onMismatch === "warn") return check;
  const refusal = whyNotToThrow(cast, program);
  return refusal ? { ...refusal, instead: { ...check, mode: "warn" } } : check;
}

function remedyForTyped(cast: Claim, settings: CheckSettings, program: ts.Program): Remedy {
  const remedy = isWorthChecking(cast, program) ? remedyFor(cast, settings, program) : undefined;
  const isUseful = remedy?.kind === "check" || (remedy?.kind === "refused" && remedy.instead !== undefined);
  return isUseful ? remedy : refuseTypedValue(cast, program);
}

/** The file's checks that are to be written again, each with its repair. */
export function planOutdatedChecks(
  file: ts.SourceFile,
  settings: CheckSettings,
  program: ts.Program,
): [OutdatedCheck, Plan][] {
  return findInEach(findOutdatedChecks(file, settings, program), (outdated): [OutdatedCheck, Plan][] => {
    const { kind, check } = outdated;
    const impossible = whyNotWritable(check, program);
    if (impossible) return [[outdated, impossible]];
    const refusal = whyNotToRewrite(check, kind === "onlyWarns" ? "throw" : check.stored.mode, program);
    if (!refusal) return [[outdated, draftRepairs(check.stored.name, [[outdated]], program)]];
    return [[outdated, { ...refusal, unproven: writeRepairs([outdated], program).edits }]];
  });
}

const repairsBehind = new WeakMap<readonly Edit[], { repairs: readonly CastRepair[]; mayImport: boolean }>();

/** All repairs of a file share its checks and its imports, whichever rule asks for them. */
const joiners = memoize((program: ts.Program) =>
  memoize<ts.SourceFile, Draft["join"]>(() => (attempts) => {
    const parts = attempts.flatMap((edits) => repairsBehind.get(edits) ?? []);
    const repairs = parts.flatMap((part) => part.repairs);
    return writeRepairs(
      repairs,
      program,
      parts.every(({ mayImport }) => mayImport),
    ).edits;
  }),
);

/** Each attempt is a set of repairs. `otherwise` says more than the compiler would, where they were only worth a try. */
export function draftRepairs(
  subject: ts.Node,
  attempts: readonly (readonly CastRepair[])[],
  program: ts.Program,
  otherwise?: Refusal,
): Draft {
  const file = subject.getSourceFile();
  // Where the shared module can't be imported after all, the file gets checks of its own.
  const attemptsWith = (repairs: readonly CastRepair[]): Attempt[] => {
    const hasChoice =
      repairs.some(({ kind }) => kind !== "plain") &&
      sharedModuleFor(file, program) &&
      !importsSharedModule(file, program);
    const choices = !hasChoice ? [true] : mayImportChecks(file, program) ? [true, false] : [false];
    return choices.map((mayImport) => {
      const attempt = writeRepairs(repairs, program, mayImport);
      repairsBehind.set(attempt.edits, { repairs, mayImport });
      return attempt;
    });
  };
  return {
    kind: "draft",
    subject,
    attempts: once(() => attempts.flatMap(withSchemasFirst).flatMap(attemptsWith)),
    join: joiners(program)(file),
    // A repair that does not compile is of no use to anyone.
    explain: (refusal) => otherwise ?? { ...refusal, unproven: undefined },
  };
}

/** Where the compiler does not take a schema for its type, the check is generated. */
function withSchemasFirst(repairs: readonly CastRepair[]): (readonly CastRepair[])[] {
  const asSchemas = repairs.map((repair): CastRepair =>
    repair.kind === "check" && repair.source.kind === "generated" && repair.settings.validator === "zod"
      ? { ...repair, asSchema: true }
      : repair,
  );
  return asSchemas.some((repair) => !repairs.includes(repair)) ? [asSchemas, repairs] : [repairs];
}
