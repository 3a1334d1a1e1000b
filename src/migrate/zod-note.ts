import { storedIn } from "../checks/stored.js";
import { dependsOnZod } from "../features/claims/zod/project-schemas.js";
import type { LintConfig } from "./lint-config.js";
import { parse } from "./parse.js";
import type { FileChange } from "./source-texts.js";

/** A team that has Zod may not know that its checks can be schemas, or why some are not. */
export function zodNotes(changes: readonly FileChange[], config: LintConfig): string[] {
  const generatedChecks = (fileName: string, text = ""): number =>
    storedIn(parse(fileName, text)).checks.filter(({ fingerprint }) => fingerprint !== undefined).length;
  const gains = (wantsZod: boolean): boolean =>
    changes
      .filter(({ fileName, text }) => text.includes("type-safety") && dependsOnZod(fileName))
      .filter(
        ({ fileName, text }) =>
          config.rulesOf(parse(fileName, text)).some(({ options }) => options.validator === "zod") === wantsZod,
      )
      .map(({ fileName, text, before }) => generatedChecks(fileName, text) - generatedChecks(fileName, before?.text))
      .reduce((sum, count) => sum + count, 0) > 0;
  return [
    gains(false) &&
      'This project has Zod. With `validator: "zod"` in settings["type-safety"], new checks are Zod schemas that you own.',
    gains(true) && "Some new checks are no Zod schemas. Zod can't say a recursive type, a class or a template literal.",
  ].filter((note) => note !== false);
}
