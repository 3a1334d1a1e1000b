import { posix as path } from "node:path";
import ts from "typescript";
import { closureOf, compareText } from "../collections.js";

/** What one run of the compiler checks. */
export interface Project {
  readonly config: string;
  readonly rootNames: readonly string[];
  readonly options: ts.CompilerOptions;
  /** The configs of the projects whose declarations it reads in place of their sources. */
  readonly references: ReadonlySet<string>;
  /** Files that no tsconfig includes, such as tests that only a test runner loads. They are checked beside the roots. */
  readonly looseFiles: readonly string[];
}

/** `filesRead` collects the config and those that it extends. */
export function parseConfig(fileName: string, filesRead?: Set<string>): ts.ParsedCommandLine | undefined {
  filesRead?.add(fileName);
  if (!ts.sys.fileExists(fileName)) return undefined;
  return ts.getParsedCommandLineOfConfigFile(fileName, undefined, {
    ...ts.sys,
    readFile(name) {
      filesRead?.add(name);
      return ts.sys.readFile(name);
    },
    onUnRecoverableConfigFileDiagnostic: () => undefined,
  });
}

/** The projects of the configs and of those that they refer to, with the files and folders that those depend on. */
export function readProjects(configs: readonly string[]): { projects: Project[]; inputs: Set<string> } {
  const parsed = new Map<string, ts.ParsedCommandLine>();
  const inputs = new Set<string>();
  const extended = new Set<string>();
  const referredTo = (config: string): string[] =>
    parsed.get(config)?.projectReferences?.map(ts.resolveProjectReferencePath) ?? [];
  closureOf(configs, (config) => {
    const read = new Set<string>();
    const commandLine = parseConfig(config, read);
    if (commandLine) parsed.set(config, commandLine);
    for (const name of read) if (name !== config) extended.add(name);
    const folders = [
      ...Object.keys(commandLine?.wildcardDirectories ?? {}),
      ...(commandLine?.fileNames ?? []).map((name) => path.dirname(name)),
    ];
    for (const name of [...read, ...folders]) inputs.add(name);
    return referredTo(config);
  });
  const projects = [...parsed].flatMap(([config, { fileNames, options, raw }]): Project[] => {
    // A base of other configs would take in every file below it, but nobody compiles it.
    const isBase = extended.has(config) && path.basename(config) !== "tsconfig.json" && !listsFiles(raw);
    const references = closureOf(referredTo(config), referredTo);
    return isBase || fileNames.length === 0
      ? []
      : [{ config, rootNames: fileNames, options, references, looseFiles: [] }];
  });
  return { projects, inputs };
}

function listsFiles(json: unknown): boolean {
  return typeof json === "object" && json !== null && ("include" in json || "files" in json);
}

/** Options that say where files are, or what is written. */
const PLACE_OR_OUTPUT =
  /^(\w+(Dir|Dirs|Path|Root|Map|File|Sources)|paths|baseUrl|noEmit\w*|emitDeclarationOnly|emitBOM|incremental|removeComments|newLine|pretty|plugins|composite|declaration|ignoreDeprecations)$/;

/** Equal for options under which the same code has the same errors. */
export function checkingKey(options: ts.CompilerOptions): string {
  const entries = Object.entries(options).filter(([name, value]) => value !== undefined && !PLACE_OR_OUTPUT.test(name));
  return JSON.stringify([emitsDeclarations(options), entries.sort(([a], [b]) => compareText(a, b))]);
}

export function emitsDeclarations({ declaration, composite }: ts.CompilerOptions): boolean {
  return (declaration ?? composite) === true;
}
