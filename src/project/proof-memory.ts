import type ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import { declaredNames } from "../syntax/declarations.js";
import { nodeAround } from "../syntax/walk.js";
import { placesOf } from "./blame.js";
import { editsOf, scopeOf, type Change } from "./change.js";
import { unitOf } from "./code-units.js";
import { configPath } from "./files.js";
import type { Judgement } from "./judge.js";
import { overlap, scopeAround, type Scope } from "./scope.js";
import { changedSince, takeSnapshot, type Snapshot } from "./snapshot.js";
import type { CompilerError } from "./trial.js";

/*
 * An editor makes a new program for each keystroke, and `--fix` for each pass. What a trial showed is kept across them,
 * so that only the code that has changed since needs another look. One entry a change, replaced with its file's next proof.
 */

interface Outcome {
  readonly snapshot: Snapshot;
  readonly failure: Failure | undefined;
}

interface Shelf {
  /** Stands for the program without keeping it alive. */
  readonly token: object;
  readonly outcomes: Map<string, Outcome>;
}

const shelves = new Map<string, Shelf>();
const tokenOf = memoize<ts.Program, object>(() => ({}));

function shelfKey({ subject, keepsTypes }: Change, program: ts.Program): string {
  return `${configPath(program) ?? ""} ${subject.getSourceFile().fileName} ${keepsTypes ? "" : String(subject.kind)}`;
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
    keep(change, { snapshot, failure: error && toFailure(error) }, program);
  }
}

function keep(change: Change, outcome: Outcome, program: ts.Program): void {
  const key = shelfKey(change, program);
  const token = tokenOf(program);
  const old = shelves.get(key);
  if (old?.token !== token) {
    // The file's other changes may still ask for theirs.
    if (old) getOrCreate(previous(program), key, () => old);
    shelves.set(key, { token, outcomes: new Map() });
  }
  shelves.get(key)?.outcomes.set(identityOf(change), outcome);
}

const previous = memoize<ts.Program, Map<string, Shelf>>(() => new Map());

export type Recollection =
  /** It passed, and still does unless a check of the scope says otherwise. */
  | { readonly kind: "passed"; readonly scope: Scope }
  /** It failed, and nothing has changed that could cure that. */
  | { readonly kind: "failed"; readonly error: CompilerError }
  /** It failed, and is likely to fail again in the scope. */
  | { readonly kind: "doubtful"; readonly scope: Scope };

export function recall(change: Change, program: ts.Program): Recollection | undefined {
  const key = shelfKey(change, program);
  const identity = identityOf(change);
  const outcome = shelves.get(key)?.outcomes.get(identity) ?? previous(program).get(key)?.outcomes.get(identity);
  if (!outcome) return undefined;
  keep(change, outcome, program);
  const { snapshot, failure } = outcome;
  const changed = changedSince(snapshot, program, change.keepsTypes === true);
  if (!failure)
    return (
      changed && { kind: "passed", scope: changed.size === 0 ? changed : overlap(changed, scopeOf([change], program)) }
    );

  const { fileName, unitText, offset, code, message } = failure;
  const file = program.getSourceFile(fileName);
  const start = file?.text.indexOf(unitText) ?? -1;
  if (!file || start < 0) return file && { kind: "doubtful", scope: scopeAround([file]) };
  const error = { file, position: start + offset, code, message };
  const scope = placesOf([error]);
  return changed && overlap(changed, scope).size === 0 ? { kind: "failed", error } : { kind: "doubtful", scope };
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
