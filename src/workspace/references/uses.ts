import ts from "typescript";
import { firstDefined, memoize } from "../../collections.js";
import { declaredIdentifiers, enclosingFunction, hasModifier } from "../../syntax/declarations.js";
import { accessedKey, calleeName, isAccess, keyText, withParentheses } from "../../syntax/expressions.js";
import { identifiersIn, namesIn, type Name } from "../../syntax/name-index.js";
import { referencedSymbol, resolveAlias } from "../../syntax/types/symbols.js";
import { contains } from "../../syntax/walk.js";
import { isJavaScript, isModule, projectFiles, realNameOf } from "../files.js";
import { defaultImportName, exportersOf, importsInto, namespaceName, type Import } from "../modules/import-graph.js";
import { LOOSE_OPTIONS } from "../projects.js";
import { realCodePath } from "../real-path.js";
import { namesInProject } from "./name-search.js";

export type Use =
  /** The whole name that stands for the symbol: `E`, `ns.E`, `(await import("…")).E`, or an `import("…").E` type's qualifier. */
  | { readonly kind: "reference"; readonly node: ts.Node }
  /** An import or export, which passes the symbol on. */
  | { readonly kind: "alias"; readonly node: ts.Node }
  /** The module or namespace that holds the symbol goes somewhere that can't be followed. */
  | { readonly kind: "unknown"; readonly node: ts.Node };

/** Whether other files can name what the identifier declares, or meet it as a global. */
export function isExported(declared: ts.Identifier): boolean {
  const declaration = declared.parent;
  const holder = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
  const { parent } = holder;
  if (ts.isModuleBlock(parent))
    return hasModifier(holder, ts.SyntaxKind.ExportKeyword) && isNamespaceVisible(parent.parent);
  if (!ts.isSourceFile(parent)) return false;
  if (!isModule(parent) || hasModifier(holder, ts.SyntaxKind.ExportKeyword)) return true;
  return identifiersIn(parent, declared.text).some(
    (name) =>
      ts.isExportAssignment(name.parent) ||
      (ts.isExportSpecifier(name.parent) && !name.parent.parent.parent.moduleSpecifier),
  );
}

/** Whether the node is an exported declaration, or a part of one outside any function body. */
export function isInExportedDeclaration(node: ts.Node): boolean {
  const statement = ts.findAncestor(node, (outer) =>
    ts.isBlock(outer) ? "quit" : ts.isSourceFile(outer.parent) || ts.isModuleBlock(outer.parent),
  );
  return (
    statement !== undefined &&
    (ts.isExportAssignment(statement) ||
      hasModifier(statement, ts.SyntaxKind.ExportKeyword) ||
      declaredIdentifiers(statement).some(isExported))
  );
}

function isNamespaceVisible({ name, parent }: ts.ModuleDeclaration): boolean {
  if (ts.isModuleDeclaration(parent)) return isNamespaceVisible(parent);
  return !ts.isIdentifier(name) || name.text === "global" || isExported(name);
}

/** Where to look for the names of a declaration, and the imports that can give it or its module another name. */
interface SearchArea {
  readonly find: (name: string) => readonly Name[];
  readonly imports: () => readonly Import[];
}

function areaFor(declared: ts.Identifier, program: ts.Program, isOwnFileOnly: boolean): SearchArea {
  const home = declared.getSourceFile();
  if (isOwnFileOnly || !isExported(declared)) return { find: (name) => namesIn(home, name), imports: () => [] };
  return {
    find: (name) => namesInProject(name, program),
    imports: () =>
      [...(isModule(home) ? exportersOf([home], program) : projectFiles(program))].flatMap((file) =>
        importsInto(file, program),
      ),
  };
}

/** `names` leaves out the places that take its module or namespace whole, and `file` also all other files. */
export type Extent = "all" | "names" | "file";

