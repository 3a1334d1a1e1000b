import { posix as path } from "node:path";
import ts from "typescript";
import { closureOf, compareText, memoize } from "../collections.js";
import { SCRIPTED_EXTENSIONS } from "./components.js";
import { inRealFolder, realCodePath } from "./real-path.js";

/** What one run of the compiler checks. */
export interface Project {
  readonly config: string;
  /** Their real names. */
  readonly rootNames: readonly string[];
  /** For each root that it reaches through a link, the name that it knows the file by. */
  readonly linkedRoots: ReadonlyMap<string, string>;
  readonly options: ts.CompilerOptions;
  /** The configs of the projects whose declarations it reads in place of their sources. */
  readonly references: ReadonlySet<string>;
  /** Files that no tsconfig includes, such as tests that only a test runner loads. They are checked beside the roots. */
  readonly looseFiles: readonly string[];
  /** The folders in which its `include` looks for files. */
  readonly includedFolders: readonly string[];
  /** What the compiler asked the disk for. Missing where the config only lists files. */
  readonly wildcards?: Wildcards;
}

interface Wildcards {
  readonly folder: string;
  readonly extensions: readonly string[];
  readonly excludes: readonly string[] | undefined;
  readonly includes: readonly string[];
}

interface ParsedConfig extends ts.ParsedCommandLine {
  readonly wildcards?: Wildcards;
}

/** TypeScript does not publish the function behind `readDirectory`, which can search a disk that is made up. */
const compiler: typeof ts & {
  matchFiles?(
    folder: string,
    extensions: readonly string[],
    excludes: readonly string[] | undefined,
    includes: readonly string[],
    isCaseSensitive: boolean,
    currentFolder: string,
    depth: undefined,
    entriesOf: (folder: string) => { files: string[]; directories: string[] },
    realpath: (name: string) => string,
  ): string[];
} = ts;

/** For files that no tsconfig speaks for. They resolve imports as bundlers and test runners do. */
export const LOOSE_OPTIONS: ts.CompilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  jsx: ts.JsxEmit.Preserve,
};

export function projectWithoutConfig(folder: string): Project {
  return {
    config: `${folder}/tsconfig.json`,
    rootNames: [],
    linkedRoots: new Map(),
    options: LOOSE_OPTIONS,
    references: new Set(),
    looseFiles: [],
    includedFolders: [],
  };
}

export function rootsAsNamed({ rootNames, linkedRoots }: Project): string[] {
  return rootNames.map((name) => linkedRoots.get(name) ?? name);
}

/** Whether the project's tsconfig would take a file at this path, which need not exist. */
export function includesFile({ rootNames, wildcards }: Project, fileName: string): boolean {
  return rootNames.includes(fileName) || (wildcards !== undefined && matchesWildcards(fileName, wildcards));
}

/** A glob counts in any folder below the root, as the setting may come from the ESLint config of any. */
export function matchesConfig(config: string, globs: readonly string[], root: string): boolean {
  const includes = globs.map((glob) => (path.isAbsolute(glob) ? glob : `**/${glob.replace(/^(\.\.?\/)+/, "")}`));
  return (
    globs.length > 0 && matchesWildcards(config, { folder: root, extensions: [".json"], excludes: undefined, includes })
  );
}

function matchesWildcards(fileName: string, wildcards: Wildcards): boolean {
  const entriesOf = (folder: string): { files: string[]; directories: string[] } => {
    const below = path.relative(folder, fileName).split("/");
    if (below[0] === "..") return { files: [], directories: [] };
    return below.length === 1 ? { files: below, directories: [] } : { files: [], directories: below.slice(0, 1) };
  };
  const { folder, extensions, excludes, includes } = wildcards;
  const isCaseSensitive = ts.sys.useCaseSensitiveFileNames;
  const matches = compiler.matchFiles?.(
    folder,
    extensions,
    excludes,
    includes,
    isCaseSensitive,
    folder,
    undefined,
    entriesOf,
    (name) => name,
  );
  return matches?.includes(fileName) ?? false;
}

const COMPONENTS = SCRIPTED_EXTENSIONS.map((extension) => ({
  extension,
  isMixedContent: true,
  scriptKind: ts.ScriptKind.Deferred,
}));

