import type ts from "typescript";
import { memoize } from "../collections.js";
import { applyEdits, editsByFile } from "../edits/edit.js";
import { sectionOf } from "../syntax/sections.js";
import { nodeAround } from "../syntax/walk.js";
import type { ResultCache } from "../workspace/references/result-cache.js";
import { overlap, sizeOf, type SectionSet } from "../workspace/references/section-set.js";
import { changedSince, snapshotOf, type ProgramSnapshot } from "../workspace/references/snapshot.js";
import type { Blamed } from "./blame.js";
import { editsOf, type Change } from "./change.js";
import { nearSectionsOf, SMALL, tracedSectionsOf } from "./extent.js";
import { sectionsAt, type CompilerError } from "./trial.js";

/* What a trial showed is kept across programs, so that only the code that has changed since needs another look. */

interface StoredVerdict {
  readonly snapshot: ProgramSnapshot;
  readonly isNear: boolean;
  readonly failure?: StoredError;
}

/** An error, placed by the text of its section so that it can be found again after the file has changed. */
interface StoredError extends Pick<CompilerError, "code" | "message" | "isInTemplate"> {
  readonly fileName: string;
  readonly sectionText: string;
  /** Where that text began, and the error's offset in it. */
  readonly pos: number;
  readonly offset: number;
  readonly isAlone: boolean;
}

export type VerdictCache = ResultCache<StoredVerdict>;

export type CachedVerdict =
  /** It passed, together with the others of that snapshot, and still does unless a check of these sections says otherwise. */
  | { readonly kind: "passed"; readonly snapshot: ProgramSnapshot; readonly unchecked: SectionSet }
  /** It failed by itself, and nothing has changed that could cure that. */
  | { readonly kind: "failed"; readonly error: CompilerError }
  /** It failed, and is likely to fail again in these sections. */
  | { readonly kind: "doubtful"; readonly sections: SectionSet };

/** Equal for the same edits of the same text, wherever that has moved to. */
const identityOf = memoize(({ edits }: Change): string =>
  JSON.stringify(edits.map(({ file, start, end, text }) => [file.text.slice(Math.max(0, start - 20), end), text])),
);

/** Other repairs change the edits of one that has failed. It is likely to fail in the same place. */
const ANY_EDITS = "";

/** Whether a proof of the change would have little or nothing left to check, or is likely to fail at once. */
export function isNearlySettled(change: Change, program: ts.Program, cache: VerdictCache): boolean {
  const verdict = cachedVerdict(change, program, cache);
  return verdict !== undefined && (verdict.kind !== "passed" || sizeOf(verdict.unchecked) <= SMALL);
}

export function cachedVerdict(change: Change, program: ts.Program, cache: VerdictCache): CachedVerdict | undefined {
  const exact = cache.get(change.draft.subject, identityOf(change), program);
  const stored = exact ?? cache.get(change.draft.subject, ANY_EDITS, program);
  if (!stored) return undefined;
  const { snapshot, isNear, failure } = stored;
  // Tracing a change that reaches far would cost more than a new trial of a near one.
  const changed = changedSince(snapshot, program, isNear || failure ? "near" : "all");
  if (!failure) {
    if (!changed) return undefined;
    const isWorthTracing = isNear ? changed.size > 0 : sizeOf(changed) > SMALL / 4;
    return {
      kind: "passed",
      snapshot,
      unchecked: isWorthTracing ? overlap(changed, tracedSectionsOf([change], program)) : changed,
    };
  }
  const { fileName, sectionText, pos, offset, isAlone, ...said } = failure;
  const file = program.getSourceFile(fileName);
  const start = file?.text.startsWith(sectionText, pos) ? pos : (file?.text.lastIndexOf(sectionText) ?? -1);
  if (!file || start < 0) return file && { kind: "doubtful", sections: new Map([[file, new Set([file])]]) };
  const error = { file, position: start + offset, ...said };
  const sections = sectionsAt([error]);
  return exact && isAlone && changed && overlap(sections, changed).size === 0
    ? { kind: "failed", error }
    : { kind: "doubtful", sections };
}

/** `earlier` is a snapshot in which some of them passed together with the changes of other files. */
export function storePasses(
  changes: readonly Change[],
  earlier: ProgramSnapshot | undefined,
  program: ts.Program,
  cache: VerdictCache,
): void {
  const edited = [...editsByFile(editsOf(changes))].map(
    ([file, own]) => [file.fileName, { text: applyEdits(file.text, own) }] as const,
  );
  const snapshot = { ...snapshotOf(program), edited: new Map([...(earlier?.edited ?? []), ...edited]) };
  for (const change of changes) {
    const wasFar = cache.get(change.draft.subject, identityOf(change), program)?.isNear === false;
    const isNear = !wasFar && nearSectionsOf(change, program) !== undefined;
    cache.set(change.draft.subject, identityOf(change), program, { snapshot, isNear });
  }
}

export function storeFailure(
  change: Change,
  { error: { file, position, ...said }, isAlone }: Blamed,
  program: ts.Program,
  cache: VerdictCache,
): void {
  const { pos, end } = sectionOf(nodeAround(file, position, position + 1));
  const failure = {
    fileName: file.fileName,
    sectionText: file.text.slice(pos, end),
    pos,
    offset: position - pos,
    isAlone,
    ...said,
  };
  const verdict = { snapshot: snapshotOf(program), isNear: false, failure };
  for (const about of [identityOf(change), ANY_EDITS]) cache.set(change.draft.subject, about, program, verdict);
}
