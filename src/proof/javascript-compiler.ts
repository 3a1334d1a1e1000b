import ts from "typescript";
import { groupBy } from "../collections.js";
import { applyEdits, isNewFile, positionBefore, spanOf, type Edit, type Span } from "../edits/edit.js";
import { innerSections } from "../syntax/sections.js";
import { unlessCompilerFails } from "../syntax/types/compiler-failure.js";
import { programWithTexts, semanticDiagnostics } from "../workspace/edited-program.js";
import { emitsDeclarations } from "../workspace/projects.js";
import { withinTimeLimit } from "../workspace/time-limit.js";
import { sizeOf, type SectionSet } from "../workspace/references/section-set.js";
import { failureIn, type Compiler, type Diagnostic, type FileEdits } from "./compiler.js";

/** TypeScript's JavaScript API. It is slow, but can check parts of a file. */
export const javaScriptCompiler: Compiler = { diagnose: diagnoseWithJavaScript };

/** The time counts for `limited`. */
export function diagnoseWithJavaScript(
  program: ts.Program,
  edits: FileEdits,
  sections: SectionSet,
  limited = program,
): Diagnostic[] {
  const texts = new Map([...edits].map(([file, own]) => [file, applyEdits(file.text, own)]));
  return inBatches(sections).flatMap((batch, index) => {
    const edited = texts.size > 0 || index > 0 ? programWithTexts(program, texts) : program;
    // Binding changes files that other programs share, so it must not be cut off.
    edited.getTypeChecker();
    return batch.flatMap(([file, own]) =>
      unlessCompilerFails(
        () =>
          withinTimeLimit(limited, file.text.length, () => diagnosticsOf(edited, file, edits.get(file) ?? [], own))
            .filter(({ category }) => category === ts.DiagnosticCategory.Error)
            .map(({ start = 0, code, messageText }) => ({
              file,
              start,
              code,
              message: ts.flattenDiagnosticMessageText(messageText, " "),
            })),
        () => [failureIn(file)],
      ),
    );
  });
}

/** In characters. A checker keeps every type that it has made, and on more code those can outgrow Node's heap. */
const MOST_FOR_ONE_CHECKER = 10_000_000;

function inBatches(sections: SectionSet): [ts.SourceFile, ReadonlySet<ts.Node>][][] {
  let size = 0;
  const batches = groupBy(sections, (entry) => Math.floor((size += sizeOf(new Map([entry]))) / MOST_FOR_ONE_CHECKER));
  return [...batches.values()];
}

function diagnosticsOf(
  edited: ts.Program,
  original: ts.SourceFile,
  edits: readonly Edit[],
  sections: ReadonlySet<ts.Node>,
): ts.Diagnostic[] {
  const file = edited.getSourceFile(original.fileName);
  // Only the projects that import a new file have it.
  if (!file && isNewFile(original)) return [];
  if (!file) throw new Error(`${original.fileName} is missing from the trial program.`);
  const options = edited.getCompilerOptions();
  // Unused names and unused directives are found only by a check of the whole file.
  const needsWholeFile =
    sections.has(original) ||
    file.text.includes("@ts-expect-error") ||
    (edits.length > 0 && (options.noUnusedLocals === true || options.noUnusedParameters === true));
  const nodes = needsWholeFile ? undefined : editedSections(file, [...[...sections].map(spanOf), ...edits], edits);
  return [
    ...edited.getSyntacticDiagnostics(file),
    ...semanticDiagnostics(edited, file, nodes),
    ...(emitsDeclarations(options) && !file.isDeclarationFile ? edited.getDeclarationDiagnostics(file) : []),
  ];
}

/** The sections of the edited file that the spans of the original file have become, or that the edits wrote. */
function editedSections(parent: ts.Node, spans: readonly Span[], edits: readonly Edit[]): ts.Node[] {
  return innerSections(parent).flatMap((section) => {
    const [start, end] = [positionBefore(section.getStart(), edits), positionBefore(section.end, edits)];
    const touching = spans.filter((span) => span.start <= end && start <= span.end);
    if (touching.length === 0) return [];
    const inner = innerSections(section);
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
      ? editedSections(section, touching, edits)
      : [section];
  });
}