/** The uses of what the identifier declares. `isWanted` rules out names by their syntax, before the checker is asked. */
export function usesOf(
  declared: ts.Identifier,
  program: ts.Program,
  extent: Extent = "all",
  isWanted: (name: Name) => boolean = () => true,
): Use[] {
  const checker = program.getTypeChecker();
  const symbol = referencedSymbol(declared, checker);
  if (!symbol) return [{ kind: "unknown", node: declared }];
  const area = areaFor(declared, program, extent === "file");
  const uses: Use[] = [];
  const names = new Set([declared.text]);
  const isSymbol = (name: ts.Node): boolean => referencedSymbol(name, checker) === symbol;

  if (hasModifier(declared.parent, ts.SyntaxKind.DefaultKeyword)) names.add("default");
  for (const text of names) {
    for (const entry of text === "default" ? area.imports() : []) {
      const local = defaultImportName(entry);
      if (local && isSymbol(local)) names.add(local.text);
    }
    for (const name of area.find(text)) {
      const { parent } = name;
      if (!isWanted(name) && classify(name).kind !== "alias") continue;
      if (ts.isBindingElement(parent) && (parent.propertyName ?? parent.name) === name) {
        if (bindsSymbol(parent, symbol, checker)) uses.push(...usesOfBinding(parent, program));
      } else if (isSymbol(name) && !symbol.declarations?.some((own) => ts.getNameOfDeclaration(own) === name)) {
        const use = classify(name);
        uses.push(use);
        if (use.kind === "alias") names.add(aliasName(use.node) ?? text);
      }
    }
  }
  if (extent === "all")
    uses.push(...escapesOfContainers(declared, symbol, area, program), ...untypedRequires(declared, program));
  return uses;
}

/** In a TypeScript file, the compiler does not follow `require`, and gives `any`. */
function untypedRequires(declared: ts.Identifier, program: ts.Program): Use[] {
  const calls = (isExported(declared) ? namesInProject("require", program) : [])
    .map(({ parent }) => parent)
    .filter(ts.isCallExpression)
    .filter((call) => !isJavaScript(call.getSourceFile()));
  if (calls.length === 0) return [];
  const exporters = [...exportersOf([declared.getSourceFile()], program)].map(realNameOf);
  return calls
    .filter((call) => exporters.includes(requiredFileFinder(program)(call) ?? ""))
    .map((node) => ({ kind: "unknown", node }));
}

const requiredFileFinder = memoize((program: ts.Program) =>
  memoize((call: ts.CallExpression): string | undefined => {
    const [specifier] = call.arguments;
    if (!specifier || !ts.isStringLiteralLike(specifier)) return undefined;
    const { fileName } = call.getSourceFile();
    const found = firstDefined(
      [program.getCompilerOptions(), LOOSE_OPTIONS],
      (options) => ts.resolveModuleName(specifier.text, fileName, options, ts.sys).resolvedModule,
    );
    return found && realCodePath(found.resolvedFileName);
  }),
);

function classify(name: Name): Use {
  const { parent } = name;
  const isLast = ts.isQualifiedName(parent) ? parent.right === name : isAccess(parent) && parent.expression !== name;
  const node = isLast ? parent : name;
  const holder = node.parent;
  const isAlias =
    ts.isImportOrExportSpecifier(holder) ||
    ts.isImportClause(holder) ||
    ts.isExportAssignment(holder) ||
    ts.isImportEqualsDeclaration(holder);
  return isAlias ? { kind: "alias", node: holder } : { kind: "reference", node };
}

function aliasName(alias: ts.Node): string | undefined {
  if (ts.isExportAssignment(alias)) return "default";
  return ts.isImportOrExportSpecifier(alias) || ts.isImportEqualsDeclaration(alias) ? alias.name.text : undefined;
}

function bindsSymbol(element: ts.BindingElement, symbol: ts.Symbol, checker: ts.TypeChecker): boolean {
  if (!ts.isObjectBindingPattern(element.parent)) return false;
  const property = checker
    .getTypeAtLocation(element.parent)
    .getProperty(keyText(element.propertyName ?? element.name) ?? "");
  return property !== undefined && resolveAlias(property, checker) === symbol;
}

/** `const { E } = await import("…")` makes a variable, whose uses are the symbol's. */
function usesOfBinding(element: ts.BindingElement, program: ts.Program): Use[] {
  const { name } = element;
  const statement = ts.findAncestor(element, ts.isStatement);
  if (!ts.isIdentifier(name) || (statement && hasModifier(statement, ts.SyntaxKind.ExportKeyword)))
    return [{ kind: "unknown", node: element }];
  return referencesInFile(name, program.getTypeChecker()).map((node) => ({ kind: "reference", node }));
}

