import ts from "typescript";
import { nodeAround } from "../syntax/walk.js";
import { editsOf, type Change } from "./change.js";
import { scopeAround, type Scope } from "./scope.js";
import { runTrial, type CompilerError } from "./trial.js";

/** Finds at least one change that causes some of the errors. Only the places of the errors are checked again. */
export function blame(
  changes: readonly Change[],
  errors: readonly CompilerError[],
  program: ts.Program,
): Map<Change, CompilerError> {
  const errorsOf = (part: readonly Change[], among = errors): readonly CompilerError[] =>
    runTrial(program, editsOf(part), placesOf(among), false).added;
  const [first] = errors;
  const [only, ...others] = changes;
  if (!first || !only) return new Map();
  if (others.length === 0) return new Map([[only, first]]);

  const culprits = new Map<Change, CompilerError>();
  for (const change of changes) {
    const error = errors.find((other) => isInNewCode(other, change));
    if (error) culprits.set(change, error);
  }
  if (culprits.size > 0) return culprits;

  const suspects = changes.filter((change) => errors.some((error) => pointsAt(error, change)));
  for (const suspect of suspects.length <= MOST_SUSPECTS ? suspects : []) {
    const [error] = errorsOf(
      [suspect],
      errors.filter((other) => pointsAt(other, suspect)),
    );
    if (error) culprits.set(suspect, error);
  }
  if (culprits.size > 0) return culprits;

  // The shortest failing run ends in a change that fails by itself, or that gives way to the ones before it.
  const ordered = [...changes.filter((change) => !suspects.includes(change)), ...suspects];
  let [passing, failing, error] = [0, ordered.length, first];
  while (failing - passing > 1) {
    const isFirstStep = failing === ordered.length && passing === 0 && suspects.length > 0 && suspects.length < failing;
    const middle = isFirstStep ? failing - suspects.length : Math.floor((passing + failing) / 2);
    const [found] = errorsOf(ordered.slice(0, middle), [first]);
    if (found) [failing, error] = [middle, found];
    else passing = middle;
  }
  return new Map([[ordered[failing - 1] ?? only, error]]);
}

const MOST_SUSPECTS = 40;

/** An error in the statements that a repair adds needs no trial to be traced. */
function isInNewCode({ file, position }: CompilerError, { subject, edits }: Change): boolean {
  return (
    (ts.isSwitchStatement(subject) || ts.isExpression(subject)) &&
    edits.some((edit) => edit.file === file && edit.start === position)
  );
}

/** A guess that saves trials: the error's message or line names the subject, or it lies in a file that the change edits. */
function pointsAt({ file, position, message }: CompilerError, { subject, edits }: Change): boolean {
  if (!ts.isEnumDeclaration(subject) && !ts.isInterfaceDeclaration(subject))
    return edits.some((edit) => edit.file === file);
  const line = file.text.slice(file.text.lastIndexOf("\n", position) + 1, file.text.indexOf("\n", position));
  const values = ts.isEnumDeclaration(subject)
    ? subject.members.flatMap(({ initializer }) =>
        initializer && ts.isStringLiteral(initializer) ? [initializer.text] : [],
      )
    : [];
  const quoted = [...message.matchAll(/"([^"]*)"/g)].map(([, text]) => text ?? "");
  return (
    `${message} ${line}`.split(/[^\w$]+/).includes(subject.name.text) ||
    (quoted.length > 0 && quoted.every((text) => values.includes(text)))
  );
}

export function placesOf(errors: readonly Pick<CompilerError, "file" | "position">[]): Scope {
  return scopeAround(errors.map(({ file, position }) => nodeAround(file, position, position + 1)));
}
