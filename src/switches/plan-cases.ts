import ts from "typescript";
import { groupBy } from "../collections.js";
import { mergeEdits, type Edit } from "../edits/edit.js";
import { styleOf } from "../edits/file-style.js";
import { quoted } from "../edits/literals.js";
import { refuse, type Refusal } from "../edits/plan.js";
import type { Change } from "../project/change.js";
import { unitOf } from "../project/code-units.js";
import { whyNoProof } from "../project/proof.js";
import { errorsInUnits, runTrial } from "../project/trial.js";
import { enclosingFunction } from "../syntax/declarations.js";
import { unitLabel } from "../types/units.js";
import type { MissingCases } from "./find.js";
import { appendClauses, insertClausesAbove, insertSeparateClauses } from "./layout.js";
import { neverGuardIn } from "./never-guard.js";
import { wouldWidenResult, type SwitchDraft } from "./plan-default.js";
import { spellMembers } from "./spell-members.js";
import { TODO_COMMENT } from "./todo-marker.js";

/** More cases than this are a table, which nobody wants as marked lines. */
const MOST_NEW_CASES = 200;

/** The two things that new cases can do. */
interface Draft {
  readonly kind: "draft";
  readonly statement: ts.SwitchStatement;
  /** The missing members do what they did before. */
  readonly keeping: readonly Edit[];
  readonly throwing: readonly Edit[];
}

export function draftMissingCases(
  faults: readonly MissingCases[],
  program: ts.Program,
  proves: boolean,
): Map<MissingCases, SwitchDraft> {
  const drafts = new Map(faults.map((fault) => [fault, draftCases(fault, program)]));
  const open = [...drafts.values()].filter((draft) => draft.kind === "draft");
  const canCompile = proves && open.every(({ statement }) => !whyNoProof(statement, program));
  const rejected = canCompile
    ? rejectedByCompiler(open, program)
    : new Set(open.filter(({ statement }) => looksRejected(statement, program.getTypeChecker())));
  const changeOf = (draft: Draft): Change => ({
    subject: draft.statement,
    edits: rejected.has(draft) ? draft.throwing : draft.keeping,
    // The missing members go where they went before, so nothing is inferred differently.
    keepsTypes: !rejected.has(draft),
  });
  return new Map(
    [...drafts].map(([fault, draft]) => [
      fault,
      draft.kind === "draft" ? { kind: "draft", attempts: [changeOf(draft)] } : draft,
    ]),
  );
}

/** A guess for a suggestion, which is made without compiling. */
function looksRejected(statement: ts.SwitchStatement, checker: ts.TypeChecker): boolean {
  const fallback = statement.caseBlock.clauses.find(ts.isDefaultClause);
  if (fallback) return neverGuardIn(fallback.statements, checker) !== undefined;
  const result = enclosingFunction(statement)?.type?.getText();
  return (
    result !== undefined && !/\b(undefined|void|any|unknown)\b/.test(result) && wouldWidenResult(statement, checker)
  );
}

function draftCases({ statement, missing, openLabel }: MissingCases, program: ts.Program): Draft | Refusal {
  if (missing.length > MOST_NEW_CASES) return refuse(`more than ${String(MOST_NEW_CASES)} missing cases`, statement);
  const checker = program.getTypeChecker();
  const labels = spellMembers(statement, missing, program);
  if (!labels) return refuse("a member that can't be named here", statement);
  const style = styleOf(statement.getSourceFile());
  const lines = labels.texts.map((text) => `case ${text}: ${TODO_COMMENT}`);
  const fallback = statement.caseBlock.clauses.find(ts.isDefaultClause);
  const shared = lines.map((label, index) => ({
    label,
    body: !fallback && index === lines.length - 1 ? ["break"] : [],
  }));
  const separate = missing.map((member, index) => ({
    label: lines[index] ?? "",
    body: [
      `throw new Error(${quoted(`Unhandled case: ${member.kind === "literal" && !member.member ? String(member.value) : unitLabel(member)}`, style)})`,
    ],
  }));
  const keeping = [
    ...labels.imports,
    ...(fallback ? [insertClausesAbove(fallback, shared, checker)] : appendClauses(statement, shared, checker)),
  ];
  const throwing = [
    ...labels.imports,
    ...(fallback ? [insertSeparateClauses(fallback, separate, checker)] : appendClauses(statement, separate, checker)),
  ];
  if (labels.runsModule) return refuse("the import would run a module that did not run before", statement, keeping);
  if (openLabel) return refuse("a label that may match the missing members", openLabel, keeping);
  return { kind: "draft", statement, keeping, throwing };
}

/** The switches whose missing cases cause an existing compiler error: one that goes away when they throw. */
function rejectedByCompiler(drafts: readonly Draft[], program: ts.Program): Set<Draft> {
  const rejected = new Set<Draft>();
  for (const [unit, group] of groupBy(drafts, ({ statement }) => unitOf(statement))) {
    const file = unit.getSourceFile();
    const isInUnit = ({ position }: { position: number }): boolean => unit.pos <= position && position < unit.end;
    if (!errorsInUnits(program, file, new Set([unit])).some(isInUnit)) continue;
    const errorsWith = (throwing: readonly Draft[]): number => {
      const edits = mergeEdits(group.map((draft) => (throwing.includes(draft) ? draft.throwing : draft.keeping)));
      const { added, remaining } = runTrial(program, edits, new Map([[file, new Set([unit])]]));
      return remaining.filter((error) => isInUnit(error) && !added.includes(error)).length;
    };
    // One error may need several switches to throw, so start from all of them and spare each that is not needed.
    let needed = group;
    const fewest = errorsWith(needed);
    for (const draft of group) {
      const others = needed.filter((other) => other !== draft);
      if (errorsWith(others) <= fewest) needed = others;
    }
    for (const draft of needed) rejected.add(draft);
  }
  return rejected;
}
