import ts from "typescript";
import { firstDefined, groupBy, memoize } from "../collections.js";
import { findAll } from "../syntax/walk.js";
import { commentsIn, type Comment } from "./comments.js";
import { applyEdits, editsByFile, type Edit, type Span } from "./edit.js";
import { lineStart } from "./file-style.js";
import { placeAt, type Refusal } from "./refusal.js";

const FOR_NEXT_LINE =
  /^\/[/*][\s/*]*(@ts-(expect-error|ignore)|[\w:-]*disable-next-line|(biome|deno-lint)-ignore(?!-)|[cv]8 ignore next)\b/;
const FOR_OWN_LINE = /^\/[/*][\s/*]*([\w:-]*disable-line|NOSONAR)\b/;
/** It is the commonest directive on a field, and says which word it is for. */
const FOR_ANY = /^[^,]*(no-explicit-any|noExplicitAny)\b(?!\s*,)/;

/** A comment that silences a tool for one line. */
export interface LineDirective {
  readonly comment: Comment;
  readonly covered: Span;
}

/** A name, keyword or literal. */
interface Word extends Span {
  readonly node: ts.Node;
  readonly text: string;
}

/** Why the edits would bring back a report that a comment silences, by taking its code off the line that it covers. */
export function whyDirectiveIsLost(edits: readonly Edit[]): Refusal | undefined {
  return firstDefined(editsByFile(edits), ([file, own]): Refusal | undefined => {
    const touched = lineDirectivesIn(file).filter(({ comment, covered }) =>
      own.some(({ start, end }) => start <= covered.end && Math.min(comment.start, covered.start) <= end),
    );
    if (touched.length === 0) return undefined;
    const edited = ts.createSourceFile(file.fileName, applyEdits(file.text, own), ts.ScriptTarget.Latest, true);
    const lost = touched.find((directive) => losesCode(directive, file, edited, own));
    return (
      lost && {
        kind: "refused",
        cause: "a directive comment would no longer cover its code",
        advice: "Turn it into a comment for a range of lines, or make the change by hand.",
        place: placeAt(file, lost.comment.start),
        unproven: edits,
      }
    );
  });
}

export const lineDirectivesIn = memoize((file: ts.SourceFile): LineDirective[] => {
  const lineAt = (position: number): Span => {
    const end = file.text.indexOf("\n", position);
    return { start: lineStart(file, position), end: end < 0 ? file.end : end };
  };
  return commentsIn(file, { start: 0, end: file.end }).flatMap((comment) => {
    if (FOR_OWN_LINE.test(comment.text)) return [{ comment, covered: lineAt(comment.start) }];
    if (!FOR_NEXT_LINE.test(comment.text)) return [];
    // The compiler looks past empty lines and further comments.
    const gap = comment.text.includes("@ts-") ? /.*\r?\n(\s*\/\/.*)*\s*/y : /.*\r?\n/y;
    gap.lastIndex = comment.end;
    return gap.test(file.text) ? [{ comment, covered: lineAt(gap.lastIndex) }] : [];
  });
});

/** Whether a word of the covered line, or a copy of it, ends up where no such comment covers it. */
function losesCode(
  { comment, covered }: LineDirective,
  file: ts.SourceFile,
  edited: ts.SourceFile,
  edits: readonly Edit[],
): boolean {
  const [before, after] = [uncoveredWords(file, comment), uncoveredWords(edited, comment)];
  const words = codeWordsIn(file).filter(
    (word) => isInside(word, covered) && (word.text === "any" || !FOR_ANY.test(comment.text)),
  );
  return words.some((word) => {
    const isIn = (uncovered: typeof before, span: Span): boolean =>
      uncovered.get(word.text)?.some((other) => isInside(other, span)) === true;
    const rewriting = edits.find((edit) => isInside(word, edit));
    if (!rewriting) {
      const start = word.start + growthOf(edits.filter(({ end }) => end <= word.start));
      return isIn(after, { start, end: start + word.text.length });
    }
    // A word that the rewritten code also has on other lines is not what the comment is about.
    if (isIn(before, rewriting)) return false;
    return edits.some((edit, index) => {
      const start = edit.start + growthOf(edits.slice(0, index));
      return (edit === rewriting || isTraceable(word)) && isIn(after, { start, end: start + edit.text.length });
    });
  });
}

/** A member's name or an `any` draws the same report in another place, such as a new alias. A type's name does not. */
function isTraceable({ node, text }: Word): boolean {
  return text === "any" || (ts.isTypeElement(node.parent) && node.parent.name === node);
}

function uncoveredWords(file: ts.SourceFile, { text }: Comment): Map<string, Word[]> {
  const alike = lineDirectivesIn(file).filter(({ comment }) => comment.text === text);
  const uncovered = codeWordsIn(file).filter((word) => !alike.some(({ covered }) => isInside(word, covered)));
  return groupBy(uncovered, (word) => word.text);
}

const codeWordsIn = memoize((file: ts.SourceFile): Word[] =>
  findAll(file, (node): node is ts.Node => ts.isToken(node))
    .map((node) => ({ node, start: node.getStart(file), end: node.end, text: node.getText(file) }))
    .filter(({ text }) => /[\p{L}\d]/u.test(text)),
);

function isInside(inner: Span, outer: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

function growthOf(edits: readonly Edit[]): number {
  return edits.reduce((sum, { start, end, text }) => sum + text.length - (end - start), 0);
}
