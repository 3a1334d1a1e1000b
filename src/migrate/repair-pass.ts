import type ts from "typescript";
import { firstDefined } from "../collections.js";
import { spanOf, type Edit } from "../edits/edit.js";
import { refuse, type Refusal } from "../edits/plan.js";
import type { Finding } from "../engine/finding.js";
import { draftNamespaceRemovals } from "../features/enums/member-namespaces.js";
import type { Draft } from "../proof/draft.js";
import { prove } from "../proof/prove.js";
import { finders } from "../engine/finders/index.js";
import { unlessCompilerFails } from "../syntax/types/compiler-failure.js";
import { isGenerated } from "../workspace/file-kinds.js";
import type { Codebase, Obstacle } from "./codebase.js";

/** A finding that no repair has dealt with. */
export interface OpenFinding {
  readonly rule: string;
  readonly finding: Finding;
  readonly refusal: Refusal | undefined;
}

/** A proven repair. Those of one pass are independent of each other. */
export interface Repair {
  /** The same for this repair in any pass. */
  readonly id: string;
  /** Missing where it answers no finding. */
  readonly rule: string | undefined;
  readonly draft: Draft;
  readonly edits: readonly Edit[];
}

export interface Pass {
  readonly repairs: readonly Repair[];
  readonly open: readonly OpenFinding[];
}

/** Finds the faults of the files, proves all their repairs at once, and gives those that hold. */
export async function repairOnce(
  files: readonly ts.SourceFile[],
  program: ts.Program,
  codebase: Codebase,
  takenBack: ReadonlyMap<string, Obstacle>,
  onProve: () => void,
): Promise<Pass> {
  const { session, config, mayEdit } = codebase;
  const cleanUps: Draft[] = [];
  const found = files.flatMap((file) => {
    const rules = config.rulesOf(file);
    const enabledRules = new Set(rules.map(({ name }) => name));
    const fixingRules = new Set(rules.filter(({ options }) => options.autofix).map(({ name }) => name));
    return rules.flatMap(({ name, options, isOn }, rank) => {
      if (!options.checkGenerated && isGenerated(file)) return [];
      if (name === "no-enum" && options.autofix && options.fixExported)
        cleanUps.push(
          ...draftNamespaceRemovals(file, program, session, mayEdit).filter(({ subject }) => isOn(subject.getStart())),
        );
      const search = { program, session, options, enabledRules, fixingRules, mayEdit };
      return unlessCompilerFails(
        () => finders[name]?.find(file, search) ?? [],
        () => [],
      )
        .filter(({ span, node }) => isOn((span ?? spanOf(node)).start))
        .map((finding) => ({ rule: name, rank, finding, plan: options.autofix ? finding.fix?.plan : undefined }));
    });
  });
  onProve();
  const obstacles = new Map<Draft, Refusal>();
  const isAllowed = async (draft: Draft): Promise<boolean> => {
    const edits = draft.attempts().flatMap((attempt) => attempt.edits);
    await codebase.learn(edits.map(({ file }) => file.fileName));
    const obstacle = takenBack.get(idOf(draft)) ?? firstDefined(edits, (edit) => codebase.whyNotEditable(edit));
    if (obstacle) obstacles.set(draft, refuse(obstacle.cause, obstacle.advice, draft.subject));
    return !obstacle;
  };
  const planned = found
    .toSorted((a, b) => a.rank - b.rank)
    .flatMap(({ plan }) => (plan?.kind === "draft" ? [plan] : []));
  const drafts: Draft[] = [];
  for (const draft of [...planned, ...cleanUps]) if (await isAllowed(draft)) drafts.push(draft);
  const verdicts = prove(drafts, program, session);
  const ruleOf = new Map(found.map(({ plan, rule }) => [plan, rule]));
  return {
    repairs: [...verdicts].flatMap(([draft, verdict]) =>
      verdict.kind === "edits" ? [{ id: idOf(draft), rule: ruleOf.get(draft), draft, edits: verdict.edits }] : [],
    ),
    open: found.flatMap(({ rule, finding, plan }) => {
      const verdict = plan?.kind === "draft" ? (obstacles.get(plan) ?? verdicts.get(plan)) : plan;
      return verdict?.kind === "edits" ? [] : [{ rule, finding, refusal: verdict }];
    }),
  };
}

function idOf({ subject }: Draft): string {
  return `${subject.getSourceFile().fileName} ${subject.getText()}`;
}
