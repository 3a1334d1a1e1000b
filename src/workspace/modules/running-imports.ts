import ts from "typescript";
import { closureOf, memoize } from "../../collections.js";
import { isNewFile } from "../../edits/edit.js";
import { isInType, isPropertyPosition } from "../../syntax/declarations.js";
import { isAccess } from "../../syntax/expressions.js";
import { identifiersIn } from "../../syntax/name-index.js";
import { referencedSymbol, resolveAlias } from "../../syntax/types/symbols.js";
import { contains } from "../../syntax/walk.js";
import { isInMarkup } from "../script-blocks.js";
import { isJavaScript, isProjectFile } from "../files.js";
import { importsOf, type Import } from "./import-graph.js";

/** What the compiler makes of an import. It drops one that serves only types, or only values that it inlines. */
type Emit = "kept" | "inlined" | "dropped";

const emitFinder = memoize((program: ts.Program) => memoize((entry: Import): Emit => findEmit(entry, program)));

export function emitOf(entry: Import, program: ts.Program): Emit {
  return emitFinder(program)(entry);
}

function findEmit({ node, importer }: Import, program: ts.Program): Emit {
  const keepsAll = program.getCompilerOptions().verbatimModuleSyntax === true || isJavaScript(importer);
  if (ts.isExportDeclaration(node)) {
    if (node.isTypeOnly) return "dropped";
    if (keepsAll || !node.exportClause || !ts.isNamedExports(node.exportClause)) return "kept";
    return strongest(node.exportClause.elements, ({ name, isTypeOnly }) =>
      isTypeOnly ? "dropped" : emitOfValue(name, program),
    );
  }
  if (ts.isImportEqualsDeclaration(node))
    return node.isTypeOnly ? "dropped" : keepsAll ? "kept" : emitOfBinding(node.name, program);
  // A dynamic import runs later, if at all.
  if (!ts.isImportDeclaration(node)) return "dropped";
  if (!node.importClause) return "kept";
  if (ts.isTypeOnlyImportDeclaration(node.importClause)) return "dropped";
  return keepsAll ? "kept" : strongest(importedNames(node.importClause), (name) => emitOfBinding(name, program));
}

/** What the uses of one imported name ask for. */
export function emitOfBinding(name: ts.Identifier, program: ts.Program): Emit {
  const checker = program.getTypeChecker();
  const emitOfUse = (use: ts.Identifier): Emit => {
    const isValueUse =
      !contains(name.parent, use) &&
      !isPropertyPosition(use) &&
      !isInType(use) &&
      !ts.isTypeOnlyImportOrExportDeclaration(use.parent) &&
      referencedSymbol(use, checker) === referencedSymbol(name, checker);
    if (!isValueUse) return "dropped";
    const member = ts.findAncestor(use, ts.isEnumMember);
    return member && checker.getConstantValue(member) !== undefined ? "inlined" : emitOfValue(use, program);
  };
  const emit = strongest(identifiersIn(name.getSourceFile(), name.text), emitOfUse);
  return emit !== "kept" && isInMarkup(name.text, name.getSourceFile()) && !ts.isTypeOnlyImportDeclaration(name.parent)
    ? emitOfValue(name, program)
    : emit;
}

function emitOfValue(name: ts.Node, program: ts.Program): Emit {
  const checker = program.getTypeChecker();
  const symbol = referencedSymbol(name, checker);
  if (!symbol?.declarations) return "kept";
  if (holdsOnlyConstEnums(symbol, checker)) return program.getCompilerOptions().isolatedModules ? "kept" : "inlined";
  const { parent } = name;
  if (symbol.flags & ts.SymbolFlags.Module && isAccess(parent) && parent.expression === name)
    return emitOfValue(parent, program);
  return symbol.flags & ts.SymbolFlags.Value ? "kept" : "dropped";
}

function strongest<Item>(items: readonly Item[], emitOfItem: (item: Item) => Emit): Emit {
  let emit: Emit = "dropped";
  for (const item of items) {
    const own = emitOfItem(item);
    if (own === "kept") return own;
    if (own === "inlined") emit = own;
  }
  return emit;
}

function holdsOnlyConstEnums(symbol: ts.Symbol, checker: ts.TypeChecker): boolean {
  const isPlainNamespace = symbol.declarations?.every(ts.isModuleDeclaration) ?? false;
  if (!isPlainNamespace) return (symbol.flags & ts.SymbolFlags.ConstEnum) !== 0;
  const values = checker
    .getExportsOfModule(symbol)
    .map((member) => resolveAlias(member, checker))
    .filter((member) => member !== symbol && member.flags & ts.SymbolFlags.Value);
  return values.length > 0 && values.every((member) => holdsOnlyConstEnums(member, checker));
}

export function importedNames({ name, namedBindings }: ts.ImportClause): ts.Identifier[] {
  const others = !namedBindings ? [] : ts.isNamespaceImport(namedBindings) ? [namedBindings] : namedBindings.elements;
  return [...(name ? [name] : []), ...others.map((binding) => binding.name)];
}

export function runningImportsOf(file: ts.SourceFile, program: ts.Program): Import[] {
  return isProjectFile(file, program) ? importsOf(file, program).filter((own) => emitOf(own, program) === "kept") : [];
}

/** An inlined import counts: some tools keep it, and so does a later fix. */
function mayLoad(file: ts.SourceFile, program: ts.Program): ts.SourceFile[] {
  return (isProjectFile(file, program) && !isNewFile(file) ? importsOf(file, program) : []).flatMap((entry) =>
    entry.target && emitOf(entry, program) !== "dropped" ? [entry.target] : [],
  );
}

const loadedFinder = memoize((program: ts.Program) =>
  memoize((start: ts.SourceFile) => closureOf([start], (file) => mayLoad(file, program))),
);

/** The files that may run when this one does. */
export function loadedWith(file: ts.SourceFile, program: ts.Program): ReadonlySet<ts.SourceFile> {
  return loadedFinder(program)(file);
}

const knownCycles = memoize<ts.Program, Map<ts.SourceFile, ReadonlySet<ts.SourceFile>>>(() => new Map());

/** The files that load this one and that it loads, itself among them. Any of them may run first. */
export function cycleOf(start: ts.SourceFile, program: ts.Program): ReadonlySet<ts.SourceFile> {
  const cycles = knownCycles(program);
  const open: ts.SourceFile[] = [];
  // Tarjan's algorithm. It gives the place of the earliest open file that this one leads to.
  const visit = (file: ts.SourceFile): number => {
    if (cycles.has(file)) return Infinity;
    if (open.includes(file)) return open.indexOf(file);
    const own = open.push(file) - 1;
    const earliest = Math.min(own, ...mayLoad(file, program).map(visit));
    const cycle = new Set(earliest === own ? open.splice(own) : []);
    for (const member of cycle) cycles.set(member, cycle);
    return earliest;
  };
  visit(start);
  return cycles.get(start) ?? new Set([start]);
}

/** The files that have run to their end once these imports of a file have. One that leads back to it may be half-way. */
export function finishedAfter(imports: readonly Import[], program: ts.Program): ReadonlySet<ts.SourceFile> {
  const targets = imports.flatMap(({ importer, target }) =>
    target && !cycleOf(importer, program).has(target) ? [target] : [],
  );
  return closureOf(targets, (file) => runningImportsOf(file, program).flatMap(({ target }) => target ?? []));
}
