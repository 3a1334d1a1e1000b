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
  /** The text that names a package or an alias. Without it, the file is named by its path. */
  readonly specifier: string | undefined;
  /** The project's own file that it comes from. */
  readonly target: ts.SourceFile | undefined;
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
      const specifier = entry?.specifier.text.startsWith(".") ? undefined : entry?.specifier.text;
      const target = [entry?.target].find(
        (home) => home && !home.isDeclarationFile && /\.[cm]?tsx?$/.test(home.fileName),
      );
      const exported = (declaration.propertyName ?? declaration.name).getText();
      return (specifier ?? target) ? [{ ...own, specifier, target, exported }] : undefined;
    }
    const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
    const isExported =
      statement.parent === file && isModule(file) && hasModifier(statement, ts.SyntaxKind.ExportKeyword);
    return isExported && !hasModifier(statement, ts.SyntaxKind.DefaultKeyword)
      ? [{ ...own, specifier: undefined, target: file, exported: name.text }]
      : undefined;
  });
  const hasPath = findAll(type, ts.isImportTypeNode).length > 0;
  return !hasPath && imports.every((found) => found !== undefined) ? imports.flat() : undefined;
}
