import { posix as path } from "node:path";
import { firstDefined } from "../collections.js";
import { readJson } from "./listing.js";
import type { Project } from "./projects.js";

/** A folder of output, and where its sources may be. */
interface Output {
  readonly folder: string;
  readonly sourceFolders: readonly string[];
  /** A bundler's output has a layout of its own, and rolls many sources into one file. */
  readonly isBundled: boolean;
}

const BUILT_EXTENSION = /\.(d\.[cm]?ts|[cm]?jsx?)$/;
const SOURCE_EXTENSIONS = [".ts", ".tsx", ".mts", ".cts"];
const USUAL_OUTPUT = /"(?:\.\/)?(dist[\w-]*|build|lib|out|esm?|cjs|types)\//g;

/** Leads from the declarations and JavaScript that a build writes back to their sources, whether or not the build has run. */
export class BuiltFiles {
  private readonly outputs = new Map<string, Output[]>();

  constructor(
    projects: readonly Project[],
    manifests: readonly string[],
    private readonly sources: ReadonlySet<string>,
  ) {
    for (const output of [...projects.flatMap(compilerOutputs), ...manifests.flatMap(bundlerOutputs)])
      this.outputs.set(output.folder, [...(this.outputs.get(output.folder) ?? []), output]);
  }

  sourceOf(fileName: string): string | undefined {
    if (!BUILT_EXTENSION.test(fileName) || fileName.includes("/node_modules/")) return undefined;
    const stem = fileName.replace(BUILT_EXTENSION, "");
    const exact = this.outputsAround(fileName).flatMap(({ folder, sourceFolders, isBundled }) => {
      const parts = path.relative(folder, stem).split("/");
      const tails = isBundled ? parts.map((_, index) => parts.slice(index)) : [parts];
      return tails.flatMap((tail) => sourceFolders.map((base) => path.join(base, ...tail)));
    });
    const entries = this.outputsAround(fileName)
      .filter(({ isBundled }) => isBundled && fileName.endsWith("ts"))
      .map(({ folder }) => path.join(folder, "../src/index"));
    return firstDefined([stem, ...exact, ...exact.map((name) => `${name}/index`), ...entries], (name) =>
      SOURCE_EXTENSIONS.map((extension) => name + extension).find((source) => this.sources.has(source)),
    );
  }

  isBuilt(fileName: string): boolean {
    const isInOutput = BUILT_EXTENSION.test(fileName) && this.outputsAround(fileName).length > 0;
    return isInOutput || this.sourceOf(fileName) !== undefined;
  }

  private outputsAround(fileName: string): Output[] {
    const folder = path.dirname(fileName);
    return folder === fileName ? [] : [...(this.outputs.get(folder) ?? []), ...this.outputsAround(folder)];
  }
}

function compilerOutputs({ config, options, rootNames }: Project): Output[] {
  const { outDir, declarationDir, rootDir } = options;
  // Without `rootDir`, the compiler's default depends on its version.
  const sourceFolders = rootDir === undefined ? [commonFolder(rootNames), path.dirname(config)] : [rootDir];
  return [outDir, declarationDir]
    .filter((folder) => folder !== undefined)
    .map((folder) => ({ folder: folder.replace(/\/$/, ""), sourceFolders, isBundled: false }));
}

function bundlerOutputs(manifest: string): Output[] {
  const { main, module, types, typings, exports } = readJson(manifest);
  const home = path.dirname(manifest);
  const names = [...JSON.stringify([main, module, types, typings, exports]).matchAll(USUAL_OUTPUT)];
  return [...new Set(names.map(([, name]) => name ?? ""))].map((name) => ({
    folder: path.join(home, name),
    sourceFolders: [path.join(home, "src"), home],
    isBundled: true,
  }));
}

function commonFolder(fileNames: readonly string[]): string {
  const sources = fileNames.filter((name) => !/\.d\.[cm]?ts$/.test(name));
  let folder = path.dirname(sources[0] ?? "/");
  while (path.dirname(folder) !== folder && !sources.every((name) => name.startsWith(`${folder}/`)))
    folder = path.dirname(folder);
  return folder;
}
