import { createRequire } from "node:module";
import type ts from "typescript";

/* Each framework's own tool turns its templates into TypeScript. These are optional peers, which the project brings. */

export interface Framework {
  /** The package to install. */
  readonly tool: string;
  /** Whether the file is one of its components. */
  readonly owns: (file: ts.SourceFile) => boolean;
  /** Nothing where the project lacks the tool. It may throw. */
  readonly open: (config: string, program: ts.Program) => TemplateTool | undefined;
}

export interface TemplateTool {
  /** The declarations that the generated code needs, by file name. */
  readonly globals: ReadonlyMap<string, string>;
  /** Nothing for a template that the tool does not check. It may throw. */
  readonly generate: (fileName: string, source: string) => Generated | undefined;
  /** False once the tool would generate something else from the same source. */
  readonly isCurrent?: (program: ts.Program) => boolean;
  /** What the framework's build makes of the components' types, as far as no type check sees it. */
  readonly compareBuilds?: (fileNames: readonly string[], before: Reader, after: Reader) => Map<string, string>;
}

export type Reader = (fileName: string) => string | undefined;

export interface Generated {
  /** The component's own name where the code stands in for it, and else that of a file beside it. */
  readonly fileName: string;
  readonly text: string;
  /** Where the source has that code. Nothing where the tool would hide an error with this number. */
  readonly positionInSource: (position: number, errorCode?: number) => number | undefined;
}

/** The path of a package's file, as the project or one of the given packages would find it. */
export function locate(specifier: string, from: string, ...through: readonly string[]): string | undefined {
  try {
    return createRequire(from).resolve(specifier).replaceAll("\\", "/");
  } catch {
    const [next, ...others] = through;
    const holder = next === undefined ? undefined : locate(`${next}/package.json`, from);
    return holder === undefined ? undefined : locate(specifier, holder, ...others);
  }
}

export function load<Api extends object>(entry: string | undefined, sample: keyof Api): Api | undefined {
  const isApi = (value: unknown): value is Api => typeof value === "object" && value !== null && sample in value;
  const loaded: unknown = entry === undefined ? undefined : createRequire(entry)(entry);
  return isApi(loaded) ? loaded : undefined;
}
