import ts from "typescript";
import { afterTrailingComments, commentsIn, inlineComments } from "../edits/comments.js";
import { insert, insertAfter, replace, spanOf, type Edit } from "../edits/edit.js";
import { indented, indentOf, onNewLines, startsLine, styleOf, type FileStyle } from "../edits/file-style.js";
import { literalText, quoted } from "../edits/literals.js";
import { wordsOf } from "../edits/names.js";
import { hasModifier } from "../syntax/declarations.js";
import { referencePath } from "../syntax/expressions.js";
import { findAll } from "../syntax/walk.js";
import { referencedSymbol } from "../types/symbols.js";
import type { Member } from "./values.js";

/** Edits the declaration in place, so that its comments and layout stay. `memberTypes` get a types-only namespace. */
export function rewriteDeclaration(
  declaration: ts.EnumDeclaration,
  members: readonly Member[],
  { needsType, memberTypes }: { readonly needsType: boolean; readonly memberTypes: readonly string[] },
  checker: ts.TypeChecker,
): Edit[] {
  const file = declaration.getSourceFile();
  const style = styleOf(file);
  const indent = indentOf(declaration);
  const name = declaration.name.getText();
  const exportModifier = declaration.modifiers?.find(({ kind }) => kind === ts.SyntaxKind.ExportKeyword);
  const prefix = hasModifier(declaration, ts.SyntaxKind.ExportKeyword) ? "export " : "";
  const head = { start: exportModifier?.getStart() ?? declaration.getStart(), end: declaration.name.end };

  // These tags act on one declaration each.
  const leading = file.text.slice(declaration.pos, declaration.getStart());
  const tags = ["@internal", "@deprecated"].filter((tag) => leading.includes(tag));
  const doc = tags.length > 0 ? [`/** ${tags.join(" ")} */`] : [];
  const alias = `${prefix}type ${name} = (typeof ${name})[keyof typeof ${name}]${style.semicolon}`;
  const lines = needsType ? [...doc, alias] : [];
  if (memberTypes.length > 0) {
    // Inside its namespace, `typeof E.A` would draw `no-unnecessary-qualifier`.
    const aliases = memberTypes.map(
      (member) => `export type ${member} = (typeof ${name})[${quoted(member, style)}]${style.semicolon}`,
    );
    lines.push(...doc, `${prefix}declare namespace ${name} {`, ...indented(aliases, style), "}");
  }
  const end = file.text[declaration.end] === ";" ? declaration.end + 1 : declaration.end;
  const lineEnd = afterTrailingComments(file, end);
  const rest = file.text.slice(lineEnd, lineEnd + 200);
  // The enum ended with a brace. What follows must not run on from the type alias.
  const separator = !/^[ \t]*(\r?\n|$)/.test(rest) ? style.newline + indent : "";
  const isInline = separator !== "" && style.semicolon === ";" && !startsLine(file, declaration.getStart());
  return [
    { file, ...head, text: `${prefix}const${inlineComments(file, head, style.newline + indent)} ${name} =` },
    ...members.flatMap((member) => rewriteMember(member, style, checker)),
    {
      file,
      start: declaration.end - 1,
      end,
      text: `} as const${needsType ? style.semicolon : endOfStatement(declaration, end)}`,
    },
    ...(needsType
      ? [insert(file, lineEnd, isInline ? ` ${lines.join(" ")}` : onNewLines(lines, indent, style) + separator)]
      : []),
  ];
}

/** The enum ended with a brace. What follows must not run on from the statement that replaces it. */
function endOfStatement(declaration: ts.EnumDeclaration, end: number): string {
  const file = declaration.getSourceFile();
  const next = declaration.parent.forEachChild((sibling) => (sibling.getStart() >= end ? sibling : undefined));
  const mayRunOn =
    next !== undefined &&
    next !== file.endOfFileToken &&
    (!startsLine(file, next.getStart()) || !/^[\w@{]/.test(next.getText()));
  return mayRunOn ? ";" : styleOf(file).semicolon;
}

/** For an enum that is only used as a type. A member's name stays as a comment, unless its value says the same. */
export function rewriteAsUnion(declaration: ts.EnumDeclaration, members: readonly Member[]): Edit[] {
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
    const last = index === members.length - 1 ? endOfStatement(declaration, end) : "";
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

function rewriteMember({ node, name, value }: Member, style: FileStyle, checker: ts.TypeChecker): Edit[] {
  const file = node.getSourceFile();
  const { initializer } = node;
  // In an object literal, a plain `__proto__` key sets the prototype.
  const key = name === "__proto__" ? [replace(node.name, `[${quoted(name, style)}]`)] : [];
  if (!initializer) return [...key, insertAfter(node.name, `: ${literalText(value, style)}`)];
  const gap = { start: node.name.end, end: initializer.getStart() };
  const lineBreak = style.newline + indentOf(node) + style.indent;
  const comments = inlineComments(file, gap, lineBreak);
  const edits = [...key, { file, ...gap, text: `:${comments}${comments.endsWith(lineBreak) ? "" : " "}` }];
  if (keepsItsType(initializer, node.parent, checker)) return edits;
  // An expression would have the type `number` or `string`. Its value goes in, and the expression stays as a comment.
  const source = initializer.getText().replace(/\s*\n\s*/g, " ");
  const hasComments = commentsIn(file, spanOf(initializer)).length > 0;
  const note = hasComments
    ? inlineComments(file, spanOf(initializer), lineBreak)
    : source.includes("*/")
      ? ""
      : ` /* ${source} */`;
  return [...edits, replace(initializer, literalText(value, style) + note)];
}

/** A literal, or the plain name of a constant outside the enum. */
function keepsItsType(initializer: ts.Expression, owner: ts.EnumDeclaration, checker: ts.TypeChecker): boolean {
  if (ts.isStringLiteralLike(initializer) || ts.isNumericLiteral(initializer)) return true;
  if (ts.isPrefixUnaryExpression(initializer)) {
    return (
      initializer.operator === ts.SyntaxKind.MinusToken &&
      ts.isNumericLiteral(initializer.operand) &&
      initializer.operand.text !== "0"
    );
  }
  if (!referencePath(initializer) || !checker.getTypeAtLocation(initializer).isLiteral()) return false;
  return findAll(initializer, ts.isIdentifier).every((name) => {
    const source = referencedSymbol(name, checker)?.valueDeclaration;
    return source !== undefined && source.end <= owner.pos;
  });
}
