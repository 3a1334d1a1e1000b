import ts from "typescript";
import { firstDefined, groupBy } from "../collections.js";
import { spanOf, type Edit } from "../edits/edit.js";
import { placeAt, refuse, type Refusal } from "../edits/refusal.js";
import { finders } from "../engine/finders/index.js";
import type { Finding } from "../engine/finding.js";
import { Review, type Proposal } from "../engine/review.js";
import { changesPublished } from "../engine/write-policy.js";
import type { Draft, Verdict } from "../proof/draft.js";
import type { Session } from "../proof/session.js";
import { namesAround } from "../syntax/declarations.js";
import { unlessCompilerFails } from "../syntax/types/compiler-failure.js";
import { isGenerated } from "../workspace/file-kinds.js";
import type { Codebase, Obstacle } from "./codebase.js";
import type { RuleSetting } from "./lint-config.js";

/** A finding that no repair has dealt with. */
export interface OpenFinding {
  readonly rule: string;
  readonly finding: Finding;
  readonly refusal: Refusal | undefined;
}

/** Repairs may share code, so `editsOf` gives the edits for any set of them. */
export interface Repair {
  /** The same in a later pass, where other repairs have moved the code. */
  readonly id: string;
  /** Missing for one that only tidies up. */
  readonly rule: string | undefined;
  readonly draft: Draft;
  readonly edits: readonly Edit[];
  /** Whether it changes a type that the users of a package can reach. */
  readonly isPublished: boolean;
  readonly caveat: string | undefined;
}

export interface Pass {
  readonly repairs: readonly Repair[];
  readonly open: readonly OpenFinding[];
}

/** One rule on one file. */
interface RuleOnFile extends RuleSetting {
  readonly file: ts.SourceFile;
  readonly rank: number;
}

/**
 * Finds the faults of the files, and proves all their repairs at once. Where there is something to tidy up, the pass does
 * only that, which takes no search. `takenBack` has the reason for each repair that is not wanted.
 */
export async function repairOnce(
  files: readonly ts.SourceFile[],
  program: ts.Program,
  codebase: Codebase,
  takenBack: ReadonlyMap<string, Obstacle>,
  onProve: () => void,
): Promise<Pass> {
  const { session, config } = codebase;
  const runs = files.flatMap((file) =>
    config
      .rulesOf(file)
      .filter(({ options }) => options.checkGenerated || !isGenerated(file))
      .map((setting, rank): RuleOnFile => ({
        ...setting,
        options: codebase.boundaries.optionsFor(file, setting.options),
        file,
        rank,
      })),
  );
  const tidyings = tidyingsOf(runs, program, session).map(({ run, draft }) => propose(run, draft));
  const tidied = await decide(tidyings, program, codebase, takenBack);
  if (tidied.repairs.length > 0) return { repairs: tidied.repairs, open: [] };

  const found = [...groupBy(runs, ({ file }) => file).values()]
    .flatMap((own) => findingsOf(own, program, session))
    .sort((a, b) => a.run.rank - b.run.rank);
  const drafted = found.flatMap(({ run, finding: { fix } }) =>
    run.options.autofix && fix?.plan.kind === "draft" ? [propose(run, fix.plan, run.name)] : [],
  );
  onProve();
  const { repairs, verdicts } = await decide(drafted, program, codebase, takenBack);
  return {
    repairs,
    open: found.flatMap(({ run: { name, options }, finding }) => {
      const plan = options.autofix ? finding.fix?.plan : undefined;
      const verdict = plan?.kind === "draft" ? verdicts.get(plan) : plan;
      return verdict?.kind === "proven" ? [] : [{ rule: name, finding, refusal: verdict }];
    }),
  };
}

type Proposed = Proposal & Pick<Repair, "id" | "rule">;

function propose({ name, options }: RuleOnFile, draft: Draft, rule?: string): Proposed {
  return { id: idOf(name, draft.subject), rule, draft, options };
}

async function decide(
  drafted: readonly Proposed[],
  program: ts.Program,
  codebase: Codebase,
  takenBack: ReadonlyMap<string, Obstacle>,
): Promise<{ repairs: Repair[]; verdicts: Map<Draft, Verdict> }> {
  const { session } = codebase;
  const review = new Review(program, session, {
    writesOtherFiles: true,
    whyNotToWrite: (edits) =>
      firstDefined(edits, (edit) => {
        const obstacle = codebase.whyNotEditable(edit);
        return obstacle && { ...obstacle, kind: "refused", place: placeAt(edit.file, edit.start) };
      }),
  });
  const wanted = drafted.filter(({ id }) => !takenBack.has(id));
  await codebase.learn([...new Set(wanted.flatMap((proposal) => review.filesOf(proposal)))]);
  const verdicts = review.decide(wanted);
  for (const { id, draft } of drafted) {
    const obstacle = takenBack.get(id);
    if (obstacle) verdicts.set(draft, refuse(obstacle.cause, obstacle.advice, draft.subject));
  }
  const repairs = wanted.flatMap(({ id, rule, draft }) => {
    const verdict = verdicts.get(draft);
    if (verdict?.kind !== "proven") return [];
    const { edits, caveat } = verdict;
    return { id, rule, draft, edits, caveat, isPublished: changesPublished(draft, program, session.workspace) };
  });
  return { repairs, verdicts };
}

/** The runs are those of one file. */
function findingsOf(
  runs: readonly RuleOnFile[],
  program: ts.Program,
  session: Session,
): { run: RuleOnFile; finding: Finding }[] {
  const enabledRules = new Set(runs.map(({ name }) => name));
  const fixingRules = new Set(runs.filter(({ options }) => options.autofix).map(({ name }) => name));
  return runs.flatMap((run) =>
    unlessCompilerFails(
      () =>
        finders[run.name]?.find(run.file, {
          program,
          session,
          needsEdits: true,
          options: run.options,
          enabledRules,
          fixingRules,
        }) ?? [],
      () => [],
    )
      .filter(({ span, node }) => run.isOn((span ?? spanOf(node)).start))
      .map((finding) => ({ run, finding })),
  );
}

/** Rules that share their way of tidying get one set of drafts. */
function tidyingsOf(
  runs: readonly RuleOnFile[],
  program: ts.Program,
  session: Session,
): { run: RuleOnFile; draft: Draft }[] {
  const fixing = runs.filter(({ options }) => options.autofix);
  return [...groupBy(fixing, ({ name }) => finders[name]?.tidy)].flatMap(([tidy, own]) => {
    const byFile = new Map(own.map((run) => [run.file, run]));
    const drafts = unlessCompilerFails(
      () => tidy?.([...byFile.keys()], program, session, (file) => byFile.get(file)?.options) ?? [],
      () => [],
    );
    return drafts.flatMap((draft) => {
      const run = byFile.get(draft.subject.getSourceFile());
      return run?.isOn(draft.subject.getStart()) ? [{ run, draft }] : [];
    });
  });
}

/** Other repairs may change what is inside a statement or a type, and a formatter the punctuation. */
function idOf(rule: string, subject: ts.Node): string {
  const code = ts.isSwitchStatement(subject) ? subject.expression : ts.isExpression(subject) ? subject : undefined;
  return [
    rule,
    subject.getSourceFile().fileName,
    ...namesAround(subject),
    code?.getText().replace(/[\s"';,()]/g, ""),
  ].join(" ");
}
