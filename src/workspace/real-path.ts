import fs from "node:fs";
import path from "node:path";

/** The name by which files are compared: absolute, with forward slashes, and through every link. The file need not exist. */
export function realPath(fileName: string): string {
  return throughLinks(path.resolve(fileName)).replaceAll("\\", "/");
}

function throughLinks(name: string): string {
  try {
    return fs.realpathSync(name);
  } catch {
    const folder = path.dirname(name);
    return folder === name ? name : path.join(throughLinks(folder), path.basename(name));
  }
}
