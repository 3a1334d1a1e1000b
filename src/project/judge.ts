import type ts from "typescript";
import { editKey } from "../edits/edit.js";
import { blame, placesOf } from "./blame.js";
import { editsOf, inGroups, isCostly, scopeOf, type Attempts, type Change } from "./change.js";
import { editedNodes, reachFrom } from "./reach.js";
import { COSTLY_SCOPE, joinScopes, overlap, scopeAround, sizeOf, type Scope } from "./scope.js";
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
  // A second attempt can call for the whole scope again. The need for most shows near their subject, before the costly trial.
  const near = sizeOf(scope) > COSTLY_SCOPE ? nearSecondAttempts(lists) : scopeAround([]);
  const early = near.size > 0 ? runTrial(program, editsOf(standing()), near, false).added : [];
  for (const [change, error] of blame(standing(), early, program)) failures.set(change, error);
  const first = standing();

  let tried = first;
  let open = scope;
  while (tried.length > 0) {
    const { added } = runTrial(program, editsOf(tried), open, tried === first);
    const culprits =
      added.length > 0
        ? blame(tried, added, program)
        : new Map([...failuresWithoutCover(tried, scope, program), ...failuresWithoutNarrowing(tried, first, program)]);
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

function nearSecondAttempts(lists: readonly Attempts[]): Scope {
  return scopeAround(
    lists.flatMap(([first, second]) => {
      const places = first && second ? [...(first.values?.values() ?? [])].flat() : [];
      return places.filter((place) => place.getSourceFile() === first?.subject.getSourceFile());
    }),
  );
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

/** What is read from one narrowed type can build another. So each is tried alone wherever such reads of the others get to. */
function failuresWithoutNarrowing(
  changes: readonly Change[],
  batch: readonly Change[],
  program: ts.Program,
): Map<Change, CompilerError> {
  const costly = (change: Change): boolean => change.narrowing !== undefined && isCostly([change], program);
  const companions = batch.filter(costly);
  return new Map(
    changes.filter(costly).flatMap((change) => {
      const reads = companions.flatMap(({ subject, narrowing }) =>
        subject === change.subject ? [] : (narrowing?.findReads() ?? []),
      );
      const ground = overlap(scopeOf([change], program), reachFrom(reads, program));
      const [error] = ground.size > 0 ? runTrial(program, change.edits, ground, false).added : [];
      return error ? [[change, error] as const] : [];
    }),
  );
}
