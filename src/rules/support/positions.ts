import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import type { Span } from "../../edits/edit.js";

/** Translates from the compiler's text to ESLint's. They differ for the script blocks of a `.vue` file. */
export interface Positions {
  index(position: number): number;
  location(span: Span): TSESTree.SourceLocation;
  /** Whether both texts are the same in the span, so that an edit of one is an edit of the other. */
  agree(span: Span): boolean;
}

export function positionsOf(sourceCode: Readonly<TSESLint.SourceCode>, file: ts.SourceFile): Positions {
  const anchors =
    sourceCode.text === file.text
      ? []
      : sourceCode.ast.body.flatMap((statement) => {
          const start = sourceCode.parserServices?.esTreeNodeToTSNodeMap?.get(statement).getStart();
          return start === undefined ? [] : [{ start, shift: statement.range[0] - start }];
        });
  const index = (position: number): number => {
    const shift = (anchors.findLast(({ start }) => start <= position) ?? anchors[0])?.shift ?? 0;
    return Math.max(0, Math.min(position + shift, sourceCode.text.length));
  };
  return {
    index,
    location: ({ start, end }) => ({
      start: sourceCode.getLocFromIndex(index(start)),
      end: sourceCode.getLocFromIndex(index(end)),
    }),
    agree: ({ start, end }) => sourceCode.text.slice(index(start), index(end)) === file.text.slice(start, end),
  };
}
