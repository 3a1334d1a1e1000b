import ts from "typescript";
import { firstDefined } from "../../collections.js";
import { insert, type Edit } from "../../edits/edit.js";
import { isIdentifierName } from "../../edits/literals.js";
import { freshName, isNameTaken } from "../../edits/names.js";
import { hasModifier, isAmbient, isInType, isPropertyPosition } from "../../syntax/declarations.js";
import { identifiersIn } from "../../syntax/name-index.js";
import { referencedSymbol, resolveAlias } from "../../syntax/types/symbols.js";
import { areInOnePackage } from "../file-kinds.js";
import { isModule, isProjectFile } from "../files.js";
import { editImports, holdImport, routeTo, type NewImport } from "./import-editor.js";
import { importsOf, type Import } from "./import-graph.js";
import { HOISTED, routeOf, sourceInFile, type ValueSource } from "./load-order.js";
import { emitOf, importedNames } from "./running-imports.js";

/** How code at some place can refer to a value. */
export interface ValueName {
  readonly text: string;
  /** Adds the import, or turns a type-only one into a real one. */
  readonly edits: readonly Edit[];
  readonly source: ValueSource;
  /** What the edits come to, for whoever makes several changes to the imports at once. Missing where that can't be said. */
  readonly change?: { readonly added?: NewImport; readonly dropped?: ts.ImportSpecifier } | undefined;
}

export function nameValue(symbol: ts.Symbol, place: ts.Node, program: ts.Program): ValueName | undefined {
  const checker = program.getTypeChecker();
  const declaration = symbol.valueDeclaration;
  if (!declaration || !existsAtRunTime(declaration, place.getSourceFile(), program)) return undefined;
  const resolvesHere = (name: string, target: ts.Symbol | undefined): boolean => {
    const found = checker.resolveName(name, place, ts.SymbolFlags.Value | ts.SymbolFlags.Alias, false);
    return found !== undefined && resolveAlias(found, checker) === target;
  };
  const imports = importsOf(place.getSourceFile(), program);
  const imported = firstDefined(imports, (entry) =>
    firstDefined(localNames(entry), (local): ValueName | undefined => {
      const target = referencedSymbol(local, checker);
      if (!resolvesHere(local.text, target)) return undefined;
      const member = ts.isNamespaceImport(local.parent) ? exportName(target, symbol, checker) : undefined;
      if (target !== symbol && member === undefined) return undefined;
      const text = member === undefined ? local.text : `${local.text}.${member}`;
      // The compiler goes on inlining it.
      const isInlined = (symbol.flags & ts.SymbolFlags.ConstEnum) !== 0 && emitOf(entry, program) === "inlined";
      return {
        text,
        edits: makeValueImport(local),
        source: isInlined ? HOISTED : routeOf(entry),
        change: changeOf(local, entry),
      };
    }),
  );
  if (imported) return imported;
  const nameNode = ts.getNameOfDeclaration(declaration);
  const name = nameNode && ts.isIdentifier(nameNode) ? nameNode.text : symbol.name;
  if (resolvesHere(name, symbol))
    return { text: name, edits: [], source: sourceInFile(declaration, place, program), change: {} };

  const owner = ts.findAncestor(
    declaration.parent,
    (node) => ts.isModuleDeclaration(node) || ts.isClassDeclaration(node),
  );
  if (owner) {
    const ownerSymbol =
      (ts.isModuleDeclaration(owner) || ts.isClassDeclaration(owner)) &&
      owner.name &&
      referencedSymbol(owner.name, checker);
    const ownerName = ownerSymbol ? nameValue(ownerSymbol, place, program) : undefined;
    return ownerName && { ...ownerName, text: `${ownerName.text}.${name}` };
  }
  return addImport(symbol, name, declaration, place.getSourceFile(), program);
}

/** A `declare enum` or `declare const` may only describe data. It is real if a module exports it, or the file reads it already. */
function existsAtRunTime(declaration: ts.Declaration, file: ts.SourceFile, program: ts.Program): boolean {
  const home = declaration.getSourceFile();
  if (!isAmbient(declaration) || program.isSourceFileDefaultLibrary(home)) return true;
  const { isolatedModules, verbatimModuleSyntax } = program.getCompilerOptions();
  if (ts.isEnumDeclaration(declaration) && hasModifier(declaration, ts.SyntaxKind.ConstKeyword))
    return !isolatedModules && !verbatimModuleSyntax;
  // The declarations of a JavaScript module, unless they are written for types alone.
  const isBuilt = home.isDeclarationFile && isModule(home) && (!isProjectFile(home, program) || hasScript(home));
  const name = ts.getNameOfDeclaration(declaration);
  return isBuilt || (name !== undefined && ts.isIdentifier(name) && identifiersIn(file, name.text).some(isRead));
}

function hasScript({ fileName }: ts.SourceFile): boolean {
  return ts.sys.fileExists(fileName.replace(/\.d\.([cm]?)ts$/, ".$1js"));
}

