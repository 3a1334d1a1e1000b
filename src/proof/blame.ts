import ts from "typescript";
import { groupBy } from "../collections.js";
import { sectionOf } from "../syntax/sections.js";
import { nodeAround } from "../syntax/walk.js";
import { isWithin, type SectionSet } from "../workspace/references/section-set.js";
import { onlyFileOf, type Change } from "./change.js";
import { nearSectionsOf } from "./extent.js";
import { sectionsAt, type CompilerError } from "./trial.js";

export interface Blamed {
  readonly error: CompilerError;
  /** False where it compiles by itself, and gives way to the changes before it. */
  readonly isAlone: boolean;
}

/** The errors that some changes add to some sections. */
export type Tester = (changes: readonly Change[], sections: SectionSet) => readonly CompilerError[];

/** Asks for the first error that some changes add at the place of a known one. */
type Question = readonly [part: readonly Change[], known: CompilerError];

type Bisection<Result> = Generator<Question, Result, CompilerError | undefined>;

/** The changes to leave out so that the rest add no error. After the first trial, only the places of errors are checked again. */
export function findFailures(
  changes: readonly Change[],
  sections: SectionSet,
  program: ts.Program,
  test: Tester,
): Map<Change, Blamed> {
  const failures = new Map<Change, Blamed>();
  let standing = changes;
  for (let errors = test(standing, sections); errors.length > 0; errors = test(standing, sectionsAt(errors))) {
    const local = standing.filter(onlyFileOf);
    const byFile = groupBy(local, onlyFileOf);
    const nearLocal = groupBy(
      errors.filter(({ file }) => byFile.has(file.fileName)),
      ({ file }) => file.fileName,
    );
    if (local.length === standing.length) {
      const searches = [...nearLocal].map(([name, own]) => blame(own, byFile.get(name) ?? [], failures, program));
      runSideBySide(searches, test);
    } else {
      // Those that reach far are suspects for every error, so the others go first.
      const places = nearLocal.size > 1 ? sectionsAt([...nearLocal.values()].flat()) : undefined;
      const found = places ? findFailures(local, places, program, test) : new Map<Change, Blamed>();
      for (const entry of found) failures.set(...entry);
      if (found.size === 0) runSideBySide([blame(errors, standing, failures, program)], test);
    }
    const left = standing.filter((change) => !failures.has(change));
    if (left.length === 0 || left.length === standing.length) break;
    standing = left;
  }
  return failures;
}

/** A trial costs much the same for one place as for many, so searches in different files share them. */
function runSideBySide(searches: readonly Bisection<void>[], test: Tester): void {
  const open = new Map<Bisection<void>, Question>();
  const advance = (search: Bisection<void>, answer?: CompilerError): void => {
    const step = search.next(answer);
    if (step.done) open.delete(search);
    else open.set(search, step.value);
  };
  for (const search of searches) advance(search);
  while (open.size > 0) {
    const questions = [...open.values()];
    const parts = questions.flatMap(([part]) => part);
    const errors = test(parts, sectionsAt(questions.map(([, known]) => known)));
    for (const [search, [, known]] of [...open]) {
      const answer = errors.find(({ file }) => file === known.file);
      advance(search, answer);
    }
  }
}

function* blame(
  errors: readonly CompilerError[],
  changes: readonly Change[],
  failures: Map<Change, Blamed>,
  program: ts.Program,
): Bisection<void> {
  for (const error of errors) {
    const candidates = changes.filter((change) => mayCause(change, error, program));
    const suspects = suspectsAmong(candidates, error);
    // It may be gone with a change that has just been found.
    const isExplained = (suspects.length > 0 ? suspects : candidates).some((change) => failures.has(change));
    if (isExplained || (candidates.length === 0 && error !== errors[0])) continue;
    const found = yield* halve(candidates.length > 0 ? candidates : changes, suspects, error);
    if (found) failures.set(...found);
  }
}

/** The shortest run of the changes that fails ends in one that fails by itself, or beside the ones before it. */
function* halve(
  candidates: readonly Change[],
  suspects: readonly Change[],
  known: CompilerError,
): Bisection<[Change, Blamed] | undefined> {
  const ofSuspects = suspects.length > 0 && suspects.length < candidates.length ? yield [suspects, known] : undefined;
  const changes = ofSuspects ? suspects : candidates;
  let [passing, failing, error] = [0, changes.length, ofSuspects ?? known];
  while (failing - passing > 1) {
    const middle = Math.floor((passing + failing) / 2);
    const found = yield [changes.slice(0, middle), known];
    if (found) [failing, error] = [middle, found];
    else passing = middle;
  }
  const culprit = changes[failing - 1];
  if (!culprit) return undefined;
  const alone = failing === 1 ? error : yield [[culprit], known];
  return [culprit, { error: alone ?? error, isAlone: alone !== undefined }];
}

function mayCause(change: Change, { file, position, isInTemplate }: CompilerError, program: ts.Program): boolean {
  if (isInTemplate) return (onlyFileOf(change) ?? file.fileName) === file.fileName;
  const near = nearSectionsOf(change, program);
  const isInEdit = change.edits.some(
    (edit) => edit.file.fileName === file.fileName && edit.start <= position && position <= edit.end,
  );
  return !near || isInEdit || isWithin(nodeAround(file, position, position + 1), near);
}

/** A guess that saves trials: those whose subject the error's message names or quotes, or else its section. */
function suspectsAmong(changes: readonly Change[], { file, position, message }: CompilerError): Change[] {
  const namedIn = (text: string): Change[] => {
    const words = new Set(text.split(/[^\w$]+/));
    return changes.filter(({ draft }) =>
      draft.subject.forEachChild((child) => ts.isIdentifier(child) && words.has(child.text)),
    );
  };
  const quoted = [...message.matchAll(/"([^"]+)"/g)].map(([, text]) => text ?? "");
  const quotedFrom = changes.filter(
    ({ draft }) => quoted.length > 0 && quoted.every((text) => draft.subject.getText().includes(text)),
  );
  const inMessage = new Set([...namedIn(message), ...quotedFrom]);
  return inMessage.size > 0
    ? changes.filter((change) => inMessage.has(change))
    : namedIn(sectionOf(nodeAround(file, position, position + 1)).getText());
}
