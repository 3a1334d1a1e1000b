import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import parser from "@typescript-eslint/parser";
import { onTestFinished } from "vitest";
import { bundleCommand } from "../../scripts/bundles.ts";
import plugin from "../../src/index.js";
import { runCommand } from "../../src/migrate/command.js";
import { Repository, tsconfig } from "./repository.js";
import { CHECKOUT, CONSOLE } from "./scratch.js";

// Node itself loads a config, and could not import the plugin's source.
globalThis.typeSafetyTest = { plugin, parser };

/** A config with the plugin, the parser's project service, and these entries. */
export const eslintConfig = (...entries) => `const { plugin, parser } = globalThis.typeSafetyTest;
const languageOptions = { parser, parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } };
export default [{ plugins: { "type-safety": plugin } }, { files: ["**/*.{ts,tsx,mts,cts}"], languageOptions }, ...${JSON.stringify(entries)}];`;

/** A folder outside the checkout, so that neither its git nor its ESLint config is found. */
export function outside(files) {
  const directory = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "type-safety-test-")));
  onTestFinished(() => fs.rmSync(directory, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(directory, name)), { recursive: true });
    fs.writeFileSync(path.join(directory, name), text);
  }
  return directory;
}

export function git(directory, ...args) {
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
  return execFileSync("git", [...identity, ...args], { cwd: directory, encoding: "utf8", stdio: "pipe" });
}

export function commitAll(directory) {
  git(directory, "init");
  git(directory, "add", ".");
  git(directory, "commit", "--message", "Start");
}

export function application(files, options, more) {
  const sources = Object.fromEntries(
    Object.entries(files).map(([name, text]) => [
      name.includes("/") || !name.endsWith(".ts") ? name : `src/${name}`,
      text,
    ]),
  );
  const base = {
    "tsconfig.json": tsconfig({ types: ["console"], rootDir: "src", outDir: "out", ...options }),
    // The library of the DOM would take most of a test's time.
    "node_modules/@types/console/index.d.ts": CONSOLE,
    "eslint.config.js": eslintConfig({ rules: plugin.configs.recommended.rules }),
    ".prettierignore": "*",
  };
  return new Repository({ ...base, ...sources }, more);
}

/** The command as one file, for a test that starts a process. It stands as deep in the checkout as the built one. */
export async function bundledCommand() {
  const fileName = path.join(CHECKOUT, `.scratch/command-${process.pid}.cjs`);
  await bundleCommand(fileName);
  onTestFinished(() => fs.rmSync(fileName, { force: true }));
  return fileName;
}

export async function migrate(directory, ...args) {
  const result = { stdout: "", bytes: Buffer.alloc(0), stderr: "", steps: [] };
  result.status = await runCommand(args, directory, {
    print(text) {
      result.stdout += `${text}\n`;
      result.bytes = Buffer.concat([result.bytes, Buffer.from(text), Buffer.from("\n")]);
    },
    printError: (text) => (result.stderr += `${text}\n`),
    progress: (text) => result.steps.push(text),
  });
  return result;
}
