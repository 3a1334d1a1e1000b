import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { groupBy } from "../collections.js";
import { Session } from "../proof/session.js";
import { lastingCode } from "../proof/trial.js";
import { isGenerated } from "../workspace/file-kinds.js";
import type { Layout } from "../workspace/layout.js";
import type { LoadedProject } from "../workspace/program-loader.js";
import { parseConfig, type Project } from "../workspace/projects.js";
import { sectionsAround } from "../workspace/references/section-set.js";
import { Failure } from "./failure.js";
import { LintConfig } from "./lint-config.js";
import { SourceTexts } from "./source-texts.js";

export interface AddedError {
  readonly fileName: string;
  readonly text: string;
}

/** How often a file has this error depends on what was checked before it. */
const TOO_DEEP = 2589;
const TYPESCRIPT = /\.[cm]?tsx?$/;

/** The projects that the command works on, with the texts that it has made so far. */
export class Codebase {
  private loaded: (LoadedProject & { readonly project: Project; readonly version: number }) | undefined;
  private readonly oldErrors = new Map<string, readonly number[]>();

  private constructor(
    readonly session: Session,
    private readonly layout: Layout,
    /** The files that were asked for, each with the one project in which it is linted. */
    readonly work: Map<Project, string[]>,
    readonly config: LintConfig,
    readonly texts: SourceTexts,
  ) {}

  static async open(paths: readonly string[], only: readonly string[], cwd: string): Promise<Codebase> {
    const places = paths.map((name) => {
      if (!fs.existsSync(path.resolve(cwd, name))) throw new Failure(`There is no file or folder "${name}".`);
      return fs.realpathSync(path.resolve(cwd, name)).replaceAll(path.sep, "/");
    });
    const [first = cwd] = places;
    const session = new Session();
    const layout = session.workspace.layoutAround(fs.statSync(first).isDirectory() ? first : path.posix.dirname(first));
    const isAskedFor = (name: string): boolean =>
      places.some((place) => name === place || name.startsWith(`${place}/`));
    const projects = layout.projects.filter(({ looseFiles }) => looseFiles.length === 0);
    const all = [...new Set(projects.flatMap(({ rootNames }) => rootNames))].filter(
      (name) => TYPESCRIPT.test(name) && !name.includes("/node_modules/") && fs.existsSync(name),
    );
    const asked = all.filter(isAskedFor);
    const work = groupBy(asked, (name) => lintingProject(name, layout));
    for (const config of [
      ...[...work.keys()].map((project) => project?.config),
      ...places.map((place) => `${place}/tsconfig.json`),
    ])
      requireValid(config);
    if (asked.length === 0)
      throw new Failure(
        `No tsconfig.json includes a TypeScript file of ${paths.map((name) => `"${name}"`).join(", ")}.`,
      );
    const loose = layout.projects.flatMap(({ looseFiles }) => looseFiles).filter((name) => TYPESCRIPT.test(name));
    const config = await LintConfig.read([...all, ...loose], only, cwd);
    const linted = [...work].flatMap(([project, names]) =>
      project ? [[project, names.filter((name) => config.of(name)?.rules.length)] as const] : [],
    );
    const texts = new SourceTexts([...all, ...loose], session.workspace.texts);
    return new Codebase(session, layout, new Map(linted.filter(([, names]) => names.length > 0)), config, texts);
  }

  /** Only the latest is kept, as programs take much memory. */
  load(project: Project): LoadedProject {
    const { version } = this.texts;
    if (this.loaded?.project !== project || this.loaded.version !== version) {
      this.layout.scan(this.session.workspace.texts);
      this.loaded = { ...this.session.workspace.load(project, this.layout), project, version };
    }
    return this.loaded;
  }

  /** A repair may reach beyond the given paths, but not into what ESLint ignores or a tool wrote. */
  readonly mayEdit = (file: ts.SourceFile): boolean => {
    const config = this.texts.has(file.fileName) ? this.config.of(file.fileName) : undefined;
    return config !== undefined && (!isGenerated(file) || config.rules.some(({ options }) => options.checkGenerated));
  };

  readonly exists = (fileName: string): boolean => this.texts.has(fileName) || fs.existsSync(fileName);

