import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { firstDefined, groupBy } from "../collections.js";
import type { Edit } from "../edits/edit.js";
import type { Refusal } from "../edits/plan.js";
import { relativeName } from "../engine/explain.js";
import { Session } from "../proof/session.js";
import { lastingCode } from "../proof/trial.js";
import { isGenerated } from "../workspace/file-kinds.js";
import type { Layout } from "../workspace/layout.js";
import type { LoadedProject } from "../workspace/program-loader.js";
import type { Project } from "../workspace/projects.js";
import { realPath } from "../workspace/real-path.js";
import { sectionsAround } from "../workspace/references/section-set.js";
import type { Invocation } from "./arguments.js";
import { touchesUnknown } from "./encoding.js";
import { Failure } from "./failure.js";
import { folderOf, isTypeScript, isWithin } from "./file-names.js";
import type { Commits } from "./git.js";
import { LintConfig } from "./lint-config.js";
import { byLintingProject } from "./linting-projects.js";
import { SourceTexts, type Snapshot } from "./source-texts.js";

export interface AddedError {
  readonly fileName: string;
  readonly text: string;
}

/** Why a repair can't be made. */
export type Obstacle = Pick<Refusal, "cause" | "advice">;

/** How often a file has this error depends on what was checked before it. */
const TOO_DEEP = 2589;
const CODE = /\.[cm]?[jt]sx?$/;
const LONGEST_NAME = 255;
const BY_HAND = "Make the change by hand.";

/** The projects that the command works on, with the texts that it has made so far. */
export class Codebase {
  private loaded: (LoadedProject & { readonly project: Project; readonly snapshot: Snapshot }) | undefined;
  private readonly oldErrors = new Map<string, readonly number[]>();
  private readonly obstacles = new Map<string, Obstacle | undefined>();

  private constructor(
    readonly session: Session,
    private readonly layout: Layout,
    /** The files that were asked for, each with the one project in which it is linted. */
    readonly work: Map<Project, string[]>,
    readonly config: LintConfig,
    readonly texts: SourceTexts,
    /** Given where only what git can restore may be written. */
    private readonly commits: Commits | undefined,
  ) {}

  static async open(invocation: Invocation, commits: Commits | undefined): Promise<Codebase> {
    const { places, cwd } = invocation;
    const session = new Session();
    const layout = session.workspace.layoutAround(folderOf(places[0] ?? cwd));
    const all = [
      ...new Set(layout.projects.flatMap(({ rootNames, looseFiles }) => [...rootNames, ...looseFiles])),
    ].filter((name) => CODE.test(name) && !name.includes("/node_modules/") && fs.existsSync(name));
    const config = await LintConfig.read(all, invocation);
    const texts = new SourceTexts(session.workspace.texts);
    for (const name of all) if (!config.isIgnored(name)) texts.original(name);
    const asked = all.filter((name) =>
      layout.entriesFor(name).some((own) => places.some((place) => isWithin(own, place))),
    );
    const fault = firstDefined(asked.filter(isTypeScript), (name) => config.faultOf(name));
    if (fault) throw fault;
    const linted = asked.filter((name) => config.rulesOf(parse(name, texts)).length > 0);
    const work = byLintingProject(linted, layout, config);
    if (work.size > 0) return new Codebase(session, layout, work, config, texts, commits);
    const where = places.map((place) => `"${relativeName(place, cwd) || "."}"`).join(", ");
    throw new Failure(
      linted.length > 0 || !asked.some(isTypeScript)
        ? `No tsconfig.json includes a TypeScript file of ${where}.`
        : `No file was looked at. For each of ${where}, the ESLint config ignores it, or turns off its types or these rules.`,
    );
  }

  /** Only the latest is kept, as programs take much memory. */
  load(project: Project): LoadedProject {
    const { snapshot } = this.texts;
    if (this.loaded?.project !== project || this.loaded.snapshot !== snapshot)
      this.loaded = { ...this.session.workspace.load(project, this.layout), project, snapshot };
    return this.loaded;
  }

  /** Fetches ESLint's answers for files that may be new to it. The questions below need them. */
  async learn(fileNames: readonly string[]): Promise<void> {
    await this.config.learn(fileNames);
  }

  /** A repair may reach beyond the given paths. The file need not exist. */
  whyNotWritable(fileName: string): Obstacle | undefined {
    if (!this.obstacles.has(fileName)) this.obstacles.set(fileName, this.findObstacle(fileName));
    return this.obstacles.get(fileName);
  }

  /** Covers `whyNotWritable`. Bytes that are no UTF-8 stay only where no edit removes, moves or copies them. */
  whyNotEditable(edit: Edit): Obstacle | undefined {
    const { fileName } = edit.file;
    const obstacle = this.whyNotWritable(fileName);
    if (obstacle || !touchesUnknown(edit) || this.texts.original(fileName)?.isLossy === false) return obstacle;
    return { cause: "text that is not valid UTF-8", advice: "Save the file as UTF-8." };
  }

  private findObstacle(fileName: string): Obstacle | undefined {
    const { config, commits } = this;
    const fault = config.faultOf(fileName);
    if (fault) return { cause: "a file whose ESLint config is broken", advice: fault.message };
    if (config.isIgnored(fileName)) return { cause: "a file that ESLint ignores", advice: BY_HAND };
    const [original, file] = [this.texts.original(fileName), parse(fileName, this.texts)];
    const rules = config.rulesOf(file);
    // Nothing would notice a stale check or an enum in a new file that is not linted.
    if (rules.length === 0 && !(original && isTypeScript(fileName)))
      return { cause: "a file that these rules do not lint", advice: BY_HAND };
    if (isGenerated(file) && !rules.some(({ options }) => options.checkGenerated))
      return { cause: "a generated file", advice: "Change what it is generated from." };
    if (Buffer.byteLength(path.basename(fileName)) > LONGEST_NAME)
      return { cause: "a file name that is too long", advice: BY_HAND };
    if ([realPath(fileName), path.dirname(realPath(fileName))].some(isReadOnly))
      return { cause: "a read-only file", advice: "Make the file and its folder writable." };
    if (!commits || (original ? commits.holds(fileName, original.bytes) : commits.wouldShow(fileName)))
      return undefined;
    return { cause: "a file that git could not restore", advice: "Commit it, or pass --force." };
  }

  /** The projects that can see one of the files. */
  projectsWith(fileNames: readonly string[]): Project[] {
    this.layout.scan(this.session.workspace.texts);
    return [...new Set(fileNames.flatMap((name) => this.layout.projectsWith(name, true)))];
  }

  /** The projects of the work that have to be searched again after a change of the files. */
  workReachedBy(fileNames: readonly string[]): Project[] {
    const reached = this.projectsWith(fileNames);
    return [...this.work.keys()].filter((own) => reached.some(({ config }) => config === own.config));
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

/** For its comments alone. Most files have none that count, and are spared the parser. */
function parse(fileName: string, texts: SourceTexts): ts.SourceFile {
  const text = texts.textOf(fileName) ?? "";
  return ts.createSourceFile(fileName, /eslint|generated/i.test(text) ? text : "", ts.ScriptTarget.Latest, true);
}

/** The mode counts for root too, who could write anyway. */
function isReadOnly(name: string): boolean {
  try {
    fs.accessSync(name, fs.constants.W_OK);
    return (fs.statSync(name).mode & 0o222) === 0;
  } catch {
    return fs.existsSync(name);
  }
}
