import { createTwoFilesPatch } from "diff";
import { compareText, groupBy } from "../collections.js";
import { spanOf } from "../edits/edit.js";
import { placeAt } from "../edits/plan.js";
import { explainRefusal, relativeName } from "../engine/explain.js";
import { finders } from "../engine/finders/index.js";
import type { OpenFinding } from "./repair-pass.js";
import type { FileChange } from "./source-texts.js";

/** A finding that is left for a person. */
export interface Left {
  readonly rule: string;
  readonly file: string;
  readonly line: number;
  readonly cause: string;
  readonly message: string;
}

export interface Outcome {
  readonly changes: readonly FileChange[];
  /** The rule of each repair. */
  readonly repaired: readonly string[];
  readonly left: readonly Left[];
}

export interface Summary {
  readonly written: boolean;
  readonly files: readonly string[];
  readonly rules: Record<string, { readonly repaired: number; readonly left: readonly Omit<Left, "rule">[] }>;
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

export function summarize({ changes, repaired, left }: Outcome, written: boolean, cwd: string): Summary {
  const names = [...new Set([...repaired, ...left.map(({ rule }) => rule)])].sort(compareText);
  const ofRule = (name: string): Summary["rules"][string] => ({
    repaired: repaired.filter((rule) => rule === name).length,
    left: left
      .filter(({ rule }) => rule === name)
      .map(({ file, line, cause, message }) => ({ file, line, cause, message }))
      .sort((a, b) => compareText(a.file, b.file) || a.line - b.line),
  });
  return {
    written,
    files: changes.map(({ fileName }) => relativeName(fileName, cwd)),
    rules: Object.fromEntries(names.map((name) => [name, ofRule(name)])),
  };
}

/** In the form that `git apply` takes. */
export function diffOf(changes: readonly FileChange[], cwd: string): string {
  return changes
    .map(({ fileName, before, text }) => {
      const name = relativeName(fileName, cwd);
      const patch = createTwoFilesPatch(
        before ? `a/${name}` : "/dev/null",
        `b/${name}`,
        before?.text ?? "",
        text,
        undefined,
        undefined,
        { context: 3 },
      );
      return patch.slice(patch.indexOf("--- "));
    })
    .join("");
}

/** More would bury the other causes. `--json` has all. */
const MOST_EXAMPLES = 3;

export function summaryText({ written, files, rules: byRule }: Summary): string {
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
  const count = `${String(files.length)} ${files.length === 1 ? "file" : "files"}`;
  const closing =
    files.length === 0
      ? "Nothing to change."
      : written
        ? `Wrote ${count}.`
        : `${count} would change. Pass --write to apply that.`;
  return [...lines, ...(lines.length > 0 ? [""] : []), closing].join("\n");
}
