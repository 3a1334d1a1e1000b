import path from "node:path";
import ts from "typescript";
import { memoize } from "../collections.js";
import type { Place, Refusal } from "../edits/refusal.js";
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
  const tooOld = [...KNOWS_SATISFIES].flatMap(([tool, first]) =>
    installations(tool, configPath(program) ?? ".").filter(({ version }) => isBefore(version, first)),
  )[0];
  const cause = "a build tool is too old to read `satisfies`";
  return tooOld && { kind: "refused", cause, advice: "Upgrade it.", place: tooOld.place };
});

/** TypeScript 6 changed these defaults. Spelled out, they mean the same to a compiler on the other side of it. */
export function withDefaultsOf(version: string, options: ts.CompilerOptions): ts.CompilerOptions {
  const isOld = isBefore(version, "6");
  return { ...options, strict: options.strict ?? !isOld, types: options.types ?? (isOld ? ["*"] : []) };
}

/** The options as the project's own TypeScript reads them, where the one that lints reads them otherwise. */
export function optionsOfBuild(config: string, options: ts.CompilerOptions): ts.CompilerOptions | undefined {
  if (options.strict !== undefined && options.types !== undefined) return undefined;
  const version = installations("typescript", config)[0]?.version ?? ts.version;
  return isBefore(version, "6") === isBefore(ts.version, "6") ? undefined : withDefaultsOf(version, options);
}

/** One for each manifest above the config that names the tool, the nearest first. */
function installations(tool: string, config: string): { version: string; place: Place }[] {
  const folders = foldersAbove(path.dirname(config));
  return folders.flatMap((folder, index) => {
    const fileName = path.join(folder, "package.json");
    const lines = ts.sys.readFile(fileName)?.split("\n") ?? [];
    const line = lines.findIndex((text) => text.includes(`"${tool}":`)) + 1;
    const installed = folders
      .slice(index)
      .map((above) => path.join(above, "node_modules", tool, "package.json"))
      .find((name) => line > 0 && ts.sys.fileExists(name));
    const version = installed === undefined ? undefined : readJson(installed).version;
    return typeof version === "string" ? [{ version, place: { fileName, line } }] : [];
  });
}

function isBefore(version: string, other: string): boolean {
  return version.localeCompare(other, "en", { numeric: true }) < 0;
}

function foldersAbove(folder: string): string[] {
  const isTop = path.dirname(folder) === folder || ts.sys.directoryExists(path.join(folder, ".git"));
  return [folder, ...(isTop ? [] : foldersAbove(path.dirname(folder)))];
}
