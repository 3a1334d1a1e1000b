import ts from "typescript";
import { firstDefined, memoize } from "../collections.js";
import { applyEdits, editsByFile, spanOf, type Edit, type Span } from "../edits/edit.js";
import { declaredIdentifiers } from "../syntax/declarations.js";
import { editInSource, scriptSpans, scriptsOf } from "./components.js";

/* The compiler sees all script blocks of a component as one file, with stand-ins for what the framework declares. The component does not. */

function isAt({ start, end }: Span, position: number): boolean {
  return start <= position && position <= end;
}

/** The names that a piece of code spells, apart from those of properties. */
function wordsIn(code: string): string[] {
  return (
    code.replace(/\/\/.*|"[^"\n]*"|'[^'\n]*'|`[^`]*`/g, "").match(/(?<![.\p{ID_Continue}$])[\p{ID_Continue}$]+/gu) ?? []
  );
}

/** Each block, with the names of the file that it does not declare. */
const blocksOf = memoize((file: ts.SourceFile) => {
  const scripts = scriptsOf(file);
  const names = file.statements.filter((node) => !ts.isImportDeclaration(node)).flatMap(declaredIdentifiers);
  return scriptSpans(scripts?.source ?? "").map((block) => {
    const isOwn = (name: ts.Node): boolean => isAt(block, scripts?.inSource(spanOf(name))?.start ?? -1);
    const own = new Set(names.filter(isOwn).map(({ text }) => text));
    const hidden = new Set(names.map(({ text }) => text).filter((name) => !own.has(name) && !name.startsWith("$")));
    return { ...block, hidden };
  });
});

/** An edit of a component that does not fit into one script block with the others. */
export function editOutsideBlock(edits: readonly Edit[]): Edit | undefined {
  return firstDefined(editsByFile(edits.filter(({ file }) => scriptsOf(file))), ([file, own]) => {
    const fits = (edit: Edit | undefined, block: ReturnType<typeof blocksOf>[number]): boolean =>
      edit !== undefined &&
      isAt(block, edit.start) &&
      isAt(block, edit.end) &&
      // A literal of the user's could end the block.
      !edit.text.includes("</script") &&
      !wordsIn(edit.text).some((word) => block.hidden.has(word));
    return blocksOf(file).some((block) => own.every((edit) => fits(editInSource(edit), block))) ? undefined : own[0];
  });
}

const wordsOfMarkup = memoize((file: ts.SourceFile): ReadonlySet<string> => {
  const source = scriptsOf(file)?.source ?? "";
  const markup = applyEdits(
    source,
    scriptSpans(source).map(({ start, end }) => ({ file, start, end, text: "" })),
  );
  // Vue takes `date-picker` for `DatePicker`.
  const words = [markup, markup.replaceAll("-", "")].flatMap((text) => text.match(/[\p{ID_Continue}$]+/gu) ?? []);
  return new Set(words.map((word) => word.toLowerCase()));
});

/** Whether the file's template may use the name. */
export function isInMarkup(name: string, file: ts.SourceFile): boolean {
  return wordsOfMarkup(file).has(name.toLowerCase());
}
