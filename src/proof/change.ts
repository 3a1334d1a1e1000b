import ts from "typescript";
import { groupBy, memoize } from "../collections.js";
import { editsCollide, mergeEdits, type Edit } from "../edits/edit.js";
import { editedNodes } from "../workspace/references/reach.js";
import { attemptsOf, type Attempt, type Draft } from "./draft.js";

/** One attempt of one draft. */
export interface Change extends Attempt {
  readonly draft: Draft;
}

export const changesOf = memoize((draft: Draft): Change[] =>
  attemptsOf(draft).map((attempt) => ({ ...attempt, draft })),
);

/** A draft that tidies a file changes only the parts that it edits. */
export const changedNodes = memoize(({ draft, edits }: Change): ts.Node[] => [
  ...(ts.isSourceFile(draft.subject) ? [] : [draft.subject]),
  ...editedNodes(edits),
]);

/** The name of the one file in which the change can cause an error, if it has no effect on others. */
export function onlyFileOf({ keepsTypes, edits }: Change): string | undefined {
  const name = edits[0]?.file.fileName;
  return keepsTypes && edits.every(({ file }) => file.fileName === name) ? name : undefined;
}

/** The edits that make all the changes. */
export function editsOf(changes: readonly Pick<Change, "draft" | "edits">[]): Edit[] {
  return mergeEdits(
    [...groupBy(changes, ({ draft }) => draft.join)].flatMap(([join, group]) =>
      join && group.length > 1 ? [join(group.map(({ edits }) => edits))] : group.map(({ edits }) => edits),
    ),
  );
}

/** The changes that can be made together. Of two that rewrite the same text, the earlier one stays. */
export function withoutCollisions(changes: readonly Change[]): Change[] {
  const kept = new Map<string, Change[]>();
  const collide = (a: Change, b: Change): boolean =>
    (!a.draft.join || a.draft.join !== b.draft.join) && editsCollide(a.edits, b.edits);
  return changes.filter((change) => {
    const files = [...new Set(change.edits.map(({ file }) => file.fileName))];
    if (files.some((file) => kept.get(file)?.some((other) => collide(change, other)))) return false;
    for (const file of files) kept.set(file, [...(kept.get(file) ?? []), change]);
    return true;
  });
}
