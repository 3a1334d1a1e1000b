import path from "node:path";
import type { Refusal } from "../edits/refusal.js";
import { abbreviate } from "../edits/prose.js";

/** The `{{notFixed}}` of a message. */
export function explainRefusal({ cause, advice, place, detail }: Refusal, cwd: string): string {
  const where = `${relativeName(place.fileName, cwd)}:${String(place.line)}`;
  return ` Not fixed: ${cause} at ${where}.${detail ? ` (${abbreviate(detail, 120)})` : ""} ${advice}`;
}

export function relativeName(fileName: string, cwd: string): string {
  return path.relative(cwd, fileName).replaceAll(path.sep, "/");
}
