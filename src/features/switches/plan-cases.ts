import ts from "typescript";
import { once } from "../../collections.js";
import { styleOf } from "../../edits/file-style.js";
import { quoted } from "../../edits/literals.js";
import { refuse, type Refusal } from "../../edits/refusal.js";
import type { Attempt, Plan } from "../../proof/draft.js";
import { whichMustBeDrastic, type MildOrDrastic } from "../../proof/existing-errors.js";
import type { Session } from "../../proof/session.js";
import { enclosingFunction } from "../../syntax/declarations.js";
import { unitLabel } from "../../syntax/types/units.js";
import type { NewRead } from "../../workspace/modules/load-order.js";
import type { MissingCases } from "./find.js";
import { appendClauses, insertClausesAbove, insertSeparateClauses } from "./layout.js";
import { neverGuardIn } from "./never-guard.js";
import { wouldWidenResult } from "./plan-default.js";
import { TODO_COMMENT } from "./todo-marker.js";

/** More cases than this are a table, which nobody wants as marked lines. */
const MOST_NEW_CASES = 200;
const MANY_CASES = 20;

/** Such a switch is more likely to want a default than a case for each of the rest. */
export function picksFewOfMany({ statement, missing }: MissingCases): boolean {
  const handled = statement.caseBlock.clauses.filter(ts.isCaseClause).length;
  return missing.length > MOST_NEW_CASES || (handled > 0 && missing.length >= Math.max(MANY_CASES, 2 * handled));
}

/** In the mild edits, the missing members do what they did before. In the drastic ones, they throw. */
interface NewCases extends MildOrDrastic {
  readonly kind: "cases";
  readonly subject: ts.SwitchStatement;
  readonly reads: readonly NewRead[];
}

/** Without a session, nothing is compiled. */
export function draftMissingCases(
  faults: readonly MissingCases[],
  program: ts.Program,
  session: Session | undefined,
): Map<MissingCases, Plan> {
  const drafts = new Map(faults.map((fault) => [fault, draftCases(fault, program)]));
  const open = [...drafts.values()].filter((draft) => draft.kind === "cases");
  const rejected = once(
    () =>
      (session && whichMustBeDrastic(open, program, session)) ??
      open.filter(({ subject }) => looksRejected(subject, program.getTypeChecker())),
  );
  // Where the missing members go where they went before, nothing is inferred differently.
  const attemptOf = (cases: NewCases): Attempt => ({
    reads: cases.reads,
    ...(rejected().includes(cases) ? { edits: cases.drastic } : { edits: cases.mild, keepsTypes: true }),
  });
  return new Map(
    [...drafts].map(([fault, cases]) => [
      fault,
      cases.kind === "cases" ? { kind: "draft", subject: cases.subject, attempts: () => [attemptOf(cases)] } : cases,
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

function draftCases(fault: MissingCases, program: ts.Program): NewCases | Refusal {
  const { statement, missing, labels, openLabel } = fault;
  const fallback = statement.caseBlock.clauses.find(ts.isDefaultClause);
  const advice = fallback
    ? "If its default is meant for them, disable the rule for this switch."
    : "Add a default if the rest need nothing.";
  const tooMany = refuse("too many missing cases to list", advice, statement);
  if (missing.length > MOST_NEW_CASES) return tooMany;
  const checker = program.getTypeChecker();
  if (!labels) return refuse("a member that can't be named here", "Export it, or add a default.", statement);
  const style = styleOf(statement.getSourceFile());
  const lines = labels.texts.map((text) => `case ${text}:`);
  const shared = lines.map((label, index) => ({
    label,
    comment: TODO_COMMENT,
    body: !fallback && index === lines.length - 1 ? ["break"] : [],
  }));
  const separate = missing.map((member, index) => ({
    label: lines[index] ?? "",
    comment: TODO_COMMENT,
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
  if (picksFewOfMany(fault)) return { ...tooMany, unproven: keeping };
  if (openLabel)
    return refuse("a label that may match the missing members", "Add the cases after it by hand.", openLabel, keeping);
  return { kind: "cases", reads: labels.reads, subject: statement, mild: keeping, drastic: throwing };
}