function isRead(name: ts.Identifier): boolean {
  const isDeclared = "name" in name.parent && name.parent.name === name && !ts.isPropertyAccessExpression(name.parent);
  return !isDeclared && !isInType(name) && !ts.isImportSpecifier(name.parent);
}

function localNames({ node }: Import): ts.Identifier[] {
  return ts.isImportDeclaration(node) && node.importClause ? importedNames(node.importClause) : [];
}

export function exportName(
  module: ts.Symbol | undefined,
  symbol: ts.Symbol,
  checker: ts.TypeChecker,
): string | undefined {
  if (!module || !(module.flags & ts.SymbolFlags.Module)) return undefined;
  const isTypeOnly = (member: ts.Symbol): boolean =>
    member.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration) ?? false;
  return checker
    .getExportsOfModule(module)
    .find((member) => resolveAlias(member, checker) === symbol && !isTypeOnly(member) && isIdentifierName(member.name))
    ?.name;
}

function changeOf({ parent, text: local }: ts.Identifier, entry: Import): ValueName["change"] {
  if (!ts.isTypeOnlyImportDeclaration(parent)) return {};
  if (!ts.isImportSpecifier(parent)) return undefined;
  return {
    dropped: parent,
    added: { route: routeOf(entry), exported: (parent.propertyName ?? parent.name).getText(), local },
  };
}

/** Moves `type` off the one name, so that the others stay type-only. */
function makeValueImport(local: ts.Identifier): Edit[] {
  const file = local.getSourceFile();
  const withoutKeyword = (node: ts.Node): Edit => {
    const start = node.getStart();
    return { file, start, end: start + (/^type\s*/.exec(file.text.slice(start, node.end))?.[0].length ?? 0), text: "" };
  };
  const { parent } = local;
  const isValueAlready = identifiersIn(file, local.text).some((use) => isRead(use) && !isPropertyPosition(use));
  const held = isValueAlready ? [] : [holdImport(local)];
  if (ts.isImportSpecifier(parent) && parent.isTypeOnly) return [...held, withoutKeyword(parent)];
  const clause = ts.findAncestor(local, ts.isImportClause);
  if (!clause || !ts.isTypeOnlyImportDeclaration(clause)) return held;
  const others = ts.isImportSpecifier(parent) ? parent.parent.elements.filter((element) => element !== parent) : [];
  return [...held, withoutKeyword(clause), ...others.map((other) => insert(file, other.getStart(), "type "))];
}

/** Imports what the file has no name for yet. */
function addImport(
  symbol: ts.Symbol,
  ownName: string,
  declaration: ts.Declaration,
  file: ts.SourceFile,
  program: ts.Program,
): ValueName | undefined {
  const checker = program.getTypeChecker();
  const home = declaration.getSourceFile();
  if (home === file || !isModule(file)) return undefined;
  const imports = importsOf(file, program).filter(({ node }) => ts.isImportDeclaration(node));
  const exportedBy = (module: ts.Node): string | undefined =>
    exportName(checker.getSymbolAtLocation(module), symbol, checker);
  const offering = imports.filter(({ specifier }) => exportedBy(specifier) !== undefined);
  const existing = offering.find((entry) => emitOf(entry, program) === "kept") ?? offering[0];
  const exported = exportedBy(existing?.specifier ?? home);
  // A relative path into another package compiles, and leads nowhere once both are built.
  const isNear =
    isProjectFile(home, program) && !isAmbient(declaration) && areInOnePackage(home.fileName, file.fileName);
  const route = existing ? routeOf(existing) : isNear ? routeTo(file, home, program) : undefined;
  if (exported === undefined || !route) return undefined;
  const local = freshName(exported === "default" ? ownName : exported, (name) => isNameTaken(name, file, checker));
  const added = { route, exported, local };
  return { text: local, edits: editImports(file, program, [added]), source: route, change: { added } };
}

/** A function that a package exports: through an import that the file has, or else a new `import * as`. */
export function importFromPackage(
  packageName: string,
  exported: string,
  alias: string,
  file: ts.SourceFile,
  program: ts.Program,
): Pick<ValueName, "text" | "edits"> {
  const entries = importsOf(file, program).filter(
    ({ specifier }) => specifier.text === packageName || specifier.text.startsWith(`${packageName}/`),
  );
  for (const local of entries.flatMap(localNames)) {
    const { parent } = local;
    const isModuleObject =
      ts.isNamespaceImport(parent) ||
      (ts.isImportSpecifier(parent) && (parent.propertyName ?? parent.name).text === alias);
    if (isModuleObject) return { text: `${local.text}.${exported}`, edits: makeValueImport(local) };
    if (ts.isImportSpecifier(parent) && (parent.propertyName ?? parent.name).text === exported)
      return { text: local.text, edits: makeValueImport(local) };
  }
  const local = freshName(alias, (name) => isNameTaken(name, file, program.getTypeChecker()), [packageName]);
  const route = routeTo(file, entries[0]?.specifier.text ?? packageName, program);
  return { text: `${local}.${exported}`, edits: editImports(file, program, [{ route, exported: "*", local }]) };
}
