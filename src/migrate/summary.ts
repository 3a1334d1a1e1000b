import path from "node:path";
import { compareText, groupBy, uniqueBy } from "../collections.js";
import { spanOf } from "../edits/edit.js";
import { placeAt, type Refusal } from "../edits/refusal.js";
import { explainRefusal, relativeName } from "../engine/explain.js";
import { finders } from "../engine/finders/index.js";
import { namesAround } from "../syntax/declarations.js";
import type { Invocation } from "./arguments.js";
import type { LintConfig } from "./lint-config.js";
import type { OpenFinding, Repair } from "./repair-pass.js";
import type { FileChange } from "./source-texts.js";
import { SUPPRESSIONS } from "./suppressions.js";
import { zodNotes } from "./zod-note.js";

/** A finding that is left for a person. */
export interface Left {
  readonly rule: string;
  readonly file: string;
  readonly line: number;
  readonly cause: string;
  readonly message: string;
}

/** A changed declaration that the users of a package can reach. */
export interface Published {
  readonly rule: string;
  readonly file: string;
  readonly name: string;
}

export interface Outcome {
  readonly changes: readonly FileChange[];
  /** The rule of each repair. */
  readonly repaired: readonly string[];
  readonly published: readonly Published[];
  readonly caveats: readonly (readonly [text: string, subject: string])[];
  readonly left: readonly Left[];
  /** Why steps that answer no finding, such as sharing checks, were taken back. */
  readonly untidy: readonly Refusal[];
  /** About templates, and what the project's other rules have to say. */
  readonly notes: readonly string[];
}

export interface Summary {
  readonly written: boolean;
  readonly files: readonly string[];
  readonly rules: Record<string, { readonly repaired: number; readonly left: readonly Omit<Left, "rule">[] }>;
  readonly published: readonly Published[];
  readonly notes: readonly string[];
}

export function describeLeft(
  { rule, finding: { node, span, messageId, data }, refusal }: OpenFinding,
  cwd: string,
): Left {
  const { fileName, line } = placeAt(node.getSourceFile(), (span ?? spanOf(node)).start);
  const values: Partial<Record<string, string>> = { ...data, notFixed: refusal ? explainRefusal(refusal, cwd) : "" };
  const message = (finders[rule]?.meta.messages[messageId] ?? "").replace(
    /\{\{(\w+)\}\}/g,
    (_, key: string) => values[key] ?? "",
  );
  return { rule, file: relativeName(fileName, cwd), line, cause: refusal?.cause ?? "it needs a person", message };
}

export function describePublished(
  { rule, draft: { subject }, isPublished }: Repair,
  cwd: string,
): Published | undefined {
  if (!isPublished || rule === undefined) return undefined;
  return {
    rule,
    file: relativeName(subject.getSourceFile().fileName, cwd),
    name: namesAround(subject).join(".") || "default",
  };
}

export function describeCaveat({ caveat, draft: { subject } }: Repair, cwd: string): Outcome["caveats"] | undefined {
  const file = relativeName(subject.getSourceFile().fileName, cwd);
  return caveat === undefined ? undefined : [[caveat, `${file}  ${namesAround(subject).join(".")}`]];
}

export function summarize(outcome: Outcome, config: LintConfig, { write, cwd }: Invocation, diffBase = cwd): Summary {
  const { changes, repaired } = outcome;
  const left = withoutSuppressed(outcome.left, config, cwd);
  const names = [...new Set([...repaired, ...left.map(({ rule }) => rule)])].sort(compareText);
  const ofRule = (name: string): Summary["rules"][string] => ({
    repaired: repaired.filter((rule) => rule === name).length,
    left: left
      .filter(({ rule }) => rule === name)
      .map(({ file, line, cause, message }) => ({ file, line, cause, message }))
      .sort((a, b) => compareText(a.file, b.file) || a.line - b.line),
  });
  const suppressed = outcome.left.length - left.length;
  const notes = [
    config.usesRecommended &&
      "No ESLint config names a rule of this plugin, so `recommended` was used. --config names another config.",
    suppressed > 0 &&
      `${SUPPRESSIONS} holds ${String(suppressed)} more. To repair them, run without that file, and then \`eslint --suppress-all\`.`,
    changes.some(({ fileName }) => config.suppressions.mentions(fileName)) &&
      `Changed files are in ${SUPPRESSIONS}. If ESLint finds entries unused, run \`eslint --prune-suppressions\`.`,
    ...outcome.untidy.map((refusal) => `Generated code stays as it is.${explainRefusal(refusal, cwd)}`),
    ...[...groupBy(outcome.caveats, ([text]) => text)].map(([text, own]) =>
      [text, ...own.map(([, subject]) => subject)].join("\n  "),
    ),
    ...outcome.notes,
    ...zodNotes(changes, config),
    diffBase !== cwd && `The diff reaches outside this folder. Apply it in ${diffBase}.`,
  ];
  return {
    written: write,
    files: changes.map(({ fileName }) => relativeName(fileName, cwd)),
    rules: Object.fromEntries(names.map((name) => [name, ofRule(name)])),
    published: uniqueBy(outcome.published, (own) => JSON.stringify(own)).sort(
      (a, b) => compareText(a.file, b.file) || compareText(a.name, b.name),
    ),
    notes: notes.filter((note) => note !== false),
  };
}

/** ESLint reports all of a rule's findings in a file once they are more than it has recorded. */
function withoutSuppressed(left: readonly Left[], config: LintConfig, cwd: string): Left[] {
  return [...groupBy(left, ({ rule, file }) => `${rule} ${file}`).values()].flatMap((group) =>
    group.flatMap((own) => {
      const recorded = config.suppressedCount(path.resolve(cwd, own.file).replaceAll(path.sep, "/"), own.rule);
      if (recorded >= group.length) return [];
      return recorded > 0 ? { ...own, cause: `more findings than ${SUPPRESSIONS} holds` } : own;
    }),
  );
}

/** More would bury the other causes. `--json` has all. */
const MOST_EXAMPLES = 3;

export function summaryText({ written, files, rules: byRule, published, notes }: Summary): string {
  const lines = Object.entries(byRule).flatMap(([rule, { repaired, left }]) => [
    `${rule}: ${String(repaired)} repaired, ${String(left.length)} left`,
    ...[...groupBy(left, ({ cause }) => cause)]
      .sort(([, a], [, b]) => b.length - a.length)
      .flatMap(([cause, own]) => [
        `  ${String(own.length)} × ${cause}`,
        ...own.slice(0, MOST_EXAMPLES).map(({ file, line, message }) => `      ${file}:${String(line)}  ${message}`),
        ...(own.length > MOST_EXAMPLES
          ? [`      and ${String(own.length - MOST_EXAMPLES)} more, which --json lists`]
          : []),
      ]),
  ]);
  if (published.length > 0)
    lines.push(
      "",
      'These published declarations change, which may break their users. `fixExported: "internal"` leaves them alone.',
      ...published.map(({ rule, file, name }) => `  ${file}  ${name} (${rule})`),
    );
  const count = `${String(files.length)} ${files.length === 1 ? "file" : "files"}`;
  const closing =
    files.length === 0
      ? "Nothing to change."
      : written
        ? `Wrote ${count}.`
        : `${count} would change. Pass --write to apply that.`;
  return [...lines, ...(lines.length > 0 ? [""] : []), ...notes, closing].join("\n");
}
