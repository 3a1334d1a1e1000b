import { indented, type FileStyle } from "../edits/file-style.js";
import { isIdentifierName, quoted } from "../edits/literals.js";

/** An expression that goes on one line where it fits, and else has a line for each of its items. */
export interface Code {
  readonly before: string;
  readonly items: readonly Code[];
  readonly after: string;
}

const LONGEST_LINE = 100;
const MOST_FIELDS_IN_LINE = 3;

export function plain(text: string): Code {
  return { before: text, items: [], after: "" };
}

export function around(before: string, code: Code, after = ""): Code {
  return { ...code, before: before + code.before, after: code.after + after };
}

export function objectOf(fields: readonly (readonly [key: string, value: Code])[], style: FileStyle): Code {
  // In an object literal, a plain `__proto__` key sets the prototype.
  const keyOf = (key: string): string =>
    key === "__proto__" ? `[${quoted(key, style)}]` : isIdentifierName(key) ? key : quoted(key, style);
  return { before: "{", items: fields.map(([key, value]) => around(`${keyOf(key)}: `, value)), after: "}" };
}

export function listOf(items: readonly Code[]): Code {
  return { before: "[", items, after: "]" };
}

export function callOf(name: string, items: readonly Code[]): Code {
  const [only] = items;
  return only && items.length === 1 ? around(`${name}(`, only, ")") : { before: `${name}(`, items, after: ")" };
}

/** `depth` is how far the first line is indented. */
export function linesOf(code: Code, style: FileStyle, depth: number): string[] {
  const line = inOneLine(code);
  const fits = line.length + depth * style.indent.length <= LONGEST_LINE && !hasManyFields(code);
  if (fits || code.items.length === 0) return [line];
  const inner = code.items.flatMap((item) => linesOf(around("", item, ","), style, depth + 1));
  return [code.before, ...indented(inner, style), code.after];
}

export function inOneLine({ before, items, after }: Code): string {
  const space = items.length > 0 && before.endsWith("{") ? " " : "";
  return before + space + items.map(inOneLine).join(", ") + space + after;
}

function hasManyFields({ before, items }: Code): boolean {
  return (before.endsWith("{") && items.length > MOST_FIELDS_IN_LINE) || items.some(hasManyFields);
}

export function blockLines(head: string, body: readonly string[], style: FileStyle): string[] {
  return [`${head} {`, ...indented(body, style), "}"];
}
