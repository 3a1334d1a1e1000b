import fs from "node:fs";
import path from "node:path";
import type ts from "typescript";
import { firstDefined } from "../collections.js";
import type { Edit } from "../edits/edit.js";
import type { Refusal } from "../edits/refusal.js";
import { relativeName } from "../engine/explain.js";
import { Session } from "../proof/session.js";
import type { Layout } from "../workspace/layout.js";
import type { LoadedProject } from "../workspace/program-loader.js";
import type { Project } from "../workspace/projects.js";
import { realPath } from "../workspace/real-path.js";
import type { Invocation } from "./arguments.js";
import { touchesUnknown } from "./encoding.js";
import { Failure } from "./failure.js";
import { folderOf, isTypeScript, isInside } from "./file-names.js";
import type { Commits } from "./git.js";
import { LintConfig } from "./lint-config.js";
import { byLintingProject, configsOfParser } from "./linting-projects.js";
import { Boundaries } from "./own-lint/boundaries.js";
import { parse } from "./parse.js";
import { SourceTexts, type Snapshot } from "./source-texts.js";

/** Why a repair can't be made. */
export type Obstacle = Pick<Refusal, "cause" | "advice">;

const CODE = /\.([cm]?[jt]sx?|vue|svelte)$/;
const LONGEST_NAME = 255;
const BY_HAND = "Make the change by hand.";

/** The projects that the command works on, with the texts that it has made so far. */
export class Codebase {
  readonly boundaries: Boundaries;
  private loaded: (LoadedProject & { readonly project: Project; readonly snapshot: Snapshot }) | undefined;
  private readonly obstacles = new Map<string, Obstacle | undefined>();

  private constructor(
    readonly session: Session,
    readonly layout: Layout,
    /** The files that were asked for, each with the one project in which it is linted. */
    readonly work: ReadonlyMap<Project, string[]>,
    readonly config: LintConfig,
    readonly texts: SourceTexts,
    /** Given where only what git can restore may be written. */
    private readonly commits: Commits | undefined,
  ) {
    this.boundaries = new Boundaries(session.workspace);
  }

  static async open(invocation: Invocation, commits: Commits | undefined): Promise<Codebase> {
    const { places, cwd } = invocation;
    const session = new Session({ appliesAll: true, isOneRun: true });
    const layoutNow = (): Layout => session.workspace.layoutAround(folderOf(places[0] ?? cwd));
    let layout = layoutNow();
    const all = [
      ...new Set(layout.projects.flatMap(({ rootNames, looseFiles }) => [...rootNames, ...looseFiles])),
    ].filter((name) => CODE.test(name) && !name.includes("/node_modules/") && fs.existsSync(name));
    const config = await LintConfig.read(all, invocation, layout);
    const texts = new SourceTexts(session.workspace.texts);
    for (const name of all) if (!config.isIgnored(name)) texts.original(name);
    const asked = all.filter((name) =>
      layout.entriesFor(name).some((own) => places.some((place) => isInside(own, place))),
    );
    const fault = firstDefined(asked.filter(isTypeScript), (name) => config.faultOf(name));
    if (fault) throw fault;
    const linted = asked.filter((name) => config.rulesOf(commentsOf(name, texts)).length > 0);
    const ignored = new Set(linted.flatMap((name) => config.settingsOf(name).ignoreProjects));
    if (ignored.size > 0) {
      session.workspace.ignoreProjects([...ignored], configsOfParser(linted, layout, config));
      layout = layoutNow();
    }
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
    if (this.loaded?.project === project && this.loaded.snapshot === snapshot) return this.loaded;
    const { workspace } = this.session;
    // Its view would keep the last program.
    workspace.refresh();
    this.loaded = undefined;
    const isLinted = [...this.work.keys()].some(({ config }) => config === project.config);
    const loaded = isLinted ? workspace.load(project, this.layout) : workspace.loadLimited(project, this.layout);
    this.loaded = { ...loaded, project, snapshot };
    return this.loaded;
  }

  /** With a checker that has not been asked anything. */
  loadAfresh(project: Project): LoadedProject {
    this.loaded = undefined;
    return this.load(project);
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
    const obstacle = this.whyNotWritable(fileName) ?? this.boundaries.whyNotToImport(edit);
    if (obstacle || !touchesUnknown(edit) || this.texts.original(fileName)?.isLossy === false) return obstacle;
    return { cause: "text that is not valid UTF-8", advice: "Save the file as UTF-8." };
  }

  private findObstacle(fileName: string): Obstacle | undefined {
    const { config, commits } = this;
    const fault = config.faultOf(fileName);
    if (fault) return { cause: "a file whose ESLint config is broken", advice: fault.message };
    if (config.isIgnored(fileName))
      return {
        cause: "a file that ESLint ignores",
        advice: "Let an entry of your ESLint config match it, or make the change by hand.",
      };
    const original = this.texts.original(fileName);
    // Nothing would notice a stale check or an enum in a new file that is not linted.
    if (!(original && isTypeScript(fileName)) && config.rulesOf(commentsOf(fileName, this.texts)).length === 0)
      return { cause: "a file that these rules do not lint", advice: BY_HAND };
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
    const all = new Set(fileNames.flatMap((name) => this.layout.projectsWith(name, true)));
    // No repair reaches one that has been given up.
    return [...all].filter(
      (project) => this.work.has(project) || !this.session.workspace.timeLimits.isGivenUp(project),
    );
  }

  /** The one that gives the file its types. */
  projectOf(fileName: string): Project | undefined {
    return [...this.work].find(([, names]) => names.includes(fileName))?.[0] ?? this.projectsWith([fileName])[0];
  }

  /** The projects of the work that have to be searched again after a change of the files. */
  workReachedBy(fileNames: readonly string[]): Project[] {
    const reached = this.projectsWith(fileNames);
    return [...this.work.keys()].filter((own) => reached.some(({ config }) => config === own.config));
  }
}

/** For its comments alone. Most files have none that count, and are spared the parser. */
function commentsOf(fileName: string, texts: SourceTexts): ts.SourceFile {
  const text = texts.textOf(fileName) ?? "";
  return parse(fileName, text.includes("eslint") ? text : "");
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
