import type ts from "typescript";
import { memoize } from "../collections.js";
import { sameNodesIn } from "../workspace/references/other-projects.js";
import { dependentsReach, nearReachFrom, reachFrom } from "../workspace/references/reach.js";
import { joinSections, sectionsAround, sizeOf, type SectionSet } from "../workspace/references/section-set.js";
import { changedNodes, type Change } from "./change.js";

/* How much of a program has to be checked for a change. */

/** Up to this size, a check costs little more than setting it up. */
export const SMALL = 100_000;

const nearFinder = memoize((program: ts.Program) =>
  memoize((change: Change): SectionSet | undefined => {
    const nodes = sameNodesIn(changedNodes(change), program);
    const reached = change.keepsTypes ? sectionsAround(nodes) : nearReachFrom(nodes, program)?.sections;
    return reached && withEditedFiles(reached, [change], program);
  }),
);

/** All that the change can affect, if that is just a few places. */
export function nearSectionsOf(change: Change, program: ts.Program): SectionSet | undefined {
  return nearFinder(program)(change);
}

/** All that the changes can affect, by following their names. */
export function tracedSectionsOf(changes: readonly Change[], program: ts.Program): SectionSet {
  const far = changes.filter((change) => !nearSectionsOf(change, program));
  const sets = [
    ...changes.flatMap((change) => nearSectionsOf(change, program) ?? []),
    reachFrom(sameNodesIn(far.flatMap(changedNodes), program), program).sections,
  ];
  return withEditedFiles(joinSections(sets), changes, program);
}

/** What a first proof checks: all dependents of the edited files, unless following the names leaves less than half as much. */
export function sectionsToProve(changes: readonly Change[], program: ts.Program): SectionSet {
  const retyping = changes.filter(({ keepsTypes }) => !keepsTypes);
  const local = tracedSectionsOf(
    changes.filter(({ keepsTypes }) => keepsTypes),
    program,
  );
  if (retyping.length === 0) return local;
  const dependents = dependentsReach(sameNodesIn(retyping.flatMap(changedNodes), program), program).sections;
  const traced = sizeOf(dependents) > SMALL ? tracedSectionsOf(retyping, program) : dependents;
  return withEditedFiles(
    joinSections([local, sizeOf(traced) < sizeOf(dependents) / 2 ? traced : dependents]),
    changes,
    program,
  );
}

/** New text between two statements is in no section, and is checked with any part of its file. */
function withEditedFiles(sections: SectionSet, changes: readonly Change[], program: ts.Program): SectionSet {
  const files = changes.flatMap(({ edits }) => edits.flatMap(({ file }) => program.getSourceFile(file.fileName) ?? []));
  return new Map([...files.map((file) => [file, new Set<ts.Node>()] as const), ...sections]);
}