/** The other places in the same file that name what this identifier declares. */
export function referencesInFile(name: ts.Identifier, checker: ts.TypeChecker): ts.Identifier[] {
  const symbol = referencedSymbol(name, checker);
  const declaration = symbol?.valueDeclaration;
  const isLocal =
    declaration &&
    symbol.flags & ts.SymbolFlags.Variable &&
    !ts.isParameterPropertyDeclaration(declaration, declaration.parent);
  const scope = isLocal ? enclosingFunction(declaration) : undefined;
  // To look up `other.name` takes a type check.
  const mayBeSame = (other: ts.Identifier): boolean =>
    !scope || (contains(scope, other) && !(ts.isPropertyAccessExpression(other.parent) && other.parent.name === other));
  return identifiersIn(name.getSourceFile(), name.text).filter(
    (other) => other !== name && mayBeSame(other) && referencedSymbol(other, checker) === symbol,
  );
}

/** The places where a module or namespace that holds the symbol is used as a whole. */
function escapesOfContainers(declared: ts.Identifier, symbol: ts.Symbol, area: SearchArea, program: ts.Program): Use[] {
  const checker = program.getTypeChecker();
  const holds = (container: ts.Symbol | undefined, seen = new Set<ts.Symbol>()): boolean => {
    if (!container || !(container.flags & ts.SymbolFlags.Module) || seen.has(container)) return false;
    seen.add(container);
    const members = checker.getExportsOfModule(container).map((member) => resolveAlias(member, checker));
    return members.some((member) => member === symbol || holds(member, seen));
  };
  const containerNames = new Set<string>();
  const wholes: ts.Expression[] = [];
  for (let node: ts.Node = declared.parent.parent; !ts.isSourceFile(node); node = node.parent) {
    if (ts.isModuleDeclaration(node)) containerNames.add(node.name.text);
  }
  for (const entry of area.imports()) {
    const name = namespaceName(entry);
    if (!(name ?? ts.isCallExpression(entry.node)) || !holds(checker.getSymbolAtLocation(entry.specifier))) continue;
    if (name) containerNames.add(name.text);
    else if (ts.isCallExpression(entry.node)) wholes.push(entry.node);
  }
  for (const text of containerNames) {
    for (const name of area.find(text).filter(ts.isIdentifier)) {
      if (!holds(referencedSymbol(name, checker))) continue;
      const { kind, node } = classify(name);
      if (kind === "alias") containerNames.add(aliasName(node) ?? text);
      else if (ts.isExpression(node) && !isDeclaredHere(node)) wholes.push(node);
    }
  }
  return wholes.flatMap((whole) => escapesOf(whole, checker)).map((node) => ({ kind: "unknown", node }));
}

function isDeclaredHere({ parent }: ts.Node): boolean {
  return ts.isNamespaceImport(parent) || ts.isNamespaceExport(parent) || ts.isModuleDeclaration(parent);
}

/** Follows a module object, or the promise of one, until a member is picked by name. */
function escapesOf(whole: ts.Expression, checker: ts.TypeChecker): ts.Node[] {
  const node = withParentheses(whole);
  const { parent } = node;
  if (ts.isAwaitExpression(parent)) return escapesOf(parent, checker);
  if (ts.isQualifiedName(parent) || ts.isTypeNode(parent) || ts.isExpressionStatement(parent)) return [];
  if (ts.isVariableDeclaration(parent) && !parent.type) return escapesOfBinding(parent.name, checker);
  if (!isAccess(parent) || accessedKey(parent) === undefined) return [node];
  const call = parent.parent;
  if (!ts.isCallExpression(call) || calleeName(call) !== "then") return [];
  const [callback] = call.arguments;
  if (!callback || !ts.isFunctionLike(callback) || callback.parameters[0]?.type) return [node];
  return callback.parameters[0] ? escapesOfBinding(callback.parameters[0].name, checker) : [];
}

function escapesOfBinding(name: ts.BindingName, checker: ts.TypeChecker): ts.Node[] {
  if (!ts.isIdentifier(name))
    return name.elements.filter((element) => ts.isBindingElement(element) && element.dotDotDotToken);
  const statement = name.parent.parent.parent;
  if (hasModifier(statement, ts.SyntaxKind.ExportKeyword)) return [name];
  const later = referencesInFile(name, checker).filter((reference) => reference.pos >= name.parent.end);
  return later.flatMap((reference) => escapesOf(reference, checker));
}
