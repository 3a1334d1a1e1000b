import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { ESLint } from "eslint";
import { createLinter, loadPlugin } from "./project.js";

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "type-safety-demo-")));
const copy = path.join(scratch, "after");
for (const name of ["before", "after"])
  fs.cpSync(path.resolve(import.meta.dirname, "../example"), path.join(scratch, name), { recursive: true });
const { recommended } = (await loadPlugin()).configs;

function show(title: string, results: readonly ESLint.LintResult[]): void {
  console.log(`\n== ${title}\n`);
  for (const { filePath, messages } of results) {
    for (const { line, column, ruleId, message } of messages) {
      console.log(`${path.relative(copy, filePath)}:${String(line)}:${String(column)}  ${ruleId ?? ""}\n  ${message}`);
    }
  }
}

try {
  show("eslint, on a copy of example/", await createLinter(copy, recommended).lintFiles("src"));
  const fixed = await createLinter(copy, recommended, true).lintFiles("src");
  await ESLint.outputFixes(fixed);
  console.log("\n== What eslint --fix changes\n");
  spawnSync("git", ["--no-pager", "diff", "--no-index", "--no-prefix", "before", "after"], {
    cwd: scratch,
    stdio: "inherit",
  });
  show("What is left for a person", fixed);
} finally {
  fs.rmSync(scratch, { recursive: true });
}
