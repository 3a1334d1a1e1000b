import { posix as path } from "node:path";
import ts from "typescript";
import { applyEdits, insert, replace, type Edit } from "../../edits/edit.js";
import { styleOf } from "../../edits/file-style.js";
import { quoted } from "../../edits/literals.js";
import { wordsOf } from "../../edits/names.js";
import { hasModifier } from "../../syntax/declarations.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { contains, findAll } from "../../syntax/walk.js";
import { areInOnePackage } from "../../workspace/file-kinds.js";
import { editImports, routeTo } from "../../workspace/modules/import-editor.js";
import { whyLoadOrderChanges, type NewRead } from "../../workspace/modules/load-order.js";
import { emitOf } from "../../workspace/modules/running-imports.js";
import { foldersUpFrom, placeNewFile } from "../../workspace/new-files.js";
import type { Workspace } from "../../workspace/workspace.js";
import type { EnumUse } from "./classify-uses.js";
import { removeStatement } from "./merged.js";
import { spanWithComments } from "./move-up.js";

/* Where the way to the object would change how modules load, its readers take a shorter way, or it moves. */

/** Where the object is, and how the code gets at it. */
export interface Placement {
  readonly reads: readonly NewRead[];
  /** Those of the imports and exports. */
  readonly edits: readonly Edit[];
  /** The new module that it moves to. */
  readonly module?: ts.SourceFile;
}

/** The readers whose way has a hazard import the object from the file that declares it. */
export function importDirectly(declaration: ts.EnumDeclaration, reads: readonly NewRead[]): Placement | undefined {
  const home = declaration.getSourceFile();
  const isOffered = declaration.parent === home && hasModifier(declaration, ts.SyntaxKind.ExportKeyword);
  return isOffered ? redirectAll(reads, ({ program }) => program.getSourceFile(home.fileName)) : undefined;
}

/** Those readers import it from a module that does nothing else. Its old module still exports it. */
export function moveToOwnModule(
  declaration: ts.EnumDeclaration,
  reads: readonly NewRead[],
  uses: readonly EnumUse[],
  program: ts.Program,
  workspace: Workspace,
): Placement | undefined {
  const home = declaration.getSourceFile();
  const name = declaration.name.text;
  const importers = reads.flatMap(({ places }) => places.slice(0, 1)).map((place) => place.getSourceFile());
  const module = placeNewFile(
    {
      folders: foldersUpFrom(path.dirname(home.fileName)),
      stems: stemsFor(declaration),
      importers: [home, ...importers.filter(({ fileName }) => areInOnePackage(fileName, home.fileName))],
    },
    workspace,
  );
  const others =
    module &&
    redirectAll(
      reads.filter(({ source }) => source.kind !== "local"),
      () => module,
    );
  if (!module || !others) return undefined;
  const route = routeTo(home, module, program);
  const style = styleOf(home);
  const isUsedAtHome = uses.some(({ node }) => node.getSourceFile() === home);
  const onward = `export { ${name} }${isUsedAtHome ? "" : ` from ${quoted(route.specifier, style)}`}${style.semicolon}`;
  return {
    module,
    reads: [
      ...reads.flatMap((read) => (read.source.kind === "local" ? [{ ...read, source: route }] : [])),
      ...others.reads,
    ],
    edits: [
      ...(isUsedAtHome ? editImports(home, program, [{ route, exported: name, local: name }]) : []),
      hasModifier(declaration, ts.SyntaxKind.ExportKeyword)
        ? { file: home, ...spanWithComments(declaration), text: onward }
        : removeStatement(declaration),
      ...others.edits,
    ],
  };
}

/** The edits of a conversion, with those of the declaration made in its new module. */
export function inModule(declaration: ts.EnumDeclaration, edits: readonly Edit[], module: ts.SourceFile): Edit[] {
  const home = declaration.getSourceFile();
  const span = spanWithComments(declaration);
  const inside = edits.filter(({ file, start, end }) => file === home && span.start <= start && end <= span.end);
  const text = applyEdits(home.text, inside, span).trimEnd() + styleOf(home).newline;
  return [insert(module, 0, text), ...edits.filter((edit) => !inside.includes(edit))];
}

/** In the manner of its neighbour's name. */
function stemsFor(declaration: ts.EnumDeclaration): [string, string] {
  const { text } = declaration.name;
  if (/^[A-Z]/.test(path.basename(declaration.getSourceFile().fileName))) return [text, `${text}Values`];
  const stem = wordsOf(text).join("-") || "values";
  return [stem, `${stem}-values`];
}

function redirectAll(
  reads: readonly NewRead[],
  targetFor: (read: NewRead) => ts.SourceFile | undefined,
): Placement | undefined {
  const parts = reads.map((read) => {
    if (!whyLoadOrderChanges(read)) return { reads: [read], edits: [] };
    const target = targetFor(read);
    return target && redirect(read, target);
  });
  return parts.every((part) => part !== undefined)
    ? { reads: parts.flatMap((part) => part.reads), edits: parts.flatMap((part) => part.edits) }
    : undefined;
}

/** An import of the name can be pointed elsewhere, and one of the whole module can't. */
function redirect(read: NewRead, target: ts.SourceFile): Placement | undefined {
  const { name, places, source, program } = read;
  const entry = source.kind === "import" ? source.beside : undefined;
  const [place] = places;
  if (!entry || !place || entry.target === target || !areInOnePackage(entry.importer.fileName, target.fileName))
    return undefined;
  const file = entry.importer;
  const route = routeTo(file, target, program, entry);
  if (ts.isExportSpecifier(place) && contains(entry.node, place)) {
    const isSole = place.parent.elements.length === 1 && (place.propertyName ?? place.name).text === name;
    const edits = [replace(entry.specifier, quoted(route.specifier, styleOf(file)))];
    return isSole && emitOf(entry, program) === "inlined" ? { reads: [{ ...read, source: route }], edits } : undefined;
  }
  const checker = program.getTypeChecker();
  const specifier = findAll(entry.node, ts.isImportSpecifier).find((own) => {
    const declaration = referencedSymbol(own.name, checker)?.valueDeclaration;
    return declaration !== undefined && ts.isEnumDeclaration(declaration) && declaration.name.text === name;
  });
  return (
    specifier && {
      reads: [{ ...read, source: route }],
      edits: editImports(
        file,
        program,
        [{ route, exported: name, local: specifier.name.text }],
        (own) => own === specifier,
      ),
    }
  );
}
