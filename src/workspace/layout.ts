import { posix as path } from "node:path";
import { closureOf, getOrCreate, groupBy } from "../collections.js";
import { BuiltFiles } from "./built-files.js";
import { hasScripts, isComponent } from "./components.js";
import { diskStateOf, type DiskState } from "./disk-state.js";
import { linkOf, outlineOf, uniqueLinks, type Link, type Outline } from "./links.js";
import type { LintedTexts } from "./linted-texts.js";
import { readJson } from "./listing.js";
import { aliasKey, includesFile, projectWithoutConfig, readProjects, rootsAsNamed, type Project } from "./projects.js";
import { inRealFolder } from "./real-path.js";
import { Resolver } from "./resolver.js";
import { optionsOfBuild } from "./toolchain.js";

interface ScannedFile {
  version: string;
  readonly outline: Outline;
  /** Under the options of its owners. */
  readonly links: readonly Link[];
  /** Under the aliases of the projects that only import it. */
  readonly linksByAliases: Map<string, readonly Link[]>;
}

/** The projects of a workspace and the imports between its files, found without compiling anything. It gives real names, and takes any. */
export class Layout {
  readonly projects: readonly Project[];
  readonly components: readonly string[];
  readonly built: BuiltFiles;
  readonly resolver: Resolver;
  readonly state: DiskState;
  /** Replaced whenever the outline of a file changes. What follows from the outlines can be kept by it. */
  revision: object | undefined;
  private readonly projectsByRoot = new Map<string, Project[]>();
  private readonly projectsByFolder: ReadonlyMap<string, readonly Project[]>;
  private readonly scanned = new Map<string, ScannedFile>();
  /** The files that are not saved yet, with the projects that will include them. */
  private projectsByNewFile: ReadonlyMap<string, readonly Project[]> = new Map();
  private linksByTarget: ReadonlyMap<string, readonly Link[]> = new Map();
  private linksByBuilder: ReadonlyMap<string | undefined, readonly Link[]> = new Map();
  private filesByProject: ReadonlyMap<Project, Record<"checked" | "seen", ReadonlySet<string>>> = new Map();

  constructor(
    root: string,
    files: readonly string[],
    isIgnored: (config: string) => boolean,
    readonly texts: LintedTexts,
  ) {
    const manifests = files.filter((name) => name.endsWith("/package.json"));
    const { projects: all, inputs } = readProjects(
      files.filter((name) => name.endsWith(".json") && !manifests.includes(name)),
    );
    const projects = all.filter(({ config }) => !isIgnored(config));
    const code = files.filter((name) => !name.endsWith(".json") && (hasScripts(name) || !isComponent(name)));
    const roots = new Set(projects.flatMap(({ rootNames }) => rootNames));
    this.state = diskStateOf([...inputs, ...manifests]);
    this.components = files.filter(isComponent);
    this.built = new BuiltFiles(all, manifests, new Set([...roots, ...all.flatMap(rootsAsNamed), ...code]));
    this.resolver = new Resolver(
      this.built,
      new Map(manifests.map((name) => [String(readJson(name).name), path.dirname(name)])),
      texts,
    );
    const largestFirst = projects.toSorted((a, b) => b.rootNames.length - a.rootNames.length);
    this.projectsByFolder = groupBy(largestFirst, ({ config }) => path.dirname(config));

    const loose = code.filter((name) => !roots.has(name) && !this.built.isBuilt(name));
    this.projects = [
      ...projects,
      // After the others, so that a search by config finds the one that the parser has.
      ...projects.flatMap((project) => {
        const options = optionsOfBuild(project.config, project.options);
        return options ? [{ ...project, options }] : [];
      }),
      ...[...groupBy(loose, (name) => this.projectsAbove(name)[0])].map(([base, looseFiles]) => ({
        ...(base ?? projectWithoutConfig(root)),
        looseFiles,
      })),
    ];
    for (const project of this.projects)
      for (const name of [...project.rootNames, ...project.looseFiles])
        getOrCreate(this.projectsByRoot, name, (): Project[] => []).push(project);
  }

  /** Reads the imports of the files that are new or have changed. */
  scan(texts: LintedTexts): void {
    this.updateNewFiles(texts);
    for (const [name, file] of this.scanned) {
      const version = texts.versionOf(name);
      if (file.version === version) continue;
      file.version = version;
      if (JSON.stringify(outlineOf(name, texts.textOf(name) ?? "")) === JSON.stringify(file.outline)) continue;
      this.scanned.delete(name);
      this.revision = undefined;
    }
    if (!this.revision) this.followLinks();
  }

  linksInto(target: string): readonly Link[] {
    return this.linksByTarget.get(this.resolver.realName(target)) ?? [];
  }

  /** Whether the file is a component or imports one. Only a template's tool knows its types. */
  meetsComponent(fileName: string): boolean {
    return hasScripts(fileName) || this.scanned.get(fileName)?.links.some(({ target }) => hasScripts(target)) === true;
  }

