import type ts from "typescript";
import { firstDefined, memoize } from "../../collections.js";
import { commentsIn } from "../../edits/comments.js";
import { spanOf } from "../../edits/edit.js";
import { placeAt, refuse, type Place, type Refusal } from "../../edits/refusal.js";
import type { Session } from "../../proof/session.js";
import { declaredNames } from "../../syntax/declarations.js";
import { projectFiles } from "../../workspace/files.js";
import { projectsReached, sameNodeIn, sameNodesIn } from "../../workspace/references/other-projects.js";
import { whyUsersAreUnseen } from "../../workspace/references/unseen-users.js";
import { isSearched } from "../../workspace/searched-files.js";
import { claimOnType, claimsOnValues } from "./outside-data.js";
import { spelledInTemplate, whyTemplatesAreUnseen } from "./templates.js";

/** A repair that gives a declaration another type. */
export interface Retyping {
  readonly declaration: ts.Node;
  /** Whether the declared type itself loses values. */
  readonly losesValues: boolean;
  /** The values and annotations from which the compiler will infer less than it did. */
  readonly narrowedValues: readonly ts.Node[];
}

/** The declaration as each project that can see it has it. The others are loaded only after the linted one has been looked at. */
export function* inEachProject(
  declaration: ts.Node,
  program: ts.Program,
  { workspace }: Session,
): Generator<{ node: ts.Node; program: ts.Program }> {
  yield { node: declaration, program };
  for (const view of projectsReached([declaration], false, program, workspace).slice(1)) {
    const node = sameNodeIn(declaration, view.program);
    if (node && hasOwnFiles(view.program)) yield { node, program: view.program };
  }
}

const hasOwnFiles = memoize((program: ts.Program) => projectFiles(program).some((file) => isSearched(file, program)));

/** What any such repair can break although every project still compiles. */
export function whyNotToRetype(retyping: Retyping, program: ts.Program, session: Session): Refusal | undefined {
  const { workspace } = session;
  const hazard = firstDefined(inEachProject(retyping.declaration, program, session), ({ node, program: project }) => {
    const narrowedValues = sameNodesIn(retyping.narrowedValues, project);
    return hazardInProject({ ...retyping, declaration: node, narrowedValues }, project, session);
  });
  return (
    hazard ??
    whyTemplatesAreUnseen(retyping.declaration, program, session) ??
    whyUsersAreUnseen(retyping.declaration, program, workspace)
  );
}

const NARROWS_CLAIM = {
  kind: "refused",
  cause: "it would narrow a type that outside data is cast to",
  advice: "Make the change by hand if that data is known to fit.",
} as const;

/** No search follows a value through a template, so any cast there counts. */
function castInTemplate(declaration: ts.Node, program: ts.Program, session: Session): Place | undefined {
  const names = new Set(declaredNames(declaration));
  return spelledInTemplate(names, (before) => /\bas\s+$/.test(before.slice(-20)), program, session);
}

function hazardInProject(
  { declaration, losesValues, narrowedValues }: Retyping,
  program: ts.Program,
  session: Session,
): Refusal | undefined {
  const { searches } = session;
  const file = declaration.getSourceFile();
  // The compiler strips a member by the comment at its declaration, which an inferred or repeated member lacks.
  const tag = program.getCompilerOptions().stripInternal
    ? commentsIn(file, spanOf(declaration)).find(({ text }) => text.includes("@internal"))
    : undefined;
  if (tag)
    return {
      kind: "refused",
      cause: "an internal member would be published",
      advice: "Move that member to a declaration of its own.",
      place: placeAt(file, tag.start),
    };
  const [claim] = losesValues
    ? [claimOnType(declaration, program, searches)]
    : claimsOnValues(narrowedValues, declaration, program, searches).values();
  if (claim) return refuse(NARROWS_CLAIM.cause, NARROWS_CLAIM.advice, claim);
  const place = losesValues ? castInTemplate(declaration, program, session) : undefined;
  return place && { ...NARROWS_CLAIM, place };
}
