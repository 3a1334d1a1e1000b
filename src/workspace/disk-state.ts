import fs from "node:fs";

/** When each of some files and folders last changed. A folder changes when an entry comes or goes. */
export type DiskState = ReadonlyMap<string, string>;

export function diskStateOf(paths: Iterable<string>): DiskState {
  return new Map([...paths].map((name) => [name, stampOf(name)]));
}

export function isCurrent(state: DiskState): boolean {
  return [...state].every(([name, stamp]) => stampOf(name) === stamp);
}

export function stampOf(name: string): string {
  try {
    const { mtimeMs, size } = fs.statSync(name);
    return `${String(mtimeMs)} ${String(size)}`;
  } catch {
    return "missing";
  }
}
