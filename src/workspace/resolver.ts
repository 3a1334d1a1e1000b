import { isBuiltin } from "node:module";
import { posix as path } from "node:path";
import ts from "typescript";
import { getOrCreate } from "../collections.js";
import type { BuiltFiles } from "./built-files.js";
import type { LintedTexts } from "./linted-texts.js";

export interface Resolution {
  readonly module: ts.ResolvedModuleFull;
  /** The import names built output, and has been led on to its source. */
  readonly isBuilt: boolean;
}

/** Resolves imports as the compiler does, except that they lead to the workspace's sources in place of what is built from them. */
export class Resolver {
  /** As if every package of the workspace were built, and linked into `node_modules`. */
  private readonly completedHost: ts.ModuleResolutionHost = {
    fileExists: (name) =>
      this.texts.exists(this.unlinked(name)) || this.built.sourceOf(this.unlinked(name)) !== undefined,
    readFile: (name) => ts.sys.readFile(this.unlinked(name)),
    realpath: (name) => this.unlinked(name),
  };

  private readonly host: ts.ModuleResolutionHost = {
    ...ts.sys,
    fileExists: (name) => this.texts.exists(name),
    directoryExists: (name) =>
      ts.sys.directoryExists(name) || this.texts.newFiles().some((file) => file.startsWith(name)),
  };

  private caches = new WeakMap<
    ts.CompilerOptions,
    { host: ts.ModuleResolutionHost; cache: ts.ModuleResolutionCache }[]
  >();

  /** `packages` has the folder of each package of the workspace, by name. */
  constructor(
    private readonly built: BuiltFiles,
    private readonly packages: ReadonlyMap<string, string>,
    private readonly texts: LintedTexts,
  ) {}

  /** For when a file has come or gone. */
  clear(): void {
    this.caches = new WeakMap();
  }

  resolve(
    specifier: string,
    importer: string,
    options: ts.CompilerOptions,
    mode: ts.ResolutionMode,
  ): Resolution | undefined {
    const mayBeOwn =
      /^[.#]/.test(specifier) || this.packages.has(packageOf(specifier)) || (options.paths && !isBuiltin(specifier));
    const first = this.isCopiedFor(importer, packageOf(specifier)) ? 1 : 0;
    const caches = getOrCreate(this.caches, options, () =>
      [this.host, this.completedHost].map((host) => ({
        host,
        cache: ts.createModuleResolutionCache(ts.sys.getCurrentDirectory(), (name) => name, options),
      })),
    );
    for (const { host, cache } of caches.slice(first, mayBeOwn ? undefined : 1)) {
      const found = ts.resolveModuleName(specifier, importer, options, host, cache, undefined, mode).resolvedModule;
      if (!found) continue;
      if (found.resolvedFileName.includes("/node_modules/")) return { module: found, isBuilt: false };
      const source = this.built.sourceOf(found.resolvedFileName);
      const { resolvedUsingTsExtension } = found;
      const module = source
        ? { resolvedFileName: source, extension: path.extname(source) }
        : { resolvedFileName: found.resolvedFileName, extension: found.extension, resolvedUsingTsExtension };
      return { module, isBuilt: source !== undefined };
    }
    return undefined;
  }

  /** A package manager may copy a workspace's package into `node_modules`. The manifest tells that from a published version. */
  private isCopiedFor(importer: string, name: string): boolean {
    if (!this.packages.has(name) || importer.includes("/node_modules/")) return false;
    const manifest = ts.findConfigFile(path.dirname(importer), (file) => ts.sys.fileExists(file), "package.json");
    const installed = ts.findConfigFile(
      path.dirname(importer),
      (file) => ts.sys.fileExists(file),
      `node_modules/${name}/package.json`,
    );
    if (manifest === undefined || installed === undefined || !ts.sys.realpath?.(installed).includes("/node_modules/"))
      return false;
    const text = ts.sys.readFile(manifest) ?? "";
    return text
      .split(`"${name}"`)
      .slice(1)
      .some((rest) => /^\s*:\s*"(workspace|file|link|portal):/.test(rest));
  }

  private unlinked(fileName: string): string {
    const inside = /.*\/node_modules\/(.*)/.exec(fileName)?.[1] ?? "";
    const name = packageOf(inside);
    const folder = this.packages.get(name);
    return folder === undefined ? fileName : folder + inside.slice(name.length);
  }
}

function packageOf(specifier: string): string {
  return specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
}
