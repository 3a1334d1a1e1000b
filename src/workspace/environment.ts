import ts from "typescript";
import { memoize } from "../collections.js";
import { isAugmentation } from "../syntax/declarations.js";
import { isModule, realNameOf, workspaceFiles } from "./files.js";
import { importsOf } from "./modules/import-graph.js";

/** All that gives a file its types in a project, apart from the options and the texts. It holds no program or node. */
export interface Environment {
  /** The files that add to the globals, or to a module. */
  readonly ambientFiles: string;
  /** For each file, where its imports lead. */
  readonly targets: ReadonlyMap<string, string>;
}

export const environmentOf = memoize((program: ts.Program): Environment => {
  const targetsOf = (file: ts.SourceFile): string =>
    importsOf(file, program)
      .map(({ target }) => target && realNameOf(target))
      .join();
  return {
    ambientFiles: program.getSourceFiles().filter(isAmbientFile).map(realNameOf).sort().join(),
    targets: new Map(workspaceFiles(program).map((file) => [realNameOf(file), targetsOf(file)])),
  };
});

/** Whether each file that is in both has the same types in both. */
export function agreeOnSharedFiles(a: Environment, b: Environment): boolean {
  return a.ambientFiles === b.ambientFiles && agreeOnImports(a, b);
}

export function agreeOnImports(a: Environment, b: Environment): boolean {
  return agreementFinder(a)(b);
}

const agreementFinder = memoize((a: Environment) =>
  memoize((b: Environment): boolean => [...a.targets].every(([name, own]) => (b.targets.get(name) ?? own) === own)),
);

function isAmbientFile(file: ts.SourceFile): boolean {
  if (!isModule(file)) return !file.fileName.endsWith(".json");
  return file.statements.some((node) => isAugmentation(node) || ts.isNamespaceExportDeclaration(node));
}
