import { posix as path } from "node:path";
import { firstDefined, groupBy } from "../collections.js";
import { manifestAbove } from "./file-kinds.js";
import { readJson } from "./listing.js";
import { rootsAsNamed, type Project } from "./projects.js";
import { realPath } from "./real-path.js";

/** A folder of output, and where its sources may be. */
interface Output {
  readonly folder: string;
  readonly sourceFolders: readonly string[];
  /** That of the package which is built. */
  readonly manifest: string | undefined;
  /** False for a folder that only `package.json` names, and whose name does not tell it from one of handwritten JavaScript. */
  readonly isCertain: boolean;
  /** For a bundler's output, which has a layout of its own: the files of the package's main entry, without extensions. */
  readonly mainEntries?: readonly string[];
}

export const DECLARATION_FILE = /\.d\.[cm]?ts$/;
export const BUILT_EXTENSION = /\.(d\.[cm]?ts|[cm]?jsx?)$/;
const SOURCE_EXTENSIONS = [".ts", ".tsx", ".mts", ".cts"];
const USUAL_OUTPUT = /^(dist[\w-]*|build|lib|out|esm?|cjs|types)$/;

/** Leads from the declarations and JavaScript that a build writes back to their sources, whether or not the build has run. */
export class BuiltFiles {
  private readonly outputs: ReadonlyMap<string, readonly Output[]>;

  constructor(
    projects: readonly Project[],
    manifests: readonly string[],
    private readonly sources: ReadonlySet<string>,
  ) {
    const typed = projects.flatMap(({ rootNames }) => rootNames).filter((name) => !BUILT_EXTENSION.test(name));
    const holdsSources = ({ folder }: Output): boolean =>
      typed.some((name) => name.startsWith(`${folder}/`) && !name.endsWith(".json"));
    const bundled = manifests.flatMap(bundlerOutputs).filter((output) => output.isCertain || !holdsSources(output));
    this.outputs = groupBy([...projects.flatMap(compilerOutputs), ...bundled], ({ folder }) => folder);
  }

  /** For a bundler's output this is a guess by names. */
  sourceOf(fileName: string): string | undefined {
    if (!BUILT_EXTENSION.test(fileName) || fileName.includes("/node_modules/")) return undefined;
    const stem = fileName.replace(BUILT_EXTENSION, "");
    const outputs = this.outputsAround(fileName);
    const exact = outputs.flatMap(({ folder, sourceFolders, mainEntries }) => {
      const parts = path.relative(folder, stem).split("/");
      const tails = mainEntries ? parts.map((_, index) => parts.slice(index)) : [parts];
      return tails.flatMap((tail) => sourceFolders.map((base) => path.join(base, ...tail)));
    });
    const entries = outputs
      .filter(({ mainEntries }) => mainEntries?.includes(stem) && fileName.endsWith("ts"))
      .map(({ folder }) => path.join(folder, "../src/index"));
    return firstDefined([stem, ...exact, ...exact.map((name) => `${name}/index`), ...entries], (name) =>
      SOURCE_EXTENSIONS.map((extension) => name + extension).find((source) => this.sources.has(source)),
    );
  }

  isBuilt(fileName: string): boolean {
    return this.outputsAround(fileName).some(({ isCertain }) => isCertain) || this.sourceOf(fileName) !== undefined;
  }

  /** The manifest of the package whose build may have written the file. */
  builderOf(fileName: string): string | undefined {
    return firstDefined(this.outputsAround(fileName), ({ manifest }) => manifest);
  }

  private outputsAround(fileName: string): Output[] {
    const above = (name: string): Output[] => {
      const folder = path.dirname(name);
      return folder === name ? [] : [...(this.outputs.get(folder) ?? []), ...above(folder)];
    };
    return BUILT_EXTENSION.test(fileName) ? above(fileName) : [];
  }
}

function compilerOutputs(project: Project): Output[] {
  const { outDir, declarationDir, rootDir } = project.options;
  const home = path.dirname(project.config);
  // Without `rootDir`, the compiler's default depends on its version.
  const sourceFolders = rootDir === undefined ? [commonFolder(rootsAsNamed(project)), home] : [rootDir];
  return [outDir, declarationDir]
    .filter((folder) => folder !== undefined)
    .map((folder) => ({ folder: realPath(folder), sourceFolders, manifest: manifestAbove(home), isCertain: true }));
}

function bundlerOutputs(manifest: string): Output[] {
  const json = readJson(manifest);
  // On publishing, its fields take the place of those of the same name.
  const overrides = new Map<string, unknown>(Object.entries(json.publishConfig ?? {}));
  const fields = (...keys: string[]): unknown[] => keys.flatMap((key) => [json[key], overrides.get(key)]);
  const entries = fields("main", "module", "types", "typings", "exports");
  const home = path.dirname(manifest);
  const mainEntries = pathsIn(entries, (key) => !key.startsWith("./")).map((name) =>
    path.join(home, name).replace(BUILT_EXTENSION, ""),
  );
  const foldersIn = (values: unknown[]): string[] =>
    pathsIn(values).flatMap((name) => /^([^/*]+)(\/|$)/.exec(path.normalize(name))?.[1] ?? []);
  const names = [
    ...foldersIn([...entries, ...fields("browser", "typesVersions", "imports")]),
    ...foldersIn(fields("bin")).filter((name) => USUAL_OUTPUT.test(name)),
  ];
  return [...new Set(names)]
    .filter((name) => !/^(\.\.?|src)$/.test(name))
    .map((name) => ({
      folder: path.join(home, name),
      sourceFolders: [path.join(home, "src"), home],
      manifest,
      isCertain: USUAL_OUTPUT.test(name),
      mainEntries,
    }));
}

export function pathsIn(json: unknown, isWanted: (key: string) => boolean = () => true): string[] {
  if (typeof json === "string") return [json];
  const entries = typeof json === "object" && json !== null ? Object.entries(json) : [];
  return entries.flatMap(([key, value]) => (isWanted(key) ? pathsIn(value, isWanted) : []));
}

export function commonFolder(fileNames: readonly string[]): string {
  const sources = fileNames.filter((name) => !DECLARATION_FILE.test(name));
  let folder = path.dirname(sources[0] ?? "/");
  while (path.dirname(folder) !== folder && !sources.every((name) => name.startsWith(`${folder}/`)))
    folder = path.dirname(folder);
  return folder;
}
