import fs from "node:fs";
import { posix as path } from "node:path";
import type ts from "typescript";
import { firstDefined, groupBy } from "../collections.js";
import { newFile } from "../edits/edit.js";
import { freshName } from "../edits/names.js";
import { commonFolder } from "./built-files.js";
import { manifestAbove } from "./file-kinds.js";
import type { Layout } from "./layout.js";
import { includesFile, type Project } from "./projects.js";
import type { Workspace } from "./workspace.js";

/* Where a new file may go: only where its importers' projects take it as they are, and no framework gives it a meaning. */

/** Frameworks take every file below these for a route, a migration or the like. */
const SCANNED_FOLDER =
  /^(pages|routes|api|functions|middleware|plugins|layouts|migrations?|seed(s|ers)|commands|public|static|__mocks__)$/;

export interface WantedFile {
  /** Both with the preferred one first. */
  readonly folders: readonly string[];
  readonly stems: readonly [string, ...string[]];
  readonly importers: readonly ts.SourceFile[];
}

export function placeNewFile(
  { folders, stems, importers }: WantedFile,
  workspace: Workspace,
): ts.SourceFile | undefined {
  const layout = workspace.layoutAround(path.dirname(importers[0]?.fileName ?? ""));
  const extension = [".mts", ".cts"].find((own) => importers.every(({ fileName }) => fileName.endsWith(own))) ?? ".ts";
  return firstDefined(folders, (folder) =>
    holdsPlainModules(folder, layout)
      ? newFileAt(`${folder}/${freeStem(folder, stems, workspace)}${extension}`, importers, workspace)
      : undefined,
  );
}

/** Nothing where the name is taken, or some project would have to change for it. */
export function newFileAt(
  fileName: string,
  importers: readonly ts.SourceFile[],
  workspace: Workspace,
): ts.SourceFile | undefined {
  const layout = workspace.layoutAround(path.dirname(importers[0]?.fileName ?? ""));
  const importersIn = groupBy(
    importers.flatMap(({ fileName: name }) => layout.projectsWith(name, false).map((project) => ({ project, name }))),
    ({ project }) => project,
  );
  const fits = (project: Project): boolean => {
    const own = importersIn.get(project)?.map(({ name }) => name);
    if (project.looseFiles.length > 0) return true;
    return own ? takes(project, fileName, own) : !includesFile(project, fileName);
  };
  return workspace.texts.textOf(fileName) === undefined && layout.projects.every(fits) ? newFile(fileName) : undefined;
}

/** The folder and those above it, up to its package's. */
export function foldersUpFrom(folder: string): string[] {
  const root = path.dirname(manifestAbove(folder) ?? `${folder}/package.json`);
  return folder.length > root.length ? [folder, ...foldersUpFrom(path.dirname(folder))] : [folder];
}

function entriesOf(folder: string, workspace: Workspace): string[] {
  const unsaved = workspace.texts.newFiles().filter((name) => path.dirname(name) === folder);
  return [...fs.readdirSync(folder), ...unsaved.map((name) => path.basename(name))];
}

/** An import must not be able to mean another file or a folder, also where letter case does not count. */
function freeStem(folder: string, [stem, ...others]: WantedFile["stems"], workspace: Workspace): string {
  const taken = entriesOf(folder, workspace).map((name) => name.replace(/(\.d)?\.\w+$/, "").toLowerCase());
  return freshName(stem, (name) => taken.includes(name.toLowerCase()), others);
}

/** A tool that scans a folder leaves a sign: files there that nothing imports. At the top of the sources those are entries. */
function holdsPlainModules(folder: string, layout: Layout): boolean {
  const steps = foldersUpFrom(folder).slice(0, -1);
  if (steps.some((step) => SCANNED_FOLDER.test(path.basename(step)))) return false;
  const isTop =
    steps.every((step) => /^(src|lib|source)$/.test(path.basename(step))) ||
    layout.projects.some(({ options, includedFolders }) => [options.rootDir, ...includedFolders].includes(folder));
  const modules = fs
    .readdirSync(folder)
    .filter((name) => /(?<!\.(d|test|spec|stories))\.[cm]?tsx?$/.test(name) && !name.startsWith("index."));
  return isTop || (modules.length > 0 && modules.every((name) => layout.linksInto(`${folder}/${name}`).length > 0));
}

/** Whether the project compiles the file without a change to its config, or to where it puts its output. */
function takes(project: Project, fileName: string, importers: readonly string[]): boolean {
  const { options, rootNames, includedFolders } = project;
  const takesImported =
    options.composite !== true &&
    (includedFolders.length === 0 || importers.every((name) => !rootNames.includes(name)));
  const sources = options.rootDir ?? (options.noEmit ? "" : commonFolder([...rootNames, ...importers]));
  return (takesImported || includesFile(project, fileName)) && fileName.startsWith(`${sources.replace(/\/$/, "")}/`);
}

/** A project that emits the importers and does not compile the file today, so that an import would add to its build. */
export function buildWithout(fileName: string, importers: readonly string[], layout: Layout): Project | undefined {
  const having = layout.projectsWith(fileName, true);
  const emits = ({ options, looseFiles }: Project): boolean => options.noEmit !== true && looseFiles.length === 0;
  const lacking = layout.projects.filter((project) => emits(project) && !having.includes(project));
  const projects = (lacking.length > 0 ? importers : []).flatMap((name) => [
    ...layout.projectsWith(name, false),
    ...lacking.filter((project) => includesFile(project, name)),
  ]);
  return projects.find((project) => lacking.includes(project));
}
