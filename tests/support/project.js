import fs from "node:fs";
import path from "node:path";
import parser from "@typescript-eslint/parser";
import { ESLint } from "eslint";
import ts from "typescript";
import plugin from "../../src/index.js";
import { runPlainScript, runScript } from "./run-script.js";
import { CONSOLE, scratchFolder } from "./scratch.js";

const NEEDS_PLATFORM =
  /node:|process\.|Response|Request|import\.meta|"(zod|valibot|react)|<\/|\/>|Window|navigator|HTML\w*Element|URL\b/;
const parsedFiles = new Map();

/** A small TypeScript project on disk, removed when the test ends. */
export class Project {
  constructor(files, compilerOptions = {}) {
    this.directory = scratchFolder();
    this.compilerOptions = compilerOptions;
    this.files = new Set();
    this.unsaved = new Map();
    this.write({ "package.json": '{ "type": "module" }', ...files });
  }

  pathOf(name) {
    return path.join(this.directory, name);
  }

  read(name) {
    return fs.readFileSync(this.pathOf(name), "utf8");
  }

  write(files) {
    for (const [name, text] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.pathOf(name)), { recursive: true });
      fs.writeFileSync(this.pathOf(name), text);
      if (/\.[cm]?[jt]sx?$/.test(name) && !name.startsWith("node_modules/")) this.files.add(name);
    }
    this.last = undefined;
    // The types of Node and the DOM cost most of a small project's time.
    const needsPlatform = [...this.files].some((name) => NEEDS_PLATFORM.test(this.read(name)));
    this.needsPlatform = needsPlatform;
    const compilerOptions = {
      strict: true,
      target: "es2022",
      module: "nodenext",
      jsx: "react-jsx",
      skipLibCheck: true,
      removeComments: true,
      rootDir: ".",
      outDir: "out",
      ...(needsPlatform ? { types: ["node"] } : { types: [], lib: ["es2022"] }),
      ...this.compilerOptions,
    };
    fs.writeFileSync(this.pathOf("zz-console.d.ts"), needsPlatform ? "" : CONSOLE);
    fs.writeFileSync(this.pathOf("tsconfig.json"), JSON.stringify({ compilerOptions }));
    this.unsaved.clear();
    this.current = undefined;
  }

  /** Like an editor's program: it has the text last linted for each file, and keeps the source files that did not change. */
  program() {
    if (this.current) return this.current;
    const config = ts.getParsedCommandLineOfConfigFile(this.pathOf("tsconfig.json"), {}, ts.sys);
    const host = ts.createCompilerHost(config.options, true);
    this.parsed ??= new Map();
    host.getSourceFile = (name, options) => {
      const isShared = name.includes("/node_modules/") && !name.startsWith(this.directory);
      const cache = isShared ? parsedFiles : this.parsed;
      if (isShared && cache.has(name)) return cache.get(name);
      const text = this.unsaved.get(name) ?? host.readFile(name);
      if (text === undefined) return undefined;
      if (cache.get(name)?.text !== text) cache.set(name, ts.createSourceFile(name, text, options, true));
      return cache.get(name);
    };
    // With the one before, the imports of the platform's types are not resolved again.
    this.last = ts.createProgram(config.fileNames, config.options, host, this.last);
    return (this.current = this.last);
  }

  /** Runs ESLint, with `fix` through its real loop of passes. `rules` maps this plugin's rule names to their options. */
  async lint(rules, { fix = false, only = [...this.files], config = [] } = {}) {
    const parseForESLint = (text, options) => {
      if (this.program().getSourceFile(options.filePath).text !== text) {
        this.unsaved.set(options.filePath, text);
        this.current = undefined;
      }
      return parser.parseForESLint(text, { ...options, projectService: false, programs: [this.program()] });
    };
    const entries = Object.entries(rules).map(([name, options]) => [
      `type-safety/${name}`,
      options ? ["error", options] : "error",
    ]);
    const eslint = new ESLint({
      cwd: this.directory,
      fix,
      overrideConfigFile: true,
      overrideConfig: [
        { linterOptions: { reportUnusedDisableDirectives: "off" } },
        ...config,
        {
          files: ["**/*.{ts,tsx,mts,cts,js}"],
          languageOptions: { parser: { parseForESLint } },
          plugins: { "type-safety": plugin },
          rules: Object.fromEntries(entries),
        },
      ],
    });
    const results = [];
    for (const name of only) results.push(...(await eslint.lintFiles(name)));
    await ESLint.outputFixes(results);
    const messages = results.flatMap((result) =>
      result.messages.map((message) => ({ ...message, file: path.relative(this.directory, result.filePath) })),
    );
    return { messages, changed: results.some((result) => result.output !== undefined) };
  }

  /** Applies a fix or a suggestion as an editor would. */
  apply(name, { range, text }) {
    const before = this.read(name);
    this.write({ [name]: before.slice(0, range[0]) + text + before.slice(range[1]) });
  }

  compile() {
    this.unsaved.clear();
    this.current = undefined;
    const program = this.program();
    const own = program.getSourceFiles().filter(({ fileName }) => fileName.startsWith(this.directory));
    const errors = own
      .flatMap((file) => ts.getPreEmitDiagnostics(program, file))
      .map(
        ({ file, code, messageText }) =>
          `${path.basename(file?.fileName ?? "")} TS${code} ${ts.flattenDiagnosticMessageText(messageText, " ")}`,
      );
    const emitted = {};
    for (const file of own) {
      program.emit(file, (name, text) => {
        if (name.endsWith("js")) emitted[path.relative(this.directory, name)] = text;
        ts.sys.writeFile(name, text);
      });
    }
    this.current = undefined;
    return { errors, emitted };
  }

  /** Runs a compiled file, if the project has it. */
  run(name) {
    if (!this.files.has(`${name}.ts`)) return undefined;
    const { status, stdout, stderr } = (this.needsPlatform ? runScript : runPlainScript)(this.pathOf(`out/${name}.js`));
    return { stdout, stderr, error: status === 0 ? undefined : (/^\w*Error.*/m.exec(stderr)?.[0] ?? stderr) };
  }
}
