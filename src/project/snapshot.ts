import ts from "typescript";
import { groupBy, memoize } from "../collections.js";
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

export const snapshotOf = memoize((program: ts.Program): Snapshot => ({
  options: JSON.stringify(program.getCompilerOptions()),
  texts: new Map(program.getSourceFiles().map(({ fileName, text }) => [fileName, text])),
  edited: new Map(),
}));

export function takeSnapshot(program: ts.Program, edits: readonly Edit[]): Snapshot {
  const edited = [...editsByFile(edits)].map(([file, own]) => [file.fileName, applyEdits(file.text, own)] as const);
  return { ...snapshotOf(program), edited: new Map(edited) };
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
  if (snapshotOf(program).options !== snapshot.options || files.length !== snapshot.texts.size) return undefined;
  const changed: ts.Node[] = [];
  const retyped: ts.Node[] = [];
  for (const file of files) {
    const { fileName, text } = file;
    if (text === snapshot.texts.get(fileName) || text === snapshot.edited.get(fileName)) continue;
    const before = snapshot.texts.get(fileName);
    if (before === undefined || !isProjectFile(file, program)) return undefined;
    const original = piecesOfText(fileName, before);
    const pieces = piecesOf(file);
    recentPieces.set(fileName, { text, pieces: pieces.map(withoutNode), older: { text: before, pieces: original } });
    // Typing in a body leaves every signature as it was, and then the text with the edits is not needed.
    const originals = new Set(original.map(({ signature }) => signature));
    const isRetyped = pieces.length !== original.length || pieces.some(({ signature }) => !originals.has(signature));
    const edited = isRetyped ? snapshot.edited.get(fileName) : undefined;
    const versions = edited === undefined ? [original] : [original, piecesOfText(fileName, edited)];
    const known = versions.flat();
    const texts = new Set(known.map((piece) => piece.text));
    const signatures = new Set(known.map(({ signature }) => signature));
    for (const piece of pieces) {
      if (!signatures.has(piece.signature))
        retyped.push(...(piece.binding ? identifiersIn(file, piece.binding) : [piece.node]));
      else if (!texts.has(piece.text)) changed.push(piece.node);
    }
    // A name that is gone leaves no declaration to follow.
    const counts = countByKey(pieces);
    const oldCounts = versions.map(countByKey);
    for (const { key, localNames } of original) {
      const count = counts.get(key) ?? 0;
      if (key === "" || (count > 0 && oldCounts.some((old) => (old.get(key) ?? 0) <= count))) continue;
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

type TextPiece = Omit<Piece, "node">;

function withoutNode({ key, text, signature, localNames }: Piece): TextPiece {
  return { key, text, signature, localNames };
}

function countByKey(pieces: readonly TextPiece[]): Map<string, number> {
  return new Map([...groupBy(pieces, ({ key }) => key)].map(([key, { length }]) => [key, length]));
}

interface Version {
  readonly text: string;
  readonly pieces: readonly TextPiece[];
}

/** The next keystroke compares with this one, which spares parsing it again. */
const recentPieces = new Map<string, Version & { readonly older: Version }>();

function piecesOfText(fileName: string, text: string): readonly TextPiece[] {
  const recent = recentPieces.get(fileName);
  const known = [recent, recent?.older].find((version) => version?.text === text);
  return known?.pieces ?? piecesOf(ts.createSourceFile(fileName, text, ts.ScriptTarget.Latest, true)).map(withoutNode);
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
