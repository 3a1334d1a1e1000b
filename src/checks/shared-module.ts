import ts from "typescript";
import { memoize } from "../collections.js";
import type { FileStyle } from "../edits/file-style.js";
import { declaredNames, hasModifier } from "../syntax/declarations.js";
import { areInOnePackage } from "../workspace/file-kinds.js";
import { isEmbeddedScript, isModule, isProjectFile, projectFiles } from "../workspace/files.js";
import { importsInto } from "../workspace/modules/import-graph.js";
import { nodesRunAtOnce } from "../workspace/modules/load-time.js";
import { emitOf, runningImportsOf } from "../workspace/modules/running-imports.js";
import { HANDLER, HELPER_NAMES, type Helper } from "./helpers.js";
import { blockLines } from "./lines.js";
import { regionsIn, type Region } from "./region.js";

/*
 * A package may keep its checks in one module. That is a file with an ordinary region whose functions are exported, and
 * above it this line, which is stored in users' files, and the handler.
 */
const MARKER = "// type-safety: shared checks";

export const isSharedModule = memoize(
  ({ text }: ts.SourceFile) => text.includes(MARKER) && new RegExp(`^${MARKER}`, "m").test(text),
);

export function sharedModuleHead(style: FileStyle, knowsConsole: boolean): string[] {
  const write = knowsConsole
    ? ["console.warn(text)"]
    : [
        "const host: typeof globalThis & { console?: { warn(text: string): void } } = globalThis",
        "host.console?.warn(text)",
      ];
  return [
    `${MARKER}. Keep this line, by which fixes find them.`,
    "",
    "/** Gets each warning, once. Send it to your own logger: edits outside the region are kept. */",
    ...blockLines(
      `function ${HANDLER}(text: string): void`,
      write.map((line) => line + style.semicolon),
      style,
    ),
  ];
}

export function sharedRegion(file: ts.SourceFile): Region | undefined {
  return isSharedModule(file) ? regionsIn(file).find(({ container }) => container === file) : undefined;
}

export function helpersIn({ statements }: Region): Helper[] {
  const names = statements.flatMap(declaredNames);
  return HELPER_NAMES.filter((helper) => names.includes(helper));
}

const sharedModules = memoize((program: ts.Program) => projectFiles(program).filter(isSharedModule));

export function sharedModuleFor(file: ts.SourceFile, program: ts.Program): ts.SourceFile | undefined {
  return sharedModules(program).find((shared) => shared !== file && areInOnePackage(shared.fileName, file.fileName));
}

/** A script that stands alone may run where it can load nothing, as a preload script or a worker does. */
export function mayImportChecks(file: ts.SourceFile, program: ts.Program): boolean {
  if (!isModule(file) || isEmbeddedScript(file)) return false;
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
