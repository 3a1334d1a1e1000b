import ts from "typescript";
import { firstDefined, getOrCreate, memoize } from "../../collections.js";
import { placeAt, type Place } from "../../edits/plan.js";
import { identifiersIn } from "../../syntax/name-index.js";
import { resolveAlias } from "../../syntax/types/symbols.js";
import { contains, nodeAround } from "../../syntax/walk.js";
import { codeOf, isComponent } from "../components.js";
import type { Layout, Link } from "../layout.js";
import { exportersOf, importsIn } from "../modules/import-graph.js";
import type { Project } from "../projects.js";
import type { ProjectView, Surroundings, Workspace } from "../workspace.js";
import { dependentsReach, reachFrom, type Reach } from "./reach.js";
import { isWithin } from "./section-set.js";

/* Follows a change out of its program: into the other projects of the workspace, and into templates. */

/** The same node in another program, which has the same text for its file. */
export function sameNodeIn(node: ts.Node, program: ts.Program): ts.Node | undefined {
  const file = program.getSourceFile(node.getSourceFile().fileName);
  if (!file || file === node.getSourceFile()) return file && node;
  const isSame = ({ kind, pos, end }: ts.Node): boolean => kind === node.kind && pos === node.pos && end === node.end;
  return ts.findAncestor(nodeAround(file, node.pos, node.end), isSame);
}

export function sameNodesIn(nodes: readonly ts.Node[], program: ts.Program): ts.Node[] {
  return nodes.flatMap((node) => sameNodeIn(node, program) ?? []);
}

/**
 * The linted project, and the others that check the changed files or import something whose type changes.
 * A project is loaded only where no earlier one stands for it.
 */
export function projectsReached(
  changed: readonly ts.Node[],
  keepsTypes: boolean,
  program: ts.Program,
  workspace: Workspace,
): ProjectView[] {
  const surroundings = workspace.around(program);
  const { own, layout, load } = surroundings;
  const views = [own];
  if (!layout) return views;
  const isCovered = (project: Project, fileName: string): boolean =>
    views.some((view) => view.standsFor(project, fileName));
  const add = (project: Project): void => {
    if (!views.includes(load(project))) views.push(load(project));
  };
  const cover = (fileName: string): void => {
    for (const project of checkersOf(surroundings)(fileName)) if (!isCovered(project, fileName)) add(project);
  };
  for (const node of changed) cover(node.getSourceFile().fileName);
  const isUnseen = ({ importer }: Link): boolean =>
    !isComponent(importer) && !layout.ownersOf(importer).every((project) => isCovered(project, importer));
  const seeingGlobal = ({ global }: Reach): Project[] =>
    (global ? layout.projectsWith(global.getSourceFile().fileName, true) : []).filter(
      (project) => ![...project.rootNames, ...layout.looseImporters(project)].every((name) => isCovered(project, name)),
    );
  for (const { program: seen } of keepsTypes ? [] : views) {
    const nodes = sameNodesIn(changed, seen);
    // Mostly nothing outside depends on the file at all, which spares following the names.
    const rough = dependentsReach(nodes, seen);
    if (seeingGlobal(rough).length === 0 && !linksInto(rough, seen, layout).some(isUnseen)) continue;
    const reach = reachFrom(nodes, seen);
    seeingGlobal(reach).forEach(add);
    for (const link of linksInto(reach, seen, layout))
      if (isUnseen(link) && importOfChange(link, reach, seen, workspace)) cover(link.importer);
  }
  return views;
}

