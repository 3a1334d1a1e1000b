import type ts from "typescript";
import { memoize } from "../collections.js";
import { sectionsAround, sizeOf } from "../references/section-set.js";
import { projectFiles } from "../workspace/files.js";
import { changesOf } from "./change.js";
import type { Draft } from "./draft.js";
import { sectionsToProve } from "./extent.js";
import type { Session } from "./session.js";
import { hasVerdict } from "./verdict-cache.js";

/* ESLint brings one file at a time. A trial costs much the same with other files' drafts in it, and their verdicts are cached. */

export type Upcoming = (file: ts.SourceFile) => readonly Draft[];

/** After this many trials, a program is being linted as a whole. */
const TRIALS_BEFORE_LOOKAHEAD = 2;

const trialsIn = memoize<ts.Program, { count: number }>(() => ({ count: 0 }));

/** Those of all other files beside a costly trial. Beside cheap ones, those of the next files, and more of them with each trial. */
export function draftsAhead(own: readonly Draft[], upcoming: Upcoming, program: ts.Program, session: Session): Draft[] {
  const unproven = (drafts: readonly Draft[]): Draft[] =>
    drafts.filter((draft) => !changesOf(draft).some((change) => hasVerdict(change, program, session.verdicts)));
  const changes = unproven(own).flatMap((draft) => changesOf(draft).slice(0, 1));
  const file = changes[0]?.draft.subject.getSourceFile();
  if (!file) return [];
  const count = ++trialsIn(program).count;
  const all = projectFiles(program).filter(({ isDeclarationFile }) => !isDeclarationFile);
  const isCostly = sizeOf(sectionsToProve(changes, program)) > sizeOf(sectionsAround(all)) / 4;
  const next = all
    .filter(({ fileName }) => fileName > file.fileName)
    .slice(0, count > TRIALS_BEFORE_LOOKAHEAD ? 4 ** count : 0);
  return unproven((isCostly ? all.filter((other) => other !== file) : next).flatMap(upcoming));
}
