import ts from "typescript";
import { commentsIn } from "../../edits/comments.js";
import { spanOf, type Span } from "../../edits/edit.js";
import { unwrap } from "../../syntax/expressions.js";
import { findInEach } from "../../syntax/types/compiler-failure.js";
import { isAnyOrUnknown } from "../../syntax/types/questions.js";
import type { Unit } from "../../syntax/types/units.js";
import { nodesOfKind } from "../../syntax/walk.js";
import { coverageOf } from "./coverage.js";
import { isGuardedAfterwards, neverGuardIn } from "./never-guard.js";
import { spellMembers, type Labels } from "./spell-members.js";
import { markedClauses } from "./todo-marker.js";

export interface SwitchOptions {
  readonly allowDefaultCaseForExhaustiveSwitch: boolean;
  readonly considerDefaultExhaustiveForUnions: boolean;
  readonly defaultCaseCommentPattern?: string;
  readonly requireDefaultForNonUnion: boolean;
  readonly requireNeverGuard: boolean;
}

export interface MissingCases {
  readonly kind: "missingCases";
  readonly statement: ts.SwitchStatement;
  readonly missing: readonly Unit[];
  /** How the switch would spell them. Missing where one of them has no name there. */
  readonly labels: Labels | undefined;
  readonly openLabel: ts.Expression | undefined;
}

export type SwitchFault =
  | MissingCases
  | { readonly kind: "missingDefault"; readonly statement: ts.SwitchStatement }
  | { readonly kind: "missingGuard"; readonly statement: ts.SwitchStatement }
  | { readonly kind: "needlessDefault"; readonly statement: ts.SwitchStatement; readonly span: Span }
  | {
      readonly kind: "unhandledCase";
      readonly statement: ts.SwitchStatement;
      readonly clauses: readonly ts.CaseOrDefaultClause[];
    };

export function findSwitchFaults(file: ts.SourceFile, program: ts.Program, options: SwitchOptions): SwitchFault[] {
  if (!file.text.includes("switch")) return [];
  return findInEach(nodesOfKind(file, ts.isSwitchStatement), (statement) => {
    const fault = faultOf(statement, program, options);
    const clauses = markedClauses(statement);
    const marked: SwitchFault[] = clauses.length > 0 ? [{ kind: "unhandledCase", statement, clauses }] : [];
    // Where the guard can go depends on how the marked cases get handled.
    return fault && !(fault.kind === "missingGuard" && marked.length > 0) ? [fault, ...marked] : marked;
  });
}

function faultOf(statement: ts.SwitchStatement, program: ts.Program, options: SwitchOptions): SwitchFault | undefined {
  const checker = program.getTypeChecker();
  const coverage = coverageOf(statement, checker);
  if (coverage.kind === "unresolved") return undefined;
  const { clauses } = statement.caseBlock;
  const clause = clauses.find(ts.isDefaultClause);
  const fallback = clause ? spanOf(clause) : defaultComment(statement, options.defaultCaseCommentPattern);
  if (coverage.kind === "open") {
    return options.requireDefaultForNonUnion && !fallback ? { kind: "missingDefault", statement } : undefined;
  }

  // An empty default runs the next body.
  const body = clause && clauses.slice(clauses.indexOf(clause)).find(({ statements }) => statements.length > 0);
  const guarded = body && neverGuardIn(body.statements, checker);
  const { missing, openLabel } = coverage;
  if (missing.length > 0) {
    // A guard that the compiler accepts shows that the default has dealt with the rest before it.
    const isPlainOrProven = !guarded || (checker.getTypeAtLocation(unwrap(guarded)).flags & ts.TypeFlags.Never) !== 0;
    const isExcused = fallback && isPlainOrProven && options.considerDefaultExhaustiveForUnions;
    if (isExcused) return undefined;
    return { kind: "missingCases", statement, missing, labels: spellMembers(statement, missing, program), openLabel };
  }
  if (guarded) return undefined;
  const tested = unwrap(statement.expression);
  const narrowsToNever =
    !ts.isTypeOfExpression(tested) || !isAnyOrUnknown(checker.getTypeAtLocation(tested.expression));
  if (
    options.requireNeverGuard &&
    narrowsToNever &&
    clauses.some(ts.isCaseClause) &&
    !isGuardedAfterwards(statement, checker)
  ) {
    return { kind: "missingGuard", statement };
  }
  if (options.allowDefaultCaseForExhaustiveSwitch || !fallback) return undefined;
  const span = clause ? { start: fallback.start, end: fallback.start + "default".length } : fallback;
  return { kind: "needlessDefault", statement, span };
}

/** The last comment after the last clause, if it says that the default is left out on purpose. */
function defaultComment({ caseBlock }: ts.SwitchStatement, pattern: string | undefined): Span | undefined {
  const comment = commentsIn(caseBlock.getSourceFile(), { start: caseBlock.clauses.end, end: caseBlock.end }).at(-1);
  const expression = pattern === undefined ? /^no default$/iu : new RegExp(pattern, "u");
  return comment && expression.test(comment.text.replace(/^\/[/*]|\*\/$/g, "").trim()) ? comment : undefined;
}
