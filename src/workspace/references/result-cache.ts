import type ts from "typescript";
import { memoize } from "../../collections.js";
import { declaredNames } from "../../syntax/declarations.js";
import { sectionOf } from "../../syntax/sections.js";
import { projectKeyOf } from "../program-loader.js";

/** Stands for a version of a file without keeping it alive. */
const tokenOf = memoize<ts.SourceFile, object>(() => ({}));

interface FileResults<Result> {
  readonly token: object;
  readonly results: Map<string, Result>;
  /** Those of the file's version before, which may still be asked for. */
  readonly older: ReadonlyMap<string, Result> | undefined;
}

/**
 * An editor makes a new program for each keystroke, and `--fix` for each pass. This keeps results about nodes across them.
 * What two versions of a file in a row don't ask for is dropped, so typing does not make it grow.
 */
export class ResultCache<Result> {
  private readonly files = new Map<string, FileResults<Result>>();

  /** `about` names all that the result depends on, apart from the program's code. */
  get(subject: ts.Node, about: string, program: ts.Program): Result | undefined {
    const { results, older } = this.resultsFor(subject, program);
    const key = subjectKey(subject, about);
    const result = results.get(key) ?? older?.get(key);
    if (result !== undefined) results.set(key, result);
    return result;
  }

  set(subject: ts.Node, about: string, program: ts.Program, result: Result): void {
    this.resultsFor(subject, program).results.set(subjectKey(subject, about), result);
  }

  clear(): void {
    this.files.clear();
  }

  private resultsFor(subject: ts.Node, program: ts.Program): FileResults<Result> {
    const file = subject.getSourceFile();
    const key = `${projectKeyOf(program)} ${file.fileName}`;
    const known = this.files.get(key);
    if (known?.token === tokenOf(file)) return known;
    const fresh = { token: tokenOf(file), results: new Map<string, Result>(), older: known?.results };
    this.files.set(key, fresh);
    return fresh;
  }
}

/** Equal for the same node, wherever in the file its section has moved to. */
function subjectKey(subject: ts.Node, about: string): string {
  const section = sectionOf(subject);
  const start = section.getStart();
  const opening = section.getSourceFile().text.slice(start, Math.min(start + 80, section.end));
  return JSON.stringify([declaredNames(section), opening, subject.kind, subject.getStart() - start, about]);
}
