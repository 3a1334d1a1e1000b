import path from "node:path";
import ts from "typescript";
import { closureOf, firstDefined, memoize } from "../collections.js";
import type { Refusal } from "../edits/plan.js";
import { declaredNames, hasModifier } from "../syntax/declarations.js";
import { scopeOf, type Change } from "./change.js";
import { configPath } from "./files.js";
import { neighbourFiles, packageName, type NeighbourFile } from "./neighbours.js";
import { unitsIn } from "./scope.js";

/**
 * Finds a file that no trial can check, which imports from this program and spells a name that the change reaches:
 * a test with its own tsconfig, a file of another package in a monorepo, or a component with a template.
 */
export function outsideImporter(change: Change, program: ts.Program): Refusal | undefined {
  if (change.keepsTypes || ts.isSwitchStatement(change.subject) || outsideFiles(program).size === 0) return undefined;
  const names = new Set(unitsIn(scopeOf([change], program)).flatMap(exportedNames));
  if (names.size === 0) return undefined;
  const words = [...names].map((name) => name.replace(/[^\p{ID_Continue}]/gu, "."));
  const mention = new RegExp(`(?<![\\w$])(${words.join("|")})(?![\\w$])`);
  return firstDefined(outsideFiles(program).values(), (file): Refusal | undefined => {
    const position = file.text.search(mention);
    if (position < 0 || !importsFromProgram(file, program)) return undefined;
    const place = { fileName: file.fileName, line: file.text.slice(0, position).split("\n").length };
    return { kind: "refused", cause: "an importer outside the linted program", place };
  });
}

function exportedNames(unit: ts.Node): string[] {
  if (ts.isExportDeclaration(unit)) {
    return unit.exportClause && ts.isNamedExports(unit.exportClause)
      ? unit.exportClause.elements.map(({ name }) => name.text)
      : [];
  }
  if (ts.isClassElement(unit)) return exportedNames(unit.parent);
  if (ts.isExportAssignment(unit) || hasModifier(unit, ts.SyntaxKind.DefaultKeyword)) {
    // The importer chooses the name, but spells the file's.
    return [path.basename(unit.getSourceFile().fileName).replace(/\W.*/, "")];
  }
  return hasModifier(unit, ts.SyntaxKind.ExportKeyword) ? declaredNames(unit) : [];
}

const outsideFiles = memoize((program: ts.Program): ReadonlyMap<string, NeighbourFile> => {
  const config = configPath(program);
  const files = config === undefined ? [] : neighbourFiles(config, (name) => program.getSourceFile(name) !== undefined);
  return new Map(files.map((file) => [file.fileName, file]));
});

/** Directly, or through other files outside it. */
function importsFromProgram(start: NeighbourFile, program: ts.Program): boolean {
  const home = path.dirname(configPath(program) ?? "");
  const isOwn = ({ specifier, target }: OutsideImport): boolean => {
    // What this program's options can't resolve may be an alias of the importer's own, unless it names another package.
    if (target === undefined)
      return /^[~#$]|^@\//.test(specifier) || `${specifier}/`.startsWith(`${packageName(home)}/`);
    // Another file below the tsconfig is taken for the program's output.
    const isBelow = target.startsWith(`${home}/`) && !outsideFiles(program).has(target);
    return !target.includes("/node_modules/") && (program.getSourceFile(target) !== undefined || isBelow);
  };
  const importsOf = importFinder(program);
  const files = closureOf([start], (file) =>
    importsOf(file).flatMap(({ target }) => outsideFiles(program).get(target ?? "") ?? []),
  );
  return [...files].some((file) => importsOf(file).some(isOwn));
}

interface OutsideImport {
  readonly specifier: string;
  readonly target: string | undefined;
}

const importFinder = memoize((program: ts.Program) =>
  memoize(({ fileName, text }: NeighbourFile): readonly OutsideImport[] =>
    ts.preProcessFile(text, true, true).importedFiles.map(({ fileName: specifier }) => ({
      specifier,
      target: ts.resolveModuleName(specifier, fileName, program.getCompilerOptions(), ts.sys).resolvedModule
        ?.resolvedFileName,
    })),
  ),
);
