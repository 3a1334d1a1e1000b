import { applyEdits, editsCollide, extentOf, type Edit } from "../../edits/edit.js";

/**
 * ESLint takes a fix as one range, skips those that overlap an earlier one, and gives up after ten passes. So the
 * fix that it will take from each overlapping run does the work of the whole run. The others stay as they are, for editors.
 */
export function bundleFixes<Item>(
  fixes: ReadonlyMap<Item, readonly Edit[]>,
  combine: (items: readonly Item[]) => readonly Edit[],
): Map<Item, readonly Edit[]> {
  const entries = [...fixes]
    .map(([item, edits]) => ({ item, edits, ...extentOf(edits) }))
    .sort((a, b) => a.start - b.start);
  const runs: (typeof entries)[] = [];
  let end = -1;
  for (const entry of entries) {
    if (entry.start > end) runs.push([]);
    runs.at(-1)?.push(entry);
    end = Math.max(end, entry.end);
  }
  const bundled = new Map(fixes);
  for (const run of runs.filter(({ length }) => length > 1)) {
    const edits = combine(run.map(({ item }) => item));
    for (const { item, start } of run) if (start === run[0]?.start) bundled.set(item, edits);
  }
  return bundled;
}

/**
 * Stretches the fixes until each overlaps all the earlier edits. ESLint then applies only one side in this pass, and the
 * other is proven anew in the next. The first fix does the work of all, and starts before them so that ESLint prefers it.
 */
export function overlapping<Item>(
  fixes: ReadonlyMap<Item, readonly Edit[]>,
  combine: (items: readonly Item[]) => readonly Edit[],
  earlier: readonly Edit[],
): Map<Item, readonly Edit[]> {
  const whole = extentOf(earlier);
  const ends = extentOf(earlier.map(({ end }) => ({ start: end, end })));
  const items = [...fixes].sort(([, a], [, b]) => extentOf(a).start - extentOf(b).start);
  return new Map(
    items.map(([item, own], index) => {
      const edits = index === 0 ? combine(items.map(([other]) => other)) : own;
      const span = extentOf([...edits, index === 0 ? whole : ends]);
      return [item, edits.slice(0, 1).map(({ file }) => ({ file, ...span, text: applyEdits(file.text, edits, span) }))];
    }),
  );
}

/** The lists that can be applied together, earlier ones first. */
export function withoutCollisions(lists: readonly (readonly Edit[])[]): (readonly Edit[])[] {
  const kept: (readonly Edit[])[] = [];
  for (const edits of lists) if (!kept.some((other) => editsCollide(edits, other))) kept.push(edits);
  return kept;
}
