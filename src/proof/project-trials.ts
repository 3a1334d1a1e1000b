import type ts from "typescript";
import { groupBy, memoize } from "../collections.js";
import { editKey, type Edit } from "../edits/edit.js";
import { sameNodesIn } from "../workspace/references/other-projects.js";
import { editedNodes, reachFrom } from "../workspace/references/reach.js";
import { inFiles, joinSections, overlap, type SectionSet } from "../workspace/references/section-set.js";
import type { ProgramSnapshot } from "../workspace/references/snapshot.js";
import type { ProjectView } from "../workspace/workspace.js";
import { findFailures, type Blamed } from "./blame.js";
import { changesOf, editsOf, onlyFileOf, type Change } from "./change.js";
import type { Draft } from "./draft.js";
import { nearSectionsOf, sectionsToProve } from "./extent.js";
import { separateTrials } from "./separate-trials.js";
import type { Session } from "./session.js";
import { runTrial, sectionsAt } from "./trial.js";
import { cachedVerdict, storeFailure, storePasses, type CachedVerdict } from "./verdict-cache.js";

type Failures = Map<Change, Blamed>;

/** The trials of one proof in one project. Each step is asked again as changes drop out or give way to a later attempt, and skips what it has seen. */
export class ProjectTrials {
  private readonly program: ts.Program;
  private readonly triedApart = new Set<Change>();
  private readonly triedTogether = new Set<Change>();
  private readonly checkedInFull = new Set<Change>();
  private errorSections: SectionSet = new Map();
  private readonly failedAt = new Map<Draft, SectionSet>();
  private readonly cached = memoize((change: Change) => cachedVerdict(change, this.program, this.session.verdicts));
  private hasCheckedMore = false;

  constructor(
    private readonly view: ProjectView,
    private readonly session: Session,
  ) {
    this.program = view.program;
  }

  /** The cheap step: what is known already, the places where an earlier attempt failed, and each change without the others. */
  failuresApart(changes: readonly Change[]): Failures {
    const fresh = changes.filter((change) => !this.triedApart.has(change));
    for (const change of fresh) this.triedApart.add(change);
    const failures = this.earlierFailures(fresh);
    if (this.session.appliesAll) return failures;
    const standing = changes.filter((change) => !failures.has(change));
    const open = fresh.filter((change) => !failures.has(change) && this.passed(change)?.unchecked.size !== 0);
    for (const group of standing.length > 1 || !this.passed(open[0])
      ? separateTrials(open, standing, this.program)
      : []) {
      // The joint trial is this very one.
      if (group.size === standing.length && standing.every((change) => nearSectionsOf(change, this.program))) continue;
      const sets = [...group].map(([change, sections]) => {
        const unchecked = this.passed(change)?.unchecked;
        return unchecked ? overlap(unchecked, sections) : sections;
      });
      for (const entry of this.failuresOf([...group.keys()], joinSections(sets))) failures.set(...entry);
    }
    return failures;
  }

  failuresTogether(changes: readonly Change[]): Failures {
    const fresh = changes.filter((change) => !this.triedTogether.has(change));
    const doubts = fresh
      .map(this.cached)
      .flatMap((verdict) => (verdict?.kind === "doubtful" ? [verdict.sections] : []));
    const failures = this.failuresOf(changes.length > 1 ? changes : [], joinSections(doubts));
    if (failures.size > 0) return failures;
    const laterAttempts = new Map(fresh.flatMap((change) => this.differenceFromEarlier(change) ?? []));
    for (const change of fresh) this.triedTogether.add(change);
    // Those that passed in another snapshot have not been tried beside the rest.
    const snapshot = this.mainSnapshot(changes);
    const unproven = fresh.filter(
      (change) => !laterAttempts.has(change) && (!snapshot || this.passed(change)?.snapshot !== snapshot),
    );
    const unchecked = fresh.flatMap((change) => this.passed(change)?.unchecked ?? []);
    const sections = joinSections([sectionsToProve(unproven, this.program), ...unchecked, ...laterAttempts.values()]);
    this.hasCheckedMore ||= sections.size > 0;
    for (const change of unproven) this.checkedInFull.add(change);
    return this.failuresOf(changes, sections);
  }

