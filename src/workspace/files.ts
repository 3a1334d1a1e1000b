import ts from "typescript";
import { compareText, memoize } from "../collections.js";
import { hasTypeScriptBlock, isAligned, isComponent, sourceOf } from "./components.js";
import { parseConfig } from "./projects.js";
import { realCodePath } from "./real-path.js";

/** The program's own files: not the default library, and not dependencies. Sorted, as hosts differ in their order. */
export const projectFiles = memoize((program: ts.Program): readonly ts.SourceFile[] =>
  program
    .getSourceFiles()
    .filter((file) => isProjectFile(file, program))
    .sort(byFileName),
);

export const realNameOf = memoize(({ fileName }: ts.SourceFile): string => realCodePath(fileName));

/** The program's files outside `node_modules`. It holds a file once for each name by which it reaches that file. */
export const workspaceFiles = memoize((program: ts.Program): readonly ts.SourceFile[] =>
  program
    .getSourceFiles()
    .filter((file) => !file.fileName.includes("/node_modules/") && !program.isSourceFileDefaultLibrary(file)),
);

const linkedFiles = memoize((program: ts.Program): ReadonlyMap<string, ts.SourceFile> => {
  const linked = workspaceFiles(program).filter((file) => realNameOf(file) !== file.fileName);
  return new Map(linked.map((file) => [realNameOf(file), file]));
});

/** The file with that real name, which the program may know by the name of a link. */
export function fileByRealName(realName: string, program: ts.Program): ts.SourceFile | undefined {
  const file = program.getSourceFile(realName) ?? linkedFiles(program).get(realName);
  // Asked for a source of a referenced project, the compiler gives the declarations that are built from it.
  return file?.isDeclarationFile && !realName.includes(".d.") ? undefined : file;
}

/** Whether the program holds the same file under another name too, and that is the one that counts. */
export function isSecondCopy(file: ts.SourceFile, program: ts.Program): boolean {
  return (fileByRealName(realNameOf(file), program) ?? file).fileName !== file.fileName;
}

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

export const isJavaScript = memoize((file: ts.SourceFile): boolean =>
  isAligned(file) ? !hasTypeScriptBlock(sourceOf(file)) : /\.[cm]?jsx?$/.test(file.fileName),
);

/** A file such as `.vue`, of which the program holds only the script. */
export function isEmbeddedScript(file: ts.SourceFile): boolean {
  return isComponent(file.fileName);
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
  return ts.isExternalModule(file) || isEmbeddedScript(file);
}
