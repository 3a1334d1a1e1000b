import { diffLines } from "diff";
import { applyEdits, insert } from "../edits/edit.js";
import { indentAt, lineStart, startsLine, styleOf } from "../edits/file-style.js";
import { lineDirectivesIn, type LineDirective } from "../edits/line-directives.js";
import { parse } from "./parse.js";

/* A repair can make a line so long that the formatter breaks it, and so parts some of it from its `@ts-expect-error` or the like. */

type Format = (text: string) => Promise<string | undefined>;

/** Formats the text, but for the lines that would lose their directive. */
export async function formatKeepingDirectives(
  fileName: string,
  text: string,
  format: Format,
): Promise<string | undefined> {
  const formatted = await format(text);
  const parted = formatted === undefined ? [] : partedBy(formatted, fileName, text);
  if (formatted === undefined || parted.length === 0) return formatted;
  // With this comment the line also outlasts the project's next run of the formatter.
  const file = parse(fileName, text);
  const requests = parted
    .filter(
      ({ comment, covered }) =>
        comment.text.startsWith("//") && startsLine(file, comment.start) && comment.end <= covered.start,
    )
    .map(({ comment: { start } }) =>
      insert(file, lineStart(file, start), `${indentAt(file, start)}// prettier-ignore${styleOf(file).newline}`),
    );
  const ignoring = await format(applyEdits(text, requests));
  if (ignoring !== undefined && partedBy(ignoring, fileName, text).length === 0) return ignoring;
  const mixed = withOldLines(text, formatted, parted);
  return (await format(mixed)) === formatted && partedBy(mixed, fileName, text).length === 0 ? mixed : text;
}

function partedBy(formatted: string, fileName: string, text: string): LineDirective[] {
  const before = /@ts-|disable-|ignore|NOSONAR/.test(text) ? lineDirectivesIn(parse(fileName, text)) : [];
  const after = before.length > 0 ? lineDirectivesIn(parse(fileName, formatted)) : [];
  const wordsOf = (own: string, { covered }: LineDirective): string =>
    own.slice(covered.start, covered.end).replace(/[^\p{L}\p{N}]/gu, "");
  return before.filter((directive, index) => {
    const moved = after[index];
    return !moved || !wordsOf(formatted, moved).includes(wordsOf(text, directive));
  });
}

/** The formatted text, without the runs of changed lines that touch a covered one. */
function withOldLines(text: string, formatted: string, kept: readonly LineDirective[]): string {
  let [result, position, isKept] = ["", 0, false];
  for (const { added, removed, value } of diffLines(text, formatted)) {
    const [start, end] = [position, added ? position : position + value.length];
    if (!added) isKept = removed && kept.some(({ covered }) => start <= covered.start && covered.start < end);
    if (added ? !isKept : !removed || isKept) result += value;
    position = end;
  }
  return result;
}
