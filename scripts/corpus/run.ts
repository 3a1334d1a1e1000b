import { spawnSync } from "node:child_process";
import path from "node:path";
import { parseArgs } from "node:util";
import { choosePackages, CORPUS, install } from "./packages.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { strict: { type: "boolean" }, rule: { type: "string", default: "" }, help: { type: "boolean" } },
});
if (values.help) {
  console.log("Usage: npm run corpus -- [--strict] [--rule NAME] [PACKAGE...]");
  process.exit(0);
}

const packages = choosePackages(positionals);
install();
const failed = packages.filter((name, index) => {
  console.log(`\n${name} (${String(index + 1)} of ${String(packages.length)})`);
  const script = path.join(import.meta.dirname, "check-package.ts");
  const args = [
    "--max-old-space-size=8192",
    ...process.execArgv,
    script,
    name,
    values.strict ? "strict" : "recommended",
    values.rule,
  ];
  return spawnSync(process.execPath, args, { stdio: "inherit" }).status !== 0;
});
console.log(`\nReports and diffs are in ${path.relative(process.cwd(), path.join(CORPUS, "results"))}.`);
console.log(failed.length > 0 ? `Failed: ${failed.join(", ")}` : "All packages passed.");
process.exitCode = failed.length > 0 ? 1 : 0;
