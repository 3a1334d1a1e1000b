import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { configsIn } from "./local-project.js";
import { CORPUS, install, PACKAGES } from "./packages.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    strict: { type: "boolean" },
    all: { type: "boolean" },
    migrate: { type: "boolean" },
    rule: { type: "string", default: "" },
    help: { type: "boolean" },
  },
});
if (values.help) {
  console.log("Usage: npm run corpus -- [--strict | --all] [--rule NAME] [--migrate] [PACKAGE | PATH]...");
  process.exit(0);
}

/** A name that is not of the corpus is the path of a project, from where npm was called. */
function resolve(name: string): string {
  if (PACKAGES.has(name)) return name;
  const folder = path.resolve(process.env.INIT_CWD ?? "", name);
  if (configsIn(folder).length > 0) return fs.realpathSync(folder);
  console.error(`${name} is neither a folder with a tsconfig nor one of: ${[...PACKAGES.keys()].join(", ")}.`);
  process.exit(2);
}

const packages = positionals.length > 0 ? positionals.map(resolve) : [...PACKAGES.keys()];
if (packages.some((name) => PACKAGES.has(name))) install();
const failed = packages.filter((name, index) => {
  console.log(`\n${name} (${String(index + 1)} of ${String(packages.length)})`);
  const script = path.join(import.meta.dirname, values.migrate ? "check-command.ts" : "check-package.ts");
  const args = [
    "--max-old-space-size=8192",
    ...process.execArgv,
    script,
    name,
    values.all ? "all" : values.strict ? "strict" : "recommended",
    values.rule,
  ];
  return spawnSync(process.execPath, args, { stdio: "inherit" }).status !== 0;
});
console.log(`\nReports and diffs are in ${path.relative(process.cwd(), path.join(CORPUS, "results"))}.`);
console.log(failed.length > 0 ? `Failed: ${failed.join(", ")}` : "All passed.");
process.exitCode = failed.length > 0 ? 1 : 0;
