import { posix as path } from "node:path";
import type ts from "typescript";
import { getOrCreate, memoize, once } from "../collections.js";
import { isCurrent } from "./disk-state.js";
import { agreeOnImports, agreeOnSharedFiles, environmentOf, type Environment } from "./environment.js";
import { configPath, fileByRealName, isSecondCopy, projectFiles, realNameOf, workspaceFiles } from "./files.js";
import { Layout } from "./layout.js";
import { LintedTexts } from "./linted-texts.js";
import { listFiles, rootAbove, type Listing } from "./listing.js";
import { isLoadedHere, ProgramLoader, type LoadedProject } from "./program-loader.js";
import { checkingKey, matchesConfig, type Project } from "./projects.js";
import { inRealFolder } from "./real-path.js";
import { skipInSearches } from "./searched-files.js";
import { SlowProject, TimeLimits } from "./time-limit.js";

/** A project that is ready to be searched and compiled. */
export interface ProjectView {
  readonly program: ts.Program;
  /** Whether errors in the file count, and no other view is known to find the same ones. */
  readonly checks: (file: ts.SourceFile) => boolean;
  /** Whether checking the file here does for checking it in that project. */
  readonly standsFor: (project: Project, realName: string) => boolean;
}

/** The workspace as one linted program finds it. */
export interface WorkspaceView {
  readonly own: ProjectView;
  /** Missing where the program has no tsconfig. */
  readonly layout: Layout | undefined;
  readonly load: (project: Project) => ProjectView;
}

/** By the revision of a layout. They outlive the programs, which would else be loaded again for each keystroke. */
const environmentsIn = memoize<object, Map<Project, Environment>>(() => new Map());

/** Under these, the same code has other things to lose. */
const OPTIONS_WITH_HAZARDS = ["emitDecoratorMetadata", "stripInternal", "isolatedModules", "verbatimModuleSyntax"];

/** What is known about the files and projects around the linted programs. It stands until the disk changes. */
export class Workspace {
  readonly texts = new LintedTexts();
  readonly timeLimits = new TimeLimits();
  private readonly loader = new ProgramLoader(this.texts);
  private readonly listings = new Map<string, Listing>();
  private readonly layouts = new Map<string, { readonly key: string; readonly layout: Layout }>();
  /** Only the latest, as other projects' programs take much memory. */
  private current: WorkspaceView | undefined;

  private ignored: readonly string[] = [];
  private linted: ReadonlySet<string> = new Set();

  /** The files that only such a tsconfig includes count as loose ones. A linted tsconfig is never left out. */
  ignoreProjects(globs: readonly string[], linted: ReadonlySet<string> = new Set()): void {
    if (globs.join() !== this.ignored.join()) this.refresh();
    this.ignored = globs;
    this.linted = linted;
  }

  around(program: ts.Program): WorkspaceView {
    if (this.current?.own.program !== program) this.current = this.viewFrom(program);
    return this.current;
  }

  /** `config` counts even where the listing lacks it. */
  layoutAround(folder: string, config?: string): Layout {
    const root = rootAbove(folder, (candidate) => this.listingOf(candidate));
    const { files: listed } = this.listingOf(root);
    const files = config === undefined || listed.includes(config) ? listed : [...listed, config];
    const matches = (name: string): boolean => !this.linted.has(name) && matchesConfig(name, this.ignored, root);
    const key = [...files, ...this.ignored, config !== undefined && matches(config) ? config : ""].join();
    const known = this.layouts.get(root);
    const isSame = known?.key === key && isCurrent(known.layout.state);
    const layout = isSame
      ? known.layout
      : new Layout(root, files, (name) => name !== config && matches(name), this.texts);
    if (!isSame) this.layouts.set(root, { key, layout });
    layout.scan(this.texts);
    return layout;
  }

  /** The project with the latest texts. */
  load(project: Project, layout: Layout): LoadedProject {
    layout.scan(this.texts);
    return this.loader.load(project, layout);
  }

