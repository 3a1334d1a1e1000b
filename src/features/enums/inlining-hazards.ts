import ts from "typescript";
import { closureOf, firstDefined, memoize } from "../../collections.js";
import { refuse, type Refusal } from "../../edits/plan.js";
import { declaredNames, isStatementList } from "../../syntax/declarations.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { isProjectFile } from "../../workspace/files.js";
import { dependentsOf, importsOf } from "../../workspace/modules/import-graph.js";
import { readsWhileRunning } from "../../workspace/modules/load-time.js";
import { effectOfLoading, fateOf, loadEachOther, resolvesAtRunTime } from "../../workspace/modules/module-loading.js";
import type { EnumUse } from "./classify-uses.js";

/** The members of a `const enum` are inlined. An object has to be imported, which runs its module. */
export function importHazard(
  declaration: ts.EnumDeclaration,
  uses: readonly EnumUse[],
  program: ts.Program,
): Refusal | undefined {
  const home = declaration.getSourceFile();
  const users = new Set(
    uses.filter(({ kind }) => kind === "member" || kind === "alias").map(({ node }) => node.getSourceFile()),
  );
  users.delete(home);
  return firstDefined(
    [...users].flatMap((file) => importsOf(file, program)),
    (entry) => {
      const { importer, node, target } = entry;
      if (!target || fateOf(entry, program) !== "inlined" || !dependentsOf(home, program).has(target)) return undefined;
      if (bringsOnlyOthers(node, declaration, program.getTypeChecker())) return undefined;
      if (!resolvesAtRunTime(entry, program))
        return refuse(
          "its import may not be found at run time",
          "Import it by a relative path, or write the object by hand.",
          node,
        );
      const effect = effectOfLoading(importer, node.pos, target, program);
      return (
        effect &&
        refuse(
          "its import would run code that did not run before",
          "Move the enum to a module of its own.",
          ts.isSourceFile(effect) ? node : effect,
        )
      );
    },
  );
}

/** An import of other enums and types is dropped as before, whatever becomes of this one. */
function bringsOnlyOthers(node: ts.Node, declaration: ts.EnumDeclaration, checker: ts.TypeChecker): boolean {
  const clause = ts.isImportDeclaration(node) ? node.importClause : undefined;
  if (!clause?.namedBindings || clause.name || !ts.isNamedImports(clause.namedBindings)) return false;
  const isOther = (own: ts.Declaration): boolean =>
    ts.isInterfaceDeclaration(own) ||
    ts.isTypeAliasDeclaration(own) ||
    (ts.isEnumDeclaration(own) && own !== declaration);
  return clause.namedBindings.elements.every(({ name }) =>
    referencedSymbol(name, checker)?.declarations?.every(isOther),
  );
}

/** A read that may happen before the declaration has run, and the first statement that can lead to it. */
export function readBeforeDeclaration(
  declaration: ts.EnumDeclaration,
): { read: ts.Node; statement: ts.Statement } | undefined {
  const names = new Set([declaration.name.text]);
  for (let node: ts.Node = declaration; !ts.isSourceFile(node) && !ts.isFunctionLike(node); node = node.parent) {
    if (!isStatementList(node.parent)) continue;
    // From outside its namespace, the enum is read through the namespace's name.
    for (const name of declaredNames(node)) names.add(name);
    const { statements } = node.parent;
    const earlier = statements.filter(({ end }) => end <= node.pos);
    const readIn = (part: readonly ts.Statement[]): ts.Node | undefined =>
      readsWhileRunning(part, statements).find(({ text }) => names.has(text));
    const read = readIn(earlier);
    const statement = read && earlier.find((one) => readIn([one]));
    if (read && statement) return { read, statement };
  }
  return undefined;
}

const readsWhileLoading = memoize(({ statements }: ts.SourceFile) => readsWhileRunning(statements, statements));

/** In an import cycle, another module can run first, and read the enum itself or call a function that does. */
export function readInImportCycle(
  declaration: ts.EnumDeclaration,
  uses: readonly EnumUse[],
  program: ts.Program,
): ts.Node | undefined {
  const checker = program.getTypeChecker();
  const home = declaration.getSourceFile();
  const members = uses.filter(({ kind }) => kind === "member").map(({ node }) => node);
  const readers = new Set(members.map((node) => node.getSourceFile()));
  const imported = closureOf([home], (file) =>
    isProjectFile(file, program) ? importsOf(file, program).flatMap(({ target }) => target ?? []) : [],
  );
  // Which of these imports survive compilation is the costly question, and is asked last.
  const cycle = [...imported].filter((file) => file !== home && dependentsOf(home, program).has(file));
  return firstDefined(cycle, (file) => {
    const early = readsWhileLoading(file).find((read) => {
      const source = referencedSymbol(read, checker)?.valueDeclaration;
      if (!source || source === declaration) return source === declaration;
      const isCallable = ts.isFunctionDeclaration(source) || ts.isCallOrNewExpression(read.parent);
      return isCallable && source.getSourceFile() !== file && readers.has(source.getSourceFile());
    });
    return early && loadEachOther(home, file, program) ? early : undefined;
  });
}
