import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { uniqueBy } from "../collections.js";
import { relativeName } from "../engine/explain.js";
import { realPath } from "../workspace/real-path.js";
import { Failure, messageOf } from "./failure.js";
import type { Journal, Replacement } from "./journal.js";
import type { FileChange } from "./source-texts.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Writes all files or none, and then takes them back unless `isKept` says so. A signal only aborts the one that `isKept` is given. */
export async function writeFiles(
  changes: readonly FileChange[],
  journal: Journal,
  isKept: (interrupt: AbortSignal) => Promise<boolean> = () => Promise.resolve(true),
): Promise<void> {
  const replacements = uniqueBy(
    changes.map(({ fileName, before, bytes }) => ({
      target: realPath(fileName),
      before: before?.bytes,
      after: bytes,
      newFolders: missingFoldersAbove(fileName),
    })),
    ({ target }) => target,
  );
  requireUnchanged(replacements.map(({ target, before }) => [target, before]));
  const interrupt = new AbortController();
  const abort = (signal: string): void => {
    interrupt.abort(new Failure(`It was stopped by ${signal}. The files are as they were.`));
  };
  for (const signal of SIGNALS) process.on(signal, abort);
  try {
    journal.begin(replacements);
    let isSettled = false;
    try {
      putInPlace(replacements, "after");
      isSettled = await isKept(interrupt.signal);
    } finally {
      if (isSettled) journal.end();
      else undo(replacements, journal);
    }
    // A signal that came during the writes is handed over only now.
    await setImmediate();
    if (!isSettled) interrupt.signal.throwIfAborted();
  } catch (error) {
    if (error instanceof Failure) throw error;
    throw new Failure(`The files can't be written, and all are as they were: ${messageOf(error)}`);
  } finally {
    for (const signal of SIGNALS) process.off(signal, abort);
  }
}

/** No bytes stand for a file that must not exist. */
export function requireUnchanged(files: Iterable<readonly [fileName: string, bytes: Buffer | undefined]>): void {
  const [changed] = [...files].find(([fileName, bytes]) => !holds(fileName, bytes)) ?? [];
  if (changed !== undefined)
    throw new Failure(`${changed} changed in the meantime, so nothing was written. Run the command again.`);
}

/** Clears what a killed run left behind, and says what that was. */
export function recover(journal: Journal, cwd: string): string | undefined {
  const replacements = journal.abandoned();
  if (!replacements) return undefined;
  const touched = replacements.filter(({ target, before }) => !holds(target, before));
  // Whoever has edited one of the files since may have built on all of them.
  const isBuiltOn = touched.some(({ target, after }) => !holds(target, after));
  const names = touched.map(({ target }) => `\n  ${relativeName(target, cwd)}`).join("");
  const removed = removeTemporaryFiles(replacements).map((name) => `\n  ${relativeName(name, cwd)}`);
  undo(isBuiltOn ? [] : replacements, journal);
  return [
    "An earlier run was killed while it had files in hand.",
    removed.length > 0 && `Its temporary files are removed:${removed.join("")}`,
    isBuiltOn && `These may hold its changes. They stay as they are, as one has been edited since:${names}`,
    !isBuiltOn && names && `These are again as they were before it:${names}`,
  ]
    .filter(Boolean)
    .join("\n");
}

/** A text that someone else has put into one of the files is kept beside it. */
function undo(replacements: readonly Replacement[], journal: Journal): void {
  const touched = replacements.filter(({ target, before }) => !holds(target, before));
  const edited = touched.filter(({ target, after }) => fs.existsSync(target) && !holds(target, after));
  const copyOf = ({ target }: Replacement): string => `${target}.${String(process.pid)}.edited`;
  try {
    removeTemporaryFiles(replacements);
    for (const file of edited) fs.copyFileSync(file.target, copyOf(file));
    putInPlace(touched, "before");
    for (const { target, newFolders } of replacements) removeEmptyFolders(target, newFolders);
  } catch (error) {
    throw new Failure(`The files can't be put back, which the next run tries again: ${messageOf(error)}`);
  }
  journal.end();
  if (edited.length > 0)
    throw new Failure(
      `Files were edited while the check ran, so nothing was written. Their edited texts are in ${edited.map(copyOf).join(", ")}.`,
    );
}

/** Whatever needs room on the disk is done beside the files first, and then they are only renamed. */
function putInPlace(replacements: readonly Replacement[], side: "before" | "after"): void {
  for (const { target, [side]: bytes } of replacements) {
    if (!bytes) continue;
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.writeFileSync(temporaryFor(target), bytes, { flush: true });
    const old = fs.statSync(target, { throwIfNoEntry: false });
    if (old && process.getuid?.() === 0) fs.chownSync(temporaryFor(target), old.uid, old.gid);
    if (old) fs.chmodSync(temporaryFor(target), old.mode);
  }
  for (const { target, [side]: bytes } of replacements)
    if (bytes) fs.renameSync(temporaryFor(target), target);
    else fs.rmSync(target);
}

function missingFoldersAbove(name: string): number {
  return fs.existsSync(path.dirname(name)) ? 0 : 1 + missingFoldersAbove(path.dirname(name));
}

function removeEmptyFolders(below: string, count: number): void {
  if (count === 0) return;
  const folder = path.dirname(below);
  if (fs.existsSync(folder) && fs.readdirSync(folder).length === 0) fs.rmdirSync(folder);
  removeEmptyFolders(folder, count - 1);
}

/** The file's own name may be as long as a name can be. */
function temporaryFor(target: string): string {
  const hash = createHash("sha1").update(path.basename(target)).digest("hex");
  return path.join(path.dirname(target), `.type-safety-${hash.slice(0, 12)}.tmp`);
}

function removeTemporaryFiles(replacements: readonly Replacement[]): string[] {
  const names = replacements.map(({ target }) => temporaryFor(target)).filter((name) => fs.existsSync(name));
  for (const name of names) fs.rmSync(name);
  return names;
}

function holds(fileName: string, bytes: Buffer | undefined): boolean {
  return fs.existsSync(fileName) ? bytes?.equals(fs.readFileSync(fileName)) === true : bytes === undefined;
}