  get hasImportsOfOutput(): boolean {
    return this.linksByBuilder.size > 0;
  }

  /** The imports of what the build of the package with this manifest may have written. */
  linksIntoOutputOf(manifest: string): readonly Link[] {
    return this.linksByBuilder.get(manifest) ?? [];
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

  /** False for a project that only repeats another, with loose files that no change can affect. */
  hasOwnFiles(project: Project): boolean {
    return project.looseFiles.length === 0 || this.looseImporters(project).length > 0;
  }

  /** The projects that include the file, or an importer of it. Without `orItsOutput`, only those that check its source. */
  projectsWith(fileName: string, orItsOutput: boolean): Project[] {
    const real = this.resolver.realName(fileName);
    return this.projects.filter((project) =>
      this.filesByProject.get(project)?.[orItsOutput ? "seen" : "checked"].has(real),
    );
  }

  /** The projects under whose options the file's imports are resolved. */
  ownersOf(fileName: string): readonly Project[] {
    const real = this.resolver.realName(fileName);
    const including = this.projectsIncluding(real);
    return including.length > 0 ? including : this.projectsAbove(real);
  }

  /** Where a listing of folders shows the file: at its real name, and at each link to it that a project includes. */
  entriesFor(realName: string): string[] {
    return [
      realName,
      ...this.ownersOf(realName)
        .flatMap(({ linkedRoots }) => linkedRoots.get(realName) ?? [])
        .map(inRealFolder),
    ];
  }

  isReadAsBuilt(target: string, { references }: Project): boolean {
    return references.size > 0 && this.ownersOf(target).some(({ config }) => references.has(config));
  }

  private updateNewFiles(texts: LintedTexts): void {
    const [before, now] = [[...this.projectsByNewFile.keys()], texts.newFiles()];
    if (before.join() === now.join()) return;
    this.projectsByNewFile = new Map(
      now.map((name) => [name, this.projects.filter((project) => includesFile(project, name))]),
    );
    this.resolver.clear();
    this.revision = undefined;
    // An import of such a file is not saved either.
    for (const name of [...before, ...texts.unsavedFiles()]) this.scanned.delete(name);
  }

  /** Goes from each project's own files to all that they import, as its compiler would. */
  private followLinks(): void {
    const links = new Set<Link>();
    const follow = (start: Iterable<string>, project: Project | undefined, orOutput: boolean): Set<string> =>
      closureOf(start, (name) => {
        const own = this.linksFrom(name, project);
        for (const link of own) links.add(link);
        return own.flatMap(({ target, isBuilt }) => (isBuilt && !orOutput ? [] : [target]));
      });
    this.filesByProject = new Map(
      this.projects.map((project) => {
        const checked = follow([...this.rootsOf(project), ...project.looseFiles], project, false);
        return [project, { checked, seen: follow(checked, project, true) }];
      }),
    );
    follow([...this.components, ...this.projectsByNewFile.keys()], undefined, true);
    this.linksByTarget = groupBy(links, ({ target }) => target);
    // One file of output is no user of another.
    const fromOutside = [...links].filter(
      ({ importer, builder }) => builder && this.built.builderOf(importer) !== builder,
    );
    this.linksByBuilder = groupBy(fromOutside, ({ builder }) => builder);
    this.revision = {};
  }

  private linksFrom(importer: string, project: Project | undefined): readonly Link[] {
    const owners = this.ownersOf(importer);
    const { outline, links, linksByAliases } = getOrCreate(this.scanned, importer, (): ScannedFile => {
      const version = this.texts.versionOf(importer);
      const outline = outlineOf(importer, this.texts.textOf(importer) ?? "");
      return { version, outline, links: this.resolveAll(importer, outline, owners), linksByAliases: new Map() };
    });
    const key = project && aliasKey(project.options);
    if (!key || owners.some(({ options }) => aliasKey(options) === key)) return links;
    return getOrCreate(linksByAliases, key, () =>
      uniqueLinks([...links, ...this.resolveAll(importer, outline, [project])]),
    );
  }

  private resolveAll(importer: string, { specifiers }: Outline, projects: readonly Project[]): Link[] {
    const links = (projects.length > 0 ? projects : [undefined]).flatMap((project) =>
      specifiers
        .flatMap((specifier) => linkOf(importer, specifier, project, this.resolver) ?? [])
        .map((link) => (project && this.isReadAsBuilt(link.target, project) ? { ...link, isBuilt: true } : link)),
    );
    return uniqueLinks(links);
  }

  private projectsIncluding(realName: string): readonly Project[] {
    return this.projectsByRoot.get(realName) ?? this.projectsByNewFile.get(realName) ?? [];
  }

  private projectsAbove(fileName: string): readonly Project[] {
    const folder = path.dirname(fileName);
    return this.projectsByFolder.get(folder) ?? (folder === fileName ? [] : this.projectsAbove(folder));
  }
}
