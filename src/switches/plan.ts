import type ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import { repair, type Plan } from "../edits/plan.js";
import type { Attempts } from "../project/change.js";
import { prove } from "../project/proof.js";
import { findSwitchFaults, type SwitchFault, type SwitchOptions } from "./find.js";
import { draftMissingCases } from "./plan-cases.js";
import { draftEmptyDefault, draftNeverGuard, type SwitchDraft } from "./plan-default.js";

type Options = SwitchOptions & { readonly autofix: boolean };
type Drafts = readonly (readonly [SwitchFault, SwitchDraft | undefined])[];

/** The file's faults, each with its repair if it is of a kind that has one. */
export function planSwitches(
  file: ts.SourceFile,
  program: ts.Program,
  options: Options,
): Map<SwitchFault, Plan | undefined> {
  const attemptsIn = (source: ts.SourceFile): Attempts[] =>
    draftsIn(source, program, options).map(([, draft]) => (draft?.kind === "draft" ? draft.attempts : []));
  const proven = options.autofix ? prove(attemptsIn(file), program, attemptsIn) : [];
  return new Map(
    draftsIn(file, program, options).map(([fault, draft], index) => {
      if (draft?.kind !== "draft") return [fault, draft];
      const [first] = draft.attempts;
      const plan = proven[index] ?? (first && repair(first.edits));
      return [fault, plan?.kind === "refused" && draft.otherwise ? { ...plan, unproven: draft.otherwise() } : plan];
    }),
  );
}

const draftCache = memoize<ts.Program, Map<string, Drafts>>(() => new Map());

function draftsIn(file: ts.SourceFile, program: ts.Program, options: Options): Drafts {
  return getOrCreate(draftCache(program), JSON.stringify([file.fileName, options]), () => {
    const faults = findSwitchFaults(file, program, options);
    const incomplete = faults.filter((fault) => fault.kind === "missingCases");
    const cases = draftMissingCases(incomplete, program, options.autofix);
    return faults.map((fault) => {
      if (fault.kind === "missingGuard") return [fault, draftNeverGuard(fault.statement, program)];
      if (fault.kind === "missingDefault") return [fault, draftEmptyDefault(fault.statement, program)];
      return [fault, fault.kind === "missingCases" ? cases.get(fault) : undefined];
    });
  });
}
