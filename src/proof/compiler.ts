import type ts from "typescript";
import type { Edit } from "../edits/edit.js";
import type { SectionSet } from "../workspace/references/section-set.js";

/** An error as a compiler gives it. `start` counts in the edited text of the file. */
export interface Diagnostic {
  readonly file: ts.SourceFile;
  readonly start: number;
  readonly code: number;
  readonly message: string;
  /** Its position then does not tell which declarations it is about. */
  readonly isInTemplate?: boolean;
}

/** Ordered edits, by the program's own files. */
export type FileEdits = ReadonlyMap<ts.SourceFile, readonly Edit[]>;

export interface Compiler {
  /** The errors that the edited program has in the sections, and in the edited code of their files. There may be more. */
  diagnose(program: ts.Program, edits: FileEdits, sections: SectionSet): Diagnostic[];
}

export const COMPILER_FAILURE = 0;
/** A component's build fails, or derives something else from its types. */
export const BUILD_FAILURE = 1;

export function failureIn(file: ts.SourceFile): Diagnostic {
  return { file, start: 0, code: COMPILER_FAILURE, message: "The compiler failed on this file." };
}

export function causeOf(code: number): string {
  return code === BUILD_FAILURE ? "a component's build reads it by its syntax" : `new compiler error TS${String(code)}`;
}