/** `filesRead` collects the config and those that it extends. */
export function parseConfig(fileName: string, filesRead?: Set<string>): ParsedConfig | undefined {
  filesRead?.add(fileName);
  if (!ts.sys.fileExists(fileName)) return undefined;
  let wildcards: Wildcards | undefined;
  const host: ts.ParseConfigFileHost = {
    ...ts.sys,
    readDirectory(folder, extensions, excludes, includes) {
      wildcards = { folder, extensions, excludes, includes };
      return ts.sys.readDirectory(folder, extensions, excludes, includes);
    },
    readFile(name) {
      filesRead?.add(name);
      return ts.sys.readFile(name);
    },
    onUnRecoverableConfigFileDiagnostic: () => undefined,
  };
  const commandLine = ts.getParsedCommandLineOfConfigFile(fileName, undefined, host, undefined, undefined, COMPONENTS);
  return commandLine && { ...commandLine, wildcards };
}

export function referencesOf(config: ts.ParsedCommandLine | undefined): string[] {
  return config?.projectReferences?.map(ts.resolveProjectReferencePath).map(inRealFolder) ?? [];
}

export function nearestConfig(fileName: string): string | undefined {
  return ts.findConfigFile(path.dirname(fileName), (name) => ts.sys.fileExists(name));
}

/** The projects of the configs and of those that they refer to, with the files and folders that those depend on. */
export function readProjects(configs: readonly string[]): { projects: Project[]; inputs: Set<string> } {
  const parsed = new Map<string, ParsedConfig>();
  const inputs = new Set<string>();
  const extended = new Set<string>();
  const referredTo = (config: string): string[] => referencesOf(parsed.get(config));
  closureOf(configs, (config) => {
    const read = new Set<string>();
    const commandLine = parseConfig(config, read);
    if (commandLine) parsed.set(config, commandLine);
    for (const name of read) if (name !== config) extended.add(name);
    const folders = [
      ...Object.keys(commandLine?.wildcardDirectories ?? {}),
      ...(commandLine?.fileNames ?? []).map((name) => path.dirname(name)),
    ];
    for (const name of [...read, ...folders]) inputs.add(name);
    return referredTo(config);
  });
  const projects = [...parsed].flatMap(
    ([config, { fileNames, options, raw, wildcardDirectories, wildcards }]): Project[] => {
      // A base of other configs would take in every file below it, but nobody compiles it.
      const isBase = extended.has(config) && path.basename(config) !== "tsconfig.json" && !listsFiles(raw);
      const references = closureOf(referredTo(config), referredTo);
      const includedFolders = Object.keys(wildcardDirectories ?? {});
      if (isBase || fileNames.length === 0) return [];
      const names = fileNames.map((name) => [realCodePath(name), name] as const);
      const rootNames = [...new Set(names.map(([real]) => real))];
      const ownNames = new Set(fileNames);
      const linkedRoots = new Map(names.filter(([real]) => !ownNames.has(real)));
      return [{ config, rootNames, linkedRoots, options, references, looseFiles: [], includedFolders, wildcards }];
    },
  );
  return { projects, inputs };
}

function listsFiles(json: unknown): boolean {
  return typeof json === "object" && json !== null && ("include" in json || "files" in json);
}

/** Options that say where files are, or what is written. */
const PLACE_OR_OUTPUT =
  /^(\w+(Dir|Dirs|Path|Root|Map|File|Sources)|paths|baseUrl|noEmit\w*|emitDeclarationOnly|emitBOM|incremental|removeComments|newLine|pretty|plugins|composite|declaration|ignoreDeprecations)$/;

/** Equal for options under which the same code, with the same imports and globals, has the same errors. */
export const checkingKey = memoize((options: ts.CompilerOptions): string => {
  const entries = Object.entries(options).filter(([name, value]) => value !== undefined && !PLACE_OR_OUTPUT.test(name));
  return JSON.stringify([emitsDeclarations(options), entries.sort(([a], [b]) => compareText(a, b))]);
});

/** Tells apart the projects of a tsconfig that two versions of TypeScript read differently. */
export function compilationKey({ config, options }: Project): string {
  return JSON.stringify([config, options.strict, options.types]);
}

/** Equal for options with the same aliases for imports, and missing where they have none. */
export const aliasKey = memoize((options: ts.CompilerOptions): string | undefined => {
  const aliases = ["paths", "pathsBasePath", "baseUrl", "rootDirs"].map((name) => options[name]);
  return aliases.some((value) => value !== undefined) ? JSON.stringify(aliases) : undefined;
});

export function emitsDeclarations({ declaration, composite }: ts.CompilerOptions): boolean {
  return (declaration ?? composite) === true;
}
