import { posix as path } from "node:path";
import type ts from "typescript";
import { freshName } from "../../../edits/names.js";
import { manifestAbove } from "../../../workspace/file-kinds.js";

/** Frameworks take every file in these for a route, a migration or the like. */
const SCANNED_FOLDER = /\/(pages|routes|api|migrations|commands|plugins)$/;

/** A free name in `src` or `lib`, or else in the folder that holds all the files. */
export function placeForModule(
  files: readonly ts.SourceFile[],
  program: ts.Program,
  exists: (fileName: string) => boolean,
): string {
  const holdsAll = (folder: string): boolean => files.every(({ fileName }) => fileName.startsWith(`${folder}/`));
  const hasSources = (folder: string): boolean =>
    program.getRootFileNames().some((name) => name.startsWith(`${folder}/`));
  let common = path.dirname(files[0]?.fileName ?? "");
  while (!holdsAll(common) && path.dirname(common) !== common) common = path.dirname(common);
  const root = path.dirname(manifestAbove(common) ?? `${common}/package.json`);
  const sources = /^\/(src|lib)(?=\/|$)/.exec(common.slice(root.length))?.[0];
  const usual = sources
    ? root + sources
    : [`${common}/lib`, `${common}/src`].find((own) => common === root && hasSources(own));
  const folder = usual ?? common.replace(SCANNED_FOLDER, "");
  const extension = files.every(({ fileName }) => fileName.endsWith(".mts")) ? ".mts" : ".ts";
  return `${folder}/${freshName("type-checks", (name) => ["", extension, ".tsx", ".js"].some((end) => exists(`${folder}/${name}${end}`)))}${extension}`;
}
