import { posix as path } from "node:path";
import ts from "typescript";
import { closureOf, getOrCreate, groupBy } from "../collections.js";
import type { Layout } from "../workspace/layout.js";
import { nearestConfig, parseConfig, referencesOf, type Project } from "../workspace/projects.js";
import { Failure } from "./failure.js";
import { isInside } from "./file-names.js";
import type { LintConfig, Typing } from "./lint-config.js";

/** The files by the one project in which each is linted. A file for which the parser would have no program is left out. */
export function byLintingProject(
  fileNames: readonly string[],
  layout: Layout,
  config: LintConfig,
): Map<Project, string[]> {
  const referred = new Map<string, readonly string[]>();
  const groups = groupBy(fileNames, (name) => {
    const typing = config.typingOf(name);
    return typing && lintingProject(name, typing, layout, referred);
  });
  // A broken config may have given no project at all.
  const nearest = fileNames.map(nearestConfig);
  for (const name of new Set([...[...groups.keys()].map((project) => project?.config), ...nearest]))
    if (name !== undefined) requireValid(name);
  return new Map([...groups].flatMap(([project, names]) => (project ? [[withFiles(project, names), names]] : [])));
}

/** The tsconfigs in which the parser looks for the file: those that `project` names, or the nearest one and those that it refers to. */
function parsersConfigs(
  fileName: string,
  { configs }: Typing,
  referred: Map<string, readonly string[]>,
): readonly string[] {
  const nearest = nearestConfig(fileName);
  if (configs.length > 0 || nearest === undefined) return configs;
  return getOrCreate(referred, nearest, () => [...closureOf([nearest], (config) => referencesOf(parseConfig(config)))]);
}

/** The tsconfigs that give the parser the types of some of the files. */
export function configsOfParser(fileNames: readonly string[], layout: Layout, config: LintConfig): Set<string> {
  const referred = new Map<string, readonly string[]>();
  return new Set(
    fileNames.flatMap((name) => {
      const typing = config.typingOf(name);
      const holding = layout.projectsWith(name, false).filter(({ looseFiles }) => looseFiles.length === 0);
      const candidates = typing ? parsersConfigs(name, typing, referred) : [];
      return candidates.find((own) => holding.some((project) => project.config === own)) ?? [];
    }),
  );
}

/** As the parser picks it. Where that has none, the nearest that has the file. */
function lintingProject(
  fileName: string,
  typing: Typing,
  layout: Layout,
  referred: Map<string, readonly string[]>,
): Project | undefined {
  const nearness = ({ config }: Project): number =>
    (isInside(fileName, path.dirname(config)) ? path.dirname(config).length * 2 : 0) +
    Number(config.endsWith("/tsconfig.json"));
  const holding = layout.projectsWith(fileName, false).sort((a, b) => nearness(b) - nearness(a));
  const compiled = holding.filter(({ looseFiles }) => looseFiles.length === 0);
  const owners = layout.ownersOf(fileName);
  const parsers = parsersConfigs(fileName, typing, referred).flatMap((name) =>
    compiled.filter(({ config }) => config === name),
  );
  return (
    parsers.find((project) => typing.configs.length > 0 || owners.includes(project)) ??
    compiled.find((project) => owners.includes(project)) ??
    compiled[0] ??
    (typing.takesLooseFiles ? holding.find((project) => owners.includes(project)) : undefined)
  );
}

/** A project loads only those of its loose files that import something of the workspace. */
function withFiles(project: Project, fileNames: readonly string[]): Project {
  return project.looseFiles.length === 0 ? project : { ...project, rootNames: [...project.rootNames, ...fileNames] };
}

/** Beside syntax errors: an option of the wrong type, a base that is missing, no object, or a circle. */
const BROKEN: ReadonlySet<number> = new Set([5024, 5083, 5092, 6053, 18000]);
const FIRST_SEMANTIC_CODE = 2000;

/** The compiler goes on with half a config, under which nothing could be proven. An option that it does not know is no such fault. */
function requireValid(config: string): void {
  if (!ts.sys.fileExists(config)) return;
  const parsed = parseConfig(config);
  if (!parsed) throw new Failure(`${config} can't be read.`);
  const faults = ts.getConfigFileParsingDiagnostics(parsed);
  const fault = faults.find(({ code }) => code < FIRST_SEMANTIC_CODE) ?? faults.find(({ code }) => BROKEN.has(code));
  if (!fault) return;
  // A fault without a place is about a base.
  const text = fault.file?.text ?? ts.sys.readFile(config) ?? "";
  const line = text.slice(0, fault.start ?? Math.max(text.indexOf('"extends"'), 0)).split("\n").length;
  const detail = ts.flattenDiagnosticMessageText(fault.messageText, " ");
  throw new Failure(`${fault.file?.fileName ?? config}:${String(line)} is broken: ${detail}`);
}
