import ts from "typescript";
import type { CheckCall, Claim } from "../../../analysis/outside/claim.js";
import { commentsIn, inlineComments } from "../../../edits/comments.js";
import { insertAfter, insertBefore, replace, spanOf, type Edit, type Span } from "../../../edits/edit.js";
import { indentOf, styleOf } from "../../../edits/file-style.js";
import { quoted } from "../../../edits/literals.js";
import { separateFromNextLine } from "../../../edits/semicolons.js";
import { awaitOf, withParentheses } from "../../../syntax/expressions.js";
import type { CheckFunction } from "./check-functions.js";

const NEEDS_PARENTHESES = /^([{\d]|(function|class|async|let)\b|new [^(]*$)/;

/**
 * Puts `before` and `after` around the operand, in place of the cast's syntax. The operand's own text is not touched,
 * so casts inside it can be repaired in the same pass. Comments stay, except those in `moved`, which the caller keeps.
 */
export function replaceCast({ node, operand }: Claim, before: string, after: string, moved?: ts.Node): Edit[] {
  if (node === operand) return wrapValue(node, { before, after });
  const file = node.getSourceFile();
  const style = styleOf(file);
  const { parent } = node;
  // Without its parentheses, `{` could begin a block, `?.` could guard more, and `1.` is a number.
  const isSimple =
    before !== "" ||
    (ts.isLeftHandSideExpression(operand) &&
      !NEEDS_PARENTHESES.test(operand.getText()) &&
      !(ts.isOptionalChain(operand) && isContinued(node)));
  // `new (f(x))` needs its parentheses, and a line comment after `return` would end the statement.
  const dropsParentheses =
    isSimple &&
    ts.isParenthesizedExpression(parent) &&
    !ts.isNewExpression(parent.parent) &&
    (before !== "" || commentsIn(file, spanOf(parent)).length === 0);
  const outer = spanOf(dropsParentheses ? parent : node);
  // A comma expression would become two arguments.
  const isList = ts.isBinaryExpression(operand) && operand.operatorToken.kind === ts.SyntaxKind.CommaToken;
  const keepsOwn = isList || (!isSimple && (after !== "" || !ts.isParenthesizedExpression(parent)));
  const inner = spanOf(keepsOwn && ts.isParenthesizedExpression(operand.parent) ? operand.parent : operand);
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
  const isBare = before === "" && inner.start === operand.getStart() && outer.start < inner.start;
  const [open, close] = isBare && wouldOpenStatement(operand, node) ? ["(", ")"] : ["", ""];
  return [
    { file, ...head, text: gap + before + open + leading },
    ...separateFromNextLine(node),
    { file, ...tail, text: close + kept(tail) + after + tailGap },
  ];
}

/** Whether only the `<T>` before it keeps the operand from being read as a block or a declaration. */
function wouldOpenStatement(operand: ts.Expression, cast: ts.Expression): boolean {
  let first: ts.Node = cast;
  while (ts.isExpression(first.parent) && first.parent.getStart() === cast.getStart()) first = first.parent;
  const { parent } = first;
  if (ts.isArrowFunction(parent)) return operand.getText().startsWith("{");
  const opensStatement = ts.isExpressionStatement(parent) || ts.isExportAssignment(parent);
  return opensStatement && /^(\{|(function|class|async)\b)/.test(operand.getText());
}

function isContinued(node: ts.Expression): boolean {
  const value = withParentheses(node);
  const { parent } = value;
  const isGuarded = ts.isOptionalChain(parent);
  return !isGuarded && ts.isLeftHandSideExpression(parent) && parent.getStart() === value.getStart();
}

export function callCheck(cast: Claim, { name, path, movesType }: CheckFunction, needed?: string): Edit[] {
  const rest = path === undefined ? ")" : `, ${quoted(path, styleOf(cast.node.getSourceFile()))})`;
  const moved = movesType ? cast.typeNode : undefined;
  const awaited = cast.isPromised ? awaitOf(cast.node) : undefined;
  const call =
    cast.isPromised && !awaited
      ? { before: "", after: `.then(${path === undefined ? name : `(value) => ${name}(value${rest}`})` }
      : { before: `${name}(`, after: rest };
  if (cast.rewrite) return cast.rewrite({ ...call, movesType, needed });
  // A `then` would delay the result by a turn.
  return awaited
    ? [insertBefore(awaited, call.before), ...replaceCast(cast, "", "", moved), insertAfter(awaited, call.after)]
    : replaceCast(cast, call.before, call.after, moved);
}

/** Puts the check around a value that has no cast. */
export function wrapValue(node: ts.Expression, { before, after }: Pick<CheckCall, "before" | "after">): Edit[] {
  if (!ts.isShorthandPropertyAssignment(node.parent))
    return [...(before ? [insertBefore(node, before)] : []), ...separateFromNextLine(node), insertAfter(node, after)];
  const name = node.getText();
  // Spelled out, this key would set the prototype.
  const key = name === "__proto__" ? `[${quoted(name, styleOf(node.getSourceFile()))}]` : name;
  return [replace(node, `${key}: ${before}${name}${after}`)];
}
