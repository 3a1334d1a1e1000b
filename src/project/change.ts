import type ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import { editKey, editsCollide, mergeEdits, type Edit } from "../edits/edit.js";
import { editedNodes, reachFrom } from "./reach.js";
import { COSTLY_SCOPE, joinScopes, overlaps, scopeAround, sizeOf, type Scope } from "./scope.js";

/** The edits of one repair, waiting for proof. */
export interface Change {
  /** What the repair is about. */
  readonly subject: ts.Node;
  readonly edits: readonly Edit[];
  /** True where every existing declaration keeps its type, so that only the edited code needs a check. */
  readonly keepsTypes?: boolean;
  /** Changes with the same key can make up for each other's errors, so they never share a trial. */
  readonly rivalry?: string;
  /** True where any change that reaches the same code could do so. */
  readonly standsAlone?: boolean;
  /** For a type that becomes a union. It lets two such changes share a costly trial, where neither type can be the other. */
  readonly narrowing?: {
    /** The fields and tag values that tell its states apart. */
    readonly marks: readonly string[];
    readonly findReads: () => readonly ts.Node[];
  };
  /** The literal values that the change makes into plain types, each with the places that spell it. */
  readonly values?: ReadonlyMap<unknown, readonly ts.Node[]>;
}

/** Ways to make one repair, the preferred one first. */
export type Attempts = readonly Change[];

export const keyOf = memoize(({ edits }: Change): string => edits.map(editKey).join("\n"));

export function editsOf(changes: readonly Change[]): Edit[] {
  return mergeEdits(changes.map(({ edits }) => edits));
}

const scopeCache = memoize<ts.Program, Map<string, Scope>>(() => new Map());

/** All code whose check could turn out differently after the changes. */
export function scopeOf(changes: readonly Change[], program: ts.Program): Scope {
  return getOrCreate(scopeCache(program), changes.map(keyOf).join("\n"), () => {
    const nodesOf = (keepsTypes: boolean): ts.Node[] =>
      changes
        .filter((change) => (change.keepsTypes ?? false) === keepsTypes)
        .flatMap(({ subject, edits }) => [subject, ...editedNodes(edits)]);
    return joinScopes(scopeAround(nodesOf(true)), reachFrom(nodesOf(false), program));
  });
}

export function isCostly(changes: readonly Change[], program: ts.Program): boolean {
  return sizeOf(scopeOf(changes, program)) > COSTLY_SCOPE;
}

export function collide(a: Change, b: Change): boolean {
  return a.subject.getSourceFile() === b.subject.getSourceFile() && editsCollide(a.edits, b.edits);
}

/** Groups whose members can share a trial, so that its result holds for each of them alone too. */
export function inBatches(changes: readonly Change[], program: ts.Program): Change[][] {
  return inGroups(changes, (a, b) => collide(a, b) || areRivals(a, b, program));
}

export function areRivals(a: Change, b: Change, program: ts.Program): boolean {
  if (a.rivalry !== undefined) return a.rivalry === b.rivalry;
  if (!meet(a, b, program)) return false;
  const areUnlike = a.narrowing && b.narrowing?.marks.every((mark) => !a.narrowing?.marks.includes(mark));
  return !areUnlike || [a, b].some((change) => !isCostly([change], program));
}

/** Whether changes that stand alone reach the same code. */
export function meet(a: Change, b: Change, program: ts.Program): boolean {
  return a.standsAlone === true && overlaps(scopeOf([a], program), scopeOf([b], program));
}

export function inGroups(changes: readonly Change[], clash: (a: Change, b: Change) => boolean): Change[][] {
  const batches: Change[][] = [];
  for (const change of changes) {
    const batch = batches.find((members) => !members.some((member) => clash(member, change)));
    if (batch) batch.push(change);
    else batches.push([change]);
  }
  return batches;
}
