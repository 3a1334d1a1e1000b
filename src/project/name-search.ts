import ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import { isPropertyPosition } from "../syntax/declarations.js";
import { isAccess } from "../syntax/expressions.js";
import { nameIndex, namesIn, type Name } from "../syntax/name-index.js";
import { referencedSymbol } from "../types/symbols.js";
import { projectFiles } from "./files.js";

/** A keystroke looks for a few names, and asks each file. A whole run looks for so many that an index of the files pays. */
const SEARCHES_BEFORE_INDEXING = 200;

const filesByName = memoize((program: ts.Program): ReadonlyMap<string, readonly ts.SourceFile[]> => {
  const index = new Map<string, ts.SourceFile[]>();
  for (const file of projectFiles(program))
    for (const name of nameIndex(file).keys()) getOrCreate(index, name, (): ts.SourceFile[] => []).push(file);
  return index;
});

const searches = memoize<ts.Program, Map<string, readonly Name[]>>(() => new Map());

/** Every place where the program's own files spell the name. */
export function namesInProject(name: string, program: ts.Program): readonly Name[] {
  const known = searches(program);
  return getOrCreate(known, name, () =>
    (known.size < SEARCHES_BEFORE_INDEXING ? projectFiles(program) : (filesByName(program).get(name) ?? [])).flatMap(
      (file) => namesIn(file, name),
    ),
  );
}

/** `member` is a name after a dot, in a pattern or in a string type. Only a type check could tell what that refers to. */
export type Meaning = ts.Symbol | "member" | undefined;

/** What a name refers to, as far as that takes no type check. */
function meaningOf(name: Name, checker: ts.TypeChecker): Meaning {
  const { parent } = name;
  if (isAccess(parent) && parent.expression !== name && (isPropertyPosition(name) || !ts.isIdentifier(name)))
    return isQualifier(parent.expression, checker) ? referencedSymbol(name, checker) : "member";
  if (ts.isBindingElement(parent) && parent.initializer !== name)
    return (parent.propertyName ?? parent.name) === name ? "member" : undefined;
  if (!ts.isIdentifier(name) && !ts.isImportOrExportSpecifier(parent))
    return ts.isLiteralTypeNode(parent) ? "member" : undefined;
  return !isPropertyPosition(name) || ts.isQualifiedName(parent) ? referencedSymbol(name, checker) : undefined;
}

function isQualifier(node: ts.Expression, checker: ts.TypeChecker): boolean {
  if (!ts.isIdentifier(node) && !(ts.isPropertyAccessExpression(node) && isQualifier(node.expression, checker)))
    return false;
  return (
    (ts.isIdentifier(node) && node.text === "globalThis") ||
    ((referencedSymbol(node, checker)?.flags ?? 0) & ts.SymbolFlags.Module) !== 0
  );
}

const meaningFinder = memoize((program: ts.Program) =>
  memoize((name: Name): Meaning => meaningOf(name, program.getTypeChecker())),
);

/** The places in these files that spell the name with one of the meanings. */
export function namesMeaning(
  meanings: readonly Meaning[],
  name: string,
  files: readonly ts.SourceFile[],
  program: ts.Program,
): Name[] {
  const meaningAt = meaningFinder(program);
  return files.flatMap((file) => namesIn(file, name).filter((found) => meanings.includes(meaningAt(found))));
}
