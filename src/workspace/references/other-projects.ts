import ts from "typescript";
import { memoize } from "../../collections.js";
import { spanOf } from "../../edits/edit.js";
import { nodeAround } from "../../syntax/walk.js";
import { isAligned, scriptsOf } from "../components.js";
import { realNameOf } from "../files.js";
import type { Layout } from "../layout.js";
import type { Link } from "../links.js";
import type { Project } from "../projects.js";
import type { ProjectView, Workspace } from "../workspace.js";
import { importsOfChange } from "./imports-of-change.js";
import { dependentsReach, reachFrom } from "./reach.js";

/* Follows a change out of its program, into the other projects of the workspace. */

/** The same node in another program, which has the same code for its file. */
export function sameNodeIn(node: ts.Node, program: ts.Program): ts.Node | undefined {
  const file = program.getSourceFile(node.getSourceFile().fileName);
  if (!file || file === node.getSourceFile()) return file && node;
  if (isAligned(file) && !isAligned(node.getSourceFile())) return alignedNode(node, file);
  const isSame = ({ kind, pos, end }: ts.Node): boolean => kind === node.kind && pos === node.pos && end === node.end;
  return ts.findAncestor(nodeAround(file, node.pos, node.end), isSame);
}

function alignedNode(node: ts.Node, file: ts.SourceFile): ts.Node | undefined {
  if (ts.isSourceFile(node)) return file;
  const span = scriptsOf(node.getSourceFile())?.inSource(spanOf(node));
  return span && ts.findAncestor(nodeAround(file, span.start, span.end), ({ kind }) => kind === node.kind);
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
  if (!layout || standsForAll(own)(layout)) return views;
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
    !layout.projectsWith(importer, false).every((project) => isCovered(project, importer));
  const isPartlyUnseen = (project: Project): boolean =>
    ![...project.rootNames, ...layout.looseImporters(project)].every((name) => isCovered(project, name));
  for (const view of keepsTypes ? [] : views) {
    const nodes = sameNodesIn(changed, view.program);
    globalReached(nodes, view.program, layout, isPartlyUnseen)?.projects.forEach(add);
    for (const { link } of importsOfChange(nodes, view, layout, isUnseen)) cover(link.importer);
  }
  return views;
}

/** Mostly there is one project, and then no change has to be followed to learn that it stays there. */
const standsForAll = memoize((own: ProjectView) =>
  memoize((layout: Layout): boolean => {
    const [only, ...others] = layout.projects.filter((project) => layout.hasOwnFiles(project));
    return only !== undefined && others.length === 0 && layout.rootsOf(only).every((name) => own.standsFor(only, name));
  }),
);

/** A global whose type changes, with the wanted projects that have it. */
export function globalReached(
  changed: readonly ts.Node[],
  program: ts.Program,
  layout: Layout,
  isWanted: (project: Project) => boolean,
): { global: ts.Node; projects: Project[] } | undefined {
  const having = (node: ts.Node): Project[] => layout.projectsWith(node.getSourceFile().fileName, true);
  const mayReach = changed.some((node) => having(node).some(isWanted)) && dependentsReach(changed, program).global;
  const global = mayReach ? reachFrom(changed, program).global : undefined;
  const projects = global ? having(global).filter(isWanted) : [];
  return global && projects.length > 0 ? { global, projects } : undefined;
}
