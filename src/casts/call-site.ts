import ts from "typescript";
import { commentsIn, inlineComments } from "../edits/comments.js";
import { insertAfter, insertBefore, spanOf, type Edit, type Span } from "../edits/edit.js";
import { indentOf, styleOf } from "../edits/file-style.js";
import { quoted } from "../edits/literals.js";
import type { Cast } from "./cast.js";

/**
 * Puts `before` and `after` around the operand, in place of the cast's syntax. The operand's own text is not touched,
 * so casts inside it can be repaired in the same pass. Comments stay, except those in `moved`, which the caller keeps.
 */
export function replaceCast({ node, operand }: Cast, before: string, after: string, moved?: ts.Node): Edit[] {
  if (node === operand) return [...(before ? [insertBefore(node, before)] : []), insertAfter(node, after)];
  const file = node.getSourceFile();
  const style = styleOf(file);
  const { parent } = node;
  const isSimple = before !== "" || ts.isLeftHandSideExpression(operand);
  // `new (f(x))` needs its parentheses, and a line comment after `return` would end the statement.
  const dropsParentheses =
    isSimple &&
    ts.isParenthesizedExpression(parent) &&
    !ts.isNewExpression(parent.parent) &&
    (before !== "" || commentsIn(file, spanOf(parent)).length === 0);
  const outer = spanOf(dropsParentheses ? parent : node);
  // A comma expression would become two arguments.
  const isList = ts.isBinaryExpression(operand) && operand.operatorToken.kind === ts.SyntaxKind.CommaToken;
  const inner = spanOf(
    isList || !isSimple ? (ts.isParenthesizedExpression(operand.parent) ? operand.parent : operand) : operand,
  );
  const lineBreak = style.newline + indentOf(node) + style.indent;
  const kept = (span: Span): string => {
    const parts =
      moved && span.start <= moved.getStart() && moved.end <= span.end
        ? [
            { start: span.start, end: moved.getStart() },
            { start: moved.end, end: span.end },
          ]
        : [span];
    return parts.map((part) => inlineComments(file, part, lineBreak)).join("");
  };
  const head = { start: outer.start, end: inner.start };
  const tail = { start: inner.end, end: outer.end };
  const leading = commentsIn(file, head).length > 0 ? kept(head).replace(/^ /, "").replace(/\*\/$/, "*/ ") : "";
  const gap = /[\w$]/.test(file.text.charAt(outer.start - 1)) ? " " : "";
  const tailGap = after === "" && /[\w$]/.test(file.text.charAt(outer.end)) ? " " : "";
  return [
    { file, ...head, text: gap + before + leading },
    { file, ...tail, text: kept(tail) + after + tailGap },
  ];
}

export function callCheck(cast: Cast, functionName: string, path?: string, moved?: ts.Node): Edit[] {
  const rest = path === undefined ? ")" : `, ${quoted(path, styleOf(cast.node.getSourceFile()))})`;
  if (!cast.isPromised) return replaceCast(cast, `${functionName}(`, rest, moved);
  const callback = path === undefined ? functionName : `(value) => ${functionName}(value${rest}`;
  return replaceCast(cast, "", `.then(${callback})`, moved);
}
