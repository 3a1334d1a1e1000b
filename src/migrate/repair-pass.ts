import type ts from "typescript";
import { spanOf } from "../edits/edit.js";
import type { Refusal } from "../edits/plan.js";
import type { Finding } from "../engine/finding.js";
import { draftNamespaceRemovals } from "../features/enums/member-namespaces.js";
import { editsOf } from "../proof/change.js";
import type { Draft } from "../proof/draft.js";
import { prove } from "../proof/prove.js";
import { finders } from "../engine/finders/index.js";
import { unlessCompilerFails } from "../syntax/types/compiler-failure.js";
import { isGenerated } from "../workspace/file-kinds.js";
import type { Codebase } from "./codebase.js";
import { isDisabled } from "./directives.js";

/** A finding that no repair has dealt with. */
export interface OpenFinding {
  readonly rule: string;
  readonly finding: Finding;
  readonly refusal: Refusal | undefined;
}

export interface Pass {
  /** The rule of each finding that was repaired. */
  readonly repaired: readonly string[];
  readonly open: readonly OpenFinding[];
}

/** Finds the faults of the files, proves all their repairs at once, and applies those that hold. */
export function repairOnce(
  files: readonly ts.SourceFile[],
  program: ts.Program,
  codebase: Codebase,
  onProve: () => void,
): Pass {
  const { session, config, mayEdit } = codebase;
  const cleanUps: Draft[] = [];
  const found = files.flatMap((file) => {
    const { rules = [], readsComments = true } = config.of(file.fileName) ?? {};
    const enabledRules = new Set(rules.map(({ name }) => name));
    const fixingRules = new Set(rules.filter(({ options }) => options.autofix).map(({ name }) => name));
    return rules.flatMap(({ name, id, options }, rank) => {
      if (!options.checkGenerated && isGenerated(file)) return [];
      const isOn = (position: number): boolean => !readsComments || !isDisabled(file, id, position);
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
  const drafts = found
    .toSorted((a, b) => a.rank - b.rank)
    .flatMap(({ plan }) => (plan?.kind === "draft" ? [plan] : []));
  const verdicts = prove([...drafts, ...cleanUps], program, session);
  const passed = [...verdicts].flatMap(([draft, verdict]) =>
    verdict.kind === "edits" ? [{ draft, edits: verdict.edits }] : [],
  );
  const judged = found.map((own) => ({
    ...own,
    verdict: own.plan?.kind === "draft" ? verdicts.get(own.plan) : own.plan,
  }));
  codebase.texts.apply(editsOf(passed));
  return {
    repaired: judged.filter(({ verdict }) => verdict?.kind === "edits").map(({ rule }) => rule),
    open: judged.flatMap(({ rule, finding, verdict }) =>
      verdict?.kind === "edits" ? [] : [{ rule, finding, refusal: verdict }],
    ),
  };
}
