import type ts from "typescript";
import { memoize } from "../collections.js";
import { isEmbeddedScript, projectFiles } from "../workspace/files.js";
import { sectionsAround, sizeOf } from "../workspace/references/section-set.js";
import { changesOf } from "./change.js";
import type { Draft } from "./draft.js";
import { sectionsToProve } from "./extent.js";
import type { Session } from "./session.js";
import { isNearlySettled } from "./verdict-cache.js";

/* ESLint brings one file at a time. A trial costs much the same with other files' drafts in it, and their verdicts are cached. */

export type Upcoming = (file: ts.SourceFile) => readonly Draft[];

/** After this many trials, a program is being linted as a whole. */
const TRIALS_BEFORE_LOOKAHEAD = 2;

const trialsIn = memoize<ts.Program, { count: number }>(() => ({ count: 0 }));

/** Those of all other files beside a costly trial. Beside cheap ones, those of the next files, and more of them with each trial. */
export function draftsAhead(own: readonly Draft[], upcoming: Upcoming, program: ts.Program, session: Session): Draft[] {
  const unproven = (drafts: readonly Draft[]): Draft[] =>
    drafts.filter((draft) => !changesOf(draft).some((change) => isNearlySettled(change, program, session.verdicts)));
  const open = unproven(own);
  const file = open[0]?.subject.getSourceFile();
  if (!file) return [];
  const count = session.isOneRun ? ++session.proofCount : ++trialsIn(program).count;
  const all = projectFiles(program).filter((other) => !other.isDeclarationFile && !isEmbeddedScript(other));
  const isCostly = (drafts: readonly Draft[]): boolean =>
    sizeOf(
      sectionsToProve(
        drafts.flatMap((draft) => changesOf(draft).slice(0, 1)),
        program,
      ),
    ) >
    sizeOf(sectionsAround(all)) / 4;
  const later = all.filter(({ fileName }) => fileName > file.fileName);
  const next = unproven(later.slice(0, count > TRIALS_BEFORE_LOOKAHEAD ? 4 ** count : 0).flatMap(upcoming));
  return isCostly([...open, ...next]) ? unproven(all.filter((other) => other !== file).flatMap(upcoming)) : next;
}
