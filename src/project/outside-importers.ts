import path from "node:path";
import ts from "typescript";
import { closureOf, firstDefined, memoize } from "../collections.js";
import { placeAt, type Refusal } from "../edits/plan.js";
import { declaredNames, hasModifier } from "../syntax/declarations.js";
import { configPath } from "./files.js";
import { scopeOf, type Change } from "./change.js";
import { unitsIn } from "./scope.js";

/**
 * Finds a file of a neighbouring TypeScript project, such as tests with their own tsconfig or another package of a
 * monorepo, that imports from this program and spells a name which the change reaches. No trial can check that file.
 */
export function outsideImporter(change: Change, program: ts.Program): Refusal | undefined {
  if (change.keepsTypes || ts.isSwitchStatement(change.subject) || outsideFiles(program).length === 0) return undefined;
  const names = new Set(unitsIn(scopeOf([change], program)).flatMap(exportedNames));
  return firstDefined(outsideFiles(program), (file): Refusal | undefined => {
    const mention = firstDefined(names, (name) => wordsIn(file).get(name));
    if (mention === undefined || !importsFromProgram(file, program)) return undefined;
    return { kind: "refused", cause: "an importer outside the linted program", place: placeAt(file, mention) };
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

const wordsIn = memoize((file: ts.SourceFile): ReadonlyMap<string, number> => {
  const words = new Map<string, number>();
  for (const match of file.text.matchAll(/[\p{ID_Continue}$]+/gu))
    if (!words.has(match[0])) words.set(match[0], match.index);
  return words;
});

const outsideFiles = memoize((program: ts.Program): ts.SourceFile[] => {
  const own = configPath(program);
  if (!own) return [];
  const names = new Set(neighbourConfigs(own).flatMap((config) => parseConfig(config)?.fileNames ?? []));
  return [...names]
    .filter((name) => !program.getSourceFile(name) && !/\.d\.[cm]?ts$/.test(name))
    .sort()
    .map((name) => ts.createSourceFile(name, ts.sys.readFile(name) ?? "", ts.ScriptTarget.Latest));
});

function importsFromProgram(file: ts.SourceFile, program: ts.Program): boolean {
  const options = program.getCompilerOptions();
  const home = path.dirname(configPath(program) ?? "");
  return ts.preProcessFile(file.text, true, true).importedFiles.some(({ fileName }) => {
    const target = ts.resolveModuleName(fileName, file.fileName, options, ts.sys).resolvedModule?.resolvedFileName;
    if (target === undefined) return fileName === packageName(home) || fileName.startsWith(`${packageName(home)}/`);
    return (
      !target.includes("/node_modules/") &&
      (program.getSourceFile(target) !== undefined || target.startsWith(`${home}/`))
    );
  });
}

function readJson(fileName: string): Partial<Record<string, unknown>> {
  const json: unknown = ts.readConfigFile(fileName, (name) => ts.sys.readFile(name)).config;
  return typeof json === "object" && json !== null ? json : {};
}

function packageName(directory: string): string {
  const manifest = ts.findConfigFile(directory, (name) => ts.sys.fileExists(name), "package.json");
  return manifest ? String(readJson(manifest).name) : "";
}

function parseConfig(fileName: string): ts.ParsedCommandLine | undefined {
  if (!ts.sys.fileExists(fileName)) return undefined;
  return ts.getParsedCommandLineOfConfigFile(fileName, undefined, {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic: () => undefined,
  });
}

const DEEPEST_CONFIG = 4;

/** The other configs in the same package or workspace, and the projects that they refer to. */
function neighbourConfigs(own: string): string[] {
  const found = ts.sys.readDirectory(
    searchRoot(path.dirname(own)),
    [".json"],
    ["**/node_modules"],
    ["**/tsconfig*.json"],
    DEEPEST_CONFIG,
  );
  const referenced = (config: string): string[] =>
    parseConfig(config)?.projectReferences?.map(ts.resolveProjectReferencePath) ?? [];
  return [...closureOf(found, referenced)].filter((config) => config !== own);
}

/** The nearest workspace or solution root above the directory, or else the directory's package. */
function searchRoot(directory: string): string {
  let packageRoot: string | undefined;
  for (let current = directory; ; current = path.dirname(current)) {
    const has = (name: string): boolean => ts.sys.fileExists(path.join(current, name));
    const lists = (name: string, key: string): boolean => has(name) && key in readJson(path.join(current, name));
    if (has("pnpm-workspace.yaml") || lists("package.json", "workspaces")) return current;
    if (current !== directory && lists("tsconfig.json", "references")) return current;
    if (has("package.json")) packageRoot ??= current;
    const isTop = ts.sys.directoryExists(path.join(current, ".git")) || path.dirname(current) === current;
    if (isTop) return packageRoot ?? directory;
  }
}
