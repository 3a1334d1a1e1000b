import type ts from "typescript";
import { getOrCreate, uniqueBy } from "../collections.js";
import { editKey } from "../edits/edit.js";
import type { Refusal } from "../edits/refusal.js";
import { changedNodes, changesOf } from "../proof/change.js";
import { attemptsOf, sketchOf, type Attempt, type Draft, type Plan, type Verdict } from "../proof/draft.js";
import { prove, refuseForCompiler, refuseUntilLater, whyNoProof } from "../proof/prove.js";
import type { Session } from "../proof/session.js";
import { unlessCompilerFails } from "../syntax/types/compiler-failure.js";
import { AddedImports } from "../workspace/modules/load-order.js";
import { projectsReached } from "../workspace/references/other-projects.js";
import { SlowProject } from "../workspace/time-limit.js";
import type { SharedOptions } from "./options.js";
import { meaningCheck } from "./same-meaning.js";
import { whyHeldBack, whyNotToWrite, type Writer } from "./write-policy.js";

/** A draft, with the options of the rule that made it. */
export interface Proposal {
  readonly draft: Draft;
  readonly options: SharedOptions;
}

/** The one path from drafts to verdicts: may the files be written, does it mean the same, and does it compile? */
export class Review {
  constructor(
    private readonly program: ts.Program,
    private readonly session: Session,
    private readonly writer: Writer,
  ) {}

  /** The files that the attempts would write. */
  filesOf(proposal: Proposal): string[] {
    const attempts = this.offered(proposal);
    return "cause" in attempts ? [] : attempts.flatMap(({ edits }) => edits.map(({ file }) => file.fileName));
  }

  /** The first two questions. It gives the draft with just the attempts that pass them. */
  screen(proposal: Proposal): Plan {
    const plan = getOrCreate(screened, proposal.draft, () => {
      const planned = this.session.planned.get(proposal.draft, proposal.options, this.program);
      if (planned) recalled.add(planned);
      return planned ?? this.screenWith(proposal, this.offered(proposal));
    });
    const { workspace } = this.session;
    if (plan.kind === "refused" || !workspace.timeLimits.hasGivenUp) return plan;
    return guarded(plan, () => {
      for (const change of changesOf(plan))
        projectsReached(changedNodes(change), change.keepsTypes === true, this.program, workspace);
      return plan;
    });
  }

  /**
   * All three. Of two repairs that can't both be made, the earlier one is. `upcoming` gives what the host will bring next.
   * What is proven of that gets its verdict too.
   */
  decide(proposals: readonly Proposal[], upcoming?: (file: ts.SourceFile) => readonly Proposal[]): Map<Draft, Verdict> {
    const { program, session } = this;
    const seen = new Map<Draft, Proposal>();
    const passing = (some: readonly Proposal[]): Draft[] =>
      some.flatMap((proposal) => {
        const plan = this.screen(proposal);
        if (plan.kind === "draft") seen.set(plan, proposal);
        return plan.kind === "draft" ? [plan] : [];
      });
    const verdicts = this.proveInTime(() =>
      prove(passing(proposals), program, session, upcoming && ((file) => passing(upcoming(file)))),
    );
    const outdated = [...seen].filter(([plan]) => recalled.has(plan) && verdicts?.get(plan)?.kind === "refused");
    for (const [, { draft, options }] of outdated) {
      session.planned.delete(draft, options, program);
      screened.delete(draft);
    }
    if (outdated.length > 0) return this.decide(proposals, upcoming);
    for (const [plan, { draft, options }] of session.isOneRun && upcoming ? seen : []) {
      const verdict = verdicts?.get(plan);
      if (verdict?.kind === "proven") session.planned.set(draft, options, verdict, program);
    }
    const imports = new AddedImports();
    const ahead = [...seen].flatMap(([plan, proposal]) => (verdicts?.get(plan)?.kind === "proven" ? [proposal] : []));
    return new Map(
      uniqueBy([...proposals, ...ahead], ({ draft }) => draft).map((proposal) => {
        const { draft } = proposal;
        const plan = this.screen(proposal);
        const verdict = plan.kind === "draft" ? (verdicts?.get(plan) ?? refuseForCompiler(draft.subject)) : plan;
        const closesCycle = verdict.kind === "proven" && !imports.tryToAdd(verdict.reads ?? []);
        return [draft, closesCycle ? refuseUntilLater(draft.subject) : verdict];
      }),
    );
  }

