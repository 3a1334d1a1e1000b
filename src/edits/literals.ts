import ts from "typescript";
import type { FileStyle } from "./file-style.js";

export type LiteralValue = string | number | bigint | boolean | null | undefined;

const NAMED_ESCAPES = new Map([
  ["\n", "\\n"],
  ["\r", "\\r"],
  ["\t", "\\t"],
  ["\\", "\\\\"],
]);

/** Escapes backslashes, and everything that would end a line or can't be seen or saved as UTF-8. */
export function escapeText(text: string): string {
  return text.replace(
    /[\\\p{Cc}\p{Cs}\u2028\u2029\ufeff]/gu,
    (char) => NAMED_ESCAPES.get(char) ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Uses the other quote where that saves escapes, as Prettier does. */
export function quoted(text: string, { quote }: Pick<FileStyle, "quote">): string {
  const other = quote === '"' ? "'" : '"';
  const mark = text.split(quote).length > text.split(other).length ? other : quote;
  return mark + escapeText(text).replaceAll(mark, `\\${mark}`) + mark;
}

export function literalText(value: LiteralValue, style: Pick<FileStyle, "quote"> = { quote: '"' }): string {
  if (typeof value === "string") return quoted(value, style);
  if (typeof value === "bigint") return `${String(value)}n`;
  return Object.is(value, -0) ? "-0" : String(value);
}

export function isIdentifierName(text: string): boolean {
  for (let index = 0; index < text.length; index++) {
    const fits = index === 0 ? ts.isIdentifierStart : ts.isIdentifierPart;
    if (!fits(text.charCodeAt(index), ts.ScriptTarget.ES2015)) return false;
  }
  return text !== "";
}

export function memberAccess(object: string, key: string, style: Pick<FileStyle, "quote">): string {
  return isIdentifierName(key) ? `${object}.${key}` : `${object}[${quoted(key, style)}]`;
}
