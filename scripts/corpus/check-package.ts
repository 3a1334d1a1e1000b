/* Lints, fixes and compiles one package or local project, in a process of its own so that memory is freed and a crash is contained. */
import parser from "@typescript-eslint/parser";
import { ESLint, type Linter } from "eslint";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { createLinter, loadPlugin } from "../project.js";
import { compareWithLabels } from "./labels.js";
import {
  addedErrors,
  compilerErrors,
  config,
  directory,
  files,
  isLocal,
  name,
  onlyRule,
  original,
  output,
  step,
} from "./subject.js";

const { clearCaches } = await loadPlugin();

function originalOf(filePath: string): string {
  return path.join(original, path.relative(directory, filePath));
}

async function lint(fix: boolean): Promise<ESLint.LintResult[]> {
  parser.clearCaches();
  clearCaches();
  const results = await createLinter(directory, config, fix).lintFiles(files);
  const fatal = results.find(({ messages }) => messages.some((message) => message.fatal && !isInNoProject(message)));
  if (fatal) throw new Error(`${fatal.filePath}: ${fatal.messages[0]?.message ?? ""}`);
  return results.filter(({ messages }) => !messages.some(isInNoProject));
}

/** The project service, like an editor, knows only `tsconfig.json` files and their references. The others are still compiled. */
function isInNoProject({ message }: Linter.LintMessage): boolean {
  return message.includes("was not found by the project service");
}

function emitted(fileName: string, text: string): string {
  return ts.transpileModule(text, {
    fileName,
    compilerOptions: {
      target: ts.ScriptTarget.ESNext,
      module: ts.ModuleKind.Preserve,
      jsx: ts.JsxEmit.Preserve,
      removeComments: true,
    },
  }).outputText;
}

function messagesOf(results: readonly ESLint.LintResult[]): (Linter.LintMessage & { place: string })[] {
  return results.flatMap(({ filePath, messages }) =>
    messages.map((message) => ({ ...message, place: `${path.relative(directory, filePath)}:${String(message.line)}` })),
  );
}

step(`compiling ${String(files.length)} files`);
const known = compilerErrors();
step("linting");
const linted = await lint(false);
const reports = messagesOf(linted);
step("fixing");
const fixed = await lint(true);
await ESLint.outputFixes(fixed);
step("compiling the result");
const added = addedErrors(known);
step("fixing again");
const again = await lint(true);

const problems = [
  ...added.map((text) => `added error: ${text}`),
  ...again
    .filter((result) => result.output !== undefined)
    .map(({ filePath }) => `a second --fix changed ${path.relative(directory, filePath)}`),
];
const countsOf = (messages: ReturnType<typeof messagesOf>): Map<string, number> => {
  const keys = messages
    .filter(({ messageId }) => !messageId?.startsWith("unhandledCase"))
    .map(({ place, ruleId }) => `${ruleId ?? ""} in ${place.replace(/:\d+$/, "")}`);
  return new Map(keys.map((key) => [key, keys.filter((other) => other === key).length]));
};
const before = countsOf(reports);
for (const [key, count] of countsOf(messagesOf(again)))
  if (count > (before.get(key) ?? 0)) problems.push(`--fix drew a new report of ${key}`);
if (onlyRule === "prefer-discriminated-union") {
  const changed = fixed.filter(
    ({ filePath, output: text }) =>
      text !== undefined &&
      emitted(filePath, text) !== emitted(filePath, fs.readFileSync(originalOf(filePath), "utf8")),
  );
  problems.push(...changed.map(({ filePath }) => `the JavaScript of ${path.relative(directory, filePath)} changed`));
}

const linesOf = (messages: ReturnType<typeof messagesOf>): string =>
  messages
    .map(
      ({ place, ruleId, message, fix }) =>
        `${place} ${ruleId?.replace("type-safety/", "") ?? ""}${fix ? " [fix]" : ""} ${message}\n`,
    )
    .join("");
fs.writeFileSync(path.join(output, "reports.txt"), linesOf(reports));
const diffs = fixed
  .filter((result) => result.output !== undefined)
  .map(
    ({ filePath }) =>
      spawnSync("git", ["diff", "--no-index", "--no-color", originalOf(filePath), filePath], { maxBuffer: 2 ** 28 })
        .stdout,
  );
fs.writeFileSync(path.join(output, "fix.diff"), Buffer.concat(diffs));

const left = messagesOf(again);
fs.writeFileSync(path.join(output, "left.txt"), linesOf(left));
for (const id of Object.keys(config.rules)) {
  const own = reports.filter(({ ruleId }) => ruleId === id);
  const counts = [
    `${String(own.length)} reports`,
    `${String(own.filter(({ fix }) => fix).length)} autofixes`,
    `${String(left.filter(({ ruleId }) => ruleId === id).length)} left after --fix`,
  ];
  console.log(`  ${id.replace("type-safety/", "").padEnd(30)}${counts.join(", ")}`);
  const causes = own.flatMap(({ message }) => /Not fixed: (.*?) at \S+:\d+\./.exec(message)?.[1] ?? []);
  const tally = [...new Set(causes)].map((cause) => ({
    cause,
    count: causes.filter((other) => other === cause).length,
  }));
  for (const { cause, count } of tally.sort((a, b) => b.count - a.count))
    console.log(`${String(count).padStart(10)}  ${cause}`);
  for (const line of isLocal
    ? []
    : compareWithLabels(
        name,
        id.replace("type-safety/", ""),
        own.map(({ place }) => place),
      ))
    console.log(`      ${line}`);
}
if (linted.length < files.length)
  console.log(`  compiled but not linted, as no tsconfig.json has them: ${String(files.length - linted.length)} files`);
if (isLocal) console.log(`  the fixed copy, to run its own tests in: ${directory}`);
console.log(`  compiler errors added: ${String(added.length)}`);
for (const problem of problems) console.log(`  FAILED ${problem}`);
process.exitCode = problems.length > 0 ? 1 : 0;
