/* Lints one package on typescript-eslint's usual backend and on its native one, and fails where reports or fixes differ. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { CORPUS } from "./packages.js";
import { output, step } from "./subject.js";

/** The checkout has the native compiler under another name. The parser finds it in this folder. */
const modules = path.join(CORPUS, "native");
const link = path.join(modules, "@typescript/native");
fs.rmSync(modules, { recursive: true, force: true });
fs.mkdirSync(path.dirname(link), { recursive: true });
fs.symlinkSync(path.join(CORPUS, "../node_modules/typescript-native"), link, "junction");

function reportsOn(backend: "usual" | "native"): string[] {
  step(`linting on the ${backend} backend`);
  const script = path.join(import.meta.dirname, "list-reports.ts");
  const text = execFileSync(process.execPath, [...process.execArgv, script, ...process.argv.slice(2)], {
    env: {
      ...process.env,
      NODE_PATH: modules,
      TYPESCRIPT_ESLINT_EXPERIMENTAL_BACKEND: backend === "native" ? "tsgo" : undefined,
    },
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  fs.writeFileSync(path.join(output, `${backend}-backend.txt`), text);
  return text.split("\n").filter((line) => line !== "");
}

const [usual, native] = [reportsOn("usual"), reportsOn("native")];
const differences = [
  ...usual.filter((line) => !native.includes(line)).map((line) => `only on the usual backend: ${line}`),
  ...native.filter((line) => !usual.includes(line)).map((line) => `only on the native backend: ${line}`),
];
console.log(`  reports: ${String(usual.length)} on the usual backend, ${String(native.length)} on the native one`);
for (const difference of differences) console.log(`  FAILED ${difference.slice(0, 300)}`);
process.exitCode = differences.length > 0 ? 1 : 0;
