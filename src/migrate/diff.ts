import { createTwoFilesPatch } from "diff";
import path from "node:path";
import { relativeName } from "../engine/explain.js";
import { realPath } from "../workspace/real-path.js";
import { isInside } from "./file-names.js";
import { checkoutAround } from "./git.js";
import type { FileChange } from "./source-texts.js";

/** The folder in which `git apply` takes the diff. It follows no link, and no path that leads upwards. */
export function baseOf(changes: readonly FileChange[], cwd: string): string {
  const holdsAll = (folder: string): boolean => changes.every(({ fileName }) => isInside(realPath(fileName), folder));
  let base = holdsAll(cwd) ? cwd : (checkoutAround(cwd) ?? cwd);
  while (!holdsAll(base) && path.dirname(base) !== base) base = path.dirname(base);
  return base;
}

/** It compares bytes, each as one character, so that it applies whatever a file's encoding is. */
export function diffOf(changes: readonly FileChange[], base: string): Buffer {
  return Buffer.concat(
    changes.flatMap(({ fileName, before, bytes }) => {
      const name = relativeName(realPath(fileName), base);
      const header = `--- ${before ? asGitWrites(`a/${name}`) : "/dev/null"}\n+++ ${asGitWrites(`b/${name}`)}`;
      const [old, text] = [before?.bytes.toString("latin1") ?? "", bytes.toString("latin1")];
      const patch = createTwoFilesPatch("", "", old, text, undefined, undefined, { context: 3 });
      return [Buffer.from(header), Buffer.from(patch.slice(patch.indexOf("\n@@")), "latin1")];
    }),
  );
}

function asGitWrites(name: string): string {
  return /[\s"\\]/.test(name) ? JSON.stringify(name) : name;
}
