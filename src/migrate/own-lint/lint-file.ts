import path from "node:path";
import { Linter } from "eslint";
import type ts from "typescript";
import type { Edit } from "../../edits/edit.js";
import { isAligned, sourceOf } from "../../workspace/components.js";
import { Failure } from "../failure.js";
import { field, fieldsOf } from "../fields.js";
import { isInside } from "../file-names.js";
import type { OtherRules } from "../lint-config.js";
import type { Snapshot } from "../source-texts.js";
import { withResolver, withUnsavedFiles } from "./unsaved-files.js";

/** What one of the project's other rules says. */
export interface Report {
  readonly rule: string;
  readonly message: string;
  readonly position: number;
  readonly line: number;
  readonly lineText: string;
  readonly fix: Omit<Edit, "file"> | undefined;
}

/** ESLint's own report has no rule. */
export const UNUSED_DIRECTIVE = "reportUnusedDisableDirectives";

/** The compiler has found each import, and these may look for a new file in ways that only the disk can answer. */
const LOOKS_FOR_FILES = /\/(no-unresolved|no-missing-import|no-missing-require)$/;

/** Lints the file as the program has it. `texts` are those that differ from the disk. It throws where ESLint fails. */
export function lintFile(
  file: ts.SourceFile,
  program: ts.Program,
  { config, prefix }: OtherRules,
  texts: Snapshot,
  cwd: string,
  skipped: ReadonlySet<string>,
): Report[] {
  const filename = path.resolve(file.fileName);
  const languageOptions = fieldsOf(config, "languageOptions");
  // A component's parser cuts out the scripts in its own way, so it keeps its own program.
  const parser = isAligned(file) ? languageOptions.parser : withProgram(languageOptions.parser, filename, program);
  const entry: object = {
    files: [`**/*${path.extname(filename)}`],
    // "@" has ESLint's own rules, perhaps those of another copy.
    plugins: Object.fromEntries(Object.entries(fieldsOf(config, "plugins")).filter(([name]) => name !== "@")),
    rules: fieldsOf(config, "rules"),
    linterOptions: fieldsOf(config, "linterOptions"),
    languageOptions: { ...languageOptions, parser },
    settings: withResolver(fieldsOf(config, "settings"), texts, program),
  };
  const options = {
    filename,
    ruleFilter: ({ ruleId }: { ruleId: string }) =>
      !ruleId.startsWith(`${prefix}/`) && !LOOKS_FOR_FILES.test(ruleId) && !skipped.has(ruleId),
  };
  const linter = new Linter({ cwd: isInside(filename, cwd) ? cwd : path.dirname(filename) });
  const messages = withUnsavedFiles(texts, () => linter.verify(sourceOf(file), entry, options));
  const fatal = messages.find((message) => message.fatal);
  if (fatal) throw new Failure(fatal.message);
  const starts = file.getLineStarts();
  return messages.map(({ ruleId, message, line, column, fix }) => {
    const start = starts[line - 1] ?? 0;
    return {
      rule: ruleId ?? UNUSED_DIRECTIVE,
      message,
      position: start + Math.max(column - 1, 0),
      line,
      lineText: sourceOf(file).slice(start, starts[line]).trim(),
      fix: fix && { start: fix.range[0], end: fix.range[1], text: fix.text },
    };
  });
}

/** The parser would make a program of its own, from the disk. In the options, the program would also reach rules that parse other files. */
function withProgram(parser: unknown, filename: string, program: ts.Program): unknown {
  const parse = field(parser, "parseForESLint");
  if (typeof parse !== "function") return parser;
  const parseForESLint = (text: string, options: unknown): unknown => {
    const { project, projectService, programs, filePath, ...others } = fieldsOf(options);
    const isTyped = filePath === filename && [project, projectService, programs].some(Boolean);
    return Reflect.apply(parse, parser, [text, { ...others, filePath, ...(isTyped && { programs: [program] }) }]);
  };
  return { meta: field(parser, "meta"), parseForESLint };
}
