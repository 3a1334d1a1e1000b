import { posix as path } from "node:path";
import type ts from "typescript";
import { memoize } from "../collections.js";
import { isCurrent } from "./disk-state.js";
import { configPath, projectFiles } from "./files.js";
import { Layout } from "./layout.js";
import { LintedTexts } from "./linted-texts.js";
import { listFiles, rootAbove, type Listing } from "./listing.js";
import { ProgramLoader, type LoadedProject } from "./program-loader.js";
import { checkingKey, type Project } from "./projects.js";

/** A project that is ready to be searched and compiled. */
export interface ProjectView {
  readonly program: ts.Program;
  /** Whether errors in the file count, and no other view is known to find the same ones. */
  readonly checks: (file: ts.SourceFile) => boolean;
  /** Whether checking the file here does for checking it in that project. */
  readonly standsFor: (project: Project, fileName: string) => boolean;
}

/** The workspace as one linted program finds it. */
export interface Surroundings {
  readonly own: ProjectView;
  /** Missing where the program has all the code that there is. */
  readonly layout: Layout | undefined;
  readonly load: (project: Project) => ProjectView;
}

const keyOf = memoize(checkingKey);

/** What is known about the files and projects around the linted programs. It stands until the disk changes. */
export class Workspace {
  readonly texts = new LintedTexts();
  private readonly loader = new ProgramLoader(this.texts);
  private readonly roots = new Map<string, { readonly listing: Listing; readonly layout: Layout }>();
  /** Only the latest, as other projects' programs take much memory. */
  private current: Surroundings | undefined;

  /** Without `countsLooseFiles`, files that no tsconfig includes are passed over. */
  constructor(private readonly countsLooseFiles: boolean) {}

  around(program: ts.Program): Surroundings {
    if (this.current?.own.program !== program) this.current = this.survey(program);
    return this.current;
  }

  /** For a host that has no programs of its own. */
  layoutAround(folder: string): Layout {
    const layout = this.layoutOf(rootAbove(folder));
    layout.scan(this.texts);
    return layout;
  }

  /** The project with the latest texts. */
  load(project: Project, layout: Layout): LoadedProject {
    layout.scan(this.texts);
    return this.loader.load(project, layout);
  }

  /** Makes the next question look at the disk again. */
  refresh(): void {
    this.current = undefined;
  }

  private survey(program: ts.Program): Surroundings {
    const config = configPath(program);
    const layout = config === undefined ? undefined : this.layoutOf(rootAbove(path.dirname(config)), config);
    const options =
      layout?.projects.find((project) => project.config === config)?.options ?? program.getCompilerOptions();
    const holds = (fileName: string): boolean => program.getSourceFile(fileName) !== undefined;
    const lastChangeIn = memoize(({ rootNames }: Project): number =>
      rootNames.reduce((last, name) => Math.max(last, this.texts.changedAt(name)), 0),
    );
    // Built output shows no change of its source: neither one to be proven, nor one that was made since the build.
    const seesOldOutput = program.getSourceFiles().some(({ fileName }) => {
      const source = layout?.built.sourceOf(fileName);
      if (!layout || source === undefined) return false;
      return (
        holds(source) || layout.ownersOf(source).some((owner) => lastChangeIn(owner) > this.texts.changedAt(fileName))
      );
    });
    const ownFiles = new Set(projectFiles(program).map(({ fileName }) => fileName));
    const own: ProjectView = {
      program,
      checks: () => true,
      standsFor: (project, fileName) =>
        !seesOldOutput && ownFiles.has(fileName) && keyOf(project.options) === keyOf(options),
    };
    const isAlone =
      layout?.components.length === 0 &&
      layout.projects.every((project) =>
        [...project.rootNames, ...project.looseFiles].every((name) => own.standsFor(project, name)),
      );
    if (!layout || isAlone) return { own, layout: undefined, load: () => own };
    layout.scan(this.texts);
    const load = memoize((project: Project) => viewOf(this.loader.load(project, layout, program), project, own));
    return { own, layout, load };
  }

  private layoutOf(root: string, config?: string): Layout {
    const known = this.roots.get(root);
    const listing = known && isCurrent(known.listing.state) ? known.listing : listFiles(root);
    const files = config === undefined || listing.files.includes(config) ? listing.files : [...listing.files, config];
    const isSame = known?.listing.files.join() === files.join() && isCurrent(known.layout.state);
    const layout = isSame ? known.layout : new Layout(root, files, this.countsLooseFiles, this.texts);
    this.roots.set(root, { listing: { ...listing, files }, layout });
    return layout;
  }
}

function viewOf({ program, checkedFiles }: LoadedProject, project: Project, own: ProjectView): ProjectView {
  return {
    program,
    checks: ({ fileName }) => checkedFiles.has(fileName) && !own.standsFor(project, fileName),
    standsFor: (other, fileName) => checkedFiles.has(fileName) && keyOf(other.options) === keyOf(project.options),
  };
}
