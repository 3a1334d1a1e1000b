import ts from "typescript";
import { compareText, memoize } from "../collections.js";
import { parseConfig } from "./projects.js";

/** The program's own files: not the default library, and not dependencies. Sorted, as hosts differ in their order. */
export const projectFiles = memoize((program: ts.Program): readonly ts.SourceFile[] =>
  program
    .getSourceFiles()
    .filter((file) => isProjectFile(file, program))
    .sort(byFileName),
);

export function byFileName(a: ts.SourceFile, b: ts.SourceFile): number {
  return compareText(a.fileName, b.fileName);
}

export function isProjectFile(file: ts.SourceFile, program: ts.Program): boolean {
  return !program.isSourceFileDefaultLibrary(file) && !program.isSourceFileFromExternalLibrary(file);
}

/** Whether a package or the default library declares the node. */
export function isDependency(node: ts.Node, program: ts.Program): boolean {
  return !isProjectFile(node.getSourceFile(), program);
}

export function isJavaScript(file: ts.SourceFile): boolean {
  return /\.[cm]?jsx?$/.test(file.fileName);
}

/** A file such as `.vue`, of which the program holds only the script. */
export function isEmbeddedScript(file: ts.SourceFile): boolean {
  return !/\.[cm]?[jt]sx?$/.test(file.fileName);
}

/** The one-file program without a library or the user's options, which the parser falls back to in single-run mode. */
export function isIsolated(program: ts.Program): boolean {
  return program.getCompilerOptions().noResolve === true && program.getSourceFiles().length === 1;
}

/** typescript-eslint's adapter for TypeScript 7, whose files can't go into `ts.createProgram`. */
export function isNative(program: ts.Program): boolean {
  // Reading the property itself throws there.
  return typeof Object.getOwnPropertyDescriptor(program, "emit")?.value !== "function";
}

export function configPath(program: ts.Program): string | undefined {
  const { configFilePath } = program.getCompilerOptions();
  return typeof configFilePath === "string" ? configFilePath : undefined;
}

/** With `parserOptions.project`, the parser turns the checks for unused names on, whatever the tsconfig says. */
export const userOptions = memoize((program: ts.Program): ts.CompilerOptions => {
  const options = program.getCompilerOptions();
  const config = options.noUnusedLocals && options.noUnusedParameters ? configPath(program) : undefined;
  const own = config === undefined ? undefined : parseConfig(config)?.options;
  return own ? { ...options, noUnusedLocals: own.noUnusedLocals, noUnusedParameters: own.noUnusedParameters } : options;
});

export function isModule(file: ts.SourceFile): boolean {
  return ts.isExternalModule(file);
}
