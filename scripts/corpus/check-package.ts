/* Lints, fixes and compiles one package or local project, in a process of its own so that memory is freed and a crash is contained. */
import parser from "@typescript-eslint/parser";
import { ESLint, type Linter } from "eslint";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { createLinter, loadPlugin, readProject, sourceFilesOf } from "../project.js";
import { compareWithLabels } from "./labels.js";
import { configsIn, copyProject } from "./local-project.js";
import { copyPackage, CORPUS, folderName, sourcesOf } from "./packages.js";

const [name = "", preset = "recommended", onlyRule = ""] = process.argv.slice(2);
const { configs, clearCaches } = await loadPlugin();
const base = preset === "all" || preset === "strict" ? configs[preset] : configs.recommended;
const rules = Object.fromEntries(
  Object.entries(base.rules ?? {}).filter(([id]) => onlyRule === "" || id === `type-safety/${onlyRule}`),
);
const isLocal = path.isAbsolute(name);
const original = isLocal ? name : path.dirname(sourcesOf(name));
const directory = isLocal ? copyProject(name) : copyPackage(name, "work");
const projects = configsIn(directory);
// A tsconfig or a link can lead out of the copy, and nothing there may be fixed.
const files = [...new Set(projects.flatMap((config) => sourceFilesOf(directory, config)))].filter((file) =>
  fs.realpathSync(file).startsWith(directory + path.sep),
);
const output = path.join(CORPUS, "results", isLocal ? path.basename(name) : folderName(name));
fs.mkdirSync(output, { recursive: true });

function originalOf(filePath: string): string {
  return path.join(original, path.relative(directory, filePath));
}

function step(text: string): void {
  console.error(`  [${String(Math.round(process.uptime()))} s] ${text}`);
}

async function lint(fix: boolean): Promise<ESLint.LintResult[]> {
  parser.clearCaches();
  clearCaches();
  const results = await createLinter(directory, { ...base, rules }, fix).lintFiles(files);
  const fatal = results.find(({ messages }) => messages.some((message) => message.fatal && !isInNoProject(message)));
  if (fatal) throw new Error(`${fatal.filePath}: ${fatal.messages[0]?.message ?? ""}`);
  return results.filter(({ messages }) => !messages.some(isInNoProject));
}

/** The project service, like an editor, knows only `tsconfig.json` files and their references. The others are still compiled. */
function isInNoProject({ message }: Linter.LintMessage): boolean {
  return message.includes("was not found by the project service");
}

function compilerErrors(): { key: string; text: string }[] {
  return projects.flatMap((config) => {
    const { fileNames, options } = readProject(config);
    // The project may be written for an older compiler.
    const program = ts.createProgram(fileNames, { ...options, ignoreDeprecations: "6.0" });
    return ts.getPreEmitDiagnostics(program).map(({ file, code, start = 0, messageText }) => {
      const place = path.relative(directory, file?.fileName ?? config);
      const line = (file?.getLineAndCharacterOfPosition(start).line ?? 0) + 1;
      return {
        key: `${config} ${place} ${String(code)}`,
        text: `${place}:${String(line)} TS${String(code)} ${ts.flattenDiagnosticMessageText(messageText, " ").slice(0, 200)}`,
      };
    });
  });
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
const known = compilerErrors().map(({ key }) => key);
step("linting");
const linted = await lint(false);
const reports = messagesOf(linted);
step("fixing");
const fixed = await lint(true);
await ESLint.outputFixes(fixed);
step("compiling the result");
const added = compilerErrors().filter(
  ({ key }) => !known.includes(key) || known.splice(known.indexOf(key), 1).length === 0,
);
step("fixing again");
const again = await lint(true);

const problems = [
  ...added.map(({ text }) => `added error: ${text}`),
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
for (const id of Object.keys(rules)) {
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
