import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import ts from "typescript";

/** Every tsconfig of the project that is not a dependency's. */
export function configsIn(directory: string): string[] {
  return ts.sys.readDirectory(directory, [".json"], ["**/node_modules"], ["**/tsconfig*.json"]);
}

/** A fresh copy, outside this checkout so that it meets none of our packages. */
export function copyProject(original: string): string {
  const copy = path.join(fs.realpathSync(os.tmpdir()), "type-safety-corpus", path.basename(original));
  if (`${original}${path.sep}`.startsWith(`${copy}${path.sep}`) || copy.startsWith(`${original}${path.sep}`))
    throw new Error(`${original} is where the copy would go. Move it elsewhere.`);
  fs.rmSync(copy, { recursive: true, force: true });
  const inCopy = (name: string): string =>
    `${name}${path.sep}`.startsWith(`${original}${path.sep}`) ? path.join(copy, path.relative(original, name)) : name;

  /** Dependencies are linked. A link to a package of the workspace must lead to its copy, or a fix could reach the original. */
  const visit = (source: string, isDependency: boolean): void => {
    const target = inCopy(source);
    const name = path.basename(source);
    const entry = fs.lstatSync(source);
    if (entry.isSymbolicLink()) {
      fs.symlinkSync(inCopy(path.resolve(path.dirname(source), fs.readlinkSync(source))), target, "junction");
    } else if (!entry.isDirectory()) {
      if (entry.isFile()) fs.copyFileSync(source, target);
    } else if (isDependency && !name.startsWith("@")) {
      fs.symlinkSync(source, target, "junction");
    } else if (name !== ".git") {
      fs.mkdirSync(target, { recursive: true });
      for (const inner of fs.readdirSync(source))
        visit(path.join(source, inner), isDependency || name === "node_modules");
    }
  };
  visit(original, false);
  return copy;
}
