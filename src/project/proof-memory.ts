import type ts from "typescript";
import { declaredNames } from "../syntax/declarations.js";
import { nodeAround } from "../syntax/walk.js";
import { placesOf } from "./blame.js";
import { editsOf, scopeOf, type Change } from "./change.js";
import { unitOf } from "./code-units.js";
import type { Judgement } from "./judge.js";
import { smallReachFrom } from "./reach.js";
import { COSTLY_SCOPE, overlap, scopeAround, sizeOf, type Scope } from "./scope.js";
import { Shelves, type Slot } from "./shelves.js";
import { changedSince, takeSnapshot, type Snapshot } from "./snapshot.js";
import type { CompilerError } from "./trial.js";

/* What a trial showed is kept across programs, so that only the code that has changed since needs another look. */

interface Outcome {
  readonly snapshot: Snapshot;
  readonly failure: Failure | undefined;
}

const outcomes = new Shelves<Outcome>();

function slotOf(change: Change): Slot {
  const { subject, keepsTypes } = change;
  return { file: subject.getSourceFile(), kind: keepsTypes ? "" : String(subject.kind), identity: identityOf(change) };
}

/** Equal for the same repair of the same code, wherever in the file that has moved to. */
function identityOf({ subject, edits }: Change): string {
  const unit = unitOf(subject);
  const parts = edits.map(({ file, start, end, text }) => [file.text.slice(Math.max(0, start - 20), end), text]);
  return JSON.stringify([
    declaredNames(unit),
    unit.getText().slice(0, 80),
    subject.getStart() - unit.getStart(),
    parts,
  ]);
}

export function remember({ passed, failures }: Judgement, program: ts.Program): void {
  const snapshot = takeSnapshot(program, editsOf(passed));
  for (const change of [...passed, ...failures.keys()]) {
    const error = failures.get(change);
    outcomes.set(slotOf(change), { snapshot, failure: error && toFailure(error) }, program);
  }
}

export type Recollection =
  /** It passed, and still does unless a check of the scope says otherwise. */
  | { readonly kind: "passed"; readonly scope: Scope }
  /** It failed, and nothing has changed that could cure that. */
  | { readonly kind: "failed"; readonly error: CompilerError }
  /** It failed, and is likely to fail again in the scope. */
  | { readonly kind: "doubtful"; readonly scope: Scope };

export function recall(change: Change, program: ts.Program): Recollection | undefined {
  const outcome = outcomes.get(slotOf(change), program);
  if (!outcome) return undefined;
  const { snapshot, failure } = outcome;
  const changed = changedSince(snapshot, program, change.keepsTypes === true);
  if (!failure) return changed && { kind: "passed", scope: partInReach(changed, change, program) };

  const { fileName, unitText, offset, code, message } = failure;
  const file = program.getSourceFile(fileName);
  const start = file?.text.indexOf(unitText) ?? -1;
  if (!file || start < 0) return file && { kind: "doubtful", scope: scopeAround([file]) };
  const error = { file, position: start + offset, code, message };
  const scope = placesOf([error]);
  return changed && overlap(changed, scope).size === 0 ? { kind: "failed", error } : { kind: "doubtful", scope };
}

const farReaching = new Shelves<true>();

/** Tracing a change that reaches far costs more than checking a little code that it may not reach. */
function partInReach(changed: Scope, change: Change, program: ts.Program): Scope {
  if (changed.size === 0) return changed;
  if (sizeOf(changed) < COSTLY_SCOPE / 10 && !change.keepsTypes) {
    const slot = slotOf(change);
    if (farReaching.get(slot, program) ?? !smallReachFrom([change.subject], program)) {
      farReaching.set(slot, true, program);
      return changed;
    }
  }
  return overlap(changed, scopeOf([change], program));
}

/** An error, placed by the text of its unit so that it can be found again after the file has changed. */
interface Failure extends Pick<CompilerError, "code" | "message"> {
  readonly fileName: string;
  readonly unitText: string;
  readonly offset: number;
}

function toFailure({ file, position, code, message }: CompilerError): Failure {
  const { pos, end } = unitOf(nodeAround(file, position, position + 1));
  return { fileName: file.fileName, unitText: file.text.slice(pos, end), offset: position - pos, code, message };
}
