import ts from "typescript";
import { firstDefined, uniqueBy } from "../collections.js";
import { codeOf } from "./components.js";
import { LOOSE_OPTIONS, type Project } from "./projects.js";
import type { Resolver } from "./resolver.js";

/* The imports of one file, found without parsing it. */

/** An import that leads to a file of the workspace. */
export interface Link {
  readonly importer: string;
  readonly specifier: string;
  readonly target: string;
  /** The importer's project reads the target's declarations, and does not check its source. */
  readonly isBuilt: boolean;
  /** The manifest of the package whose build may have written what the import names. The target is then a guess, or that output. */
  readonly builder?: string;
}

/** The parts of a file's text that decide which files a program takes in, and which of them declare globals. */
export interface Outline {
  readonly specifiers: readonly string[];
  readonly signsOfGlobals: readonly string[];
}

/** These find too much, as in comments. Whoever acts on a link reads the importer's syntax first. */
const SPECIFIER = /\b(?:from|import|require|module)(?:\s|\/\*[^]*?\*\/|\()*["'`]([^"'`\n]+)["'`]/g;
const REFERENCED_PATH = /<reference\s+path\s*=\s*["']([^"'\n]+)/g;
const SIGN_OF_GLOBALS = /\bdeclare\s+(global|module)\b|\bas namespace\b|<reference\b.*/g;

export function outlineOf(fileName: string, text: string): Outline {
  const code = codeOf(fileName, text);
  const imported = [...code.matchAll(SPECIFIER)].map(([, specifier]) => specifier ?? "");
  const referenced = [...code.matchAll(REFERENCED_PATH)].map(([, name]) => `./${name ?? ""}`);
  const isScript = !/^\s*(import|export)\b/m.test(code);
  return {
    specifiers: [...new Set([...imported, ...referenced])],
    signsOfGlobals: [...(isScript ? ["script"] : []), ...(code.match(SIGN_OF_GLOBALS) ?? [])],
  };
}

/** Where the import leads in the project. What its compiler can't resolve, a bundler or a test runner still may. */
export function linkOf(
  importer: string,
  specifier: string,
  project: Project | undefined,
  resolver: Resolver,
): Link | undefined {
  const from = project?.linkedRoots.get(importer) ?? importer;
  const found = firstDefined([project?.options ?? LOOSE_OPTIONS, LOOSE_OPTIONS], (options) =>
    firstDefined(modesOf(options), (mode) => resolver.resolve(specifier, from, options, mode)),
  );
  if (!found) return undefined;
  const { module, foundAs, isBuilt, builder } = found;
  const target = module?.resolvedFileName ?? foundAs;
  return target.includes("/node_modules/") ? undefined : { importer, specifier, target, isBuilt, builder };
}

export function uniqueLinks(links: readonly Link[]): Link[] {
  return uniqueBy(links, (link) => JSON.stringify(link));
}

/** Naming a mode turns on `exports` in the older ways of resolving, which know none. */
function modesOf({ moduleResolution, module }: ts.CompilerOptions): ts.ResolutionMode[] {
  const usesModes =
    moduleResolution === undefined
      ? module !== undefined && module >= ts.ModuleKind.Node16
      : moduleResolution >= ts.ModuleResolutionKind.Node16;
  return usesModes ? [ts.ModuleKind.ESNext, ts.ModuleKind.CommonJS] : [undefined];
}
