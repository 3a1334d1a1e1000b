import type ts from "typescript";
import { firstDefined } from "../../collections.js";
import { commentsIn } from "../../edits/comments.js";
import { spanOf, type Edit } from "../../edits/edit.js";
import { placeAt, refuse, type Refusal } from "../../edits/plan.js";
import type { Session } from "../../proof/session.js";
import { projectsReached, sameNodeIn, useInComponent } from "../../workspace/references/other-projects.js";
import { whyUsersAreUnseen } from "../../workspace/references/unseen-users.js";
import { claimOnType, claimsOnValues } from "./outside-data.js";
import { seenByTemplate } from "./templates.js";

/** A repair that gives a declaration another type. */
export interface Retyping {
  readonly declaration: ts.Node;
  /** Whether the declared type itself loses values. */
  readonly narrowsType: boolean;
  /** The values and annotations from which the compiler will infer less than it did. */
  readonly narrowedValues: readonly ts.Node[];
}

/**
 * The first refusal in any project that can see the declaration, the linted one first. `hazardIn` gets the declaration as
 * that project has it. A component that imports something of the changed type is a refusal too.
 */
export function hazardInAnyProject(
  declaration: ts.Node,
  program: ts.Program,
  { workspace }: Session,
  hazardIn: (declaration: ts.Node, program: ts.Program) => Refusal | undefined,
): Refusal | undefined {
  const { layout } = workspace.around(program);
  const inProject = (project: ts.Program): Refusal | undefined => {
    const same = sameNodeIn(declaration, project);
    if (!same) return undefined;
    const refusal = hazardIn(same, project);
    const place = !refusal && layout && useInComponent(same, project, layout, workspace);
    return place ? { ...refuseForTemplate(same), place } : refusal;
  };
  // Other projects are loaded only where the linted one has nothing against it.
  return (
    inProject(program) ??
    firstDefined(projectsReached([declaration], false, program, workspace).slice(1), (view) =>
      inProject(view.program),
    ) ??
    whyUsersAreUnseen(declaration, program, workspace)
  );
}

function refuseForTemplate(node: ts.Node): Refusal {
  return refuse("a template may use it", "Take the suggestion, and run the framework's own type check.", node);
}

export function refuseExported(node: ts.Node, unproven?: readonly Edit[]): Refusal {
  return refuse("exported, and fixExported is off", "Take the suggestion if its users can follow.", node, unproven);
}

/** What any such repair can break although the program still compiles. */
export function whyNotToRetype(
  { declaration, narrowsType, narrowedValues }: Retyping,
  program: ts.Program,
  { searches }: Session,
): Refusal | undefined {
  const seen = seenByTemplate(declaration, program);
  if (seen) return refuseForTemplate(seen);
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
  const [claim] = narrowsType
    ? [claimOnType(declaration, program, searches)]
    : claimsOnValues(narrowedValues, declaration, program, searches).values();
  return (
    claim &&
    refuse(
      "it would narrow a type that outside data is cast to",
      "Make the change by hand if that data is known to fit.",
      claim,
    )
  );
}