  /** The same for a project that is not linted. It may throw `SlowProject`, and so may any work in the program. */
  loadLimited(project: Project, layout: Layout, linted?: ts.Program): LoadedProject {
    if (this.timeLimits.isGivenUp(project)) throw new SlowProject(project);
    const loaded = linted ? this.loader.load(project, layout, linted) : this.load(project, layout);
    this.timeLimits.limit(loaded.program, project);
    return loaded;
  }

  /** Makes the next question look at the disk again. */
  refresh(): void {
    this.current = undefined;
  }

  private listingOf(root: string): Listing {
    const known = this.listings.get(root);
    const listing = known && isCurrent(known.state) ? known : listFiles(root);
    this.listings.set(root, listing);
    return listing;
  }

  private viewFrom(program: ts.Program): WorkspaceView {
    const configName = configPath(program);
    if (configName === undefined) {
      const own = { program, checks: () => true, standsFor: () => true };
      return { own, layout: undefined, load: () => own };
    }
    const config = inRealFolder(configName);
    this.timeLimits.measure(program);
    const layout = this.layoutAround(path.dirname(config), config);
    const environments = environmentsIn(layout.revision ?? {});
    const environment = (project: Project): Environment =>
      getOrCreate(environments, project, () => environmentOf(load(project).program));
    const areAlike = (a: Project, b: Project): boolean =>
      checkingKey(a.options) === checkingKey(b.options) &&
      (a.config === b.config || agreeOnSharedFiles(environment(a), environment(b)));

    const ownProject = this.isMisleading(program, layout)
      ? undefined
      : layout.projects.find((project) => project.config === config);
    const isComplete = (name: string): boolean => isLoadedHere(program) || !layout.meetsComponent(name);
    const ownFiles = new Set(projectFiles(program).map(realNameOf).filter(isComplete));
    const own: ProjectView = {
      program,
      checks: () => true,
      standsFor: (project, name) => ownProject !== undefined && ownFiles.has(name) && areAlike(ownProject, project),
    };
    const viewOf = memoize((project: Project): ProjectView => {
      const { program: loaded, checkedFiles } = this.loadLimited(project, layout, program);
      const isAlike = once(
        () =>
          ownProject !== undefined &&
          OPTIONS_WITH_HAZARDS.every((option) => project.options[option] === ownProject.options[option]) &&
          agreeOnImports(environmentOf(program), environmentOf(loaded)),
      );
      skipInSearches(loaded, (file) => ownFiles.has(realNameOf(file)) && isAlike());
      return {
        program: loaded,
        checks: (file) => checkedFiles.has(realNameOf(file)) && !own.standsFor(project, realNameOf(file)),
        standsFor: (other, name) => checkedFiles.has(name) && areAlike(project, other),
      };
    });
    const load = (project: Project): ProjectView => {
      if (this.timeLimits.isGivenUp(project)) throw new SlowProject(project);
      return viewOf(project);
    };
    return { own, layout, load };
  }

  /**
   * Whether the program holds a copy of some code that would not show a change of it: the same file under a second name, or built
   * output, which shows neither a change that is to be proven nor one that was made since the build.
   */
  private isMisleading(program: ts.Program, layout: Layout): boolean {
    const lastChangeIn = memoize(({ rootNames }: Project): number =>
      rootNames.reduce((last, name) => Math.max(last, this.texts.changedAt(name)), 0),
    );
    return workspaceFiles(program).some((file) => {
      const source = layout.built.sourceOf(realNameOf(file));
      if (source === undefined) return isSecondCopy(file, program);
      const isOlder = (owner: Project): boolean => lastChangeIn(owner) > this.texts.changedAt(realNameOf(file));
      return (
        fileByRealName(layout.resolver.realName(source), program) !== undefined || layout.ownersOf(source).some(isOlder)
      );
    });
  }
}
