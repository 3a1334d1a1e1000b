import ts from "typescript";
import { closureOf, memoize } from "../../collections.js";
import { isInType, isPropertyPosition } from "../../syntax/declarations.js";
import { isAccess } from "../../syntax/expressions.js";
import { identifiersIn } from "../../syntax/name-index.js";
import { referencedSymbol, resolveAlias } from "../../syntax/types/symbols.js";
import { isJavaScript, isProjectFile, projectFiles } from "../files.js";
import { effectOfRunning, type PureCalls } from "./effects.js";
import { importsInto, importsOf, type Import } from "./import-graph.js";

/** The compiler drops an import that serves only types, or only a `const enum` that it inlines. */
type Fate = "kept" | "inlined" | "dropped";

const fateFinder = memoize((program: ts.Program) => memoize((entry: Import): Fate => findFate(entry, program)));

export function fateOf(entry: Import, program: ts.Program): Fate {
  return fateFinder(program)(entry);
}

function findFate({ node, importer }: Import, program: ts.Program): Fate {
  const options = program.getCompilerOptions();
  const checker = program.getTypeChecker();
  const keepsAll = options.verbatimModuleSyntax === true || isJavaScript(importer);
  const fateOfValue = (name: ts.Node): Fate => {
    const symbol = referencedSymbol(name, checker);
    if (!symbol?.declarations) return "kept";
    if (holdsOnlyConstEnums(symbol, checker)) return options.isolatedModules ? "kept" : "inlined";
    const { parent } = name;
    if (symbol.flags & ts.SymbolFlags.Module && isAccess(parent) && parent.expression === name)
      return fateOfValue(parent);
    return symbol.flags & ts.SymbolFlags.Value ? "kept" : "dropped";
  };
  const fateOfBinding = (name: ts.Identifier): Fate => {
    const isValueUse = (use: ts.Identifier): boolean =>
      (use.pos >= node.end || use.end <= node.pos) &&
      !isPropertyPosition(use) &&
      !isInType(use) &&
      !ts.isTypeOnlyImportOrExportDeclaration(use.parent) &&
      referencedSymbol(use, checker) === referencedSymbol(name, checker);
    return strongest(identifiersIn(importer, name.text), (use) => (isValueUse(use) ? fateOfValue(use) : "dropped"));
  };

  if (ts.isExportDeclaration(node)) {
    if (node.isTypeOnly) return "dropped";
    if (keepsAll || !node.exportClause || !ts.isNamedExports(node.exportClause)) return "kept";
    return strongest(node.exportClause.elements, ({ name, isTypeOnly }) =>
      isTypeOnly ? "dropped" : fateOfValue(name),
    );
  }
  if (ts.isImportEqualsDeclaration(node))
    return node.isTypeOnly ? "dropped" : keepsAll ? "kept" : fateOfBinding(node.name);
  // A dynamic import runs later, if at all.
  if (!ts.isImportDeclaration(node)) return "dropped";
  if (!node.importClause) return "kept";
  if (ts.isTypeOnlyImportDeclaration(node.importClause)) return "dropped";
  return keepsAll ? "kept" : strongest(importedNames(node.importClause), fateOfBinding);
}

