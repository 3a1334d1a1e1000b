import type ts from "typescript";
import { inlineComments } from "../../edits/comments.js";
import type { Edit } from "../../edits/edit.js";
import { indentOf, startsLine, styleOf } from "../../edits/file-style.js";
import { literalText } from "../../edits/literals.js";
import { wordsOf } from "../../edits/names.js";
import { semicolonAt } from "../../edits/semicolons.js";
import type { ValuedMember } from "./values.js";

/** For an enum that is only used as a type. A member's name stays as a comment, unless its value says the same. */
export function rewriteAsUnion(declaration: ts.EnumDeclaration, members: readonly ValuedMember[]): Edit[] {
  const file = declaration.getSourceFile();
  const style = styleOf(file);
  const indent = indentOf(declaration);
  const end = file.text[declaration.end] === ";" ? declaration.end + 1 : declaration.end;
  const isOnOneLine = !declaration.getText().includes("\n");
  const lineBreak = style.newline + indent + style.indent;
  const head = { start: declaration.getStart(), end: declaration.members.pos };
  const edits = members.map(({ node, name, value }, index): Edit => {
    const next =
      members[index + 1]?.node.pos ?? (declaration.members.hasTrailingComma ? declaration.members.end : node.end);
    const span = { start: node.getStart(), end: next };
    const isSame = wordsOf(name).join("") === wordsOf(String(value)).join("");
    const note = isSame || name.includes("*/") ? "" : ` /* ${name} */`;
    const bar = index === 0 && !startsLine(file, span.start) ? "" : "| ";
    const last = index === members.length - 1 ? semicolonAt(file, end) : "";
    return {
      file,
      ...span,
      text: bar + literalText(value, style) + note + last + inlineComments(file, span, lineBreak),
    };
  });
  const tail = { start: edits.at(-1)?.end ?? head.end, end };
  const comments = file.text.slice(tail.start, declaration.end - 1).trimEnd();
  const closesComment = !isOnOneLine && comments !== "" && !/^[ \t]*(\r?\n|$)/.test(file.text.slice(end, end + 200));
  return [
    {
      file,
      ...head,
      text: `type${inlineComments(file, head, lineBreak)} ${declaration.name.getText()} =${/\s/.test(file.text.charAt(head.end)) ? "" : " "}`,
    },
    ...edits,
    { file, ...tail, text: comments + (closesComment ? style.newline + indent : "") },
  ];
}
