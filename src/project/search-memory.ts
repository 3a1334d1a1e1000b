import type ts from "typescript";
import { declaredNames } from "../syntax/declarations.js";
import { unitOf } from "./code-units.js";
import { reachFrom } from "./reach.js";
import type { Scope } from "./scope.js";
import { Shelves } from "./shelves.js";
import { changedSince, snapshotOf, type Snapshot } from "./snapshot.js";

const emptySearches = new Shelves<Snapshot>();

/**
 * Searches all that the declaration reaches. Where the same search found nothing in an earlier program, only the code that has
 * changed since gets a look. So `search` must judge each unit by its text and types alone, and `kind` name all else that it depends on.
 */
export function searchReach<Found>(
  kind: string,
  declaration: ts.Node,
  program: ts.Program,
  search: (scope: Scope) => Found | undefined,
): Found | undefined {
  const unit = unitOf(declaration);
  const identity = JSON.stringify([kind, declaredNames(unit), declaration.pos - unit.pos, declaration.getText()]);
  const slot = { file: declaration.getSourceFile(), kind: String(declaration.kind), identity };
  const snapshot = emptySearches.get(slot, program);
  const changed = snapshot && changedSince(snapshot, program, true);
  const found = changed && search(changed) === undefined ? undefined : search(reachFrom([declaration], program));
  if (found === undefined) emptySearches.set(slot, snapshotOf(program), program);
  return found;
}
