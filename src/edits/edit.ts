import ts from "typescript";
import { groupBy } from "../collections.js";

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Edit extends Span {
  readonly file: ts.SourceFile;
  readonly text: string;
}

const newFiles = new WeakSet<ts.SourceFile>();

/** An empty stand-in for a file that does not exist yet. An insertion into it makes the file. */
export function newFile(fileName: string): ts.SourceFile {
  const file = ts.createSourceFile(fileName, "", ts.ScriptTarget.Latest, true);
  newFiles.add(file);
  return file;
}

export function isNewFile(file: ts.SourceFile): boolean {
  return newFiles.has(file);
}

export function spanOf(node: ts.Node): Span {
  return { start: node.getStart(), end: node.end };
}

export function replace(node: ts.Node, text: string): Edit {
  return { file: node.getSourceFile(), ...spanOf(node), text };
}

export function insert(file: ts.SourceFile, position: number, text: string): Edit {
  return { file, start: position, end: position, text };
}

export function insertBefore(node: ts.Node, text: string): Edit {
  return insert(node.getSourceFile(), node.getStart(), text);
}

export function insertAfter(node: ts.Node, text: string): Edit {
  return insert(node.getSourceFile(), node.end, text);
}

export function editKey({ file, start, end, text }: Edit): string {
  return `${file.fileName}:${String(start)}:${String(end)}:${text}`;
}

/** Joins the edits of several repairs. An edit that two of them need, such as an import, is made once. */
export function mergeEdits(lists: readonly (readonly Edit[])[]): Edit[] {
  const [first = [], ...others] = lists;
  const merged = [...first];
  const keys = new Set(first.map(editKey));
  for (const edits of others) {
    merged.push(...edits.filter((edit) => !keys.has(editKey(edit))));
    for (const edit of edits) keys.add(editKey(edit));
  }
  return merged;
}

export function editsCollide(a: readonly Edit[], b: readonly Edit[]): boolean {
  const collide = (x: Edit, y: Edit): boolean =>
    x.file.fileName === y.file.fileName &&
    ((x.start < y.end && y.start < x.end) || isNewFile(x.file)) &&
    editKey(x) !== editKey(y);
  return a.some((x) => b.some((y) => collide(x, y)));
}

/** Insertions at one position keep their given order. */
function inOrder(edits: readonly Edit[]): Edit[] {
  return edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
}

/** Two projects may each have their own copy of a file. */
export function editsByFile(edits: readonly Edit[]): Map<ts.SourceFile, Edit[]> {
  const groups = [...groupBy(inOrder(edits), ({ file }) => file.fileName).values()];
  return new Map(groups.flatMap((group) => (group[0] ? [[group[0].file, group] as const] : [])));
}

export function extentOf(spans: readonly Span[]): Span {
  return spans.reduce((a, b) => ({ start: Math.min(a.start, b.start), end: Math.max(a.end, b.end) }));
}

/** The text of `within` after the edits, which all lie inside it. */
export function applyEdits(
  text: string,
  edits: readonly Edit[],
  within: Span = { start: 0, end: text.length },
): string {
  let result = "";
  let position = within.start;
  for (const edit of inOrder(edits)) {
    result += text.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  return result + text.slice(position, within.end);
}

/** Where a position of the edited text was before. New text maps to the start of its edit. */
export function positionBefore(position: number, orderedEdits: readonly Edit[]): number {
  let shift = 0;
  for (const edit of orderedEdits) {
    if (position < edit.start + shift) break;
    if (position < edit.start + shift + edit.text.length) return edit.start;
    shift += edit.text.length - (edit.end - edit.start);
  }
  return position - shift;
}

/** The node, or just its first line, so that a squiggle never covers a block. */
export function firstLineOf(node: ts.Node): Span {
  const start = node.getStart();
  return { start, end: start + (/^.*/.exec(node.getText())?.[0].trimEnd().length ?? 0) };
}
