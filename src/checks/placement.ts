import ts from "typescript";
import { insert, isNewFile, type Edit } from "../edits/edit.js";
import { indentOf, onNewLines, startsLine, styleOf } from "../edits/file-style.js";
import { isGlobalName } from "../edits/names.js";
import { isFunctionWithBody, isPropertyPosition, isStatementList, type StatementList } from "../syntax/declarations.js";
import { isAnyOrUnknown } from "../syntax/types/questions.js";
import { referencedSymbol } from "../syntax/types/symbols.js";
import { contains, findAll } from "../syntax/walk.js";

export function indentWithin(container: StatementList): string {
  const file = container.getSourceFile();
  const first = container.statements.find((statement) => startsLine(file, statement.getStart()));
  return first ? indentOf(first) : ts.isSourceFile(container) ? "" : indentOf(container) + styleOf(file).indent;
}

/** Function declarations are hoisted, so they can stand below the code that calls them. */
export function appendLines(
  container: StatementList,
  lines: readonly string[],
  style = styleOf(container.getSourceFile()),
): Edit {
  const file = container.getSourceFile();
  const end = ts.isSourceFile(container) ? file.text.length : container.end - 1;
  const position = file.text.slice(0, end).trimEnd().length;
  const closing = ts.isSourceFile(container) || startsLine(file, end) ? "" : style.newline + indentOf(container);
  return insert(file, position, onNewLines(["", ...lines], indentWithin(container), style) + closing);
}

/** Whether the project's library has this member of a global, or of an interface. */
export function libraryHas(owner: string, member: string, checker: ts.TypeChecker): boolean {
  const value = owner === "console" ? checker.resolveName(owner, undefined, ts.SymbolFlags.Value, false) : undefined;
  const type = value ? undefined : checker.resolveName(owner, undefined, ts.SymbolFlags.Type, false);
  return (
    (value ? checker.getTypeOfSymbol(value) : type && checker.getDeclaredTypeOfSymbol(type))?.getProperty(member) !==
    undefined
  );
}

/** The global's name, behind `globalThis` where the file hides it. */
export function globalIn(file: ts.SourceFile, name: string, checker: ts.TypeChecker): string {
  const meaning = ts.SymbolFlags.Value | ts.SymbolFlags.Type | ts.SymbolFlags.Alias;
  const isHidden =
    !isNewFile(file) && checker.resolveName(name, file.statements.at(-1) ?? file, meaning, true) !== undefined;
  return isHidden && isGlobalName(name, checker) ? `globalThis.${name}` : name;
}

/** The file, or the innermost block that declares a name of the type. Nothing where the type would mean something else there. */
export function containerFor(typeNode: ts.TypeNode, checker: ts.TypeChecker): StatementList | undefined {
  const isName = (node: ts.Node): node is ts.Identifier | ts.ThisTypeNode =>
    ts.isThisTypeNode(node) || (ts.isIdentifier(node) && !isPropertyPosition(node));
  if (findAll(typeNode, ts.isTypeQueryNode).some((query) => isNarrowed(query, checker))) return undefined;
  let container: StatementList = typeNode.getSourceFile();
  for (const name of findAll(typeNode, isName)) {
    if (ts.isThisTypeNode(name) || name.text === "this") return undefined;
    const declaration = checker
      .getSymbolAtLocation(name)
      ?.declarations?.find((node) => node.getSourceFile() === typeNode.getSourceFile());
    if (!declaration || contains(typeNode, declaration)) continue;
    const scope = ts.findAncestor(
      declaration.parent,
      (node) => isStatementList(node) || ts.isFunctionLike(node) || ts.isIterationStatement(node, false),
    );
    const block = scope && isFunctionWithBody(scope) ? scope.body : scope;
    if (!block || !(ts.isSourceFile(block) || ts.isBlock(block) || ts.isModuleBlock(block))) return undefined;
    if (contains(container, block) && contains(block, typeNode)) container = block;
  }
  return container;
}

/** `typeof x` is the narrowed type of `x` where it is written. */
function isNarrowed(query: ts.TypeQueryNode, checker: ts.TypeChecker): boolean {
  return findAll(query.exprName, ts.isIdentifier).some((name) => {
    const symbol = referencedSymbol(name, checker);
    const declared = symbol && checker.getTypeOfSymbol(symbol);
    const here = checker.getTypeAtLocation(name);
    return (
      declared !== undefined &&
      declared !== here &&
      (isAnyOrUnknown(declared) || !checker.isTypeAssignableTo(declared, here))
    );
  });
}
