import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import ts from "typescript";
import { applyEdits, extentOf, spanOf, type Edit, type Span } from "../edits/edit.js";
import { declaredIdentifiers } from "../syntax/declarations.js";
import { scriptSpans } from "../workspace/components.js";
import { isEmbeddedScript } from "../workspace/files.js";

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

function isAt({ start, end }: Span, position: number): boolean {
  return start <= position && position <= end;
}

/** The names that a piece of code spells, apart from those of properties. */
function wordsIn(code: string): string[] {
  return (
    code.replace(/\/\/.*|"[^"\n]*"|'[^'\n]*'|`[^`]*`/g, "").match(/(?<![.\p{ID_Continue}$])[\p{ID_Continue}$]+/gu) ?? []
  );
}

export function positionsOf(sourceCode: Readonly<TSESLint.SourceCode>, file: ts.SourceFile): Positions {
  const { text } = sourceCode;
  const isSame = text === file.text;
  const shared = isSame ? [{ start: 0, end: text.length, shift: 0 }] : sharedCode(sourceCode.ast, sourceCode, file);
  // A script in a comment, or in the markup, is not the compiler's.
  const scripts = (isSame || !isEmbeddedScript(file) ? [] : scriptSpans(text)).filter((script) =>
    shared.some(({ start, shift }) => isAt(script, start + shift)),
  );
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
  const translateEdit = (edit: Edit): Edit | undefined => {
    // What is added to the end of the file goes to the end of the last script.
    const isAppended = !isSame && edit.start === edit.end && edit.start === file.text.trimEnd().length;
    const end = text.slice(0, scripts.at(-1)?.end).trimEnd().length;
    const span = isAppended ? { start: end, end } : translate(edit);
    return span && { ...edit, ...span };
  };
  /** The compiler sees all blocks as one, with the parser's stand-ins for type parameters. The component does not. */
  const hiddenFrom = (script: Span): Set<string> => {
    const isInScript = (name: ts.Node): boolean => isAt(script, translate(spanOf(name))?.start ?? -1);
    const names = file.statements.filter((node) => !ts.isImportDeclaration(node)).flatMap(declaredIdentifiers);
    const own = new Set(names.filter(isInScript).map((name) => name.text));
    return new Set(names.map((name) => name.text).filter((name) => !own.has(name) && !name.startsWith("$")));
  };
  const fitsInto = (script: Span, edits: readonly Edit[]): boolean => {
    const hidden = hiddenFrom(script);
    return edits.every(
      (edit) =>
        isAt(script, edit.start) &&
        isAt(script, edit.end) &&
        // A literal of the user's could end the block.
        !edit.text.includes("</script") &&
        !wordsIn(edit.text).some((word) => hidden.has(word)),
    );
  };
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
      const own = edits.flatMap((edit) => (edit.file === file ? (translateEdit(edit) ?? []) : []));
      if (own.length < edits.length) return undefined;
      const extent = extentOf(own);
      const fits = scripts.length === 0 || scripts.some((script) => fitsInto(script, own));
      return fits ? { range: [extent.start, extent.end], text: applyEdits(text, own, extent) } : undefined;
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
