import ts from "typescript";
import { commentsIn } from "../edits/comments.js";
import { applyEdits, spanOf } from "../edits/edit.js";
import { indented, indentOf, unindented, type FileStyle } from "../edits/file-style.js";
import { findAll } from "../syntax/walk.js";

/** An inline type gets an alias, so that it is written once and stays the user's to edit. */
export function needsAlias(node: ts.TypeNode): boolean {
  return (
    findAll(node, (inner) => ts.isTypeLiteralNode(inner) || ts.isMappedTypeNode(inner)).length > 0 ||
    /\n|.{60}/.test(textOnOneLine(node))
  );
}

/** Joins a type that a formatter broke up. Line breaks stay where they may be part of a template, or end a comment. */
export function textOnOneLine(node: ts.TypeNode): string {
  const text = textWithoutComments(node);
  if (text.includes("`") || text !== node.getText()) return text;
  return text
    .replace(/(?<=[<([])\s*\n\s*|,?\s*\n\s*(?=[>)\]])/g, "")
    .replace(/\s*\n\s*/g, " ")
    .replace(/^\| /, "");
}

export function textWithoutComments(node: ts.Node): string {
  const file = node.getSourceFile();
  const removals = commentsIn(file, spanOf(node)).map(({ start, end }) => ({
    file,
    start,
    end: file.text[end] === " " ? end + 1 : end,
    text: "",
  }));
  return applyEdits(file.text, removals, spanOf(node));
}

/** The declaration of an alias for the type, with its layout and comments. */
export function aliasLines(name: string, node: ts.TypeNode, style: FileStyle): string[] {
  const text = node.getText() + style.semicolon;
  // Spaces inside a template literal type are part of it.
  const [first = "", ...rest] = text.includes("`") ? [text] : unindented(text, indentOf(node));
  return /^[|&]/.test(first) && rest.length > 0
    ? [`type ${name} =`, ...indented([first, ...rest], style)]
    : [`type ${name} = ${first}`, ...rest];
}
