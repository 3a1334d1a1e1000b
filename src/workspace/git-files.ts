import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

/* What git says about the files below a folder. Without git, nothing is ignored, and nothing is tracked. */

/** A hook sets these for its own repository, which need not be the one asked about. */
const SET_BY_HOOKS = /^GIT_(DIR|WORK_TREE|COMMON_DIR|INDEX_FILE|\w+_PATHSPECS)$/;

/** The ignored files, and the ignored folders that hold no tracked file. */
export function ignoredBelow(folder: string): string[] {
  const question = ["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"];
  const answer = isRepository(folder) ? askGit(folder, question) : undefined;
  return answer ?? askWithoutRepository(folder, question) ?? [];
}

/** The tracked files that lie in hidden folders. */
export function trackedInHiddenFolders(folder: string): string[] {
  return (isRepository(folder) ? askGit(folder, ["ls-files", "-z", ":(glob)**/.*/**"]) : undefined) ?? [];
}

export function isRepository(folder: string): boolean {
  return fs.existsSync(path.join(folder, ".git"));
}

/** A copy of a checkout still has its `.gitignore` files. Git reads those for an empty repository elsewhere. */
function askWithoutRepository(folder: string, question: readonly string[]): string[] | undefined {
  let empty: string;
  try {
    empty = fs.mkdtempSync(path.join(os.tmpdir(), "type-safety-"));
  } catch {
    return undefined;
  }
  askGit(empty, ["init", "--quiet", "--bare", "--template="]);
  const answer = askGit(folder, [`--git-dir=${empty}`, "--work-tree=.", ...question]);
  fs.rmSync(empty, { recursive: true, force: true });
  return answer;
}

function askGit(cwd: string, question: readonly string[]): string[] | undefined {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !SET_BY_HOOKS.test(name)));
  const { status, stdout } = spawnSync("git", question, { cwd, env, encoding: "utf8", maxBuffer: 2 ** 28 });
  if (status !== 0) return undefined;
  const names = stdout.split("\0").slice(0, -1);
  return names.map((name) => path.posix.join(cwd, name.replace(/\/$/, "")));
}
