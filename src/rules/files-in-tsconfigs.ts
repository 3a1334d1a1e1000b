import type { Linter } from "eslint";
import path from "node:path";
import { getOrCreate, once } from "../collections.js";
import { stampOf } from "../workspace/disk-state.js";
import type { Layout } from "../workspace/layout.js";
import { nearestConfig, readProjects, includesFile, type Project } from "../workspace/projects.js";
import { realCodePath } from "../workspace/real-path.js";
import { Workspace } from "../workspace/workspace.js";

/** ESLint asks about each file as it comes to it, so an editor also gets one that is made later. */
export function filesInTsconfigs(): NonNullable<Linter.Config["files"]> {
  const known = new Map<string, { readonly projects: readonly Project[]; readonly layout: () => Layout }>();
  const matches = (given: string): boolean => {
    if (!/\.[cm]?tsx?$/.test(given)) return false;
    const fileName = realCodePath(given.replaceAll(path.sep, "/"));
    const config = nearestConfig(fileName);
    if (config === undefined) return false;
    const { projects, layout } = getOrCreate(known, `${config} ${stampOf(config)}`, () => ({
      projects: readProjects([config]).projects,
      layout: once(() => new Workspace().layoutAround(path.posix.dirname(config), config)),
    }));
    // The nearest tsconfig also has what its files import, and that takes reading them all. The service does not look for that in the others.
    const isImported = (): boolean =>
      projects.some((project) => project.config === config) &&
      layout()
        .projectsWith(fileName, false)
        .some((own) => own.looseFiles.length === 0 && own.config === config);
    return projects.some((project) => includesFile(project, fileName)) || isImported();
  };
  // eslint-disable-next-line type-safety/no-unvalidated-cast -- ESLint takes a function here, although its types list only patterns
  return [matches as unknown as string];
}
