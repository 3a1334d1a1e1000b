import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { configsIn } from "./local-project.js";
import { CORPUS, install, PACKAGES } from "./packages.js";

/** A run without `--backends` compares them on this package only. */
const ON_BOTH_BACKENDS = "@grpc/grpc-js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    strict: { type: "boolean" },
    all: { type: "boolean" },
    migrate: { type: "boolean" },
    backends: { type: "boolean" },
    rule: { type: "string", default: "" },
    help: { type: "boolean" },
  },
});
if (values.help) {
  console.log("Usage: npm run corpus -- [--strict | --all] [--rule NAME] [--migrate | --backends] [PACKAGE | PATH]...");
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

function checksFor(name: string): string[] {
  if (values.migrate) return ["check-command.ts"];
  if (values.backends) return ["check-backends.ts"];
  return name === ON_BOTH_BACKENDS ? ["check-package.ts", "check-backends.ts"] : ["check-package.ts"];
}

function passes(script: string, name: string): boolean {
  const args = [
    "--max-old-space-size=8192",
    ...process.execArgv,
    path.join(import.meta.dirname, script),
    name,
    values.all ? "all" : values.strict ? "strict" : "recommended",
    values.rule,
  ];
  return spawnSync(process.execPath, args, { stdio: "inherit" }).status === 0;
}

const packages = positionals.length > 0 ? positionals.map(resolve) : [...PACKAGES.keys()];
if (packages.some((name) => PACKAGES.has(name))) install();
const failed = packages.filter((name, index) => {
  console.log(`\n${name} (${String(index + 1)} of ${String(packages.length)})`);
  return !checksFor(name).every((script) => passes(script, name));
});
console.log(`\nReports and diffs are in ${path.relative(process.cwd(), path.join(CORPUS, "results"))}.`);
console.log(failed.length > 0 ? `Failed: ${failed.join(", ")}` : "All passed.");
process.exitCode = failed.length > 0 ? 1 : 0;
