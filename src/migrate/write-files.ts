import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { Failure, messageOf } from "./failure.js";
import type { FileChange } from "./source-texts.js";

export function requireCleanCheckout(cwd: string): void {
  const { status, stdout } = spawnSync("git", ["status", "--porcelain"], { cwd, encoding: "utf8", maxBuffer: 2 ** 28 });
  if (status !== 0)
    throw new Failure("This is not a git checkout, so the changes could not be undone. Pass --force to write anyway.");
  if (stdout !== "") throw new Failure("There are uncommitted changes. Commit or stash them, or pass --force.");
}

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

interface Staged {
  readonly target: string;
  readonly fresh: string;
  /** Missing for a new file. */
  readonly backup: string | undefined;
}

/**
 * Writes all files or none. Whatever needs room on the disk is done beside the files first, and then they are only renamed.
 * `inputs` are the files that the changes were made for.
 */
export function writeFiles(changes: readonly FileChange[], inputs: ReadonlyMap<string, Buffer>): void {
  // With a listener, a signal waits for this synchronous code to end.
  const wait = (): void => undefined;
  for (const signal of SIGNALS) process.on(signal, wait);
  const staged: Staged[] = [];
  const placed: Staged[] = [];
  try {
    for (const change of changes) stage(change, staged);
    requireUnchanged(changes, inputs);
    for (const file of staged) {
      fs.renameSync(file.fresh, file.target);
      placed.push(file);
    }
  } catch (error) {
    for (const { target, backup } of placed)
      if (backup === undefined) fs.rmSync(target);
      else fs.renameSync(backup, target);
    removeTemporaryFiles(staged);
    throw error instanceof Failure
      ? error
      : new Failure(`The files can't be written, and all are as they were: ${messageOf(error)}`);
  } finally {
    for (const signal of SIGNALS) process.off(signal, wait);
  }
  removeTemporaryFiles(staged);
}

function stage({ fileName, before, bytes }: FileChange, staged: Staged[]): void {
  const target = before && fs.existsSync(fileName) ? fs.realpathSync(fileName) : fileName;
  const beside = (suffix: string): string =>
    path.join(path.dirname(target), `.${path.basename(target)}.${String(process.pid)}.${suffix}`);
  const [fresh, backup] = [beside("new"), before && beside("old")];
  staged.push({ target, fresh, backup });
  fs.writeFileSync(fresh, bytes, { flush: true });
  if (!before || backup === undefined || !fs.existsSync(target)) return;
  fs.writeFileSync(backup, before.bytes, { flush: true });
  const { mode, uid, gid } = fs.statSync(target);
  for (const copy of [fresh, backup]) {
    if (process.getuid?.() === 0) fs.chownSync(copy, uid, gid);
    fs.chmodSync(copy, mode);
  }
}

function requireUnchanged(changes: readonly FileChange[], inputs: ReadonlyMap<string, Buffer>): void {
  const changed =
    [...inputs].find(
      ([fileName, bytes]) => !fs.existsSync(fileName) || !fs.readFileSync(fileName).equals(bytes),
    )?.[0] ?? changes.find(({ fileName, before }) => !before && fs.existsSync(fileName))?.fileName;
  if (changed !== undefined)
    throw new Failure(`${changed} changed in the meantime, so nothing was written. Run the command again.`);
}

function removeTemporaryFiles(staged: readonly Staged[]): void {
  for (const { fresh, backup } of staged)
    for (const name of backup === undefined ? [fresh] : [fresh, backup]) fs.rmSync(name, { force: true });
}
