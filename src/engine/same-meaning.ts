import type ts from "typescript";
import { whyToolsObject } from "../analysis/read-by-tools.js";
import { inEachProject, whyNotToRetype } from "../analysis/retyping/hazards.js";
import { firstDefined, memoize, once } from "../collections.js";
import { isNewFile } from "../edits/edit.js";
import { refuse, type Refusal } from "../edits/refusal.js";
import type { Attempt, Draft } from "../proof/draft.js";
import type { Session } from "../proof/session.js";
import { whyNotToLoad, whyReadTooEarly, type NewRead } from "../workspace/modules/load-order.js";
import { buildWithout } from "../workspace/new-files.js";

/* The second question: whether the program means the same, and is built the same way. No compiler error shows these. */

/** The function that it returns asks for one attempt. */
export function meaningCheck(
  draft: Draft,
  program: ts.Program,
  session: Session,
): (attempt: Attempt) => Refusal | undefined {
  const { subject, retypes } = draft;
  const retyped = retypes && subject;
  const programs = once(() =>
    retyped ? [...inEachProject(retyped, program, session)].map((own) => own.program) : [program],
  );
  const whyNotWith = memoize(
    (narrowedValues: readonly ts.Node[]) =>
      retypes && whyNotToRetype({ declaration: subject, ...retypes, narrowedValues }, program, session),
  );
  return ({ edits, keepsTypes, reads = [], narrowedValues = NO_VALUES }) => {
    const certain =
      firstDefined(reads, whyReadTooEarly) ??
      whyToolsObject({ edits, keepsTypes, reads, retyped, programs: programs() });
    if (certain) return certain;
    const doubt =
      firstDefined(reads, (read) => whyNotToLoad(read) ?? whyBuildGrows(read, program, session)) ??
      whyNotWith(narrowedValues);
    return doubt && { ...doubt, unproven: edits };
  };
}

const NO_VALUES: readonly ts.Node[] = [];

function whyBuildGrows(
  { name, places: [place], source }: NewRead,
  program: ts.Program,
  { workspace }: Session,
): Refusal | undefined {
  const target = source.kind === "import" && source.beside?.target !== source.target ? source.target : undefined;
  if (!place || !target || isNewFile(target)) return undefined;
  const { layout } = workspace.around(program);
  return (
    layout &&
    buildWithout(target.fileName, [place.getSourceFile().fileName], layout) &&
    refuse(
      "its import would add a file to a build",
      `Move \`${name}\` to a file that each build of this one has.`,
      place,
    )
  );
}
