import ts from "typescript";
import { getOrCreate, memoize } from "../../collections.js";
import { isPropertyPosition } from "../../syntax/declarations.js";
import { isAccess } from "../../syntax/expressions.js";
import { nameIndex, namesIn, type Name } from "../../syntax/name-index.js";
import { referencedSymbol, resolveAlias } from "../../syntax/types/symbols.js";
import { projectFiles } from "../files.js";

/** A keystroke looks for a few names, and asks each file. A whole run looks for so many that an index of the files pays. */
const NAMES_BEFORE_INDEXING = 100;

const filesByName = memoize((program: ts.Program): ReadonlyMap<string, readonly ts.SourceFile[]> => {
  const index = new Map<string, ts.SourceFile[]>();
  for (const file of projectFiles(program))
    for (const name of nameIndex(file).keys()) getOrCreate(index, name, (): ts.SourceFile[] => []).push(file);
  return index;
});

const knownFiles = memoize<ts.Program, Map<string, readonly ts.SourceFile[]>>(() => new Map());
const knownPlaces = memoize<ts.Program, Map<string, readonly Name[]>>(() => new Map());

/** Those of the program's own files that spell the name. */
export function filesThatSpell(name: string, program: ts.Program): readonly ts.SourceFile[] {
  const known = knownFiles(program);
  return getOrCreate(known, name, () =>
    known.size < NAMES_BEFORE_INDEXING
      ? projectFiles(program).filter((file) => namesIn(file, name).length > 0)
      : (filesByName(program).get(name) ?? []),
  );
}

/** Every place where they do. */
export function namesInProject(name: string, program: ts.Program): readonly Name[] {
  return getOrCreate(knownPlaces(program), name, () =>
    filesThatSpell(name, program).flatMap((file) => namesIn(file, name)),
  );
}

/** What a name refers to, as far as that takes no type check. For a member after a dot or in a pattern, it does. */
export function symbolWithoutCheck(name: Name, checker: ts.TypeChecker): ts.Symbol | undefined {
  const { parent } = name;
  if (isAccess(parent) && parent.expression !== name && (isPropertyPosition(name) || !ts.isIdentifier(name)))
    return exportOf(parent.expression, name.text, checker);
  if (ts.isBindingElement(parent) && parent.initializer !== name) return undefined;
  if (!ts.isIdentifier(name) && !ts.isImportOrExportSpecifier(parent)) return undefined;
  return !isPropertyPosition(name) || ts.isQualifiedName(parent) ? referencedSymbol(name, checker) : undefined;
}

/** The export of that name, where the expression names a module or namespace. */
function exportOf(holder: ts.Expression, name: string, checker: ts.TypeChecker): ts.Symbol | undefined {
  const module = ts.isPropertyAccessExpression(holder)
    ? exportOf(holder.expression, holder.name.text, checker)
    : ts.isIdentifier(holder)
      ? referencedSymbol(holder, checker)
      : undefined;
  const member =
    module && module.flags & ts.SymbolFlags.Module ? checker.tryGetMemberInModuleExports(name, module) : undefined;
  return member && resolveAlias(member, checker);
}

const symbolFinder = memoize((program: ts.Program) =>
  memoize((name: Name) => symbolWithoutCheck(name, program.getTypeChecker())),
);

/** The places in these files that refer to the symbol by that name. */
export function namesOfSymbol(
  symbol: ts.Symbol,
  name: string,
  files: readonly ts.SourceFile[],
  program: ts.Program,
): Name[] {
  const symbolAt = symbolFinder(program);
  return files.flatMap((file) => namesIn(file, name).filter((found) => symbolAt(found) === symbol));
}
