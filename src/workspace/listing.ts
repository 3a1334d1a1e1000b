import fs from "node:fs";
import os from "node:os";
import { posix as path } from "node:path";
import ts from "typescript";
import { diskStateOf, type DiskState } from "./disk-state.js";
import { ignoredBelow, isRepository, trackedInHiddenFolders } from "./git-files.js";
import { realCodePath, realPath } from "./real-path.js";

/* Which files belong to a workspace. Paths are real, and have forward slashes, as the compiler's do. */

export interface Listing {
  readonly files: readonly string[];
  /** Of every folder that was listed, and of each `.gitignore`. */
  readonly state: DiskState;
}

const LISTED = /\.([cm]?[jt]sx?|vue|svelte|astro|mdx)$|^package\.json$|[jt]sconfig.*\.json$/;
/** Hidden folders in which people write code. */
const HIDDEN_CODE = /^\.(storybook|vitepress|vuepress|github|scripts|server|client)$/;

/** What git says about the folders of one repository. */
interface GitAnswers {
  readonly ignored: ReadonlySet<string>;
  readonly trackedInHidden: readonly string[];
}

/** The code and configs below the root, apart from dependencies, folders that git ignores, and the hidden folders of tools. */
export function listFiles(root: string): Listing {
  const files = new Set<string>();
  const ignoreFiles: string[] = [];
  const folders = new Map<string, GitAnswers | undefined>([[root, undefined]]);
  for (const [folder, inherited] of folders) {
    const entries = readFolder(folder);
    const has = (wanted: string): boolean => entries.some(({ name }) => name === wanted);
    if (has(".gitignore")) ignoreFiles.push(path.join(folder, ".gitignore"));
    const git =
      has(".git") || (!inherited && has(".gitignore"))
        ? { ignored: new Set(ignoredBelow(folder)), trackedInHidden: trackedInHiddenFolders(folder) }
        : inherited;
    for (const entry of entries) {
      const name = path.join(folder, entry.name);
      const real = entry.isSymbolicLink() ? realCodePath(name) : name;
      const isFolder = entry.isSymbolicLink() ? ts.sys.directoryExists(real) : entry.isDirectory();
      // A link may lead to a dependency, or up to a folder that holds anything at all.
      if (real !== name && (real.includes("/node_modules/") || `${root}/`.startsWith(path.join(real, "/")))) continue;
      if (!isFolder && LISTED.test(entry.name)) files.add(name.endsWith(".json") ? name : real);
      else if (isFolder && !folders.has(real) && !isSkipped(name, root, git)) folders.set(real, git);
    }
  }
  return { files: [...files].sort(), state: diskStateOf([...folders.keys(), ...ignoreFiles]) };
}

/** The outermost repository, workspace or solution whose listing has the folder's package, or else that package. */
export function rootAbove(folder: string, listingOf: (root: string) => Listing = listFiles): string {
  const [inner = realPath(folder), ...outer] = rootsAbove(realPath(folder));
  return outer.findLast((root) => listingOf(root).state.has(inner)) ?? inner;
}

/** The folder's package, and each repository, workspace or solution around it, from the inside out. */
function rootsAbove(folder: string): string[] {
  const roots: string[] = [];
  const home = realPath(os.homedir());
  for (let current = folder; ; current = path.dirname(current)) {
    const isRoot =
      (isRepository(current) && current !== home) ||
      holdsPackages(current) ||
      "references" in readJson(path.join(current, "tsconfig.json")) ||
      (roots.length === 0 && fs.existsSync(path.join(current, "package.json")));
    if (isRoot) roots.push(current);
    if (path.dirname(current) === current) return roots;
  }
}

export function holdsPackages(folder: string): boolean {
  return (
    fs.existsSync(path.join(folder, "pnpm-workspace.yaml")) ||
    "workspaces" in readJson(path.join(folder, "package.json"))
  );
}

export function readJson(fileName: string): Partial<Record<string, unknown>> {
  const json: unknown = ts.readConfigFile(fileName, (name) => ts.sys.readFile(name)).config;
  return typeof json === "object" && json !== null ? json : {};
}

function readFolder(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

function isSkipped(folder: string, root: string, git: GitAnswers | undefined): boolean {
  const name = path.basename(folder);
  if (name === "node_modules" || name === ".yarn") return true;
  // A workspace whose packages are clones of other repositories has to ignore them.
  if (git?.ignored.has(folder)) return !(ts.sys.directoryExists(path.join(folder, ".git")) && holdsPackages(root));
  if (!name.startsWith(".") || HIDDEN_CODE.test(name)) return false;
  const isTracked = git?.trackedInHidden.some((file) => file.startsWith(`${folder}/`)) === true;
  return !isTracked && !fs.existsSync(path.join(folder, "tsconfig.json"));
}
