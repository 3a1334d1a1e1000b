import type ts from "typescript";
import { isSearched } from "../searched-files.js";
import { reachFrom } from "./reach.js";
import { ResultCache } from "./result-cache.js";
import { inFiles, sectionsIn, type SectionSet } from "./section-set.js";
import { changedSince, snapshotOf, type ProgramSnapshot } from "./snapshot.js";

/** For each search that found nothing, the code that it saw. */
export class SearchCache extends ResultCache<ProgramSnapshot> {
  /** With `staysEmpty`, no change of the code can give such a search something to find. */
  constructor(readonly staysEmpty: boolean) {
    super();
  }
}

/**
 * Searches all that the declaration reaches, or that some of its uses do.
 * Where the same search found nothing in an earlier program, only the code that has
 * changed since gets a look. So `search` must judge each section by its text and types alone, and `kind` name all else that it depends on.
 */
export function searchReach<Found>(
  kind: string,
  declaration: ts.Node,
  program: ts.Program,
  cache: SearchCache | undefined,
  search: (sections: readonly ts.Node[]) => Found | undefined,
  from: readonly ts.Node[] = [declaration],
): Found | undefined {
  const about = `${kind} ${declaration.getText()}`;
  const snapshot = cache?.get(declaration, about, program);
  if (snapshot && cache?.staysEmpty) return undefined;
  const changed = snapshot && changedSince(snapshot, program, "near");
  const searchIn = (sections: SectionSet): Found | undefined =>
    search(sectionsIn(inFiles(sections, (file) => isSearched(file, program))));
  const isStillEmpty = changed !== undefined && searchIn(changed) === undefined;
  const found = isStillEmpty ? undefined : searchIn(reachFrom(from, program).sections);
  if (found === undefined) cache?.set(declaration, about, program, snapshotOf(program));
  return found;
}
