import fs from "node:fs";
import path from "node:path";
import { closureOf } from "../collections.js";

/** When each of some files and folders last changed. A folder changes when an entry comes or goes. */
export type DiskState = ReadonlyMap<string, string>;

export function diskStateOf(paths: Iterable<string>): DiskState {
  return new Map([...paths].map((name) => [name, stampOf(name)]));
}

export function isCurrent(state: DiskState): boolean {
  return [...state].every(([name, stamp]) => stampOf(name) === stamp);
}

function stampOf(name: string): string {
  try {
    const { mtimeMs, size } = fs.statSync(name);
    return `${String(mtimeMs)} ${String(size)}`;
  } catch {
    return "missing";
  }
}

/** The folders and all below them that a tsconfig's wildcard would enter. */
export function foldersWithin(roots: readonly string[]): Set<string> {
  return closureOf(roots, (folder) => {
    try {
      return fs
        .readdirSync(folder, { withFileTypes: true })
        .filter((entry) => entry.isDirectory() && entry.name !== "node_modules" && !entry.name.startsWith("."))
        .map(({ name }) => path.join(folder, name));
    } catch {
      return [];
    }
  });
}
