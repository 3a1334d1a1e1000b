import ts from "typescript";
import type { Edit, Span } from "../edits/edit.js";

/* Files that hold both code and a template. A program has just their scripts, each at its own position. */

export function isComponent(fileName: string): boolean {
  return /\.(vue|svelte|astro|mdx)$/.test(fileName);
}

/** Those of Astro and MDX are read only for their imports. */
export const SCRIPTED_EXTENSIONS = ["vue", "svelte"];

export function hasScripts(fileName: string): boolean {
  return SCRIPTED_EXTENSIONS.some((extension) => fileName.endsWith(`.${extension}`));
}

const SCRIPT_BLOCK =
  /<!--[^]*?-->|<svelte:head>[^]*?<\/svelte:head>|(<script\b(?:"[^"]*"|'[^']*'|[^>"'])*>)([^]*?)(?:<\/script>|$)/g;
const FRONT_MATTER = /(?<=^\s*---)[^]*?(?=\n---)/g;
const CODE_SAMPLE = /^[ \t>]*(`{3,}|~{3,})[^`\n]*\n[^]*?(^[ \t>]*\1[`~]*[ \t]*\r?$|$(?![^]))/gm;
const MARKDOWN_MODULE = /^(import|export)\b[^]*?(?=\n[ \t]*\r?\n|$(?![^]))/gm;

export function scriptSpans(text: string): (Span & { readonly tag: string })[] {
  return [...text.matchAll(SCRIPT_BLOCK)].flatMap(({ index, 1: tag, 2: code = "" }) =>
    tag === undefined ? [] : { tag, start: index + tag.length, end: index + tag.length + code.length },
  );
}

function attributeOfScripts(text: string, name: "lang" | "src"): string[] {
  return scriptSpans(text).flatMap(({ tag }) => new RegExp(`\\s${name}=["']?([^\\s"'>]+)`).exec(tag)?.[1] ?? []);
}

export function hasTypeScriptBlock(text: string): boolean {
  return attributeOfScripts(text, "lang").some((language) => /^(tsx?|typescript)$/.test(language));
}

export function hasOuterScript(text: string): boolean {
  return attributeOfScripts(text, "src").length > 0;
}

/** The file's code, with blanks for all else. */
export function codeOf(fileName: string, text: string): string {
  if (!isComponent(fileName)) return text;
  const spansOf = (pattern: RegExp, searched: string): Span[] =>
    [...searched.matchAll(pattern)].map(({ index, 0: part }) => ({ start: index, end: index + part.length }));
  const spans = fileName.endsWith(".mdx")
    ? spansOf(MARKDOWN_MODULE, text.replace(CODE_SAMPLE, blank))
    : [...(fileName.endsWith(".astro") ? spansOf(FRONT_MATTER, text) : []), ...scriptSpans(text)];
  const code = spans.reduce(
    (own, { start, end }) => own.slice(0, start) + text.slice(start, end) + own.slice(end),
    blank(text),
  );
  // The template of `<script src>` sees all that the script exports.
  const outer = fileName.endsWith(".mdx") ? [] : attributeOfScripts(text, "src");
  return code + outer.map((name) => `;export * from ${JSON.stringify(name)};`).join("");
}

function blank(text: string): string {
  return text.replace(/[^\r\n]/g, " ");
}

/** The code as a module, which has the framework's globals, and in Svelte the value `$name` of each store. */
export function scriptTextOf(fileName: string, source: string): string {
  const code = codeOf(fileName, source);
  const isSvelte = fileName.endsWith(".svelte");
  const stores = [...new Set(isSvelte ? code.match(/(?<![\w$.]|\.\.\.)\$[a-z]\w*(?![\w$(<])/gi) : [])]
    .filter((name) => !/^\$(state|derived|props|effect)$/.test(name))
    .map((name) => `declare let ${name}: Parameters<Parameters<(typeof ${name.slice(1)})["subscribe"]>[0]>[0];`);
  const ending =
    scriptKindOf(source) === ts.ScriptKind.JS
      ? ["export {};"]
      : [`import type {} from "${isSvelte ? "svelte" : "vue"}";`, ...stores];
  return [code, ...ending].join("\n");
}

export function scriptKindOf(source: string): ts.ScriptKind {
  if (attributeOfScripts(source, "lang").includes("tsx")) return ts.ScriptKind.TSX;
  return hasTypeScriptBlock(source) ? ts.ScriptKind.TS : ts.ScriptKind.JS;
}

/** How a source file with a component's scripts relates to the component. */
export interface Scripts {
  readonly source: string;
  /** False for the text that ESLint's parser has made, which has other positions. */
  readonly isAligned: boolean;
  /** Nothing for code that the user did not write. */
  readonly inSource: (span: Span) => Span | undefined;
}

const scriptsByFile = new WeakMap<ts.SourceFile, Scripts>();

export function noteScripts(file: ts.SourceFile, scripts: Scripts): void {
  scriptsByFile.set(file, scripts);
}

export function parseScripts(
  fileName: string,
  source: string,
  format: ts.ScriptTarget | ts.CreateSourceFileOptions = ts.ScriptTarget.Latest,
): ts.SourceFile {
  const file = ts.createSourceFile(fileName, scriptTextOf(fileName, source), format, true, scriptKindOf(source));
  const inSource = (span: Span): Span | undefined => (span.end <= source.length ? span : undefined);
  noteScripts(file, { source, isAligned: true, inSource });
  return file;
}

export function scriptsOf(file: ts.SourceFile): Scripts | undefined {
  return scriptsByFile.get(file);
}

/** Whether `parseScripts` has made it. */
export function isAligned(file: ts.SourceFile): boolean {
  return scriptsOf(file)?.isAligned === true;
}

/** The text that the disk has, or will have. */
export function sourceOf(file: ts.SourceFile): string {
  return scriptsOf(file)?.source ?? file.text;
}

/** The edit for that text. What is added to the end of the file goes to the end of the script that each instance runs. */
export function editInSource(edit: Edit): Edit | undefined {
  const scripts = scriptsOf(edit.file);
  if (!scripts) return edit;
  const { source, inSource } = scripts;
  const isAppended = edit.start === edit.end && edit.start === edit.file.text.trimEnd().length;
  const blocks = scriptSpans(source);
  const main = blocks.find(({ tag }) => /\ssetup\b/.test(tag)) ?? blocks.findLast(({ tag }) => !/\bmodule\b/.test(tag));
  const end = source.slice(0, (main ?? blocks.at(-1))?.end).trimEnd().length;
  const span = isAppended ? { start: end, end } : inSource(edit);
  return span && { ...edit, start: span.start, end: span.end };
}
