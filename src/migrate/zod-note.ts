import { storedIn } from "../checks/stored.js";
import { dependsOnZod } from "../features/claims/zod/project-schemas.js";
import type { LintConfig } from "./lint-config.js";
import { parse } from "./parse.js";
import type { FileChange } from "./source-texts.js";

/** A team that has Zod may not know that its checks can be schemas. */
export function zodNotes(changes: readonly FileChange[], config: LintConfig): string[] {
  const generatedChecks = (fileName: string, text = ""): number =>
    storedIn(parse(fileName, text)).checks.filter(({ fingerprint }) => fingerprint !== undefined).length;
  const gained = changes
    .filter(({ fileName, text }) => text.includes("type-safety") && dependsOnZod(fileName))
    .filter(({ fileName, text }) =>
      config.rulesOf(parse(fileName, text)).every(({ options }) => options.validator !== "zod"),
    )
    .map(({ fileName, text, before }) => generatedChecks(fileName, text) - generatedChecks(fileName, before?.text));
  return gained.reduce((sum, count) => sum + count, 0) > 0
    ? [
        'This project has Zod. With `validator: "zod"` in settings["type-safety"], new checks are Zod schemas that you own.',
      ]
    : [];
}
