import { Linter, type ESLint, type Rule } from "eslint";
import ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import { commentsIn } from "../edits/comments.js";
import { finders } from "../engine/finders/index.js";

/*
 * What a file's comments make of its rules. ESLint itself reads them: it lints the file with stand-ins for the rules,
 * which report their options at a given position, and with a parser that hands it only the comments.
 */

export interface ConfiguredRules {
  /** What the config calls the plugin. */
  readonly prefix: string;
  /** By their full names, each with its severity and options. */
  readonly rules: Linter.RulesRecord;
  readonly readsComments: boolean;
}

export interface RuleAnswer {
  readonly name: string;
  readonly options: unknown;
  /** False where a comment disables the rule at the position. */
  readonly isReported: boolean;
}

/** ESLint documents this method, but its types lack it. */
const linter: Linter & { getSuppressedMessages?(): Linter.LintMessage[] } = new Linter();

const standIns: ESLint.Plugin = {
  rules: Object.fromEntries(
    Object.entries(finders).map(([name, { meta }]): [string, Rule.RuleModule] => [
      name,
      {
        meta: { schema: meta.schema, defaultOptions: meta.defaultOptions },
        create: (context) => ({
          Program(): void {
            const loc = context.sourceCode.getLocFromIndex(Number(context.settings.position));
            context.report({ loc, message: JSON.stringify(context.options[0] ?? {}) });
          },
        }),
      },
    ]),
  ),
};

const withoutComments = new Map<string, readonly RuleAnswer[]>();

/** The rules that run on the file. */
export function rulesAt(file: ts.SourceFile, position: number, config: ConfiguredRules): readonly RuleAnswer[] {
  if (config.readsComments && file.text.includes("eslint")) return probe(file, position, config);
  return getOrCreate(withoutComments, JSON.stringify(config), () => probe(file, position, config));
}

function probe(file: ts.SourceFile, position: number, { prefix, rules, readsComments }: ConfiguredRules): RuleAnswer[] {
  const reported = linter.verify(
    file.text,
    {
      plugins: { [prefix]: standIns },
      languageOptions: { parser: parserFor(file) },
      settings: { position },
      rules,
    },
    { allowInlineConfig: readsComments },
  );
  // ESLint's own complaints about a comment come under the rule's name too, as sentences.
  return [...reported, ...(linter.getSuppressedMessages?.() ?? [])].flatMap((report) => {
    if (!report.ruleId?.startsWith(`${prefix}/`) || !report.message.startsWith("{")) return [];
    const options: unknown = JSON.parse(report.message);
    return [{ name: report.ruleId.slice(prefix.length + 1), options, isReported: reported.includes(report) }];
  });
}

const parserFor = memoize((file: ts.SourceFile): Linter.Parser => {
  const pointAt = (position: number): object => {
    const { line, character } = ts.getLineAndCharacterOfPosition(file, position);
    return { line: line + 1, column: character };
  };
  const between = (start: number, end: number): object => ({
    range: [start, end],
    loc: { start: pointAt(start), end: pointAt(end) },
  });
  const comments = commentsIn(file, { start: 0, end: file.end })
    .filter(({ text }) => text.includes("eslint"))
    .map(({ text, start, end }) => ({
      ...between(start, end),
      ...(text.startsWith("//") ? { type: "Line", value: text.slice(2) } : { type: "Block", value: text.slice(2, -2) }),
    }));
  return {
    parse: () => ({ type: "Program", sourceType: "module", body: [], tokens: [], comments, ...between(0, file.end) }),
  };
});
