import { posix as path } from "node:path";
import type ts from "typescript";
import { resolveAlias } from "../syntax/types/symbols.js";
import { manifestAbove } from "../workspace/file-kinds.js";

/** A path of the settings, which starts in the folder of the file's package. */
export function inPackageOf(file: ts.SourceFile, relative: string): string {
  const folder = path.dirname(file.fileName);
  return path.join(path.dirname(manifestAbove(folder) ?? `${folder}/package.json`), relative);
}

/** The function that the setting `reportTo` names, if the project has it. */
export function reporterFor(
  file: ts.SourceFile,
  reportTo: string | undefined,
  program: ts.Program,
): ts.Symbol | undefined {
  const checker = program.getTypeChecker();
  const [, relative, name] = /^(.*)#([^#]*)$/.exec(reportTo ?? "") ?? [];
  const home = relative === undefined ? undefined : program.getSourceFile(inPackageOf(file, relative));
  const module = home && checker.getSymbolAtLocation(home);
  const exported = module && checker.getExportsOfModule(module).find((symbol) => symbol.name === name);
  return exported && resolveAlias(exported, checker);
}
