import ts from "typescript";
import { closureOf, groupBy, memoize } from "../../collections.js";
import { walk } from "../../syntax/walk.js";
import { isJavaScript, isModule, projectFiles } from "../files.js";

export interface Import {
  readonly importer: ts.SourceFile;
  /** The statement, the `import()` or `require()` call, the `import("…")` type, or the `@import` tag. */
  readonly node: ts.Node;
  readonly specifier: ts.StringLiteralLike;
  /** Missing where the module is unresolved, or only declared. */
  readonly target: ts.SourceFile | undefined;
}

function isImportTag(node: ts.Node): node is ts.JSDocImportTag {
  // TypeScript 5.4 has no function for this.
  return node.kind === ts.SyntaxKind.JSDocImportTag;
}

function specifierOf(node: ts.Node): ts.Node | undefined {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (isImportTag(node)) return node.moduleSpecifier;
  if (ts.isImportEqualsDeclaration(node)) {
    return ts.isExternalModuleReference(node.moduleReference) ? node.moduleReference.expression : undefined;
  }
  if (ts.isImportTypeNode(node)) return ts.isLiteralTypeNode(node.argument) ? node.argument.literal : undefined;
  if (!ts.isCallExpression(node)) return undefined;
  const { expression } = node;
  const loads =
    expression.kind === ts.SyntaxKind.ImportKeyword || (ts.isIdentifier(expression) && expression.text === "require");
  return loads ? node.arguments[0] : undefined;
}

/** The file's imports as they are written. */
export const importsIn = memoize((file: ts.SourceFile): Pick<Import, "node" | "specifier">[] => {
  const found: Pick<Import, "node" | "specifier">[] = [];
  const visit = (node: ts.Node): undefined => {
    const specifier = specifierOf(node);
    if (specifier && ts.isStringLiteralLike(specifier)) found.push({ node, specifier });
  };
  const visitWithDocs = (node: ts.Node): void => {
    visit(node);
    if (/import|require|from/.test(node.getFullText())) node.getChildren().forEach(visitWithDocs);
  };
  if (isJavaScript(file) && file.text.includes("/**") && /\bimport\(|@import\b/.test(file.text)) visitWithDocs(file);
  else if (/\b(import|require)\s*\(|\bdeclare module\b/.test(file.text)) walk(file, visit);
  else file.statements.forEach(visit);
  return found;
});

const importResolver = memoize((program: ts.Program) =>
  memoize((importer: ts.SourceFile): readonly Import[] =>
    importsIn(importer).map(({ node, specifier }) => {
      const target = program.getTypeChecker().getSymbolAtLocation(specifier)?.declarations?.find(ts.isSourceFile);
      return { importer, node, specifier, target };
    }),
  ),
);

export function importsOf(file: ts.SourceFile, program: ts.Program): readonly Import[] {
  return importResolver(program)(file);
}

const importsByTarget = memoize((program: ts.Program) =>
  groupBy(
    projectFiles(program).flatMap((file) => importsOf(file, program)),
    ({ target }) => target,
  ),
);

export function importsInto(file: ts.SourceFile, program: ts.Program): readonly Import[] {
  return importsByTarget(program).get(file) ?? [];
}

/** The file, and all that import it directly or through others. */
export function dependentsOf(file: ts.SourceFile, program: ts.Program): ReadonlySet<ts.SourceFile> {
  return dependentFinder(program)(file);
}

const dependentFinder = memoize((program: ts.Program) =>
  memoize((file: ts.SourceFile) => dependentsOfAll([file], program)),
);

export function dependentsOfAll(files: readonly ts.SourceFile[], program: ts.Program): ReadonlySet<ts.SourceFile> {
  return closureOf(files, (target) => importsInto(target, program).map(({ importer }) => importer));
}

/** The files, and those that may export what they do. */
export function exportersOf(homes: readonly ts.SourceFile[], program: ts.Program): ReadonlySet<ts.SourceFile> {
  return closureOf(homes, (target) =>
    importsInto(target, program)
      .filter(({ node, importer }) => ts.isExportDeclaration(node) || exportsByName(importer))
      .map(({ importer }) => importer),
  );
}

/** A `declare module` block sees that module's exports without importing them. */
const augmentingFiles = memoize((program: ts.Program) =>
  projectFiles(program).filter(({ statements }) =>
    statements.some((node) => ts.isModuleDeclaration(node) && ts.isStringLiteral(node.name)),
  ),
);

const namerFinder = memoize((program: ts.Program) =>
  memoize((home: ts.SourceFile): readonly ts.SourceFile[] => {
    if (!isModule(home)) return projectFiles(program);
    const imports = [...exportersOf([home], program)].flatMap((file) => importsInto(file, program));
    return [...new Set([home, ...imports.map(({ importer }) => importer), ...augmentingFiles(program)])];
  }),
);

/** The files that can spell the name of something that this one declares. A script's declarations are global. */
export function filesThatCanName(home: ts.SourceFile, program: ts.Program): readonly ts.SourceFile[] {
  return namerFinder(program)(home);
}

const exportsByName = memoize((file: ts.SourceFile): boolean =>
  file.statements.some(
    (node) =>
      ts.isExportAssignment(node) ||
      ts.isImportEqualsDeclaration(node) ||
      (ts.isExportDeclaration(node) && !node.moduleSpecifier),
  ),
);

/** The local name of `import name from`, or of `import name = require()`. */
export function defaultImportName({ node }: Import): ts.Identifier | undefined {
  if (ts.isImportEqualsDeclaration(node)) return node.name;
  return ts.isImportDeclaration(node) ? node.importClause?.name : undefined;
}

/** The name that the import gives to the whole module. */
export function namespaceName({ node }: Import): ts.Identifier | ts.StringLiteral | undefined {
  if (ts.isImportEqualsDeclaration(node)) return node.name;
  const bindings = ts.isImportDeclaration(node)
    ? node.importClause?.namedBindings
    : ts.isExportDeclaration(node)
      ? node.exportClause
      : undefined;
  return bindings && (ts.isNamespaceImport(bindings) || ts.isNamespaceExport(bindings)) ? bindings.name : undefined;
}
