import { isBuiltin } from "node:module";
import ts from "typescript";
import { firstDefined, getOrCreate, memoize } from "../../collections.js";
import { resolveAlias } from "../../syntax/types/symbols.js";
import { contains } from "../../syntax/walk.js";
import { codeOf, isComponent } from "../components.js";
import { fileByRealName, realNameOf, workspaceFiles } from "../files.js";
import type { Layout } from "../layout.js";
import type { Link } from "../links.js";
import type { LintedTexts } from "../linted-texts.js";
import { exportersOf, importsIn, importsOf } from "../modules/import-graph.js";
import type { ProjectView } from "../workspace.js";
import { dependentsReach, reachFrom, type Reach } from "./reach.js";
import { isWithin } from "./section-set.js";

/* Which imports, in any file of the workspace, take something whose type changes. No program of the importer is needed. */

export interface ImportOfChange {
  readonly link: Link;
  /** The part of the import statement that takes something whose type changes. */
  readonly taken: ts.Node;
}

/** Those in files for which the view can't speak. `isWanted` is asked again as the search goes on. */
export function* importsOfChange(
  changed: readonly ts.Node[],
  view: ProjectView,
  layout: Layout,
  isWanted: (link: Link) => boolean,
): Generator<ImportOfChange> {
  const { program } = view;
  const links = linksLeaving(view)(layout);
  const into = (files: Iterable<ts.SourceFile>): Link[] => [...files].flatMap((file) => links.get(file) ?? []);
  // Mostly nothing outside depends on the files at all, which spares following the names.
  if (links.size === 0 || !into(dependentsReach(changed, program).sections.keys()).some(isWanted)) return;
  const reach = reachFrom(changed, program);
  for (const link of into(exportersOf([...reach.retyped.keys()], program))) {
    const taken = isWanted(link) && importOfChange(link, reach, program, layout.texts);
    if (taken) yield { link, taken };
  }
}

/** By target, the links into the view's files from code that it does not have, or that another project checks too. */
const linksLeaving = memoize(({ program, standsFor }: ProjectView) =>
  memoize((layout: Layout): ReadonlyMap<ts.SourceFile, Link[]> => {
    const stays = (link: Link): boolean => {
      const [project, other] = layout.projectsWith(link.importer, false);
      // A component's template may be one that no tool checks.
      if (isComponent(link.importer)) return false;
      return project !== undefined && !other && follows(link, program) && standsFor(project, link.importer);
    };
    const entries = workspaceFiles(program).map(
      (file) => [file, layout.linksInto(realNameOf(file)).filter((link) => !stays(link))] as const,
    );
    return new Map(entries.filter(([, links]) => links.length > 0));
  }),
);

/** Whether the program has the importer, and resolves that import. Node's own modules go before any alias. */
export function follows({ importer, specifier }: Link, program: ts.Program): boolean {
  const file = fileByRealName(importer, program);
  if (!file) return false;
  return (
    isBuiltin(specifier) || importsOf(file, program).every((own) => own.target ?? own.specifier.text !== specifier)
  );
}

function importOfChange(link: Link, reach: Reach, program: ts.Program, texts: LintedTexts): ts.Node | undefined {
  const exports = exportsOf(fileByRealName(link.target, program), program);
  const changes = (name: string): boolean => {
    const exported = exports.find((symbol) => symbol.name === name);
    // A name that is not found may be a property of `export =`.
    return !exported || isRetyped(exported, reach, program);
  };
  const importer = parsedImporter(link, program, texts);
  // An augmentation is no import, and sees all of the module.
  if (!importsIn(importer).some(({ specifier }) => specifier.text === link.specifier))
    return /\bdeclare module\b/.test(importer.text) ? importer : undefined;
  return partThatTakes(changes, link, importer);
}

export function exportsOf(file: ts.SourceFile | undefined, program: ts.Program): ts.Symbol[] {
  const checker = program.getTypeChecker();
  const module = file && checker.getSymbolAtLocation(file);
  return module ? checker.getExportsOfModule(module) : [];
}

export function isRetyped(exported: ts.Symbol, { retyped }: Reach, program: ts.Program): boolean {
  return (resolveAlias(exported, program.getTypeChecker()).declarations ?? []).some(
    (node) =>
      ts.isSourceFile(node) ||
      isWithin(node, retyped) ||
      [...(retyped.get(node.getSourceFile()) ?? [])].some((inner) => contains(node, inner)),
  );
}

const parsedImporters = memoize<ts.Program, Map<string, ts.SourceFile>>(() => new Map());

export function parsedImporter({ importer }: Link, program: ts.Program, texts: LintedTexts): ts.SourceFile {
  const code = codeOf(importer, texts.textOf(importer) ?? "");
  const kind = isComponent(importer) ? ts.ScriptKind.TS : undefined;
  return getOrCreate(parsedImporters(program), importer + code, () =>
    ts.createSourceFile(importer, code, ts.ScriptTarget.Latest, true, kind),
  );
}

/** The part of the link's import that takes a wanted name, or the whole module. */
export function partThatTakes(
  isWanted: (name: string) => boolean,
  link: Link,
  importer: ts.SourceFile,
  wantsWhole = true,
): ts.Node | undefined {
  const statements = importsIn(importer).filter(({ specifier }) => specifier.text === link.specifier);
  const whole = (part: ts.Node): ts.Node | undefined => (wantsWhole ? part : undefined);
  return firstDefined(statements, ({ node }): ts.Node | undefined => {
    const clause = ts.isImportDeclaration(node) ? node.importClause : undefined;
    if (ts.isImportDeclaration(node) && !clause) return undefined;
    if (clause?.name && isWanted("default")) return clause.name;
    const bindings = clause ? clause.namedBindings : ts.isExportDeclaration(node) ? node.exportClause : undefined;
    if (!bindings) return clause ? undefined : whole(node);
    if (ts.isNamespaceImport(bindings) || ts.isNamespaceExport(bindings)) return whole(bindings.name);
    return bindings.elements.find(({ name, propertyName }) => isWanted((propertyName ?? name).text))?.name;
  });
}
