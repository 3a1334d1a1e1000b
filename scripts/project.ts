import parser from "@typescript-eslint/parser";
import { ESLint, type Linter } from "eslint";
import fs from "node:fs";
import path from "node:path";
import ts from "typescript";

export const COMMAND = path.resolve(import.meta.dirname, "../dist/migrate.cjs");

export function readProject(config: string): ts.ParsedCommandLine {
  const json: unknown = ts.readConfigFile(config, (name) => ts.sys.readFile(name)).config;
  return ts.parseJsonConfigFileContent(json, ts.sys, path.dirname(config), undefined, config);
}

export function sourceFilesOf(directory: string, config = path.join(directory, "tsconfig.json")): string[] {
  return readProject(config).fileNames.filter((name) => /\.[cm]?tsx?$/.test(name) && !name.includes("/node_modules/"));
}

export function typedParsing(directory: string): Linter.Config {
  return {
    files: ["**/*.{ts,tsx,mts,cts}"],
    languageOptions: { parser, parserOptions: { projectService: true, tsconfigRootDir: directory } },
  };
}

/** ESLint for one project, with the project service. The code's own directives name rules that are not installed, so they are off. */
export function createLinter(directory: string, config: Linter.Config, fix = false): ESLint {
  return new ESLint({
    cwd: directory,
    fix,
    allowInlineConfig: false,
    overrideConfigFile: true,
    overrideConfig: [typedParsing(directory), config],
  });
}

/** The compiled plugin, which is what users run. */
export async function loadPlugin(): Promise<typeof import("../src/index.js").default> {
  const loaded: unknown = await import(new URL("../dist/index.js", import.meta.url).href);
  // eslint-disable-next-line type-safety/no-unvalidated-cast -- it is the build of that very source
  return (loaded as typeof import("../src/index.js")).default;
}

/** The command takes the nearest config. In a copy it gets one with just these rules, and the copy's own are removed. */
export function configureCommand(directory: string, rules: Linter.Config["rules"]): void {
  for (const name of ts.sys.readDirectory(directory, undefined, ["**/node_modules"], ["**/eslint.config.*"]))
    fs.rmSync(name);
  const plugin = JSON.stringify(new URL("../dist/index.js", import.meta.url).href);
  const config = JSON.stringify({ files: ["**/*.{ts,tsx,mts,cts}"], linterOptions: { noInlineConfig: true }, rules });
  fs.writeFileSync(
    path.join(directory, "eslint.config.mjs"),
    // An import would make the config a file of the project that has to be compiled.
    `const url = ${plugin};\nconst { default: plugin } = await import(url);\nexport default [{ ...${config}, plugins: { "type-safety": plugin } }];\n`,
  );
}
