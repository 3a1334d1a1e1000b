import fs from "node:fs";
import path from "node:path";
import { hasScripts } from "../workspace/components.js";

/** A component counts, whatever the language of its scripts. */
export function isTypeScript(fileName: string): boolean {
  return /\.[cm]?tsx?$/.test(fileName) || hasScripts(fileName);
}

/** Whether the name is that of the place, or lies below it. */
export function isInside(name: string, place: string): boolean {
  const way = path.relative(place, name);
  return way.split(path.sep)[0] !== ".." && !path.isAbsolute(way);
}

export function folderOf(place: string): string {
  return fs.statSync(place).isDirectory() ? place : path.posix.dirname(place);
}
