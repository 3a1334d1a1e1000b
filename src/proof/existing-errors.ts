import type ts from "typescript";
import { groupBy } from "../collections.js";
import { mergeEdits, type Edit } from "../edits/edit.js";
import { sectionOf } from "../syntax/sections.js";
import { sectionsAround } from "../workspace/references/section-set.js";
import { whyNoProof } from "./prove.js";
import type { Session } from "./session.js";
import { runTrial } from "./trial.js";

/** Two ways to make one repair. The drastic one is right only where the compiler rejects the code as it is. */
export interface MildOrDrastic {
  readonly subject: ts.Node;
  readonly mild: readonly Edit[];
  readonly drastic: readonly Edit[];
}

/**
 * The repairs that get rid of an existing error only by their drastic edits. Nothing where the compiler can't be asked.
 * Attempts can't make this choice, since a proof looks only for new errors, and either way adds none.
 */
export function whichMustBeDrastic(
  repairs: readonly MildOrDrastic[],
  program: ts.Program,
  session: Session,
): MildOrDrastic[] | undefined {
  if (repairs.some(({ subject }) => whyNoProof(subject, program))) return undefined;
  return [...groupBy(repairs, ({ subject }) => sectionOf(subject))].flatMap(([section, group]) => {
    const oldErrorsAfter = (edits: readonly Edit[]): number =>
      runTrial(edits, sectionsAround([section]), program, session.compilers).kept.filter(
        ({ position }) => section.pos <= position && position < section.end,
      ).length;
    if (oldErrorsAfter([]) === 0) return [];
    const errorsWith = (drastic: readonly MildOrDrastic[]): number =>
      oldErrorsAfter(mergeEdits(group.map((repair) => (drastic.includes(repair) ? repair.drastic : repair.mild))));
    // One error may need several of them, so start from all and spare each that is not needed.
    let needed = group;
    const fewest = errorsWith(needed);
    for (const repair of group) {
      const others = needed.filter((other) => other !== repair);
      if (errorsWith(others) <= fewest) needed = others;
    }
    return needed;
  });
}
