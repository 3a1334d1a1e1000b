import { posix as path } from "node:path";
import ts from "typescript";
import { closureOf, firstDefined, getOrCreate, groupBy } from "../collections.js";
import { BuiltFiles } from "./built-files.js";
import { codeOf, isComponent } from "./components.js";
import { diskStateOf, type DiskState } from "./disk-state.js";
import type { LintedTexts } from "./linted-texts.js";
import { readJson } from "./listing.js";
import { includesFile, readProjects, type Project } from "./projects.js";
import { Resolver } from "./resolver.js";

/** An import that leads to a file of the workspace. */
export interface Link {
  readonly importer: string;
  readonly specifier: string;
  readonly target: string;
  /** The importer's project reads the target's declarations, and does not check its source. */
  readonly isBuilt: boolean;
}

/** This finds too much, as in comments. Whoever acts on a link reads the importer's syntax first. */
const SPECIFIER = /\b(?:from|import|require|module)(?:\s|\/\*[^]*?\*\/|\()*["'`]([^"'`\n]+)["'`]/g;

const LOOSE_OPTIONS: ts.CompilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  jsx: ts.JsxEmit.Preserve,
};

/** The projects of a workspace and the imports between its files, found without compiling anything. */
export class Layout {
  readonly projects: readonly Project[];
  readonly components: readonly string[];
  readonly built: BuiltFiles;
  readonly resolver: Resolver;
  readonly state: DiskState;
  private readonly sources: ReadonlySet<string>;
  private readonly projectsByRoot = new Map<string, Project[]>();
  private readonly projectsByFolder: ReadonlyMap<string, readonly Project[]>;
  private readonly scanned = new Map<string, { readonly version: string; readonly links: readonly Link[] }>();
  /** The files that are not saved yet, with the projects that will include them. */
  private projectsByNewFile: ReadonlyMap<string, readonly Project[]> = new Map();
  private linksByTarget: ReadonlyMap<string, readonly Link[]> = new Map();

  constructor(root: string, files: readonly string[], countsLooseFiles: boolean, texts: LintedTexts) {
    const manifests = files.filter((name) => name.endsWith("/package.json"));
    const { projects, inputs } = readProjects(
      files.filter((name) => name.endsWith(".json") && !manifests.includes(name)),
    );
    const code = files.filter((name) => !name.endsWith(".json") && !isComponent(name));
    const roots = new Set(projects.flatMap(({ rootNames }) => rootNames));
    this.state = diskStateOf([...inputs, ...manifests]);
    this.components = files.filter(isComponent);
    this.sources = new Set([...roots, ...code]);
    this.built = new BuiltFiles(projects, manifests, this.sources);
    this.resolver = new Resolver(
      this.built,
      new Map(manifests.map((name) => [String(readJson(name).name), path.dirname(name)])),
      texts,
    );
    const largestFirst = projects.toSorted((a, b) => b.rootNames.length - a.rootNames.length);
    this.projectsByFolder = groupBy(largestFirst, ({ config }) => path.dirname(config));

    const loose = code.filter((name) => countsLooseFiles && !roots.has(name) && !this.built.isBuilt(name));
    const none = {
      config: `${root}/tsconfig.json`,
      rootNames: [],
      options: LOOSE_OPTIONS,
      references: new Set<string>(),
      includedFolders: [],
    };
    this.projects = [
      ...projects,
      ...[...groupBy(loose, (name) => this.projectsAbove(name)[0])].map(([base, looseFiles]) => ({
        ...(base ?? none),
        looseFiles,
      })),
    ];
    for (const project of this.projects)
      for (const name of [...project.rootNames, ...project.looseFiles])
        getOrCreate(this.projectsByRoot, name, (): Project[] => []).push(project);
  }

  /** Reads the imports of the files that are new or have changed. */
  scan(texts: LintedTexts): void {
    let hasChanged = this.updateNewFiles(texts);
    for (const name of [...this.projectsByRoot.keys(), ...this.projectsByNewFile.keys(), ...this.components]) {
      const version = texts.versionOf(name);
      if (this.scanned.get(name)?.version === version) continue;
      const specifiers = [...codeOf(name, texts.textOf(name) ?? "").matchAll(SPECIFIER)].map(([, text]) => text ?? "");
      const links = [...new Set(specifiers)].flatMap((specifier) => this.linksOf(name, specifier));
      hasChanged ||= JSON.stringify(links) !== JSON.stringify(this.scanned.get(name)?.links ?? []);
      this.scanned.set(name, { version, links });
    }
    if (hasChanged)
      this.linksByTarget = groupBy(
        [...this.scanned.values()].flatMap(({ links }) => links),
        ({ target }) => target,
      );
  }

  linksInto(target: string): readonly Link[] {
    return this.linksByTarget.get(target) ?? [];
  }

  /** With the files that are not saved yet. */
  rootsOf(project: Project): string[] {
    const added = [...this.projectsByNewFile].filter(([, projects]) => projects.includes(project));
    return [...project.rootNames, ...added.map(([name]) => name)];
  }

  /** The loose files that import anything of the workspace. The others, such as most configs, can't be affected. */
  looseImporters({ looseFiles }: Project): string[] {
    return looseFiles.filter((name) => this.scanned.get(name)?.links.length);
  }

  /** The projects that include the file, or an importer of it. Without `orItsOutput`, only those that check its source. */
  projectsWith(fileName: string, orItsOutput: boolean): Project[] {
    const importers = closureOf([fileName], (name) =>
      this.linksInto(name).flatMap(({ importer, isBuilt }) => (isBuilt && !orItsOutput ? [] : [importer])),
    );
    const found = new Set([...importers].flatMap((name) => this.projectsIncluding(name)));
    return this.projects.filter((project) => found.has(project));
  }

  /** The projects under whose options the file's imports are resolved. */
  ownersOf(fileName: string): readonly Project[] {
    const including = this.projectsIncluding(fileName);
    return including.length > 0 ? including : this.projectsAbove(fileName);
  }

  isReadAsBuilt(target: string, { references }: Project): boolean {
    return references.size > 0 && this.ownersOf(target).some(({ config }) => references.has(config));
  }

  /** Says whether a file that is not saved has come or gone. */
  private updateNewFiles(texts: LintedTexts): boolean {
    const [before, now] = [[...this.projectsByNewFile.keys()], texts.newFiles()];
    if (before.join() === now.join()) return false;
    this.projectsByNewFile = new Map(
      now.map((name) => [name, this.projects.filter((project) => includesFile(project, name))]),
    );
    this.resolver.clear();
    // An import of such a file is not saved either.
    for (const name of [...before, ...texts.unsavedFiles()]) this.scanned.delete(name);
    return true;
  }

  private projectsIncluding(fileName: string): readonly Project[] {
    return this.projectsByRoot.get(fileName) ?? this.projectsByNewFile.get(fileName) ?? [];
  }

  private projectsAbove(fileName: string): readonly Project[] {
    const folder = path.dirname(fileName);
    return this.projectsByFolder.get(folder) ?? (folder === fileName ? [] : this.projectsAbove(folder));
  }

  private linksOf(importer: string, specifier: string): Link[] {
    const owners = this.ownersOf(importer);
    const links = (owners.length > 0 ? owners : [undefined]).flatMap((owner): Link[] => {
      const options = owner?.options ?? LOOSE_OPTIONS;
      const sibling = options.moduleSuffixes ? undefined : this.sourceAt(importer, specifier);
      const found = sibling
        ? undefined
        : firstDefined([ts.ModuleKind.ESNext, ts.ModuleKind.CommonJS] as const, (mode) =>
            this.resolver.resolve(specifier, importer, options, usesModes(options) ? mode : undefined),
          );
      const target = sibling ?? found?.module.resolvedFileName;
      if (target === undefined || target.includes("/node_modules/")) return [];
      const isBuilt = found?.isBuilt === true || (owner !== undefined && this.isReadAsBuilt(target, owner));
      return [{ importer, specifier, target, isBuilt }];
    });
    return [...new Map(links.map((link) => [`${link.target} ${String(link.isBuilt)}`, link])).values()];
  }

  /** Most imports are plain relative paths, which need no look at the disk. */
  private sourceAt(importer: string, specifier: string): string | undefined {
    if (!specifier.startsWith(".")) return undefined;
    const stem = path.join(importer, "..", specifier.replace(/\.[jt]sx?$/, ""));
    return [`${stem}.ts`, `${stem}.tsx`].find((name) => this.sources.has(name));
  }
}

/** Naming a mode turns on `exports` in the older ways of resolving, which know none. */
function usesModes({ moduleResolution, module }: ts.CompilerOptions): boolean {
  return moduleResolution === undefined
    ? module !== undefined && module >= ts.ModuleKind.Node16
    : moduleResolution >= ts.ModuleResolutionKind.Node16;
}
