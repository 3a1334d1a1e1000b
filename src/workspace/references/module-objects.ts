import ts from "typescript";
import { memoize } from "../../collections.js";
import { isPropertyPosition } from "../../syntax/declarations.js";
import { namesIn, type Name } from "../../syntax/name-index.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { importsInto, namespaceName } from "../modules/import-graph.js";
import { namesInProject } from "./name-search.js";

const wholeUseFinder = memoize((program: ts.Program) =>
  memoize((file: ts.SourceFile): readonly ts.Node[] => {
    const checker = program.getTypeChecker();
    return importsInto(file, program).flatMap((entry): readonly ts.Node[] => {
      const { node, importer } = entry;
      const name = namespaceName(entry);
      if (!name) return ts.isCallExpression(node) || (ts.isImportTypeNode(node) && !node.qualifier) ? [node] : [];
      const own = namesIn(importer, name.text);
      const isPassedOn = own.some(({ parent }) => ts.isNamespaceExport(parent) || ts.isExportSpecifier(parent));
      return (isPassedOn ? namesInProject(name.text, program) : own).filter(
        (use) =>
          isUsedWhole(use) &&
          !ts.isImportOrExportSpecifier(use.parent) &&
          !ts.isNamespaceImport(use.parent) &&
          !ts.isNamespaceExport(use.parent) &&
          use !== name &&
          referencedSymbol(use, checker) === referencedSymbol(name, checker),
      );
    });
  }),
);

/** The places that take the module as one value, which holds its exports without spelling their names. */
export function wholeUsesOf(file: ts.SourceFile, program: ts.Program): readonly ts.Node[] {
  return wholeUseFinder(program)(file);
}

/** The modules that export all of this one, by its names or under a name of its own. */
export function barrelsOf(file: ts.SourceFile, program: ts.Program): ts.SourceFile[] {
  return importsInto(file, program).flatMap((entry) => {
    const { node, importer } = entry;
    const name = namespaceName(entry);
    const isExported = ts.isExportDeclaration(node)
      ? !node.exportClause || name !== undefined
      : name !== undefined && namesIn(importer, name.text).some(({ parent }) => ts.isExportSpecifier(parent));
    return isExported ? [importer] : [];
  });
}

/** Whether the name of a module or namespace does more than qualify another name. */
export function isUsedWhole(name: Name): boolean {
  const { parent } = name;
  const isLast = isPropertyPosition(name) && (ts.isQualifiedName(parent) || ts.isPropertyAccessExpression(parent));
  const holder = (isLast ? parent : name).parent;
  return (
    ts.isIdentifier(name) &&
    !ts.isQualifiedName(holder) &&
    !ts.isPropertyAccessExpression(holder) &&
    !ts.isTypeReferenceNode(holder) &&
    !ts.isModuleDeclaration(holder)
  );
}
