import path from "node:path";
import ts from "typescript";
import { closureOf } from "../collections.js";
import { diskStateOf, foldersWithin, isCurrent, type DiskState } from "./disk-state.js";

export interface NeighbourFile {
  readonly fileName: string;
  readonly text: string;
}

/** Files of which the compiler sees a part at most. */
const COMPONENT_EXTENSIONS = [".vue", ".svelte", ".astro", ".mdx"];

interface Scan {
  readonly files: readonly NeighbourFile[];
  /** The program's own files that other configs include too, and that were therefore left out. */
  readonly shared: readonly string[];
  readonly state: DiskState;
}

/** A large monorepo is too slow to read again for each keystroke or fix pass, so a scan stands until the disk changes. */
const scans = new Map<string, Scan>();

/** The components around a tsconfig, and the files that only the other configs of its package or workspace include. */
export function neighbourFiles(config: string, isInProgram: (fileName: string) => boolean): readonly NeighbourFile[] {
  const known = scans.get(config);
  const scan =
    known && known.shared.every(isInProgram) && isCurrent(known.state) ? known : scanAround(config, isInProgram);
  scans.set(config, scan);
  return scan.files.filter(({ fileName }) => isComponent(fileName) || !isInProgram(fileName));
}

function isComponent(fileName: string): boolean {
  return COMPONENT_EXTENSIONS.includes(path.extname(fileName));
}

function scanAround(config: string, isInProgram: (fileName: string) => boolean): Scan {
  const root = searchRoot(path.dirname(config));
  const configFiles = new Set<string>();
  const parsed = neighbourConfigs(config, root).flatMap((other) => parseConfig(other, configFiles) ?? []);
  const sources = parsed.flatMap(({ fileNames }) => fileNames).filter((name) => !/\.d\.[cm]?ts$/.test(name));
  const components = ts.sys.readDirectory(root, COMPONENT_EXTENSIONS, ["**/node_modules"], ["**/*"]);
  const names = [...new Set([...sources.filter((name) => !isInProgram(name)), ...components])].sort();
  const folders = foldersWithin([
    root,
    ...parsed.flatMap(({ wildcardDirectories = {} }) => Object.keys(wildcardDirectories)),
  ]);
  return {
    state: diskStateOf([...folders, ...configFiles, ...names, config]),
    files: names.map((fileName) => ({ fileName, text: ts.sys.readFile(fileName) ?? "" })),
    shared: sources.filter(isInProgram),
  };
}

function readJson(fileName: string): Partial<Record<string, unknown>> {
  const json: unknown = ts.readConfigFile(fileName, (name) => ts.sys.readFile(name)).config;
  return typeof json === "object" && json !== null ? json : {};
}

export function packageName(directory: string): string {
  const manifest = ts.findConfigFile(directory, (name) => ts.sys.fileExists(name), "package.json");
  return manifest ? String(readJson(manifest).name) : "";
}

/** `filesRead` collects the config and those that it extends. */
export function parseConfig(fileName: string, filesRead?: Set<string>): ts.ParsedCommandLine | undefined {
  filesRead?.add(fileName);
  if (!ts.sys.fileExists(fileName)) return undefined;
  return ts.getParsedCommandLineOfConfigFile(fileName, undefined, {
    ...ts.sys,
    readFile(name) {
      filesRead?.add(name);
      return ts.sys.readFile(name);
    },
    onUnRecoverableConfigFileDiagnostic: () => undefined,
  });
}

const DEEPEST_CONFIG = 4;

/** The other configs in the same package or workspace, and the projects that they refer to. */
function neighbourConfigs(own: string, root: string): string[] {
  const found = ts.sys.readDirectory(root, [".json"], ["**/node_modules"], ["**/tsconfig*.json"], DEEPEST_CONFIG);
  const referenced = (config: string): string[] =>
    parseConfig(config)?.projectReferences?.map(ts.resolveProjectReferencePath) ?? [];
  return [...closureOf(found, referenced)].filter((config) => config !== own);
}

/** The nearest workspace or solution root above the directory, or else the directory's package. */
function searchRoot(directory: string): string {
  let packageRoot: string | undefined;
  for (let current = directory; ; current = path.dirname(current)) {
    const has = (name: string): boolean => ts.sys.fileExists(path.join(current, name));
    const lists = (name: string, key: string): boolean => has(name) && key in readJson(path.join(current, name));
    if (has("pnpm-workspace.yaml") || lists("package.json", "workspaces")) return current;
    if (current !== directory && lists("tsconfig.json", "references")) return current;
    if (has("package.json")) packageRoot ??= current;
    const isTop = ts.sys.directoryExists(path.join(current, ".git")) || path.dirname(current) === current;
    if (isTop) return packageRoot ?? directory;
  }
}
