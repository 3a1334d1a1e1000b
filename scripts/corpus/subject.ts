/* The package or project that this process checks, as a fresh copy. Its arguments name it. */
import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { loadPlugin, readProject, sourceFilesOf } from "../project.js";
import { configsIn, copyProject } from "./local-project.js";
import { copyPackage, CORPUS, folderName, sourcesOf } from "./packages.js";

export const [name = "", preset = "recommended", onlyRule = ""] = process.argv.slice(2);
const { configs } = await loadPlugin();
const base = preset === "all" || preset === "strict" ? configs[preset] : configs.recommended;
const rules = Object.fromEntries(
  Object.entries(base.rules ?? {}).filter(([id]) => onlyRule === "" || id === `type-safety/${onlyRule}`),
);
export const config = { ...base, rules };
export const isLocal = path.isAbsolute(name);
export const original = isLocal ? name : path.dirname(sourcesOf(name));
export const directory = isLocal ? copyProject(name) : copyPackage(name, "work");
const projects = configsIn(directory);
// A tsconfig or a link can lead out of the copy, and nothing there may be fixed.
export const files = [...new Set(projects.flatMap((project) => sourceFilesOf(directory, project)))].filter((file) =>
  fs.realpathSync(file).startsWith(directory + path.sep),
);
export const output = path.join(CORPUS, "results", isLocal ? path.basename(name) : folderName(name));
fs.mkdirSync(output, { recursive: true });

export function step(text: string): void {
  console.error(`  [${String(Math.round(process.uptime()))} s] ${text}`);
}

export function compilerErrors(): { key: string; text: string }[] {
  return projects.flatMap((project) => {
    const { fileNames, options } = readProject(project);
    // The project may be written for an older compiler.
    const program = ts.createProgram(fileNames, { ...options, ignoreDeprecations: "6.0" });
    return ts.getPreEmitDiagnostics(program).map(({ file, code, start = 0, messageText }) => {
      const place = path.relative(directory, file?.fileName ?? project);
      const line = (file?.getLineAndCharacterOfPosition(start).line ?? 0) + 1;
      return {
        key: `${project} ${place} ${String(code)}`,
        text: `${place}:${String(line)} TS${String(code)} ${ts.flattenDiagnosticMessageText(messageText, " ").slice(0, 200)}`,
      };
    });
  });
}

export function addedErrors(before: ReturnType<typeof compilerErrors>): string[] {
  const known = before.map(({ key }) => key);
  return compilerErrors()
    .filter(({ key }) => !known.includes(key) || known.splice(known.indexOf(key), 1).length === 0)
    .map(({ text }) => text);
}
