import ts from "typescript";
import { declaredNames, isAmbient, isStatementList } from "../../syntax/declarations.js";
import { contains } from "../../syntax/walk.js";
import { readsThrough, readsWhileRunning } from "./load-time.js";
import { loadedWith } from "./module-loading.js";

/** Whether the declared value, and all that it needs, has been set whenever the code at the place runs. */
export function isReadyAt(declaration: ts.Node, place: ts.Node, program: ts.Program): boolean {
  const file = place.getSourceFile();
  const home = declaration.getSourceFile();
  if (isAmbient(declaration)) return true;
  if (home !== file) return !(runsWithin(place, file.statements, Infinity) && loadedWith([home], program).has(file));
  const holder = ts.findAncestor(
    declaration,
    (node) => !ts.isSourceFile(node) && isStatementList(node.parent) && contains(node.parent, place),
  );
  if (!holder || !isStatementList(holder.parent)) return true;
  const { statements } = holder.parent;
  const needed = new Set([...declaredNames(holder), ...readsThrough([holder], statements).map(({ text }) => text)]);
  const last = statements.findLastIndex(
    (statement) => !isHoisted(statement) && declaredNames(statement).some((name) => needed.has(name)),
  );
  return !runsWithin(place, statements, last + 1);
}

function isHoisted(node: ts.Statement): boolean {
  return ts.isFunctionDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isInterfaceDeclaration(node);
}

function runsWithin(place: ts.Node, statements: readonly ts.Statement[], count: number): boolean {
  const first = statements.slice(0, count);
  const owner = ts.findAncestor(place, ts.isFunctionLike);
  return (
    first.some((statement) => contains(statement, place) && !(owner && contains(statement, owner))) ||
    readsWhileRunning(first, statements).some((read) => contains(place, read))
  );
}
