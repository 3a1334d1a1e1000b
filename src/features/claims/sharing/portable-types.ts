import ts from "typescript";
import { hasModifier, isPropertyPosition } from "../../../syntax/declarations.js";
import { referencedSymbol } from "../../../syntax/types/symbols.js";
import { contains, findAll } from "../../../syntax/walk.js";
import { isModule } from "../../../workspace/files.js";
import { importsOf } from "../../../workspace/modules/import-graph.js";

/** How another file of the package can get at a name. */
export interface TypeImport {
  readonly local: string;
  readonly exported: string;
  readonly symbol: ts.Symbol;
  /** A file to be named by its path, or the text that names a package or an alias. */
  readonly from: ts.SourceFile | string;
}

/** The imports that let another file spell the type as this one does. Nothing where a name is private to the file. */
export function importsForType(type: ts.TypeNode, program: ts.Program): TypeImport[] | undefined {
  const checker = program.getTypeChecker();
  const file = type.getSourceFile();
  const names = findAll(type, ts.isIdentifier).filter(
    (name) => !isPropertyPosition(name) && !ts.isNamedTupleMember(name.parent),
  );
  const imports = names.map((name): TypeImport[] | undefined => {
    const symbol = referencedSymbol(name, checker);
    const declaration = checker.getSymbolAtLocation(name)?.declarations?.[0];
    if (!symbol || !declaration) return undefined;
    if (declaration.getSourceFile() !== file) return [];
    const own = { local: name.text, symbol };
    if (ts.isImportSpecifier(declaration)) {
      const entry = importsOf(file, program).find(({ node }) => contains(node, declaration));
      const from = entry?.specifier.text.startsWith(".") ? entry.target : entry?.specifier.text;
      const isPlainFile =
        typeof from === "string" || (from && !from.isDeclarationFile && /\.[cm]?tsx?$/.test(from.fileName));
      return from && isPlainFile
        ? [{ ...own, from, exported: (declaration.propertyName ?? declaration.name).getText() }]
        : undefined;
    }
    const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
    const isExported =
      statement.parent === file && isModule(file) && hasModifier(statement, ts.SyntaxKind.ExportKeyword);
    return isExported && !hasModifier(statement, ts.SyntaxKind.DefaultKeyword)
      ? [{ ...own, from: file, exported: name.text }]
      : undefined;
  });
  const hasPath = findAll(type, ts.isImportTypeNode).length > 0;
  return !hasPath && imports.every((found) => found !== undefined) ? imports.flat() : undefined;
}
