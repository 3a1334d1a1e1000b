import fs from "node:fs";
import Module from "node:module";
import path from "node:path";

/** Under Plug'n'Play, Yarn gives a package with peer dependencies a virtual path for each dependent, and only Yarn can read those. */
const yarn: typeof Module & {
  findPnpApi?(name: string): { resolveVirtual?(name: string): string | null } | null;
} = Module;

/** The name by which files are compared: absolute, with forward slashes, and through every link. The file need not exist. */
export function realPath(fileName: string): string {
  const name = path.resolve(fileName);
  return throughLinks(yarn.findPnpApi?.(name)?.resolveVirtual?.(name) ?? name).replaceAll("\\", "/");
}

/** The same, but a link keeps its own name where only that has the extension which tells the compiler how to read the file. */
export function realCodePath(fileName: string): string {
  const real = realPath(fileName);
  const extension = /\.[cm]?[jt]sx?$/.exec(fileName)?.[0] ?? "";
  return real.endsWith(extension) ? real : inRealFolder(fileName);
}

/** For a config, whose relative paths start from the folder in which it is found, also where it is a link. */
export function inRealFolder(fileName: string): string {
  return path.posix.join(realPath(path.dirname(fileName)), path.basename(fileName));
}

function throughLinks(name: string): string {
  try {
    return fs.realpathSync(name);
  } catch {
    const folder = path.dirname(name);
    return folder === name ? name : path.join(throughLinks(folder), path.basename(name));
  }
}