  /** The projects that can see one of the files. */
  projectsWith(fileNames: readonly string[]): Project[] {
    this.layout.scan(this.session.workspace.texts);
    return [...new Set(fileNames.flatMap((name) => this.layout.projectsWith(name, true)))];
  }

  /** A project comes again with its loose files, and then only those are checked. */
  addedErrorsInAll(projects: readonly Project[], onStart: (project: Project) => void): AddedError[] {
    const done = new Set<string>();
    return projects.flatMap((project) => {
      onStart(project);
      // A checker that has answered the rules' questions out of order can hold errors that the compiler never gives.
      this.loaded = undefined;
      const key = project.config;
      const names = ownFilesOf(this.load(project)).filter((name) => !done.has(`${key} ${name}`));
      for (const name of names) done.add(`${key} ${name}`);
      return this.addedErrors(project, names);
    });
  }

  /** The errors that the project has and did not have when it was read, in some files. They are matched by file and code. */
  addedErrors(project: Project, only: readonly string[]): AddedError[] {
    const keyOf = (fileName: string): string => `${project.config} ${String(project.looseFiles.length)} ${fileName}`;
    const errors = groupBy(this.errorsIn(project, only), ({ fileName }) => fileName);
    const unknown = [...errors.keys()].filter((fileName) => !this.oldErrors.has(keyOf(fileName)));
    const old = unknown.length > 0 ? this.texts.asRead(() => this.errorsIn(project, unknown)) : [];
    for (const fileName of unknown)
      this.oldErrors.set(
        keyOf(fileName),
        old.filter((error) => error.fileName === fileName).map(({ code }) => code),
      );
    return [...errors].flatMap(([fileName, own]) => {
      const known = [...(this.oldErrors.get(keyOf(fileName)) ?? [])];
      return own.filter(({ code }) => {
        const index = known.indexOf(code);
        if (index >= 0 && code !== TOO_DEEP) known.splice(index, 1);
        return index < 0;
      });
    });
  }

  private errorsIn(project: Project, only: readonly string[]): (AddedError & { code: number })[] {
    const { program, checkedFiles } = this.load(project);
    const names = only.filter((name) => checkedFiles.has(name));
    const files = names.flatMap((name) => program.getSourceFile(name) ?? []);
    return this.session.compilers
      .use(program, (compiler) =>
        files.length > 0 ? compiler.diagnose(program, new Map(), sectionsAround(files)) : [],
      )
      .map(({ file, start, code, message }) => ({
        fileName: file.fileName,
        code: lastingCode(code),
        text: `${file.fileName}:${String(file.getLineAndCharacterOfPosition(start).line + 1)} TS${String(code)} ${message}`,
      }));
  }
}

/** In the compiler's own order, on which some errors depend. */
function ownFilesOf({ program, checkedFiles }: LoadedProject): string[] {
  return program
    .getSourceFiles()
    .map(({ fileName }) => fileName)
    .filter((name) => checkedFiles.has(name) && !/\/node_modules\/|\.json$/.test(name));
}

/** As an editor picks it: the nearest config, and a `tsconfig.json` before others beside it. */
function lintingProject(fileName: string, layout: Layout): Project | undefined {
  const rankOf = ({ config }: Project): number =>
    (fileName.startsWith(path.posix.dirname(config)) ? path.posix.dirname(config).length * 2 : 0) +
    Number(config.endsWith("/tsconfig.json"));
  return layout.ownersOf(fileName).toSorted((a, b) => rankOf(b) - rankOf(a))[0];
}

/** The compiler goes on with half a config, under which nothing could be proven. An option that it does not know is no such fault. */
function requireValid(config: string | undefined): void {
  if (config === undefined || !fs.existsSync(config)) return;
  const syntax = ts.readConfigFile(config, (name) => ts.sys.readFile(name)).error;
  const fault = syntax ?? parseConfig(config)?.errors.find(({ code }) => MISSING_BASE.has(code));
  if (fault) throw new Failure(`${config} is broken: ${ts.flattenDiagnosticMessageText(fault.messageText, " ")}`);
}

const MISSING_BASE: ReadonlySet<number> = new Set([5083, 6053, 18000]);
