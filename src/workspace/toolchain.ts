import path from "node:path";
import ts from "typescript";
import { memoize } from "../collections.js";
import type { Refusal } from "../edits/refusal.js";
import { configPath } from "./files.js";
import { readJson } from "./listing.js";

/** The first version of each tool that can read `satisfies`. */
const KNOWS_SATISFIES: ReadonlyMap<string, string> = new Map([
  ["typescript", "4.9.0"],
  ["@babel/core", "7.20.0"],
  ["@babel/preset-typescript", "7.21.0"],
  ["@babel/plugin-transform-typescript", "7.20.0"],
  ["@swc/core", "1.3.9"],
  ["esbuild", "0.15.13"],
]);

/** The compiler that lints may be newer than the tools that build and test. */
export const whyNoSatisfies = memoize((program: ts.Program): Refusal | undefined => {
  const folders = foldersAbove(path.dirname(configPath(program) ?? "."));
  for (const [index, folder] of folders.entries()) {
    const fileName = path.join(folder, "package.json");
    const lines = ts.sys.readFile(fileName)?.split("\n") ?? [];
    for (const [tool, first] of KNOWS_SATISFIES) {
      const line = lines.findIndex((text) => text.includes(`"${tool}":`)) + 1;
      const installed = folders
        .slice(index)
        .map((above) => path.join(above, "node_modules", tool, "package.json"))
        .find((name) => line > 0 && ts.sys.fileExists(name));
      const version = installed === undefined ? undefined : readJson(installed).version;
      if (typeof version === "string" && version.localeCompare(first, "en", { numeric: true }) < 0)
        return {
          kind: "refused",
          cause: "a build tool is too old to read `satisfies`",
          advice: "Upgrade it.",
          place: { fileName, line },
        };
    }
  }
  return undefined;
});

function foldersAbove(folder: string): string[] {
  const isTop = path.dirname(folder) === folder || ts.sys.directoryExists(path.join(folder, ".git"));
  return [folder, ...(isTop ? [] : foldersAbove(path.dirname(folder)))];
}
