import { relativeName } from "../engine/explain.js";
import type { Codebase } from "./codebase.js";
import type { Check } from "./migrate.js";

/** Compiles every project that can see a change. */
export function compiling(codebase: Codebase, cwd: string, progress: (text: string) => void): Check {
  return () => {
    const projects = codebase.projectsWith(codebase.texts.changes().map(({ fileName }) => fileName));
    const [error] = codebase.addedErrorsInAll(projects, ({ config }) => {
      progress(`${relativeName(config, cwd)}: checking`);
    });
    return Promise.resolve(error && { cause: "a new compiler error", advice: error.text });
  };
}
