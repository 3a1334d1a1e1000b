import ts from "typescript";
import { memoize } from "../collections.js";
import { hasModifier } from "../syntax/declarations.js";
import { areInOnePackage } from "../workspace/file-kinds.js";
import { isEmbeddedScript, isModule, isProjectFile, projectFiles } from "../workspace/files.js";
import { importsInto } from "../workspace/modules/import-graph.js";
import { nodesRunAtOnce } from "../workspace/modules/load-time.js";
import { emitOf, runningImportsOf } from "../workspace/modules/running-imports.js";

/* A package may keep its checks in one module, which exports them. It has this line, which is stored in users' files. */
const MARKER = "// type-safety: shared checks";

export const SHARED_MODULE_HEAD = `${MARKER}. Keep this line, by which fixes find them.`;

export const isSharedModule = memoize(
  ({ text }: ts.SourceFile) => text.includes(MARKER) && new RegExp(`^${MARKER}`, "m").test(text),
);

const sharedModules = memoize((program: ts.Program) => projectFiles(program).filter(isSharedModule));

export function sharedModuleFor(file: ts.SourceFile, program: ts.Program): ts.SourceFile | undefined {
  return sharedModules(program).find((shared) => shared !== file && areInOnePackage(shared.fileName, file.fileName));
}

/** A script that stands alone may run where it can load nothing, as a preload script or a worker does. */
export function mayImportChecks(file: ts.SourceFile, program: ts.Program): boolean {
  if (!isModule(file)) return false;
  if (isEmbeddedScript(file)) return true;
  const loadsOwnCode = runningImportsOf(file, program).some(({ target }) => target && isProjectFile(target, program));
  const exportsValues = file.statements.some(
    (statement) =>
      ts.isExportAssignment(statement) ||
      (hasModifier(statement, ts.SyntaxKind.ExportKeyword) && nodesRunAtOnce(statement).length > 0),
  );
  return loadsOwnCode || exportsValues || importsInto(file, program).some((entry) => emitOf(entry, program) === "kept");
}

export function importsSharedModule(file: ts.SourceFile, program: ts.Program): boolean {
  return runningImportsOf(file, program).some(({ target }) => target && isSharedModule(target));
}
