import { posix as path } from "node:path";
import ts from "typescript";
import { firstDefined, getOrCreate, memoize } from "../collections.js";
import { BUILT_EXTENSION, pathsIn } from "./built-files.js";
import { manifestAbove } from "./file-kinds.js";
import type { Layout } from "./layout.js";
import { readJson } from "./listing.js";

/* The source files that a package.json offers to the package's users. */

/** A path in the manifest, which may hold a `*`. */
interface Target {
  readonly path: string;
  /** A command is run, not imported. */
  readonly isCommand?: boolean;
  /** Whether `exports` withholds what the pattern gives for this text in place of its `*`. */
  readonly isWithheld?: (match: string) => boolean;
}

/** "all" where the source of some entry point can't be found, so that any file may be it. */
type Entries = ReadonlySet<string> | "all";

const NOT_CODE = /\.(json|css|s[ac]ss|less|html|md|txt|svg|png|wasm|node|sh|map|ya?ml|graphql|proto)$/;
const CODE_EXTENSION = /(\.d)?\.[cm]?[jt]sx?$/;

const entriesByFolder = memoize<Layout, Map<string, { readonly entries: Entries }>>(() => new Map());

/** A test is one only where the manifest leads to it. */
export function isEntryPoint(realName: string, layout: Layout, isTest: boolean): boolean {
  const entries = entriesAround(path.dirname(realName), layout);
  return entries === "all" ? !isTest : entries.has(realName);
}

function entriesAround(folder: string, layout: Layout): Entries {
  const find = (): Entries => {
    const manifest = manifestAbove(folder);
    if (manifest === undefined || !layout.state.has(manifest)) return new Set();
    const home = path.dirname(manifest);
    if (home !== folder) return entriesAround(home, layout);
    const json = readJson(manifest);
    if (json.private === true) return new Set();
    const targets = [json, json.publishConfig].flatMap(targetsIn).filter((target) => !NOT_CODE.test(target.path));
    // A manifest may only set the module format of a folder.
    if (json.name === undefined && targets.length === 0 && path.dirname(home) !== home)
      return entriesAround(path.dirname(home), layout);
    const sources = targets.map((target) => sourcesOf({ ...target, path: path.join(home, target.path) }, home, layout));
    return sources.every((found) => found !== undefined) ? new Set(sources.flat()) : "all";
  };
  return getOrCreate(entriesByFolder(layout), folder, () => ({ entries: find() })).entries;
}

function targetsIn(manifest: unknown): Target[] {
  const { main, module, browser, types, typings, bin, exports } = Object.fromEntries(fieldsOf(manifest));
  const subpaths = fieldsOf(exports).filter(([key]) => key.startsWith("."));
  const withheld = subpaths.filter(([, value]) => pathsIn(value).length === 0).map(([key]) => key);
  const ofSubpath = ([key, value]: readonly [string, unknown]): Target[] => {
    // The most specific key decides.
    const rivals = withheld.filter((other) => other.replace(/\*.*/, "").length >= key.indexOf("*"));
    const isWithheld = (match: string): boolean =>
      rivals.some((other) => asRegExp(other).test(key.replace("*", match)));
    return pathsIn(value).map((name) => ({ path: name.replace(/\/$/, "/*"), isWithheld }));
  };
  return [
    ...[main, module, browser, types, typings].flatMap((name) =>
      typeof name === "string" && name ? { path: name } : [],
    ),
    ...pathsIn(bin).map((name) => ({ path: name, isCommand: true })),
    ...(subpaths.length > 0 ? subpaths : [[".", exports] as const]).flatMap(ofSubpath),
  ];
}

function fieldsOf(json: unknown): [string, unknown][] {
  return typeof json === "object" && json !== null ? Object.entries(json) : [];
}

function asRegExp(pattern: string): RegExp {
  return new RegExp(`^${pattern.replace(/[$()+.?[\\\]^{|}]/g, "\\$&").replaceAll("*", "(.+)")}$`);
}

function sourcesOf(target: Target, home: string, layout: Layout): string[] | undefined {
  if (target.path.includes("*")) return sourcesOfPattern(target, home, layout);
  const source = sourceOf(target.path, layout);
  if (source !== undefined) return [source];
  const isLauncher = target.isCommand && ts.sys.fileExists(target.path) && !layout.built.isBuilt(target.path);
  return isLauncher ? [] : undefined;
}

/** The path may lack its extension, or name a folder. */
function sourceOf(fileName: string, layout: Layout): string | undefined {
  const stem = fileName.replace(CODE_EXTENSION, "");
  const stems = stem === fileName ? [stem, path.join(stem, "index")] : [stem];
  const built = firstDefined(stems, (name) => layout.built.sourceOf(`${name}.d.ts`));
  const isSource = (name: string): boolean =>
    !layout.built.isBuilt(name) && layout.ownersOf(name).some(({ rootNames }) => rootNames.includes(name));
  const source = built ?? [layout.resolver.realName(fileName)].find(isSource);
  return source && layout.resolver.realName(source);
}

/** Tries each source in the pattern's folders, as the build may not have run. */
function sourcesOfPattern({ path: pattern, isWithheld }: Target, home: string, layout: Layout): string[] | undefined {
  const sources = [...new Set(layout.projects.flatMap(({ rootNames }) => rootNames))].filter(
    (name) => name.startsWith(`${home}/`) && (!BUILT_EXTENSION.test(name) || !layout.built.isBuilt(name)),
  );
  const folder = path.dirname(pattern.replace(/\*.*/, "*"));
  if (!CODE_EXTENSION.test(pattern) && folder !== home && holdsOnlyAssets(folder)) return [];
  const steps = path.relative(home, folder).split("/").filter(Boolean);
  const bases = [home, ...steps.map((_, index) => path.join(home, ...steps.slice(0, index + 1)))];
  const matcher = asRegExp(pattern.replace(CODE_EXTENSION, ""));
  const matchesIn = (base: string): { source: string; match: string }[] =>
    sources.flatMap((source) => {
      const parts = path.relative(home, source.replace(CODE_EXTENSION, "")).split("/");
      return parts.flatMap((_, index) => {
        const stem = path.join(base, ...parts.slice(index));
        const match = matcher.exec(stem)?.[1];
        const isBuiltThere = (): boolean => source.startsWith(`${stem}.`) || sourceOf(`${stem}.js`, layout) === source;
        return match !== undefined && isBuiltThere() ? [{ source, match }] : [];
      });
    });
  const matches = bases.map(matchesIn).find((found) => found.length > 0);
  return matches?.filter(({ match }) => !isWithheld?.(match)).map(({ source }) => source);
}

function holdsOnlyAssets(folder: string): boolean {
  const files = ts.sys.readDirectory(folder);
  return files.length > 0 && !files.some((name) => CODE_EXTENSION.test(name));
}
