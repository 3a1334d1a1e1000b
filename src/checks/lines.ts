import { indented, type FileStyle } from "../edits/file-style.js";

const LONGEST_CHECK_LINE = 116;

/** `if (condition) statement`, with braces where one line would be too long. */
export function ifLines(condition: string, body: readonly string[], style: FileStyle): string[] {
  const [only] = body;
  if (only === undefined) return [];
  const line = `if (${condition}) ${only}`;
  if (body.length === 1 && line.length <= LONGEST_CHECK_LINE && !only.startsWith("if ")) return [line];
  const head =
    condition.length <= LONGEST_CHECK_LINE
      ? [`if (${condition}) {`]
      : ["if (", ...indented(wrap(condition), style), ") {"];
  return [...head, ...indented(body, style), "}"];
}

/** Breaks code after the commas and operators that are outside its strings and patterns. */
function wrap(code: string): string[] {
  const pieces = code.match(
    /(?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\/\^(?:\\.|[^/\\])*\/|[^])+?(?:, | && | \|\| |$)/g,
  ) ?? [code];
  const lines = [""];
  for (const piece of pieces) {
    const line = lines.pop() ?? "";
    lines.push(
      ...(line !== "" && line.length + piece.length > LONGEST_CHECK_LINE ? [line.trimEnd(), piece] : [line + piece]),
    );
  }
  return lines;
}

export function blockLines(head: string, body: readonly string[], style: FileStyle): string[] {
  return [`${head} {`, ...indented(body, style), "}"];
}
