import ts from "typescript";
import { memoize } from "../collections.js";
import { walk } from "../syntax/walk.js";
import type { Span } from "./edit.js";

export interface Comment extends Span {
  readonly text: string;
}

/** The comments that lie wholly in the span, in order. */
export function commentsIn(file: ts.SourceFile, { start, end }: Span): Comment[] {
  if (!/\/[/*]/.test(file.text.slice(start, end))) return [];
  return commentsOf(file).filter((comment) => start <= comment.start && comment.end <= end);
}

const commentsOf = memoize((file: ts.SourceFile): Comment[] => {
  // Outside these nodes, `//` and `/*` can only begin a comment.
  const texts: ts.Node[] = [];
  walk(file, (node) => {
    if (ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node) || ts.isJsxText(node)) texts.push(node);
    return undefined;
  });
  const comments: Comment[] = [];
  const scan = (from: number, to: number): void => {
    for (const match of file.text.slice(from, to).matchAll(/\/\/.*|\/\*[^]*?\*\//g)) {
      comments.push({ start: from + match.index, end: from + match.index + match[0].length, text: match[0] });
    }
  };
  let position = ts.getShebang(file.text)?.length ?? 0;
  for (const node of texts) {
    scan(position, ts.isJsxText(node) ? node.pos : node.getStart(file));
    position = node.end;
  }
  scan(position, file.text.length);
  return comments;
});

/** The position after the comments that follow `position` on its line. */
export function afterTrailingComments(file: ts.SourceFile, position: number): number {
  return ts.getTrailingCommentRanges(file.text, position)?.at(-1)?.end ?? position;
}

/** The span's comments as text that can stand in the middle of a line, each after a space. */
export function inlineComments(file: ts.SourceFile, span: Span, lineBreak: string): string {
  return commentsIn(file, span)
    .map(({ text }) => (text.startsWith("//") ? ` ${text}${lineBreak}` : ` ${text}`))
    .join("");
}

/** Where the node starts, with the comments that stand directly above it. Those for the compiler stay at the top of the file. */
export function startWithComments(node: ts.Node): number {
  const { text } = node.getSourceFile();
  let position = node.getStart();
  for (const { pos, end } of (ts.getLeadingCommentRanges(text, node.pos) ?? []).toReversed()) {
    if (/\n\s*\n/.test(text.slice(end, position)) || /^\/\/\/|@(jsx|ts-nocheck)/.test(text.slice(pos, end))) break;
    position = pos;
  }
  return position;
}
