import fs from "node:fs";
import os from "node:os";
import { posix as path } from "node:path";
import ts from "typescript";
import { diskStateOf, type DiskState } from "./disk-state.js";

/* Which files belong to a workspace. Paths have forward slashes, as the compiler's do. */

export interface Listing {
  readonly files: readonly string[];
  readonly state: DiskState;
}

const LISTED = /\.([cm]?[jt]sx?|vue|svelte|astro|mdx)$|^package\.json$|[jt]sconfig.*\.json$/;
/** Hidden folders in which people write code. */
const HIDDEN_CODE = /^\.(storybook|vitepress|vuepress|github|scripts|server|client)$/;

/** The code and configs below the root, apart from dependencies, folders that git ignores by name, and the hidden folders of tools. */
export function listFiles(root: string): Listing {
  const files: string[] = [];
  const folders = new Map<string, readonly string[]>([[root, []]]);
  for (const [folder, inherited] of folders) {
    const entries = entriesOf(folder);
    const ignored = [...inherited, ...(entries.some(({ name }) => name === ".gitignore") ? ignoredIn(folder) : [])];
    for (const entry of entries) {
      const name = path.join(folder, entry.name);
      if (entry.isFile() && LISTED.test(entry.name)) files.push(name);
      else if (entry.isDirectory() && !isSkipped(name, ignored)) folders.set(name, ignored);
    }
  }
  return { files: files.sort(), state: diskStateOf(folders.keys()) };
}

/** The outermost repository, workspace or solution whose listing has the folder, or else the folder's package. */
export function rootAbove(folder: string): string {
  let root: string | undefined;
  const passed: string[] = [];
  for (let current = folder; ; current = path.dirname(current)) {
    const has = (name: string): boolean => fs.existsSync(path.join(current, name));
    const lists = (name: string, key: string): boolean => has(name) && key in readJson(path.join(current, name));
    const ignored = ignoredIn(current);
    if (root !== undefined && passed.some((inner) => isSkipped(inner, ignored))) return root;
    const holdsProjects =
      (has(".git") && current !== os.homedir().replaceAll("\\", "/")) ||
      has("pnpm-workspace.yaml") ||
      lists("package.json", "workspaces") ||
      lists("tsconfig.json", "references");
    if (holdsProjects || (root === undefined && has("package.json"))) root = current;
    if (has(".git") || path.dirname(current) === current) return root ?? folder;
    if (root !== undefined) passed.push(current);
  }
}

export function readJson(fileName: string): Partial<Record<string, unknown>> {
  const json: unknown = ts.readConfigFile(fileName, (name) => ts.sys.readFile(name)).config;
  return typeof json === "object" && json !== null ? json : {};
}

function entriesOf(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** The plain names in the folder's `.gitignore`, as full paths where they are anchored. Patterns are passed over. */
function ignoredIn(folder: string): string[] {
  const lines = (ts.sys.readFile(path.join(folder, ".gitignore")) ?? "").split(/\r?\n/);
  return lines
    .map((line) => line.trim().replace(/\/$/, ""))
    .filter((line) => /^[\w./-]+$/.test(line) && !lines.some((other) => other.startsWith("!") && other.includes(line)))
    .map((line) => (line.includes("/") ? path.join(folder, line) : line));
}

function isSkipped(folder: string, ignored: readonly string[]): boolean {
  const name = path.basename(folder);
  if (name === "node_modules" || ignored.includes(name) || ignored.includes(folder)) return true;
  return name.startsWith(".") && !HIDDEN_CODE.test(name) && !fs.existsSync(path.join(folder, "tsconfig.json"));
}
