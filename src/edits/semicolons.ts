import ts from "typescript";
import { isStatementList } from "../syntax/declarations.js";
import { insert, type Edit } from "./edit.js";
import { styleOf } from "./file-style.js";

/** At the start of a line, these continue the expression on the line above. */
const CONTINUES = /^([([`/<*]|[+-]$)/;

interface Token {
  readonly text: string;
  readonly start: number;
  readonly startsLine: boolean;
}

function tokenAfter({ text, languageVariant }: ts.SourceFile, position: number): Token {
  const scanner = ts.createScanner(ts.ScriptTarget.Latest, true, languageVariant, text, undefined, position);
  scanner.scan();
  return { text: scanner.getTokenText(), start: scanner.getTokenStart(), startsLine: scanner.hasPrecedingLineBreak() };
}

/** Whether the code after the position would continue a statement on the line above that has no semicolon. */
export function wouldRunOn(file: ts.SourceFile, position: number): boolean {
  return CONTINUES.test(tokenAfter(file, position).text);
}

/** What ends a new statement that has a line of its own, above the code after the position. */
export function semicolonAbove(file: ts.SourceFile, position: number): string {
  return wouldRunOn(file, position) ? ";" : styleOf(file).semicolon;
}

/** What ends a new statement that stops at the position, where other code may follow on its line. */
export function semicolonAt(file: ts.SourceFile, position: number): string {
  const { text, startsLine } = tokenAfter(file, position);
  if (startsLine || text === "" || text === "}") return semicolonAbove(file, position);
  return text === ";" ? "" : ";";
}

/**
 * For an expression that loses the type at its end: a type stops a statement where a call would not. The semicolon
 * leads the next line, so that it stays outside whatever other edits put around the expression.
 */
export function separateFromNextLine(expression: ts.Expression): Edit[] {
  const file = expression.getSourceFile();
  const { end } = expression;
  const whole = ts.findAncestor(expression, ({ parent }) => isStatementList(parent) || ts.isClassLike(parent));
  return whole?.end === end && wouldRunOn(file, end) ? [insert(file, tokenAfter(file, end).start, ";")] : [];
}
