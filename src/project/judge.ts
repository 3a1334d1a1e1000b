import type ts from "typescript";
import { editKey } from "../edits/edit.js";
import { blame, placesOf } from "./blame.js";
import { editsOf, inGroups, type Attempts, type Change } from "./change.js";
import { editedNodes, reachFrom } from "./reach.js";
import { COSTLY_SCOPE, joinScopes, scopeAround, sizeOf, type Scope } from "./scope.js";
import { runTrial, type CompilerError } from "./trial.js";

export interface Judgement {
  /** They add no error together, and none is known to depend on another. */
  readonly passed: readonly Change[];
  readonly failures: ReadonlyMap<Change, CompilerError>;
}

/** Tries the first attempt of every list at once. One that fails gives its place to the next of its list. */
export function judge(lists: readonly Attempts[], scope: Scope, program: ts.Program): Judgement {
  const failures = new Map<Change, CompilerError>();
  const standing = (): Change[] =>
    lists.flatMap((attempts) => attempts.find((attempt) => !failures.has(attempt)) ?? []);
  const first = standing();

  let tried = first;
  let open = scope;
  while (tried.length > 0) {
    const { added } = runTrial(program, editsOf(tried), open, tried === first);
    const culprits = added.length > 0 ? blame(tried, added, program) : failuresWithoutCover(tried, scope, program);
    if (culprits.size === 0) break;
    for (const [change, error] of culprits) failures.set(change, error);
    // The rest of the program has been checked, and only these places can have turned out differently since.
    const known = new Set(editsOf(tried).map(editKey));
    tried = standing();
    const fresh = editsOf(tried).filter((edit) => !known.has(editKey(edit)));
    const shared = sharedGround([...culprits.keys()], tried, scope);
    open = joinScopes(placesOf([...added, ...culprits.values()]), reachFrom(editedNodes(fresh), program), shared);
  }
  return { passed: tried, failures };
}

/** Where changes with a value in common can matter to each other: anywhere in a small scope, and else where that value is spelled. */
function sharedGround(changes: readonly Change[], among: readonly Change[], scope: Scope): Scope {
  const others = among.filter((other) => !changes.some(({ subject }) => subject === other.subject));
  const values = new Set(changes.flatMap((change) => [...(change.values?.keys() ?? [])]));
  const common = others.flatMap((other) => [...(other.values ?? [])]).filter(([value]) => values.has(value));
  if (common.length === 0) return new Map();
  return sizeOf(scope) <= COSTLY_SCOPE ? scope : scopeAround(common.flatMap(([, places]) => places));
}

/** One change can hide the error of another that shares a value with it. Each must also hold alone, as a user may apply just one. */
function failuresWithoutCover(
  changes: readonly Change[],
  scope: Scope,
  program: ts.Program,
): Map<Change, CompilerError> {
  const shareValue = (a: Change, b: Change): boolean =>
    [...(a.values?.keys() ?? [])].some((value) => b.values?.has(value));
  const entangled = changes
    .filter(({ values }) => values)
    .filter((change) => changes.some((other) => other !== change && shareValue(change, other)));
  return new Map(
    inGroups(entangled, shareValue).flatMap((group) => [
      ...blame(group, runTrial(program, editsOf(group), sharedGround(group, entangled, scope), false).added, program),
    ]),
  );
}
