import ts from "typescript";
import { compareText, groupBy } from "../../collections.js";
import { afterTrailingComments, commentsIn, startWithComments } from "../../edits/comments.js";
import { extentOf, insert, insertAfter, spanOf, type Edit } from "../../edits/edit.js";
import { indentOf, startsLine, styleOf, type FileStyle } from "../../edits/file-style.js";
import { quoted } from "../../edits/literals.js";
import { isDirective } from "../../syntax/declarations.js";
import { identifiersIn } from "../../syntax/name-index.js";
import { contains } from "../../syntax/walk.js";
import { isInMarkup } from "../script-blocks.js";
import { importsOf, type Import } from "./import-graph.js";
import { effectOfLoading, routeOf, type Route } from "./load-order.js";
import { cycleOf, emitOf, emitOfBinding, importedNames } from "./running-imports.js";
import { specifierFor } from "./specifiers.js";

/* The one place that adds names to a file's imports, and takes them out. */

export interface NewImport {
  readonly route: Route;
  /** `*` for the whole module. */
  readonly exported: string;
  readonly local: string;
  readonly isType?: boolean;
}

/**
 * The import by which the file gets at a module or a package: one that it has, or else a new one after `beside` or the
 * imports that open the file. In a cycle that goes first, as the file's functions may be called before the others return.
 */
export function routeTo(file: ts.SourceFile, to: ts.SourceFile | string, program: ts.Program, beside?: Import): Route {
  const target = typeof to === "string" ? undefined : to;
  const opening = openingImports(file, program);
  const same = opening.find((entry) => target && entry.target === target && emitOf(entry, program) === "kept");
  if (same) return routeOf(same);
  const specifier = typeof to === "string" ? to : specifierFor(file, to.fileName, program);
  const after = cycleOf(file, program).size > 1 ? undefined : (beside ?? opening.at(-1));
  return { kind: "import", specifier, target, position: after?.node.pos ?? -1, beside: after };
}

/** Where the directives and imports that open the file end. */
export function codeStart(file: ts.SourceFile): number {
  return (file.statements.find((node) => !ts.isImportDeclaration(node) && !isDirective(node)) ?? file.endOfFileToken)
    .pos;
}

/** CommonJS loads a later one only when it gets there. */
function openingImports(file: ts.SourceFile, program: ts.Program): Import[] {
  const start = codeStart(file);
  return importsOf(file, program).filter(({ node }) => node.parent === file && node.end <= start);
}

/** Adds and drops named imports. A module that an import ran still runs, apart from one that `runsAnyway`. */
export function editImports(
  file: ts.SourceFile,
  program: ts.Program,
  added: readonly NewImport[],
  isDropped: (specifier: ts.ImportSpecifier) => boolean = () => false,
  runsAnyway?: ts.SourceFile,
): Edit[] {
  const style = styleOf(file);
  const byNeighbour = groupBy(added, ({ route }) => route.beside);
  const atTop = importStatements(byNeighbour.get(undefined) ?? [], style);
  return [
    ...(atTop.length > 0 ? [insertAtTop(file, atTop)] : []),
    ...importsOf(file, program).flatMap((entry) =>
      editStatement(
        entry,
        byNeighbour.get(entry) ?? [],
        isDropped,
        runsAnyway !== undefined && entry.target === runsAnyway,
        program,
      ),
    ),
  ];
}

function editStatement(
  entry: Import,
  added: readonly NewImport[],
  isDropped: (specifier: ts.ImportSpecifier) => boolean,
  runsAnyway: boolean,
  program: ts.Program,
): Edit[] {
  const { node, importer: file, specifier } = entry;
  const style = styleOf(file);
  const clause = ts.isImportDeclaration(node) ? node.importClause : undefined;
  const elements =
    clause?.namedBindings && ts.isNamedImports(clause.namedBindings) ? clause.namedBindings.elements : [];
  const isTypeOnly = clause !== undefined && ts.isTypeOnlyImportDeclaration(clause);
  const joining = added.filter(
    ({ route, exported, isType = false }) =>
      elements.length > 0 && route.specifier === specifier.text && exported !== "*" && (isType || !isTypeOnly),
  );
  const following = importStatements(
    added.filter((own) => !joining.includes(own)),
    style,
  );
  const dropped = elements.filter(isDropped).filter(() => commentsIn(file, spanOf(node)).length === 0);
  const isEmptied = dropped.length > 0 && dropped.length === elements.length && joining.length === 0;
  if (!runsAnyway && joining.length === 0 && dropped.length > 0 && wouldStopRunning(entry, dropped, program))
    following.unshift(`import ${specifier.getText()}${style.semicolon}`);
  if (isEmptied && !clause?.name) {
    const lineEnd =
      following.length > 0 ? "" : (/^[ \t]*\r?\n/.exec(file.text.slice(node.end, node.end + 80))?.[0] ?? "");
    return [{ file, start: node.getStart(), end: node.end + lineEnd.length, text: following.join(style.newline) }];
  }
  return [
    ...(isEmptied && clause?.name
      ? [{ file, start: clause.name.end, end: clause.end, text: "" }]
      : editNames(elements, dropped, bindingTexts(joining, isTypeOnly))),
    ...following.map((line) => insert(file, endOfLine(entry), style.newline + indentOf(node) + line)),
  ];
}

