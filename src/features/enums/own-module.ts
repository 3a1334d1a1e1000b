import path from "node:path";
import ts from "typescript";
import { hazardInAnyProject } from "../../analysis/retyping/hazards.js";
import { uniqueBy } from "../../collections.js";
import { afterTrailingComments, startWithComments } from "../../edits/comments.js";
import { applyEdits, editKey, insertBefore, replace, type Edit } from "../../edits/edit.js";
import { styleOf } from "../../edits/file-style.js";
import { quoted } from "../../edits/literals.js";
import { freshName, wordsOf } from "../../edits/names.js";
import type { MayEdit, Restructuring } from "../../edits/plan.js";
import type { Session } from "../../proof/session.js";
import { hasModifier } from "../../syntax/declarations.js";
import { contains } from "../../syntax/walk.js";
import { areInOnePackage } from "../../workspace/file-kinds.js";
import { insertAtTop, namedImport, relativeSpecifier } from "../../workspace/modules/import-edits.js";
import { importsOf } from "../../workspace/modules/import-graph.js";
import { fateOf, isInImportCycle } from "../../workspace/modules/module-loading.js";
import { dropImports } from "../../workspace/modules/unused-imports.js";
import { referencesInFile, usesOf } from "../../workspace/references/uses.js";
import { removeStatement } from "./merged.js";
import { isConstEnum } from "./values.js";

/**
 * Moves the enum, as it is, to a module that does nothing else, and has its importers take it from there.
 * Its old module still exports it. The next pass finds nothing in the way of converting it.
 */
export function moveToOwnModule(
  declaration: ts.EnumDeclaration,
  program: ts.Program,
  session: Session,
  mayEdit: MayEdit,
  exists: (fileName: string) => boolean,
): Restructuring | undefined {
  const home = declaration.getSourceFile();
  if (home.statements.length === 1) return undefined;
  const fileName = nameBeside(declaration, exists);
  const style = styleOf(home);
  const { text: name } = declaration.name;
  const isExported = hasModifier(declaration, ts.SyntaxKind.ExportKeyword);
  const span = { start: startWithComments(declaration), end: afterTrailingComments(home, declaration.end) };
  const text = applyEdits(home.text, isExported ? [] : [insertBefore(declaration, "export ")], span) + style.newline;

  const specifier = relativeSpecifier(home, fileName, program);
  const isUsedAtHome = referencesInFile(declaration.name, program.getTypeChecker()).some(
    (use) => !contains(declaration, use),
  );
  const onward = isUsedAtHome
    ? `export { ${name} }${style.semicolon}`
    : namedImport("export", [name], specifier, style);
  const edits: Edit[] = [
    ...(isUsedAtHome ? [insertAtTop(home, namedImport("import", [name], specifier, style))] : []),
    isExported ? { file: home, ...span, text: onward } : removeStatement(declaration),
  ];
  const seen = new Set([home.fileName]);
  const hazard = hazardInAnyProject(declaration, program, session, (same, project) => {
    const uses = (ts.isEnumDeclaration(same) ? usesOf(same.name, project, "names") : []).map(({ node }) => node);
    const importers = uses.filter(ts.isImportSpecifier);
    const barrels = uses.filter(ts.isExportSpecifier);
    edits.push(
      ...barrels
        .filter((own) => mayEdit(own.getSourceFile()))
        .flatMap((own) => redirectExport(own, name, fileName, project)),
    );
    const fresh = importers.filter(
      (own) => !seen.has(own.getSourceFile().fileName) && !ts.isTypeOnlyImportDeclaration(own),
    );
    for (const own of fresh) seen.add(own.getSourceFile().fileName);
    edits.push(
      ...fresh
        .filter((own) => mayEdit(own.getSourceFile()))
        .flatMap((own) => redirect(own, declaration, fileName, project)),
    );
    return undefined;
  });
  return hazard ? undefined : { edits: uniqueBy(edits, editKey), newFiles: new Map([[fileName, text]]) };
}

/** In the manner of its neighbour's name. */
function nameBeside(declaration: ts.EnumDeclaration, exists: (fileName: string) => boolean): string {
  const { dir, name: own, ext } = path.posix.parse(declaration.getSourceFile().fileName);
  const stem = /^[A-Z]/.test(own) ? declaration.name.text : wordsOf(declaration.name.text).join("-") || "values";
  const pathOf = (name: string): string => `${dir}/${name}${ext.replace(/x$/, "")}`;
  const isTaken = (name: string): boolean =>
    name.toLowerCase() === own.toLowerCase() ||
    ["", ".ts", ".tsx", ".js", ".d.ts", ext].some((end) => exists(`${dir}/${name}${end}`));
  return pathOf(freshName(stem, isTaken, [/^[A-Z]/.test(own) ? `${stem}Values` : `${stem}-values`]));
}

function redirect(
  specifier: ts.ImportSpecifier,
  declaration: ts.EnumDeclaration,
  fileName: string,
  program: ts.Program,
): Edit[] {
  const name = declaration.name.text;
  const isInlined =
    isConstEnum(declaration) &&
    !program.getCompilerOptions().isolatedModules &&
    !program.getCompilerOptions().verbatimModuleSyntax;
  const file = specifier.getSourceFile();
  const statement = ts.findAncestor(specifier, ts.isImportDeclaration);
  const entry = importsOf(file, program).find(({ node }) => node === statement);
  if (!statement || !entry || !areInOnePackage(file.fileName, fileName)) return [];
  const style = styleOf(file);
  const from = relativeSpecifier(file, fileName, program);
  const isSole = specifier.parent.elements.length === 1 && !statement.importClause?.name;
  // An import that ran its module must go on doing so.
  if (fateOf(entry, program) === "kept" && !isInlined) return [];
  const isSameName = (specifier.propertyName ?? specifier.name).text === name;
  const isInCycle = isInImportCycle(file, program);
  if (isSole && isSameName && !isInCycle) return [replace(statement.moduleSpecifier, quoted(from, style))];
  const binding = specifier.name.text === name ? name : `${name} as ${specifier.name.text}`;
  const dropped = dropImports(file, (own) => own === specifier, program);
  const text = namedImport("import", [binding], from, style);
  return dropped.length > 0
    ? [isInCycle ? insertAtTop(file, text) : insertBefore(statement, text + style.newline), ...dropped]
    : [];
}

/** A barrel's line for the enum alone, which the compiler has dropped so far. */
function redirectExport(specifier: ts.ExportSpecifier, name: string, fileName: string, program: ts.Program): Edit[] {
  const file = specifier.getSourceFile();
  const entry = importsOf(file, program).find(({ node }) => node === specifier.parent.parent);
  const isSole = specifier.parent.elements.length === 1 && (specifier.propertyName ?? specifier.name).text === name;
  return entry && isSole && fateOf(entry, program) === "inlined" && areInOnePackage(file.fileName, fileName)
    ? [replace(entry.specifier, quoted(relativeSpecifier(file, fileName, program), styleOf(file)))]
    : [];
}
