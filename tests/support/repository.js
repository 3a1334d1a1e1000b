import fs from "node:fs";
import path from "node:path";
import tsParser from "@typescript-eslint/parser";
import { ESLint } from "eslint";
import ts from "typescript";
import { onTestFinished } from "vitest";
import plugin from "../../src/index.js";
import { dedent } from "./fix-promise.js";
import { linkNativeCompiler, scratchFolder } from "./scratch.js";

const OPTIONS = { strict: true, target: "es2022", lib: ["es2022"], module: "nodenext", types: [], skipLibCheck: true };

export const tsconfig = (compilerOptions = {}, rest = { include: ["src"] }) => ({
  compilerOptions: { ...OPTIONS, ...compilerOptions },
  ...rest,
});

const libraries = new Map();

/** It parses the compiler's libraries once for all tests. */
function hostFor(options) {
  const host = ts.createCompilerHost(options);
  const getSourceFile = (name, ...rest) => {
    if (!name.includes("/typescript/lib/")) return host.getSourceFile(name, ...rest);
    if (!libraries.has(name)) libraries.set(name, host.getSourceFile(name, ...rest));
    return libraries.get(name);
  };
  return { ...host, getSourceFile };
}

/** Projects with their own tsconfigs, which are linted through the parser's project service. */
export class Repository {
  constructor(files, { hasNative = false } = {}) {
    this.directory = scratchFolder();
    onTestFinished(() => tsParser.clearCaches());
    this.names = new Set();
    this.write({ "package.json": { type: "module", workspaces: ["packages/*"] }, ...files });
    if (hasNative) linkNativeCompiler(this.directory);
  }

  pathOf(name) {
    return path.join(this.directory, name);
  }

  read(name) {
    return fs.readFileSync(this.pathOf(name), "utf8");
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      ts.sys.writeFile(this.pathOf(name), typeof content === "string" ? dedent(content) : JSON.stringify(content));
      this.names.add(name);
    }
  }

  /** Links a package into `node_modules`, as a package manager does. */
  link(folder, into = ".") {
    const link = this.pathOf(`${into}/node_modules/${JSON.parse(this.read(`${folder}/package.json`)).name}`);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(this.pathOf(folder), link, "junction");
  }

  /** Compiles the projects in order, and gives their errors. */
  build(...configs) {
    return configs.flatMap((name) => {
      const { fileNames, options, projectReferences } = ts.getParsedCommandLineOfConfigFile(
        this.pathOf(name),
        {},
        ts.sys,
      );
      const program = ts.createProgram({ rootNames: fileNames, options, projectReferences, host: hostFor(options) });
      program.emit();
      return ts
        .getPreEmitDiagnostics(program)
        .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, " "));
    });
  }

  /** For each report "fixable", or its refusal's cause and place, or else its message. */
  async lint(
    paths,
    { rules = ["no-enum"], fix = false, parser = tsParser, parserOptions = { projectService: true } } = {},
  ) {
    const eslint = new ESLint({
      cwd: this.directory,
      fix,
      overrideConfigFile: true,
      overrideConfig: {
        files: ["**/*.{ts,vue}"],
        languageOptions: { parser, parserOptions: { tsconfigRootDir: this.directory, ...parserOptions } },
        plugins: { "type-safety": plugin },
        rules: Object.fromEntries(rules.map((name) => [`type-safety/${name}`, "error"])),
      },
    });
    const results = [];
    for (const name of [paths].flat()) results.push(...(await eslint.lintFiles(name)));
    await ESLint.outputFixes(results);
    return results
      .flatMap(({ messages }) => messages)
      .map(({ fix: edit, message }) => (edit ? "fixable" : (/Not fixed: (.*?:\d+)\./.exec(message)?.[1] ?? message)));
  }
}