  /** Takes note that the changes have passed both steps. */
  accept(changes: readonly Change[]): void {
    // Also after a look at a little new code, or each keystroke would check all that was typed since the first proof.
    if (this.hasCheckedMore) storePasses(changes, this.mainSnapshot(changes), this.program, this.session.verdicts);
  }

  /** Where an earlier attempt has had all its code checked, a later one needs a look only where it failed, and where they differ. */
  private differenceFromEarlier(change: Change): [[Change, SectionSet]] | undefined {
    const earlier = changesOf(change.draft).findLast((other) => this.checkedInFull.has(other));
    if (!earlier || nearSectionsOf(change, this.program)) return undefined;
    const only = (a: Change, b: Change): Edit[] =>
      a.edits.filter((edit) => !b.edits.some((other) => editKey(other) === editKey(edit)));
    const nodes = sameNodesIn(editedNodes([...only(change, earlier), ...only(earlier, change)]), this.program);
    return [[change, joinSections([reachFrom(nodes, this.program).sections, this.errorSections])]];
  }

  private passed(change: Change | undefined): Extract<CachedVerdict, { kind: "passed" }> | undefined {
    const verdict = change && this.cached(change);
    return verdict?.kind === "passed" ? verdict : undefined;
  }

  /** That of the change which would cost most to prove again. */
  private mainSnapshot(changes: readonly Change[]): ProgramSnapshot | undefined {
    const known = changes.filter((change) => this.passed(change));
    const areApart = new Set(known.map((change) => this.passed(change)?.snapshot)).size > 1;
    const far = areApart ? known.find((change) => !nearSectionsOf(change, this.program)) : undefined;
    return this.passed(far ?? known[0])?.snapshot;
  }

  private earlierFailures(changes: readonly Change[]): Failures {
    const failures: Failures = new Map();
    const doubts: { change: Change; sections: SectionSet }[] = [];
    for (const change of changes) {
      const verdict = this.cached(change);
      if (verdict?.kind === "failed") failures.set(change, { error: verdict.error, isAlone: true });
      const sections =
        verdict?.kind === "doubtful" ? verdict.sections : verdict ? undefined : this.failedAt.get(change.draft);
      if (sections) doubts.push({ change, sections });
    }
    // Each is tried alone, but for changes of other files that it can't feel.
    const queues = groupBy(doubts, ({ change }) => onlyFileOf(change));
    const trials = groupBy(doubts, (doubt) => {
      const name = onlyFileOf(doubt.change);
      return name === undefined ? doubt : queues.get(name)?.indexOf(doubt);
    });
    for (const trial of trials.values()) {
      const sections = joinSections(trial.map((doubt) => doubt.sections));
      for (const entry of this.failuresOf(
        trial.map(({ change }) => change),
        sections,
      ))
        failures.set(...entry);
    }
    return failures;
  }

  private failuresOf(changes: readonly Change[], sections: SectionSet): Failures {
    const { program, session, view } = this;
    const checked = inFiles(sections, view.checks);
    if (checked.size === 0 || changes.length === 0) return new Map();
    const failures = findFailures(changes, checked, program, (part, where) => {
      const names = new Set([undefined, ...[...where.keys()].map(({ fileName }) => fileName)]);
      const felt = part.filter((change) => names.has(onlyFileOf(change)));
      const { added } = runTrial(editsOf(felt), where, program, session.compilers);
      this.errorSections = joinSections([this.errorSections, sectionsAt(added)]);
      return added;
    });
    for (const [change, failure] of failures) {
      this.failedAt.set(change.draft, sectionsAt([failure.error]));
      storeFailure(change, failure, program, session.verdicts);
    }
    return failures;
  }
}