function strongest<Item>(items: readonly Item[], fateOfItem: (item: Item) => Fate): Fate {
  let fate: Fate = "dropped";
  for (const item of items) {
    const own = fateOfItem(item);
    if (own === "kept") return own;
    if (own === "inlined") fate = own;
  }
  return fate;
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

/** The files that run when these do. With `inlinedToo`, as it would be if no enum were a `const enum`. */
export function loadedWith(
  files: readonly ts.SourceFile[],
  program: ts.Program,
  inlinedToo = false,
): Set<ts.SourceFile> {
  return closureOf(files, (file) =>
    (isProjectFile(file, program) ? importsOf(file, program) : []).flatMap((entry) => {
      const fate = fateOf(entry, program);
      return entry.target && (fate === "kept" || (inlinedToo && fate === "inlined")) ? [entry.target] : [];
    }),
  );
}

/** Whether each of the two files loads the other, if no enum is a `const enum`. */
export function loadEachOther(a: ts.SourceFile, b: ts.SourceFile, program: ts.Program): boolean {
  return loadedFinder(program)(a).has(b) && loadedFinder(program)(b).has(a);
}

/** Another module may then call this file's functions before its later imports have run. */
export function isInImportCycle(file: ts.SourceFile, program: ts.Program): boolean {
  return importsOf(file, program).some(
    ({ target }) => target && isProjectFile(target, program) && loadEachOther(file, target, program),
  );
}

const loadedFinder = memoize((program: ts.Program) =>
  memoize((file: ts.SourceFile) => loadedWith([file], program, true)),
);

/** Whether loading the file only declares things, given a package that does so too, and those of its calls that are pure. */
export function isInertApartFrom(
  file: ts.SourceFile,
  packageName: string,
  pureCalls: PureCalls,
  program: ts.Program,
): boolean {
  return [...loadedWith([file], program)].every(
    (loaded) =>
      loaded.fileName.includes(`/node_modules/${packageName}/`) ||
      (isProjectFile(loaded, program) &&
        !loaded.isDeclarationFile &&
        !unresolvedImport(loaded, program) &&
        !effectOfRunning(loaded, program, pureCalls)),
  );
}

const effectFinder = memoize((program: ts.Program) =>
  memoize((file: ts.SourceFile) => unresolvedImport(file, program) ?? effectOfRunning(file, program)),
);

function unresolvedImport(file: ts.SourceFile, program: ts.Program): ts.Node | undefined {
  return importsOf(file, program).find(
    (entry) => !entry.target && !entry.specifier.text.startsWith("node:") && fateOf(entry, program) === "kept",
  )?.node;
}

export function isLoadedAnywhere(file: ts.SourceFile, program: ts.Program): boolean {
  return importsInto(file, program).some((entry) => fateOf(entry, program) === "kept");
}

/**
 * What would run, or run sooner, if the importer loaded the target at that position: a side effect, or an import
 * that leads back to the importer. Nothing where the new import can't be noticed.
 */
export function effectOfLoading(
  importer: ts.SourceFile,
  position: number,
  target: ts.SourceFile,
  program: ts.Program,
): ts.Node | undefined {
  const earlier = importsOf(importer, program).filter(
    (entry) => entry.node.pos <= position && fateOf(entry, program) === "kept",
  );
  if (earlier.some((entry) => entry.target === target)) return undefined;
  const earlierTargets = earlier.flatMap((entry) => entry.target ?? []);
  // An import that leads back to the importer may still be half-way through its own imports.
  const settled = loadedWith(
    earlierTargets.filter((file) => !loadedWith([file], program).has(importer)),
    program,
  );
  for (const file of loadedWith([target], program, true)) {
    if (settled.has(file)) continue;
    if (file === importer || file.isDeclarationFile || !isProjectFile(file, program)) return target;
    const effect = effectFinder(program)(file);
    if (effect) return effect;
  }
  return undefined;
}

/**
 * Whether an import that the compiler has dropped so far is known to be found at run time. An alias may exist only for
 * the compiler, and a package may have only types. So the project must load something by the same alias or package already.
 */
export function resolvesAtRunTime({ specifier }: Import, program: ts.Program): boolean {
  if (specifier.text.startsWith(".")) return true;
  const root = rootOf(specifier.text);
  return projectFiles(program).some(
    (file) =>
      !file.isDeclarationFile &&
      importsOf(file, program).some(
        (entry) => rootOf(entry.specifier.text) === root && fateOf(entry, program) === "kept",
      ),
  );
}

/** `@scope/name`, `name`, or the sign that an alias begins with. */
function rootOf(specifier: string): string | undefined {
  return /^(@[^/]+\/)?[^/]*/.exec(specifier)?.[0];
}
