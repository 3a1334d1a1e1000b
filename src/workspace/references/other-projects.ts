import ts from "typescript";
import { firstDefined } from "../../collections.js";
import { placeAt, type Place } from "../../edits/plan.js";
import { identifiersIn } from "../../syntax/name-index.js";
import { nodeAround } from "../../syntax/walk.js";
import { isComponent } from "../components.js";
import { realNameOf } from "../files.js";
import type { Layout } from "../layout.js";
import type { Link } from "../links.js";
import type { Project } from "../projects.js";
import type { ProjectView, Workspace } from "../workspace.js";
import { importOfChange, linksInto } from "./imports-of-change.js";
import { dependentsReach, reachFrom, type Reach } from "./reach.js";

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
  const { own, layout, load } = workspace.around(program);
  const views = [own];
  if (!layout) return views;
  const isCovered = (project: Project, fileName: string): boolean =>
    views.some((view) => view.standsFor(project, fileName));
  const add = (project: Project): void => {
    if (!views.includes(load(project))) views.push(load(project));
  };
  const cover = (fileName: string): void => {
    for (const project of layout.projectsWith(fileName, false)) if (!isCovered(project, fileName)) add(project);
  };
  for (const node of changed) cover(realNameOf(node.getSourceFile()));
  const isUnseen = ({ importer }: Link): boolean =>
    !isComponent(importer) && !layout.projectsWith(importer, false).every((project) => isCovered(project, importer));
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
      if (isUnseen(link) && importOfChange(link, reach, seen, workspace.texts)) cover(link.importer);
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
    const taken = importOfChange(link, reach, program, workspace.texts);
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
