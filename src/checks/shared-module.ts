import ts from "typescript";
import { memoize } from "../collections.js";
import type { FileStyle } from "../edits/file-style.js";
import { declaredNames, hasModifier, isDirective } from "../syntax/declarations.js";
import { areInOnePackage } from "../workspace/file-kinds.js";
import { isEmbeddedScript, isModule, isProjectFile, projectFiles } from "../workspace/files.js";
import { importsInto, importsOf } from "../workspace/modules/import-graph.js";
import { effectOfLoading, fateOf, isInImportCycle } from "../workspace/modules/module-loading.js";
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
  const loadsOwnCode = importsOf(file, program).some(
    (entry) => entry.target && isProjectFile(entry.target, program) && fateOf(entry, program) === "kept",
  );
  const exportsValues = file.statements.some(
    (statement) => hasModifier(statement, ts.SyntaxKind.ExportKeyword) || ts.isExportAssignment(statement),
  );
  return loadsOwnCode || exportsValues || importsInto(file, program).length > 0;
}

/** The shared module, unless loading it here could be noticed: its handler may bring a logger along. */
export function importableModule(file: ts.SourceFile, program: ts.Program): ts.SourceFile | undefined {
  const shared = sharedModuleFor(file, program);
  if (!shared || !mayImportChecks(file, program)) return undefined;
  const code = file.statements.find((statement) => !ts.isImportDeclaration(statement) && !isDirective(statement));
  const position = isInImportCycle(file, program) ? -1 : (code?.pos ?? file.end) - 1;
  return effectOfLoading(file, position, shared, program) ? undefined : shared;
}