/** In code without semicolons, the one that ends an import may stand before the next line's bracket. */
function endOfLine({ node, importer: file }: Import): number {
  const isBorrowed = file.text[node.end - 1] === ";" && startsLine(file, node.end - 1);
  return isBorrowed ? file.text.slice(0, node.end - 1).trimEnd().length : afterTrailingComments(file, node.end);
}

function wouldStopRunning(entry: Import, dropped: readonly ts.ImportSpecifier[], program: ts.Program): boolean {
  const names =
    ts.isImportDeclaration(entry.node) && entry.node.importClause ? importedNames(entry.node.importClause) : [];
  const runsIt = (name: ts.Identifier): boolean =>
    program.getCompilerOptions().verbatimModuleSyntax === true || emitOfBinding(name, program) === "kept";
  return (
    emitOf(entry, program) === "kept" &&
    !names.some((name) => !dropped.some((own) => own.name === name) && runsIt(name)) &&
    (!entry.target ||
      effectOfLoading({ ...routeOf(entry), position: entry.node.pos - 1 }, entry.importer, program) !== undefined)
  );
}

function editNames(
  elements: readonly ts.ImportSpecifier[],
  dropped: readonly ts.ImportSpecifier[],
  added: readonly string[],
): Edit[] {
  const [first] = elements;
  if (!first) return [];
  const file = first.getSourceFile();
  const gap = `,${/\r?\n[ \t]*$/.exec(file.text.slice(first.pos, first.getStart()))?.[0] ?? " "}`;
  const last = elements.findLast((element) => !dropped.includes(element));
  const names = added.join(gap);
  if (!last) return [{ file, ...extentOf(elements.map(spanOf)), text: names }];
  const removals = dropped.map((element) => {
    const [before, after] = [-1, 1].map((step) => elements[elements.indexOf(element) + step]);
    return after && element.pos < last.pos
      ? { file, start: element.getStart(), end: after.getStart(), text: "" }
      : { file, start: before?.end ?? element.pos, end: element.end, text: "" };
  });
  return added.length > 0 ? [holdImport(first), insertAfter(last, gap + names), ...removals] : removals;
}

/**
 * Other plugins turn an import that serves only types into `import type`, or remove it. An empty edit at its start
 * makes our fix overlap theirs, so that ESLint does not apply both in one pass.
 */
export function holdImport(node: ts.Node): Edit {
  const statement = ts.findAncestor(node, ts.isImportDeclaration) ?? node;
  return insert(node.getSourceFile(), statement.getStart(), "");
}

function bindingText({ exported, local }: NewImport): string {
  return exported === local ? local : `${exported} as ${local}`;
}

/** The values first. */
function bindingTexts(added: readonly NewImport[], isTypeOnly: boolean): string[] {
  const textsOf = (areTypes: boolean): string[] =>
    added
      .filter(({ isType = false }) => isType === areTypes)
      .map(bindingText)
      .sort((a, b) => compareText(a.toLowerCase(), b.toLowerCase()));
  return [...textsOf(false), ...textsOf(true).map((text) => (isTypeOnly ? text : `type ${text}`))];
}

const LONGEST_LINE = 100;

/** One for each module, in the order of their names. */
export function importStatements(added: readonly NewImport[], style: FileStyle): string[] {
  const groups = groupBy(added, ({ route, exported }) => JSON.stringify([route.specifier, exported === "*"]));
  return [...groups]
    .sort(([a], [b]) => compareText(a, b))
    .flatMap(([, [first, ...others]]) => {
      if (!first) return [];
      const isTypeOnly = [first, ...others].every(({ isType }) => isType);
      const names = bindingTexts([first, ...others], isTypeOnly);
      const keyword = isTypeOnly ? "import type" : "import";
      const from = `from ${quoted(first.route.specifier, style)}${style.semicolon}`;
      const line = `${keyword} ${first.exported === "*" ? bindingText(first) : `{ ${names.join(", ")} }`} ${from}`;
      const stacked = [`${keyword} {`, ...names.map((name) => `${style.indent}${name},`), `} ${from}`];
      return [line.length <= LONGEST_LINE || names.length === 1 ? line : stacked.join(style.newline)];
    });
}

/** Below directives such as `"use client"`, and below a header comment that stands apart. */
function insertAtTop(file: ts.SourceFile, statements: readonly string[]): Edit {
  const first = file.statements.find((node) => !isDirective(node)) ?? file.endOfFileToken;
  // A comment above the first import is the file's header, unless it is a directive for that line.
  const isHeader =
    ts.isImportDeclaration(first) && !/eslint-|@ts-|-ignore\b/.test(file.text.slice(first.pos, first.getStart()));
  const { newline } = styleOf(file);
  const nextLine = newline + indentOf(first);
  const isCode = !ts.isImportDeclaration(first) && !ts.isImportEqualsDeclaration(first) && ts.isStatement(first);
  const text = statements.join(nextLine) + (isCode ? newline : "") + nextLine;
  return insert(file, isHeader ? first.getStart() : startWithComments(first), text);
}

/** Tells the imported names that only the removed code uses. */
export function isUsedOnlyIn(removed: readonly ts.Node[]): (specifier: ts.ImportSpecifier) => boolean {
  return (specifier) => {
    const file = specifier.getSourceFile();
    const uses = identifiersIn(file, specifier.name.text).filter((use) => !contains(specifier, use));
    return (
      !isInMarkup(specifier.name.text, file) &&
      uses.length > 0 &&
      uses.every((use) => removed.some((node) => contains(node, use)))
    );
  };
}
