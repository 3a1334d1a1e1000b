import parser from "@typescript-eslint/parser";
import { ESLint, type Linter } from "eslint";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { COMMAND, createLinter, loadPlugin } from "./project.js";

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "type-safety-demo-")));
const copy = path.join(scratch, "after");
fs.cpSync(path.resolve(import.meta.dirname, "../example"), copy, { recursive: true });
const { recommended } = (await loadPlugin()).configs;

function show(title: string, results: readonly ESLint.LintResult[]): void {
  console.log(`\n== ${title}\n`);
  for (const { filePath, messages } of results) {
    for (const { line, column, ruleId, message } of messages) {
      console.log(`${path.relative(copy, filePath)}:${String(line)}:${String(column)}  ${ruleId ?? ""}\n  ${message}`);
    }
  }
}

async function fixAndShow(title: string, config: Linter.Config): Promise<ESLint.LintResult[]> {
  fs.cpSync(copy, path.join(scratch, "before"), { recursive: true });
  parser.clearCaches();
  const fixed = await createLinter(copy, config, true).lintFiles("src");
  await ESLint.outputFixes(fixed);
  console.log(`\n== ${title}\n`);
  spawnSync("git", ["--no-pager", "diff", "--no-index", "--no-prefix", "before", "after"], {
    cwd: scratch,
    stdio: "inherit",
  });
  return fixed;
}

function readBadOrder(): void {
  const order = JSON.stringify({ id: "7", stage: "paid", items: [] });
  console.log(`\n== readOrder('${order}')\n`);
  const script = `import(${JSON.stringify(pathToFileURL(path.join(copy, "src/order.ts")).href)})
    .then((order) => console.log("returns", (order.default ?? order).readOrder(${JSON.stringify(order)})))
    .catch((error) => console.log("throws", String(error)))`;
  spawnSync(process.execPath, ["--import", import.meta.resolve("tsx"), "--eval", script], { stdio: "inherit" });
}

try {
  show("eslint, on a copy of example/", await createLinter(copy, recommended).lintFiles("src"));
  show("What is left for a person", await fixAndShow("What eslint --fix changes", recommended));
  readBadOrder();
  await fixAndShow('What --fix changes with onMismatch: "throw", once the warnings are quiet', {
    ...recommended,
    rules: { "type-safety/no-unvalidated-cast": ["error", { onMismatch: "throw" }] },
  });
  readBadOrder();
  console.log("\n== type-safety-migrate --rule no-enum, for the enum that --fix has to leave\n");
  spawnSync(process.execPath, [COMMAND, "--rule", "no-enum"], { cwd: copy, stdio: "inherit" });
} finally {
  fs.rmSync(scratch, { recursive: true });
}
