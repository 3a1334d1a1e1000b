/* Runs the command on one package or local project, and holds the result against the compiler, a second run and ESLint. */
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { z } from "zod";
import { COMMAND, configureCommand, createLinter } from "../project.js";
import { addedErrors, compilerErrors, config, directory, files, isLocal, original, output, step } from "./subject.js";

const Summary = z.object({
  files: z.array(z.string()),
  rules: z.record(
    z.string(),
    z.object({
      repaired: z.number(),
      left: z.array(z.object({ file: z.string(), line: z.number(), message: z.string() })),
    }),
  ),
});

function migrate(): z.output<typeof Summary> {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ["--max-old-space-size=8192", COMMAND, "--write", "--force", "--json"],
    {
      cwd: directory,
      encoding: "utf8",
      maxBuffer: 2 ** 28,
    },
  );
  if (status !== 0 && status !== 1) throw new Error(stderr);
  return Summary.parse(JSON.parse(stdout));
}

configureCommand(directory, config.rules);
step(`compiling ${String(files.length)} files`);
const known = compilerErrors();
step("migrating");
const summary = migrate();
step("compiling the result");
const added = addedErrors(known);
step("migrating again, and fixing");
const again = migrate();
const fixed = await createLinter(directory, config, true).lintFiles(files);

const diffs = summary.files.map((name) => {
  const before = fs.existsSync(path.join(original, name)) ? path.join(original, name) : "/dev/null";
  return spawnSync("git", ["diff", "--no-index", "--no-color", before, path.join(directory, name)], {
    maxBuffer: 2 ** 28,
  }).stdout;
});
fs.writeFileSync(path.join(output, "migrate.diff"), Buffer.concat(diffs));
const lines = Object.entries(summary.rules).flatMap(([rule, { left }]) =>
  left.map(({ file, line, message }) => `${file}:${String(line)} ${rule} ${message}\n`),
);
fs.writeFileSync(path.join(output, "migrate-left.txt"), lines.join(""));
for (const [rule, { repaired, left }] of Object.entries(summary.rules))
  console.log(`  ${rule.padEnd(30)}${String(repaired)} repaired, ${String(left.length)} left`);
const problems = [
  ...added.map((text) => `added error: ${text}`),
  ...again.files.map((name) => `a second run changed ${name}`),
  ...fixed
    .filter((result) => result.output !== undefined)
    .map(({ filePath }) => `--fix changed ${path.relative(directory, filePath)}`),
];
if (isLocal) console.log(`  the migrated copy, to run its own tests in: ${directory}`);
for (const problem of problems) console.log(`  FAILED ${problem}`);
process.exitCode = problems.length > 0 ? 1 : 0;
