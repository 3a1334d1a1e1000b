import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { getOrCreate } from "../collections.js";
import { realPath } from "../workspace/real-path.js";
import { Failure } from "./failure.js";

/** What git prints, or nothing if it fails. It finds the repository from the folder, be that a submodule. */
function git(folder: string, ...args: readonly string[]): string | undefined {
  const { status, stdout } = spawnSync("git", args, { cwd: folder, encoding: "utf8", maxBuffer: 2 ** 28 });
  return status === 0 ? stdout : undefined;
}

export function checkoutAround(folder: string): string | undefined {
  return git(folder, "rev-parse", "--show-toplevel")?.replace(/\n$/, "");
}

/** So that the command's changes are all that `git diff` shows afterwards. */
export function requireCleanCheckout(folder: string): void {
  const status = git(folder, "status", "--porcelain");
  if (status === undefined)
    throw new Failure(
      `${folder} is not a git checkout, so the changes could not be undone. Pass --force to write anyway.`,
    );
  if (status !== "") throw new Failure("There are uncommitted changes. Commit or stash them, or pass --force.");
}

/** What git could bring back. It goes by the last commit, as settings and flags can hide any file from `git status`. */
export class Commits {
  private readonly hashesByFolder = new Map<string, ReadonlyMap<string, string>>();

  holds(fileName: string, bytes: Buffer): boolean {
    const { dir: folder, base: name } = path.parse(realPath(fileName));
    const hash = getOrCreate(this.hashesByFolder, folder, () => hashesIn(folder)).get(name);
    if (hash === undefined) return false;
    const plain = createHash(hash.length === 40 ? "sha1" : "sha256").update(`blob ${String(bytes.length)}\0`);
    // Git may store the file with other line ends, or through a filter.
    return plain.update(bytes).digest("hex") === hash || git(folder, "hash-object", "--", name)?.trim() === hash;
  }

  /** A new file that git does not show would be missing from the commit that imports it. */
  wouldShow(fileName: string): boolean {
    const target = realPath(fileName);
    let folder = path.dirname(target);
    while (!fs.existsSync(folder)) folder = path.dirname(folder);
    return checkoutAround(folder) !== undefined && git(folder, "check-ignore", "--", target) === undefined;
  }
}

function hashesIn(folder: string): Map<string, string> {
  const entries = (git(folder, "ls-tree", "-z", "HEAD") ?? "").matchAll(/\d+ \w+ (\w+)\t([^\0]+)/g);
  return new Map([...entries].map(([, hash = "", name = ""]) => [name, hash]));
}
