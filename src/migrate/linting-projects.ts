import { posix as path } from "node:path";
import ts from "typescript";
import { groupBy } from "../collections.js";
import type { Layout } from "../workspace/layout.js";
import { parseConfig, type Project } from "../workspace/projects.js";
import { Failure } from "./failure.js";
import { isInside } from "./file-names.js";
import type { LintConfig, Typing } from "./lint-config.js";

/** The files by the one project in which each is linted. A file for which the parser would have no program is left out. */
export function byLintingProject(
  fileNames: readonly string[],
  layout: Layout,
  config: LintConfig,
): Map<Project, string[]> {
  const groups = groupBy(fileNames, (name) => {
    const typing = config.typingOf(name);
    return typing && lintingProject(name, typing, layout);
  });
  // A broken config may have given no project at all.
  const nearest = fileNames.map((name) => ts.findConfigFile(path.dirname(name), (own) => ts.sys.fileExists(own)));
  for (const name of new Set([...[...groups.keys()].map((project) => project?.config), ...nearest]))
    if (name !== undefined) requireValid(name);
  return new Map([...groups].flatMap(([project, names]) => (project ? [[withFiles(project, names), names]] : [])));
}

/** As the parser picks it: one that `project` names, or the nearest `tsconfig.json`, or else a near config that it may refer to. */
function lintingProject(fileName: string, { configs, takesLooseFiles }: Typing, layout: Layout): Project | undefined {
  const nearness = ({ config }: Project): number =>
    (isInside(fileName, path.dirname(config)) ? path.dirname(config).length * 2 : 0) +
    Number(config.endsWith("/tsconfig.json"));
  const holding = layout.projectsWith(fileName, false).sort((a, b) => nearness(b) - nearness(a));
  const compiled = holding.filter(({ looseFiles }) => looseFiles.length === 0);
  const nearest = ts.findConfigFile(path.dirname(fileName), (name) => ts.sys.fileExists(name));
  const owners = layout.ownersOf(fileName);
  return (
    configs.flatMap((name) => compiled.filter(({ config }) => config === name))[0] ??
    compiled.find((project) => owners.includes(project) && project.config === nearest) ??
    compiled.find((project) => owners.includes(project)) ??
    compiled[0] ??
    (takesLooseFiles ? holding.find((project) => owners.includes(project)) : undefined)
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
