import ts from "typescript";
import { isWithin, type SectionSet } from "../references/section-set.js";
import { sectionOf } from "../syntax/sections.js";
import { nodeAround } from "../syntax/walk.js";
import type { Change } from "./change.js";
import { nearSectionsOf } from "./extent.js";
import { sectionsAt, type CompilerError } from "./trial.js";

export interface Failure {
  readonly error: CompilerError;
  /** False where it compiles by itself, and gives way to the changes before it. */
  readonly isAlone: boolean;
}

/** The errors that some changes add to some sections. */
export type Tester = (changes: readonly Change[], sections: SectionSet) => readonly CompilerError[];

/** The changes to leave out so that the rest add no error. After the first trial, only the places of errors are checked again. */
export function findFailures(
  changes: readonly Change[],
  sections: SectionSet,
  program: ts.Program,
  test: Tester,
): Map<Change, Failure> {
  const failures = new Map<Change, Failure>();
  let standing = changes;
  for (let errors = test(standing, sections); errors.length > 0; errors = test(standing, sectionsAt(errors))) {
    for (const error of errors) {
      const candidates = standing.filter((change) => mayCause(change, error, program));
      const suspects = suspectsAmong(candidates, error);
      // It may be gone with a change that has just been found.
      const isExplained = (suspects.length > 0 ? suspects : candidates).some((change) => failures.has(change));
      if (isExplained || (candidates.length === 0 && error !== errors[0])) continue;
      const found = halve(
        candidates.length > 0 ? candidates : standing,
        suspects,
        error,
        (part) => test(part, sectionsAt([error]))[0],
      );
      if (found) failures.set(...found);
    }
    standing = standing.filter((change) => !failures.has(change));
    if (standing.length === 0) break;
  }
  return failures;
}

/** The shortest run of the changes that fails ends in one that fails by itself, or beside the ones before it. */
function halve(
  candidates: readonly Change[],
  suspects: readonly Change[],
  known: CompilerError,
  errorOf: (part: readonly Change[]) => CompilerError | undefined,
): [Change, Failure] | undefined {
  const ofSuspects = suspects.length > 0 && suspects.length < candidates.length ? errorOf(suspects) : undefined;
  const changes = ofSuspects ? suspects : candidates;
  let [passing, failing, error] = [0, changes.length, ofSuspects ?? known];
  while (failing - passing > 1) {
    const middle = Math.floor((passing + failing) / 2);
    const found = errorOf(changes.slice(0, middle));
    if (found) [failing, error] = [middle, found];
    else passing = middle;
  }
  const culprit = changes[failing - 1];
  if (!culprit) return undefined;
  const alone = failing === 1 ? error : errorOf([culprit]);
  return [culprit, { error: alone ?? error, isAlone: alone !== undefined }];
}

function mayCause(change: Change, { file, position }: CompilerError, program: ts.Program): boolean {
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
