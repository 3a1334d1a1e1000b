import ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import { applyEdits, editsByFile, type Edit } from "../edits/edit.js";
import { declaredNames, hasModifier } from "../syntax/declarations.js";
import { keyText } from "../syntax/expressions.js";
import { identifiersIn } from "../syntax/name-index.js";
import { findAll } from "../syntax/walk.js";
import { innerUnits, showsInSignature, typingStatements } from "./code-units.js";
import { isProjectFile } from "./files.js";
import { importedNames } from "./module-loading.js";
import { reachFrom, smallReachFrom } from "./reach.js";
import { joinScopes, scopeAround, type Scope } from "./scope.js";

/** The texts that a trial has vouched for: a program's own, and those with the proven edits. It holds no program or node. */
export interface Snapshot {
  readonly options: string;
  readonly texts: ReadonlyMap<string, string>;
  readonly edited: ReadonlyMap<string, string>;
}

const stateOf = memoize((program: ts.Program): Omit<Snapshot, "edited"> => ({
  options: JSON.stringify(program.getCompilerOptions()),
  texts: new Map(program.getSourceFiles().map(({ fileName, text }) => [fileName, text])),
}));

export function takeSnapshot(program: ts.Program, edits: readonly Edit[]): Snapshot {
  const edited = [...editsByFile(edits)].map(([file, own]) => [file.fileName, applyEdits(file.text, own)] as const);
  return { ...stateOf(program), edited: new Map(edited) };
}

const differencesBy = (
  trace: typeof smallReachFrom,
): ((program: ts.Program) => (snapshot: Snapshot) => Scope | undefined) =>
  memoize((program) => memoize((snapshot) => compare(snapshot, program, trace)));
const allDifferences = differencesBy(reachFrom);
const smallDifferences = differencesBy(smallReachFrom);

/**
 * The code that the snapshot no longer vouches for in this program. Nothing where that can't be narrowed down,
 * or where tracing it would cost more than a cheap trial does.
 */
export function changedSince(snapshot: Snapshot, program: ts.Program, isTrialCheap: boolean): Scope | undefined {
  return (isTrialCheap ? smallDifferences : allDifferences)(program)(snapshot);
}

function compare(snapshot: Snapshot, program: ts.Program, trace: typeof smallReachFrom): Scope | undefined {
  const files = program.getSourceFiles();
  if (stateOf(program).options !== snapshot.options || files.length !== snapshot.texts.size) return undefined;
  const changed: ts.Node[] = [];
  const retyped: ts.Node[] = [];
  for (const file of files) {
    const { fileName, text } = file;
    if (text === snapshot.texts.get(fileName) || text === snapshot.edited.get(fileName)) continue;
    const versions = versionsOf(snapshot, fileName);
    if (versions.length === 0 || !isProjectFile(file, program)) return undefined;
    const pieces = piecesOf(file);
    const known = versions.flat();
    const texts = new Set(known.map((piece) => piece.text));
    const signatures = new Set(known.map(({ signature }) => signature));
    for (const piece of pieces) {
      if (!signatures.has(piece.signature))
        retyped.push(...(piece.binding ? identifiersIn(file, piece.binding) : [piece.node]));
      else if (!texts.has(piece.text)) changed.push(piece.node);
    }
    // A name that is gone leaves no declaration to follow.
    const keys = new Set(pieces.map(({ key }) => key));
    const count = (list: readonly Pick<Piece, "key">[], key: string): number =>
      list.filter((piece) => piece.key === key).length;
    for (const { key, localNames } of versions[0] ?? []) {
      if (key === "" || (keys.has(key) && versions.some((version) => count(version, key) <= count(pieces, key))))
        continue;
      if (!localNames) return undefined;
      retyped.push(...localNames.flatMap((name) => identifiersIn(file, name)));
    }
  }
  const reach = trace(retyped, program);
  return reach && joinScopes(scopeAround(changed), reach);
}

/** A unit without the units inside it, or one name of an import. */
interface Piece {
  readonly node: ts.Node;
  /** What it declares, and where. Empty for a statement that declares nothing. */
  readonly key: string;
  readonly text: string;
  /** The text without what an annotation hides. */
  readonly signature: string;
  readonly binding?: string;
  /** Its names, if no other file can see them. */
  readonly localNames?: readonly string[];
}

const versionCache = memoize<Snapshot, Map<string, Omit<Piece, "node">[][]>>(() => new Map());

function versionsOf(snapshot: Snapshot, fileName: string): Omit<Piece, "node">[][] {
  return getOrCreate(versionCache(snapshot), fileName, () =>
    [snapshot.texts.get(fileName), snapshot.edited.get(fileName)]
      .filter((text) => text !== undefined)
      .map((text) => piecesOf(ts.createSourceFile(fileName, text, ts.ScriptTarget.Latest, true)))
      .map((pieces) => pieces.map(({ key, text, signature, localNames }) => ({ key, text, signature, localNames }))),
  );
}

const piecesOf = memoize((file: ts.SourceFile): Piece[] => piecesWithin(file, ""));

function piecesWithin(parent: ts.Node, path: string): Piece[] {
  const file = parent.getSourceFile();
  return innerUnits(parent).flatMap((node): Piece[] => {
    if (ts.isImportDeclaration(node) && node.importClause) {
      const isTypeOnly = String(ts.isTypeOnlyImportDeclaration(node.importClause));
      return importedNames(node.importClause).map((name) => {
        const text = `${isTypeOnly} ${ts.isImportClause(name.parent) ? `default ${name.text}` : name.parent.getText()} ${node.moduleSpecifier.getText()}`;
        return { node, key: `import ${name.text}`, text, signature: text, binding: name.text, localNames: [name.text] };
      });
    }
    const names = ts.isClassElement(node) ? [keyText(node.name) ?? "constructor"] : declaredNames(node);
    const isExport =
      ts.isExportDeclaration(node) || ts.isExportAssignment(node) || hasModifier(node, ts.SyntaxKind.DefaultKeyword);
    const key = ts.isExportDeclaration(node)
      ? node.getText()
      : names.length > 0 || isExport
        ? `${path}.${names.join()}`
        : "";
    const inner = innerUnits(node);
    // With its leading comments, which can be directives such as `@ts-ignore`.
    const span = { start: node.pos, end: inner[0]?.pos ?? node.end };
    const isHidden = (child: ts.Node): child is ts.Block =>
      ts.isBlock(child) && child.end <= span.end && !showsInSignature(child, node);
    const removals =
      inner.length > 0
        ? []
        : findAll(node, isHidden, isHidden).map((body) => ({ file, start: body.pos, end: body.end, text: "" }));
    const isLocal =
      path === "" &&
      ts.isExternalModule(file) &&
      !isExport &&
      !ts.isModuleDeclaration(node) &&
      !hasModifier(node, ts.SyntaxKind.ExportKeyword);
    const typing = ts.isConstructorDeclaration(node)
      ? typingStatements(node).map((statement) => statement.getText())
      : [];
    const piece = {
      node,
      key,
      text: path + file.text.slice(span.start, span.end).trim(),
      signature: path + applyEdits(file.text, removals, { start: node.getStart(), end: span.end }) + typing.join(),
      localNames: isLocal ? names : undefined,
    };
    return [piece, ...piecesWithin(node, key)];
  });
}
