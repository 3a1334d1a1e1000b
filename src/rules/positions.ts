import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { applyEdits, extentOf, type Edit, type Span } from "../edits/edit.js";
import { editInSource, noteScripts, scriptsOf } from "../workspace/components.js";
import { isEmbeddedScript } from "../workspace/files.js";
import { editOutsideBlock } from "../workspace/script-blocks.js";

/**
 * Translates from the compiler's text to ESLint's. They differ in a component: the parser hands on only the scripts of a
 * `.vue` file, and mixes those of a `.svelte` file with code of its own.
 */
export interface Positions {
  /** Nothing for code that the user did not write. */
  location(span: Span): TSESTree.SourceLocation | undefined;
  /** Nothing unless all the edits are in the user's code, and fit into one script block. */
  fix(edits: readonly Edit[]): TSESLint.RuleFix | undefined;
}

/** Code that both texts have. It is `shift` further on in ESLint's. */
interface Shared extends Span {
  readonly shift: number;
}

export function positionsOf(sourceCode: Readonly<TSESLint.SourceCode>, file: ts.SourceFile): Positions {
  const { text } = sourceCode;
  const isSame = text === file.text;
  const shared = isSame ? [{ start: 0, end: text.length, shift: 0 }] : sharedCode(sourceCode.ast, sourceCode, file);
  /** From the nearest shared code on either side, as long as the texts agree on the way. */
  const translate = ({ start, end }: Span): Span | undefined => {
    const near = [shared.findLast((part) => part.start <= start), shared.find((part) => part.start > start)];
    const anchor = near.find((part) => {
      if (!part) return false;
      const [from, to] = [Math.min(start, part.end), Math.max(end, part.start)];
      return (
        (part.start <= start && end <= part.end) ||
        file.text.slice(from, to) === text.slice(from + part.shift, to + part.shift)
      );
    });
    return anchor && { start: start + anchor.shift, end: end + anchor.shift };
  };
  if (isEmbeddedScript(file) && !isSame) noteScripts(file, { source: text, isAligned: false, inSource: translate });
  return {
    location(span) {
      const [first, whole] = [
        translate({ start: span.start, end: Math.min(span.start + 1, span.end) }),
        translate(span),
      ];
      return (
        first && {
          start: sourceCode.getLocFromIndex(first.start),
          end: sourceCode.getLocFromIndex((whole ?? first).end),
        }
      );
    },
    fix(edits) {
      const inText = (edit: Edit): Edit | undefined => {
        const span = scriptsOf(file) ? editInSource(edit) : translate(edit);
        return span && { ...edit, ...span };
      };
      const own = edits.flatMap((edit) => (edit.file === file ? (inText(edit) ?? []) : []));
      if (own.length < edits.length || editOutsideBlock(edits)) return undefined;
      const extent = extentOf(own);
      return { range: [extent.start, extent.end], text: applyEdits(text, own, extent) };
    },
  };
}

/** The outermost nodes whose text is the same for both, in the compiler's order. */
function sharedCode(root: TSESTree.Node, sourceCode: Readonly<TSESLint.SourceCode>, file: ts.SourceFile): Shared[] {
  const found: Shared[] = [];
  const visit = (node: TSESTree.Node): void => {
    const same: ts.Node | undefined = sourceCode.parserServices?.esTreeNodeToTSNodeMap?.get(node);
    const start = node === root ? undefined : same?.getStart();
    const own = sourceCode.text.slice(...node.range);
    if (start !== undefined && file.text.startsWith(own, start)) {
      found.push({ start, end: start + own.length, shift: node.range[0] - start });
      return;
    }
    const keys = sourceCode.visitorKeys[node.type] ?? [];
    const children = Object.entries(node).flatMap(([key, value]: [string, unknown]) =>
      keys.includes(key) ? [value].flat() : [],
    );
    children.filter(isNode).forEach(visit);
  };
  visit(root);
  return found.sort((a, b) => a.start - b.start);
}

function isNode(value: unknown): value is TSESTree.Node {
  return typeof value === "object" && value !== null && "type" in value && "range" in value && "loc" in value;
}
