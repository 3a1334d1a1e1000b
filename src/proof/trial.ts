import type ts from "typescript";
import { compareText } from "../collections.js";
import { editsByFile, isNewFile, positionBefore, type Edit } from "../edits/edit.js";
import { hasParserHelper } from "../syntax/parser-code.js";
import { nodeAround } from "../syntax/walk.js";
import { editInSource, isAligned } from "../workspace/components.js";
import { byFileName } from "../workspace/files.js";
import { joinSections, sectionsAround, type SectionSet } from "../workspace/references/section-set.js";
import { COMPILER_FAILURE, type Compiler, type FileEdits } from "./compiler.js";
import type { Compilers } from "./compilers.js";

/** A compiler error, placed in the text as it was before any edit. */
export interface CompilerError {
  readonly file: ts.SourceFile;
  readonly position: number;
  readonly code: number;
  readonly message: string;
  readonly isInTemplate?: boolean;
}

export interface Trial {
  /** The errors that the edits add, by file and position. */
  readonly added: readonly CompilerError[];
  /** Those that were there before, and still are. */
  readonly kept: readonly CompilerError[];
}

/** The codes for a value that does not fit its place, its comparison or its call, and for a missing property. */
const MISMATCHES: ReadonlySet<number> = new Set([2322, 2339, 2345, 2367, 2678, 2769]);

/** A composite project must list each file. It will list a new one, or that would have been put elsewhere. */
const NOT_LISTED = 6307;

/** Compiles the program with the edits, which may come from another program. It checks the sections, and the edited code of their files. */
export function runTrial(
  edits: readonly Edit[],
  sections: SectionSet,
  program: ts.Program,
  compilers: Compilers,
): Trial {
  if (sections.size === 0) return { added: [], kept: [] };
  const byFile = editsByFile(
    edits.flatMap((edit) => {
      const file = isNewFile(edit.file) ? edit.file : program.getSourceFile(edit.file.fileName);
      const own = file && isAligned(file) ? editInSource(edit) : edit;
      return file && own ? [{ ...own, file }] : [];
    }),
  );
  return compilers.use(program, (compiler) => {
    const made = [...byFile.keys()].filter(isNewFile);
    const errors = errorsOf(compiler, program, byFile, joinSections([sections, sectionsAround(made)])).filter(
      ({ code }) => code !== NOT_LISTED || made.length === 0,
    );
    const notAmong = (before: SectionSet): readonly CompilerError[] =>
      before.size === 0
        ? []
        : withoutKnown(
            errors.filter(({ file }) => before.has(file)),
            errorsOf(compiler, program, new Map(), before),
            byFile,
          );
    // An old error mostly shows in its own section, and a mismatch always does. That spares a check of its whole file.
    const suspects = notAmong(sectionsAt(errors));
    const areNew = suspects.every(({ code }) => MISMATCHES.has(code));
    const added = areNew ? suspects : notAmong(sectionsAround(suspects.map(({ file }) => file)));
    return { added, kept: errors.filter((error) => !added.includes(error)) };
  });
}

export function sectionsAt(errors: readonly Pick<CompilerError, "file" | "position">[]): SectionSet {
  return sectionsAround(errors.map(({ file, position }) => nodeAround(file, position, position + 1)));
}

function errorsOf(compiler: Compiler, program: ts.Program, edits: FileEdits, sections: SectionSet): CompilerError[] {
  const existing = [...sections].filter(([file]) => !isNewFile(file) || edits.has(file));
  return compiler
    .diagnose(program, edits, new Map(existing.sort(([a], [b]) => byFileName(a, b))))
    .filter(({ code, message, file }) => code !== UNUSED_VALUE || !hasParserHelper(message, file))
    .map(({ start, ...error }) => ({ ...error, position: positionBefore(start, edits.get(error.file) ?? []) }))
    .sort((a, b) => compareText(a.file.fileName, b.file.fileName) || a.position - b.position);
}

const UNUSED_TYPE = 6196;
const UNUSED_VALUE = 6133;

/** An enum that nothing uses is still unused as a constant. */
function lastingCode(code: number): number {
  return code === UNUSED_TYPE ? UNUSED_VALUE : code;
}

/** Errors are matched by code and place, not by text: a fix changes how the types in a message are spelled. */
export function withoutKnown(
  errors: readonly CompilerError[],
  existing: readonly CompilerError[],
  edits: FileEdits,
): CompilerError[] {
  const keyOf = ({ file, code, position }: CompilerError): string => {
    const rewritten = edits.get(file)?.find(({ start, end }) => start <= position && position < end);
    return `${String(lastingCode(code))} ${String(rewritten?.start ?? position)} ${file.fileName}`;
  };
  const known = existing.filter(({ code }) => code !== COMPILER_FAILURE).map(keyOf);
  return errors.filter((error) => {
    const index = known.indexOf(keyOf(error));
    if (index >= 0) known.splice(index, 1);
    return index < 0;
  });
}
