import path from "node:path";
import ts from "typescript";
import { closureOf } from "../collections.js";

export interface NeighbourFile {
  readonly fileName: string;
  readonly text: string;
}

/** Files of which the compiler sees a part at most. */
const COMPONENT_EXTENSIONS = [".vue", ".svelte", ".astro", ".mdx"];

/** A large monorepo is too slow to read again for each keystroke or fix pass. */
const SLOW_SCAN_MS = 200;
const SLOW_SCAN_LIFETIME_MS = 30_000;
const slowScans = new Map<string, { readonly files: NeighbourFile[]; readonly expires: number }>();

/** The components around a tsconfig, and the files that only the other configs of its package or workspace include. */
export function neighbourFiles(config: string, isInProgram: (fileName: string) => boolean): NeighbourFile[] {
  const start = Date.now();
  const known = slowScans.get(config);
  if (known && start < known.expires) return known.files;
  const root = searchRoot(path.dirname(config));
  const sources = neighbourConfigs(config, root).flatMap((other) => parseConfig(other)?.fileNames ?? []);
  const names = [
    ...sources.filter((name) => !isInProgram(name) && !/\.d\.[cm]?ts$/.test(name)),
    ...ts.sys.readDirectory(root, COMPONENT_EXTENSIONS, ["**/node_modules"], ["**/*"]),
  ];
  const files = [...new Set(names)].sort().map((fileName) => ({ fileName, text: ts.sys.readFile(fileName) ?? "" }));
  slowScans.delete(config);
  if (Date.now() - start > SLOW_SCAN_MS) slowScans.set(config, { files, expires: Date.now() + SLOW_SCAN_LIFETIME_MS });
  return files;
}

function readJson(fileName: string): Partial<Record<string, unknown>> {
  const json: unknown = ts.readConfigFile(fileName, (name) => ts.sys.readFile(name)).config;
  return typeof json === "object" && json !== null ? json : {};
}

export function packageName(directory: string): string {
  const manifest = ts.findConfigFile(directory, (name) => ts.sys.fileExists(name), "package.json");
  return manifest ? String(readJson(manifest).name) : "";
}

export function parseConfig(fileName: string): ts.ParsedCommandLine | undefined {
  if (!ts.sys.fileExists(fileName)) return undefined;
  return ts.getParsedCommandLineOfConfigFile(fileName, undefined, {
    ...ts.sys,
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
