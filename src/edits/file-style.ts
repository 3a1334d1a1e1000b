import ts from "typescript";
import { memoize } from "../collections.js";
import { hasParserHelper } from "../syntax/parser-code.js";
import { walk } from "../syntax/walk.js";

export interface FileStyle {
  /** One level of indentation. */
  readonly indent: string;
  readonly quote: '"' | "'";
  readonly semicolon: ";" | "";
  readonly newline: "\n" | "\r\n";
}

/** Enough votes to tell a style, without walking all of a huge file. */
const ENOUGH_VOTES = 200;

export const styleOf = memoize((file: ts.SourceFile): FileStyle => {
  const { text } = file;
  const quotes: string[] = [];
  const semicolons: string[] = [];
  const indents: string[] = [];
  walk(file, (node) => {
    if (quotes.length > ENOUGH_VOTES && indents.length > ENOUGH_VOTES) return "skip";
    if (node.parent === file && hasParserHelper(node.getText(), file)) return "skip";
    if (ts.isStringLiteral(node) && !ts.isJsxAttribute(node.parent)) quotes.push(text.charAt(node.end - 1));
    if (takesSemicolon(node)) semicolons.push(text[node.end - 1] === ";" ? ";" : "");
    const first = firstItem(node);
    if (first && startsLine(file, first.getStart(file))) {
      const step = indentAt(file, first.getStart(file)).slice(indentAt(file, node.getStart(file)).length);
      if (step) indents.push(step);
    }
    return undefined;
  });
  return {
    indent: commonest(indents) ?? /^(\t| {2,4})[^\s*]/m.exec(text)?.[1] ?? "  ",
    quote: commonest(quotes) === "'" ? "'" : '"',
    semicolon: commonest(semicolons) === "" ? "" : ";",
    newline: text.split("\r\n").length * 2 > text.split("\n").length + 1 ? "\r\n" : "\n",
  };
});

function takesSemicolon(node: ts.Node): boolean {
  return (
    ts.isExpressionStatement(node) ||
    ts.isVariableStatement(node) ||
    ts.isReturnStatement(node) ||
    ts.isImportDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    (ts.isPropertySignature(node) &&
      ts.isInterfaceDeclaration(node.parent) &&
      startsLine(node.getSourceFile(), node.getStart()))
  );
}

function firstItem(node: ts.Node): ts.Node | undefined {
  if (ts.isBlock(node) || ts.isModuleBlock(node)) return node.statements[0];
  const hasMembers =
    ts.isInterfaceDeclaration(node) || ts.isTypeLiteralNode(node) || ts.isEnumDeclaration(node) || ts.isClassLike(node);
  return hasMembers ? node.members[0] : undefined;
}

function commonest(votes: readonly string[]): string | undefined {
  const counts = new Map<string, number>();
  for (const vote of votes) counts.set(vote, (counts.get(vote) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

export function lineStart(file: ts.SourceFile, position: number): number {
  return position === 0 ? 0 : file.text.lastIndexOf("\n", position - 1) + 1;
}

/** The indentation of the line that holds the position. */
export function indentAt(file: ts.SourceFile, position: number): string {
  return /^[ \t]*/.exec(file.text.slice(lineStart(file, position), position))?.[0] ?? "";
}

export function indentOf(node: ts.Node): string {
  return indentAt(node.getSourceFile(), node.getStart());
}

export function startsLine(file: ts.SourceFile, position: number): boolean {
  return file.text.slice(lineStart(file, position), position).trim() === "";
}

/** Each line after a line break and the indentation, ready to follow the end of an existing line. */
export function onNewLines(lines: readonly string[], indent: string, style: FileStyle): string {
  return lines.map((line) => style.newline + (line && indent + line)).join("");
}

export function indented(lines: readonly string[], style: FileStyle): string[] {
  return lines.map((line) => line && style.indent + line);
}

/** The text's lines, without the indentation of the place that it comes from. */
export function unindented(text: string, indent: string): string[] {
  return text.split(/\r?\n/).map((line) => (line.startsWith(indent) ? line.slice(indent.length) : line));
}
