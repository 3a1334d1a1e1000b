import type ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import { sameNodesIn } from "../workspace/references/other-projects.js";
import { dependentsReach, nearReachFrom, reachFrom } from "../workspace/references/reach.js";
import {
  inFiles,
  joinSections,
  overlap,
  sectionsAround,
  sizeOf,
  type SectionSet,
} from "../workspace/references/section-set.js";
import { changedNodes, changesOf, type Change } from "./change.js";
import type { Draft } from "./draft.js";
import { nearSectionsOf, SMALL, tracedSectionsOf } from "./extent.js";

/*
 * A user may apply just one of the changes that were proven together, and one change can hide the error of another.
 * So they are also tried apart, in as few trials as that takes.
 */

/** Changes that can share a trial whose result holds for each of them alone, with the sections to check for each. */
export type Group = Map<Change, SectionSet>;

const conflictsOf = memoize((draft: Draft) => draft.conflicts?.() ?? new Map<string, () => readonly ts.Node[]>());

/** `beside` are all the changes of the joint trial. */
export function separateTrials(changes: readonly Change[], beside: readonly Change[], program: ts.Program): Group[] {
  const near = changes.filter((change) => nearSectionsOf(change, program));
  const whole = new Set(sizeOf(tracedSectionsOf(near, program)) <= SMALL ? near : []);
  const others = changes.filter((change) => !whole.has(change));
  return [...groupsByReach([...whole], program), ...groupsByConflicts(others, beside, program)];
}

/** Where they reach little code, each is checked in all of it, beside no change of types that reaches any of it. */
function groupsByReach(changes: readonly Change[], program: ts.Program): Group[] {
  type Sections = Map<ts.SourceFile, Set<ts.Node>>;
  const none = (): Sections => new Map();
  const groups: { members: Group; reached: Sections; retyped: Sections }[] = [];
  for (const change of changes) {
    const near = nearSectionsOf(change, program);
    if (!near) continue;
    const fitting = groups.find(
      ({ reached, retyped }) => overlap(near, change.keepsTypes ? retyped : reached).size === 0,
    );
    const group = fitting ?? { members: new Map<Change, SectionSet>(), reached: none(), retyped: none() };
    if (!fitting) groups.push(group);
    group.members.set(change, near);
    for (const set of change.keepsTypes ? [group.reached] : [group.reached, group.retyped])
      for (const [file, sections] of near) set.set(file, new Set([...(set.get(file) ?? []), ...sections]));
  }
  return groups.map(({ members }) => members);
}

/** Where a change could hide the errors of another. */
interface Places {
  readonly other: Change;
  readonly sections: SectionSet;
}

/** In much code, that would take many costly trials. There each is checked where the drafts that conflict with it say. */
function groupsByConflicts(changes: readonly Change[], beside: readonly Change[], program: ts.Program): Group[] {
  const byKey = new Map<string, Change[]>();
  for (const change of changes.length > 0 ? beside : [])
    for (const key of conflictsOf(change.draft).keys()) getOrCreate(byKey, key, (): Change[] => []).push(change);
  // Many drafts can name one key, so none of this is worked out for each pair of them.
  const [places, placesByFile] = [new Map<string, Places[]>(), new Map<string, Map<ts.SourceFile, Places[]>>()];
  const placesFor = (key: string): Places[] =>
    getOrCreate(places, key, () => {
      const all = byKey.get(key) ?? [];
      return all.length > 1 ? all.map((other) => ({ other, sections: conflictSections(other, key, program) })) : [];
    });
  const byFileFor = (key: string): Map<ts.SourceFile, Places[]> =>
    getOrCreate(placesByFile, key, () => {
      const index = new Map<ts.SourceFile, Places[]>();
      for (const own of placesFor(key))
        for (const file of own.sections.keys()) getOrCreate(index, file, (): Places[] => []).push(own);
      return index;
    });
  const groups: { members: Group; keys: Set<string> }[] = [];
  for (const change of changes) {
    const keys = [...conflictsOf(change.draft).keys()];
    const near = nearSectionsOf(change, program);
    const ofRivals = keys.flatMap((key) =>
      (near ? [...near.keys()].flatMap((file) => byFileFor(key).get(file) ?? []) : placesFor(key))
        .filter(({ other }) => other !== change)
        .map(({ sections }) => sections),
    );
    const sections = joinSections([
      likelyFailures(change, program),
      withinReach(change, [...new Set(ofRivals)], program),
    ]);
    if (sections.size === 0) continue;
    const fitting = groups.find((group) => !keys.some((key) => group.keys.has(key)));
    const group = fitting ?? { members: new Map<Change, SectionSet>(), keys: new Set<string>() };
    if (!fitting) groups.push(group);
    group.members.set(change, sections);
    for (const key of keys) group.keys.add(key);
  }
  return groups.map(({ members }) => members);
}

function conflictSections({ draft }: Change, key: string, program: ts.Program): SectionSet {
  const given = conflictsOf(draft).get(key)?.() ?? [];
  const places = sameNodesIn(given, program);
  const reach = given.includes(draft.subject) ? reachFrom(places, program) : nearReachFrom(places, program);
  return reach?.sections ?? sectionsAround(places);
}

function withinReach(change: Change, sets: readonly SectionSet[], program: ts.Program): SectionSet {
  const all = joinSections(sets);
  const near = nearSectionsOf(change, program);
  if (near || all.size === 0) return overlap(near ?? all, all);
  const dependents = dependentsReach(sameNodesIn(changedNodes(change), program), program).sections;
  const visible = inFiles(all, (file) => dependents.has(file));
  return sizeOf(visible) > SMALL ? overlap(visible, tracedSectionsOf([change], program)) : visible;
}

/** The need for a later attempt mostly shows where the attempts differ, or the subject is spelled. Finding it there saves a costly trial. */
function likelyFailures({ draft }: Change, program: ts.Program): SectionSet {
  const later = changesOf(draft).slice(1);
  const places = later.length > 0 ? [...conflictsOf(draft).values()].flatMap((find) => find()) : [];
  const spelling = sectionsAround(sameNodesIn(places, program));
  const edited = sectionsAround(sameNodesIn(later.flatMap(changedNodes), program));
  return sizeOf(spelling) <= 2 * SMALL ? joinSections([edited, spelling]) : edited;
}
