import ts from "typescript";
import { memoize } from "../collections.js";
import { editsByFile, positionBefore, type Edit, type Span } from "../edits/edit.js";
import { nodeAround } from "../syntax/walk.js";
import { unlessCompilerFails } from "../types/compiler-failure.js";
import { innerUnits, unitOf } from "./code-units.js";
import { editedProgram, semanticDiagnostics } from "./edited-program.js";
import { byFileName } from "./files.js";
import type { Scope } from "./scope.js";

/** A compiler error, placed in the text as it was before any edit. */
export interface CompilerError {
  readonly file: ts.SourceFile;
  readonly position: number;
  readonly code: number;
  readonly message: string;
}

export interface Trial {
  /** The errors that the edits add within the scope, by file and position. */
  readonly added: readonly CompilerError[];
  /** All errors found within the scope after the edits. */
  readonly remaining: readonly CompilerError[];
}

/** The codes for a value that does not fit its place, its comparison or its call, and for a missing property. */
const MISMATCHES: ReadonlySet<number> = new Set([2322, 2339, 2345, 2367, 2678, 2769]);

/** Compiles the program with the edits, and checks the edited places and the scope. */
export function runTrial(program: ts.Program, edits: readonly Edit[], scope: Scope, checksEdits = true): Trial {
  const byFile = editsByFile(edits);
  const edited = editedProgram(program, byFile);
  const files = [...new Set([...(checksEdits ? byFile.keys() : []), ...scope.keys()])];
  const added: CompilerError[] = [];
  const remaining: CompilerError[] = [];
  for (const file of files.sort(byFileName)) {
    const ownEdits = byFile.get(file) ?? [];
    const errors = unlessCompilerFails(
      () => errorsAfter(edited, file, ownEdits, scope.get(file) ?? new Set()),
      () => undefined,
    );
    if (!errors)
      return { added: [{ file, position: 0, code: 0, message: "The compiler failed on this file." }], remaining };
    remaining.push(...errors);
    const units = new Set(errors.map(({ position }) => unitOf(nodeAround(file, position, position + 1))));
    const suspects = errors.length > 0 ? withoutKnown(errors, errorsInUnits(program, file, units), ownEdits) : [];
    // An old mismatch shows in its own unit, which spares a check of the whole file.
    const areNew = suspects.every(({ code }) => MISMATCHES.has(code));
    added.push(...(areNew ? suspects : withoutKnown(errors, existingErrors(program, file), ownEdits)));
  }
  return { added, remaining };
}

function errorsAfter(
  edited: ts.Program,
  original: ts.SourceFile,
  edits: readonly Edit[],
  units: ReadonlySet<ts.Node>,
): CompilerError[] {
  const file = edited.getSourceFile(original.fileName);
  if (!file) throw new Error(`${original.fileName} is missing from the trial program.`);
  const options = edited.getCompilerOptions();
  // Unused names and unused directives are found only by a check of the whole file.
  const needsWholeFile =
    units.has(original) ||
    file.text.includes("@ts-expect-error") ||
    (edits.length > 0 && (options.noUnusedLocals === true || options.noUnusedParameters === true));
  const spans = [...[...units].map((unit) => ({ start: unit.getStart(), end: unit.end })), ...edits];
  const nodes = needsWholeFile ? undefined : edits.length === 0 ? outermost(units) : unitsAt(file, spans, edits);
  const diagnostics = [
    ...(edits.length > 0 ? edited.getSyntacticDiagnostics(file) : []),
    ...semanticDiagnostics(edited, file, nodes),
    ...declarationDiagnostics(edited, file),
  ];
  return toErrors(diagnostics, original, edits);
}

function outermost(units: ReadonlySet<ts.Node>): ts.Node[] {
  return [...units]
    .filter((unit) => !ts.findAncestor(unit.parent, (outer) => units.has(outer)))
    .sort((a, b) => a.pos - b.pos);
}

/** The units of the edited file that the spans of the original file have become, or that the edits wrote. */
function unitsAt(parent: ts.Node, spans: readonly Span[], edits: readonly Edit[]): ts.Node[] {
  return innerUnits(parent).flatMap((unit) => {
    const [start, end] = [positionBefore(unit.getStart(), edits), positionBefore(unit.end, edits)];
    const touching = spans.filter((span) => span.start <= end && start <= span.end);
    if (touching.length === 0) return [];
    const inner = innerUnits(unit);
    const body = inner[0] ? positionBefore(inner[0].pos, edits) : end;
    // Whether a constructor assigns every field shows only when its class is checked.
    const editsConstructor = inner.some(
      (member) =>
        ts.isConstructorDeclaration(member) &&
        edits.some(
          ({ start: at }) => positionBefore(member.pos, edits) <= at && at < positionBefore(member.end, edits),
        ),
    );
    return touching.every((span) => body <= span.start && span.end < end) && inner.length > 0 && !editsConstructor
      ? unitsAt(unit, touching, edits)
      : [unit];
  });
}

function declarationDiagnostics(program: ts.Program, file: ts.SourceFile): readonly ts.Diagnostic[] {
  const { declaration, composite } = program.getCompilerOptions();
  return (declaration ?? composite) && !file.isDeclarationFile ? program.getDeclarationDiagnostics(file) : [];
}

function toErrors(diagnostics: readonly ts.Diagnostic[], file: ts.SourceFile, edits: readonly Edit[]): CompilerError[] {
  return diagnostics
    .filter(({ category }) => category === ts.DiagnosticCategory.Error)
    .map(({ start = 0, code, messageText }) => ({
      file,
      position: positionBefore(start, edits),
      code,
      message: ts.flattenDiagnosticMessageText(messageText, " "),
    }))
    .sort((a, b) => a.position - b.position);
}

const errorFinder = memoize((program: ts.Program) =>
  memoize((file: ts.SourceFile): readonly CompilerError[] =>
    toErrors(
      [
        ...program.getSyntacticDiagnostics(file),
        ...semanticDiagnostics(program, file),
        ...declarationDiagnostics(program, file),
      ],
      file,
      [],
    ),
  ),
);

/** The errors that the program has in the units, and maybe some more of the file. */
export function errorsInUnits(
  program: ts.Program,
  file: ts.SourceFile,
  units: ReadonlySet<ts.Node>,
): readonly CompilerError[] {
  return units.has(file)
    ? existingErrors(program, file)
    : toErrors(semanticDiagnostics(program, file, outermost(units)), file, []);
}

function existingErrors(program: ts.Program, file: ts.SourceFile): readonly CompilerError[] {
  return errorFinder(program)(file);
}

/** An enum that nothing uses is still unused as a constant. */
const UNUSED_TYPE = 6196;
const UNUSED_VALUE = 6133;

/** Errors are matched by code and place, not by text: a fix changes how the types in a message are spelled. */
function withoutKnown(
  errors: readonly CompilerError[],
  existing: readonly CompilerError[],
  edits: readonly Edit[],
): CompilerError[] {
  const keyOf = ({ code, position }: CompilerError): string => {
    const rewritten = edits.find(({ start, end }) => start <= position && position < end);
    return `${String(code === UNUSED_TYPE ? UNUSED_VALUE : code)} ${String(rewritten?.start ?? position)}`;
  };
  const known = existing.map(keyOf);
  return errors.filter((error) => {
    const index = known.indexOf(keyOf(error));
    if (index >= 0) known.splice(index, 1);
    return index < 0;
  });
}
