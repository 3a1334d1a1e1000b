import { extentOf, type Edit } from "../edits/edit.js";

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