/** Where a component takes in something whose type changes. No compiler sees what its template does with that. */
export function useInComponent(
  declaration: ts.Node,
  program: ts.Program,
  layout: Layout,
  workspace: Workspace,
): Place | undefined {
  const linksOf = (reach: Reach): Link[] =>
    linksInto(reach, program, layout).filter(({ importer }) => isComponent(importer));
  if (layout.components.length === 0) return undefined;
  const rough = dependentsReach([declaration], program);
  if (!rough.global && linksOf(rough).length === 0) return undefined;
  const reach = reachFrom([declaration], program);
  const { global } = reach;
  if (global) {
    const projects = layout.projectsWith(global.getSourceFile().fileName, true);
    const isSeen = (name: string): boolean =>
      !name.endsWith(".mdx") && layout.ownersOf(name).some((owner) => projects.includes(owner));
    if (layout.components.some(isSeen)) return placeAt(global.getSourceFile(), global.getStart());
  }
  return firstDefined(linksOf(reach), (link) => {
    const taken = importOfChange(link, reach, program, workspace);
    if (!taken) return undefined;
    const script = taken.getSourceFile();
    const [, inScript] = ts.isIdentifier(taken)
      ? identifiersIn(script, taken.text).filter(({ pos }) => pos >= taken.pos)
      : [];
    const place = placeAt(script, (inScript ?? taken).getStart());
    if (inScript || !ts.isIdentifier(taken)) return place;
    const lines = (workspace.texts.textOf(link.importer) ?? "").split("\n");
    const line = lines.findIndex(
      (text, index) => index + 1 !== place.line && text.split(/[^\w$]+/).includes(taken.text),
    );
    return line < 0 ? place : { fileName: place.fileName, line: line + 1 };
  });
}

const checkersOf = memoize(({ layout }: Surroundings) => {
  const known = new Map<string, Project[]>();
  return (fileName: string): Project[] =>
    getOrCreate(known, fileName, () => layout?.projectsWith(fileName, false) ?? []);
});

/** The imports of the files that declare or pass on something whose type changes. */
function linksInto({ retyped }: Reach, program: ts.Program, layout: Layout): Link[] {
  return [...exportersOf([...retyped.keys()], program)].flatMap(({ fileName }) => layout.linksInto(fileName));
}

const parsedImporters = memoize<ts.Program, Map<string, ts.SourceFile>>(() => new Map());

/** The part of the link's import statement that takes something whose type changes. */
function importOfChange(
  link: Link,
  { retyped }: Reach,
  program: ts.Program,
  workspace: Workspace,
): ts.Node | undefined {
  const checker = program.getTypeChecker();
  const target = program.getSourceFile(link.target);
  const module = target && checker.getSymbolAtLocation(target);
  const changes = (name: string): boolean => {
    const exported = module && checker.getExportsOfModule(module).find((symbol) => symbol.name === name);
    // A name that is not found may be a property of `export =`.
    return (
      !exported ||
      (resolveAlias(exported, checker).declarations ?? []).some(
        (node) =>
          ts.isSourceFile(node) ||
          isWithin(node, retyped) ||
          [...(retyped.get(node.getSourceFile()) ?? [])].some((inner) => contains(node, inner)),
      )
    );
  };
  const code = codeOf(link.importer, workspace.texts.textOf(link.importer) ?? "");
  const kind = isComponent(link.importer) ? ts.ScriptKind.TS : undefined;
  const importer = getOrCreate(parsedImporters(program), link.importer + code, () =>
    ts.createSourceFile(link.importer, code, ts.ScriptTarget.Latest, true, kind),
  );
  const statements = importsIn(importer).filter(({ specifier }) => specifier.text === link.specifier);
  // An augmentation is no import, and sees all of the module.
  if (statements.length === 0) return /\bdeclare module\b/.test(importer.text) ? importer : undefined;
  return firstDefined(statements, ({ node }): ts.Node | undefined => {
    const clause = ts.isImportDeclaration(node) ? node.importClause : undefined;
    if (ts.isImportDeclaration(node) && !clause) return undefined;
    if (clause?.name && changes("default")) return clause.name;
    const bindings = clause ? clause.namedBindings : ts.isExportDeclaration(node) ? node.exportClause : undefined;
    if (!bindings) return clause ? undefined : node;
    if (ts.isNamespaceImport(bindings) || ts.isNamespaceExport(bindings)) return bindings.name;
    return bindings.elements.find(({ name, propertyName }) => changes((propertyName ?? name).text))?.name;
  });
}