  /** Whether a host that writes any file would have an attempt more to compile. */
  hasMoreAcrossFiles(proposal: Proposal): boolean {
    const { draft } = proposal;
    if (!draft.acrossFiles) return false;
    const wider = new Review(this.program, this.session, { writesOtherFiles: true, whyNotToWrite: () => undefined });
    const offered = wider.offered(proposal);
    if ("cause" in offered) return false;
    const own = new Set(attemptsOf(draft).map(keyOf));
    const more = offered.filter((attempt) => !own.has(keyOf(attempt)));
    return wider.screenWith(proposal, more).kind === "draft";
  }

  /** Once a project is given up, the drafts that reach it no longer pass the screen. */
  private proveInTime(work: () => Map<Draft, Verdict>, slow: readonly string[] = []): Map<Draft, Verdict> | undefined {
    try {
      return unlessCompilerFails(work, () => undefined);
    } catch (error) {
      if (!(error instanceof SlowProject)) throw error;
      return slow.includes(error.key) ? undefined : this.proveInTime(work, [...slow, error.key]);
    }
  }

  private offered({ draft, options }: Proposal): readonly Attempt[] | Refusal {
    return guarded(draft, () => {
      const obstacle =
        whyHeldBack(draft, options, this.program, this.session.workspace) ?? whyNoProof(draft.subject, this.program);
      if (obstacle) return { ...obstacle, unproven: sketchOf(draft) };
      const across = (this.writer.writesOtherFiles ? draft.acrossFiles?.() : undefined) ?? [];
      return across.length > 0 ? uniqueBy([...across, ...attemptsOf(draft)], keyOf) : draft.attempts();
    });
  }

  private screenWith({ draft, options }: Proposal, offered: readonly Attempt[] | Refusal): Plan {
    if ("cause" in offered) return offered;
    return guarded(draft, (): Plan => {
      const writable = sift(offered, ({ edits }) => whyNotToWrite(edits, draft.subject, options, this.writer));
      const { kept, refusal } = sift(writable.kept, meaningCheck(draft, this.program, this.session));
      if (kept.length > 0) return { ...draft, attempts: () => kept };
      return refusal ?? writable.refusal ?? refuseForCompiler(draft.subject);
    });
  }
}

/** A draft belongs to one host, which may bring it ahead of its turn, and then again. */
const screened = new WeakMap<Draft, Plan>();
/** Those with just the attempt that an earlier program has proven. */
const recalled = new WeakSet<Draft>();

function keyOf({ edits }: Attempt): string {
  return edits.map(editKey).join();
}

function guarded<Result>(draft: Draft, work: () => Result): Result | Refusal {
  try {
    return unlessCompilerFails<Result | Refusal>(work, () => refuseForCompiler(draft.subject));
  } catch (error) {
    if (!(error instanceof SlowProject)) throw error;
    return {
      kind: "refused",
      cause: "a project that takes too long to check",
      advice: error.advice,
      place: { fileName: error.config, line: 1 },
      unproven: draft.sketch?.(),
    };
  }
}

function sift(
  attempts: readonly Attempt[],
  whyNot: (attempt: Attempt) => Refusal | undefined,
): { kept: Attempt[]; refusal: Refusal | undefined } {
  const refusals = attempts.map(whyNot);
  return { kept: attempts.filter((_, index) => !refusals[index]), refusal: refusals.find(Boolean) };
}
