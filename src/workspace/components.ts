import type { Span } from "../edits/edit.js";

/* Files of which the compiler sees a part at most, because the rest is a template. */

export function isComponent(fileName: string): boolean {
  return /\.(vue|svelte|astro|mdx)$/.test(fileName);
}

const SCRIPT_BLOCK = /(?<=<script\b(?:"[^"]*"|'[^']*'|[^>"'])*>)[^]*?(?=<\/script>)/g;
const FRONT_MATTER = /(?<=^\s*---)[^]*?(?=\n---)/g;
const CODE_SAMPLE = /^[ \t>]*(`{3,}|~{3,})[^`\n]*\n[^]*?(^[ \t>]*\1[`~]*[ \t]*\r?$|$(?![^]))/gm;
const MARKDOWN_MODULE = /^(import|export)\b[^]*?(?=\n[ \t]*\r?\n|$(?![^]))/gm;

export function scriptSpans(text: string): Span[] {
  return [...text.matchAll(SCRIPT_BLOCK)].map(({ index, 0: code }) => ({ start: index, end: index + code.length }));
}

export function hasTypeScriptBlock(text: string): boolean {
  return /<script\b(?:"[^"]*"|'[^']*'|[^>"'])*?\slang=["']?(tsx?|typescript)\b/.test(text);
}

/** The file's code, with blanks for all else, so that every line keeps its number. */
export function codeOf(fileName: string, text: string): string {
  if (!isComponent(fileName)) return text;
  const isMarkdown = fileName.endsWith(".mdx");
  const searched = isMarkdown ? text.replace(CODE_SAMPLE, blank) : text;
  const patterns = isMarkdown
    ? [MARKDOWN_MODULE]
    : fileName.endsWith(".astro")
      ? [FRONT_MATTER, SCRIPT_BLOCK]
      : [SCRIPT_BLOCK];
  let code = blank(text);
  for (const { index, 0: part } of patterns.flatMap((pattern) => [...searched.matchAll(pattern)]))
    code = code.slice(0, index) + part + code.slice(index + part.length);
  // The template of `<script src>` sees all that the script exports.
  const source = isMarkdown ? undefined : /<script\b[^>]*\ssrc=("[^"]*"|'[^']*')/.exec(text)?.[1];
  return source === undefined ? code : `export * from ${source};${code}`;
}

function blank(text: string): string {
  return text.replace(/[^\n]/g, " ");
}
