import { isBuiltin } from "node:module";
import { posix as path } from "node:path";
import ts from "typescript";
import { getOrCreate } from "../collections.js";
import { BUILT_EXTENSION, type BuiltFiles } from "./built-files.js";
import { hasScripts } from "./components.js";
import { manifestAbove } from "./file-kinds.js";
import type { LintedTexts } from "./linted-texts.js";
import { readJson } from "./listing.js";
import { realCodePath } from "./real-path.js";

export interface Resolution {
  /** A file of the workspace has its real name here. Missing for output that is not built, and whose source is unknown. */
  readonly module: ts.ResolvedModuleFull | undefined;
  /** The compiler's name for the file, which may lead through a link. It resolves the file's own imports from there. */
  readonly foundAs: string;
  /** The import names built output, and has been led on to its source. */
  readonly isBuilt: boolean;
  /** The manifest of the package whose build may have written what the import names. */
  readonly builder?: string;
}

/** Resolves imports as the compiler does, except that they lead to the workspace's sources in place of what is built from them. */
export class Resolver {
  private readonly diskHost: ts.ModuleResolutionHost = {
    ...ts.sys,
    fileExists: (name) => ts.sys.fileExists(name) || this.isNew(name) || componentBehind(name) !== undefined,
    directoryExists: (name) =>
      ts.sys.directoryExists(name) || this.texts.newFiles().some((file) => file.startsWith(this.realName(name))),
  };

  private readonly builtHost = this.linkingHost((name) => this.built.sourceOf(name) !== undefined);

  /** As if a build could write any file at all. The compiler also looks for the declarations of a style sheet or an image. */
  private readonly anyOutputHost = this.linkingHost(
    (name) =>
      BUILT_EXTENSION.test(name) &&
      !name.includes("/node_modules/") &&
      !ts.sys.fileExists(name.replace(BUILT_EXTENSION, "")),
  );

  private caches = new WeakMap<ts.CompilerOptions, Map<ts.ModuleResolutionHost, ts.ModuleResolutionCache>>();
  private readonly realNames = new Map<string, string>();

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

  realName(fileName: string): string {
    const real = this.realNames.get(fileName) ?? realCodePath(fileName);
    this.realNames.set(fileName, real);
    return real;
  }

  resolve(
    specifier: string,
    importer: string,
    options: ts.CompilerOptions,
    mode: ts.ResolutionMode,
  ): Resolution | undefined {
    const caches = getOrCreate(
      this.caches,
      options,
      () => new Map<ts.ModuleResolutionHost, ts.ModuleResolutionCache>(),
    );
    const ask = (host: ts.ModuleResolutionHost): ts.ResolvedModuleFull | undefined => {
      const cache = getOrCreate(caches, host, () =>
        ts.createModuleResolutionCache(ts.sys.getCurrentDirectory(), (name) => name, options),
      );
      return ts.resolveModuleName(specifier, importer, options, host, cache, undefined, mode).resolvedModule;
    };
    const name = packageNameIn(specifier);
    const mayBeOwn = /^[.#]/.test(specifier) || this.packages.has(name) || (options.paths && !isBuiltin(specifier));
    const onDisk = this.isCopiedFor(importer, name) ? undefined : ask(this.diskHost);
    const known = onDisk ?? (mayBeOwn ? ask(this.builtHost) : undefined);
    const mirrored = known ? undefined : this.inSources(name, specifier);
    if (mirrored) return mirrored;
    const found = known ?? (mayBeOwn ? ask(this.anyOutputHost) : undefined);
    if (!found) return undefined;
    const component = componentBehind(found.resolvedFileName);
    if (component !== undefined) {
      const module = { resolvedFileName: this.realName(component), extension: ts.Extension.Ts };
      return { module, foundAs: component, isBuilt: false };
    }
    const { resolvedFileName: foundAs, extension, resolvedUsingTsExtension } = found;
    const real = this.realName(foundAs);
    if (real.includes("/node_modules/")) return { module: found, foundAs, isBuilt: false };
    const home = BUILT_EXTENSION.test(real) ? this.packages.get(name) : undefined;
    const builder = this.built.builderOf(real) ?? (home && path.join(home, "package.json"));
    if (!known) return builder === undefined ? undefined : { module: undefined, foundAs, isBuilt: false, builder };
    const source = this.built.sourceOf(real);
    const module = source
      ? { resolvedFileName: this.realName(source), extension: path.extname(source) }
      : { resolvedFileName: real, extension, resolvedUsingTsExtension };
    return { module, foundAs: source ?? foundAs, isBuilt: source !== undefined, builder };
  }

  /** A package that is published from its folder of output has the layout of its `src`. */
  private inSources(name: string, specifier: string): Resolution | undefined {
    const home = this.packages.get(name);
    if (home === undefined) return undefined;
    const stem = path.join(home, "src", specifier.slice(name.length).replace(BUILT_EXTENSION, ""));
    const source = [".ts", ".tsx", "/index.ts"].map((end) => stem + end).find((file) => ts.sys.fileExists(file));
    const manifest = path.join(home, "package.json");
    if (source === undefined || readJson(manifest).exports !== undefined) return undefined;
    const module = { resolvedFileName: this.realName(source), extension: path.extname(source) };
    // Its main entry may be a bundle of anything.
    return { module, foundAs: source, isBuilt: true, builder: specifier === name ? manifest : undefined };
  }

  private isNew(fileName: string): boolean {
    const names = this.texts.newFiles();
    return names.length > 0 && names.includes(this.realName(fileName));
  }

  /** As if every package of the workspace were linked into `node_modules`, and its build had written these files. */
  private linkingHost(isWritten: (fileName: string) => boolean): ts.ModuleResolutionHost {
    return {
      fileExists: (name) => this.diskHost.fileExists(this.unlinked(name)) || isWritten(this.unlinked(name)),
      readFile: (name) => ts.sys.readFile(this.unlinked(name)),
      realpath: (name) => this.unlinked(name),
    };
  }

  /** A package manager may copy a workspace's package into `node_modules`. The manifest tells that from a published version. */
  private isCopiedFor(importer: string, name: string): boolean {
    if (!this.packages.has(name) || importer.includes("/node_modules/")) return false;
    const manifest = manifestAbove(path.dirname(importer));
    const installed = ts.findConfigFile(
      path.dirname(importer),
      (file) => ts.sys.fileExists(file),
      `node_modules/${name}/package.json`,
    );
    if (manifest === undefined || installed === undefined || !this.realName(installed).includes("/node_modules/"))
      return false;
    const text = ts.sys.readFile(manifest) ?? "";
    return text
      .split(`"${name}"`)
      .slice(1)
      .some((rest) => /^\s*:\s*"(workspace|file|link|portal):/.test(rest));
  }

  private unlinked(fileName: string): string {
    const inside = /.*\/node_modules\/(.*)/.exec(fileName)?.[1];
    if (inside === undefined) return path.join(this.realName(path.dirname(fileName)), path.basename(fileName));
    const name = packageNameIn(inside);
    const folder = this.packages.get(name);
    return folder === undefined ? fileName : folder + inside.slice(name.length);
  }
}

function packageNameIn(specifier: string): string {
  return specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
}

/** For an import of `Card.vue`, the compiler looks for `Card.d.vue.ts`. A dependency comes with declarations of its own. */
function componentBehind(fileName: string): string | undefined {
  const name = fileName.replace(/\.d(\.\w+)\.ts$/, "$1");
  const isOwn = name !== fileName && hasScripts(name) && ts.sys.fileExists(name);
  return isOwn && !realCodePath(name).includes("/node_modules/") ? name : undefined;
}
