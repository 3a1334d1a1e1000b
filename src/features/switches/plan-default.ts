import ts from "typescript";
import { firstDefined, memoize } from "../../collections.js";
import { commentsIn } from "../../edits/comments.js";
import type { Edit } from "../../edits/edit.js";
import { indentOf, onNewLines, styleOf } from "../../edits/file-style.js";
import { quoted } from "../../edits/literals.js";
import { refuse } from "../../edits/refusal.js";
import type { Draft, Plan } from "../../proof/draft.js";
import { alwaysExits, clausesAlwaysExit } from "../../syntax/control-flow.js";
import { declaredIdentifiers, enclosingFunction, returnedExpressions } from "../../syntax/declarations.js";
import { isAccess, referencePath, skipParentheses } from "../../syntax/expressions.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { constraintOf } from "../../syntax/types/units.js";
import { findAll } from "../../syntax/walk.js";
import { projectFiles } from "../../workspace/files.js";
import { nameValue, type ValueName } from "../../workspace/modules/value-names.js";
import { whyNoSatisfies } from "../../workspace/toolchain.js";
import { appendClauses, prependStatement } from "./layout.js";
import { takesOnlyNever } from "./never-guard.js";

/** `otherwise` is what to offer if no attempt can be proven. */
function draftDefault(statement: ts.SwitchStatement, attempts: readonly Edit[][], otherwise?: () => Edit[]): Draft {
  // Only a new default adds a path, along which a result or a variable can get another type.
  const keepsTypes = statement.caseBlock.clauses.some(ts.isDefaultClause);
  return {
    kind: "draft",
    subject: statement,
    attempts: () => attempts.map((edits) => ({ edits, keepsTypes })),
    explain: otherwise && ((refusal) => ({ ...refusal, unproven: otherwise() })),
  };
}

export function addEmptyDefault(statement: ts.SwitchStatement, program: ts.Program): Edit[] {
  return appendClauses(statement, [{ label: "default:", body: ["break"] }], program.getTypeChecker());
}

export function draftEmptyDefault(statement: ts.SwitchStatement, program: ts.Program): Plan {
  return draftDefault(statement, [addEmptyDefault(statement, program)]);
}

export function draftNeverGuard(statement: ts.SwitchStatement, program: ts.Program): Plan {
  const obstacle = whyNoSatisfies(program);
  if (obstacle) return obstacle;
  const checker = program.getTypeChecker();
  const subjects = guardSubjects(statement, checker);
  const [subject] = subjects;
  if (!subject)
    return refuse("a discriminant that the compiler can't narrow", "Put it in a variable first.", statement.expression);
  const fallback = statement.caseBlock.clauses.find(ts.isDefaultClause);
  const above = fallback && statement.caseBlock.clauses[statement.caseBlock.clauses.indexOf(fallback) - 1];
  if (above && !alwaysExits(above.statements, checker))
    return refuse("a case falls into the default", "Give that case a body of its own.", above);
  const place = (guard: string): Edit[] =>
    fallback
      ? [prependStatement(fallback, guard)]
      : appendClauses(statement, [{ label: "default:", body: [guard] }], checker);
  const attempts = subjects.map((text) => place(satisfiesNever(text)));
  if (fallback) return draftDefault(statement, attempts);

  const otherwise = (): Edit[] => {
    const helper = findAssertNever(statement, program);
    if (helper)
      return [
        ...helper.edits,
        ...place(`return ${helper.text}(${subject})`.replace(/^return /, enclosingFunction(statement) ? "$&" : "")),
      ];
    const body = [
      satisfiesNever(subject),
      `throw new Error(${quoted("Unexpected value", styleOf(statement.getSourceFile()))})`,
    ];
    return appendClauses(statement, [{ label: "default:", body }], checker);
  };
  if (wouldWidenResult(statement, checker))
    return refuse(
      "only a guard that throws keeps the function's result type",
      "Take the suggestion if a stray value may throw.",
      statement,
      otherwise(),
    );
  return draftDefault(statement, attempts, otherwise);
}

/** At the start of a statement, `type satisfies` would begin a type alias. */
function satisfiesNever(subject: string): string {
  return `${/^(type|module|namespace|interface|using|let)$/.test(subject) ? `(${subject})` : subject} satisfies never`;
}

/** What may be `never` in the default, likeliest first. Reading it again must do nothing, which rules out calls and getters. */
function guardSubjects({ expression }: ts.SwitchStatement, checker: ts.TypeChecker): string[] {
  const inner = skipParentheses(expression);
  const discriminant = ts.isTypeOfExpression(inner) ? skipParentheses(inner.expression) : inner;
  const hasGetter = (node: ts.Expression): boolean =>
    findAll(node, isAccess).some((access) => (referencedSymbol(access, checker)?.flags ?? 0) & ts.SymbolFlags.Accessor);
  const candidates = [discriminant];
  if (isAccess(discriminant)) {
    const owner = checker.getNonNullableType(constraintOf(checker.getTypeAtLocation(discriminant.expression), checker));
    if (owner.isUnion()) candidates.unshift(discriminant.expression);
    else if (!hasGetter(discriminant)) candidates.push(discriminant.expression);
  }
  const isPlain = (node: ts.Expression): boolean =>
    referencePath(node) !== undefined && !hasGetter(node) && !node.getText().includes("\n");
  return referencePath(discriminant) ? candidates.filter(isPlain).map((node) => node.getText()) : [];
}

/** Whether a default that falls out would let a function end without the value that it always returned. */
export function wouldWidenResult(statement: ts.SwitchStatement, checker: ts.TypeChecker): boolean {
  const owner = enclosingFunction(statement);
  if (!owner || !ts.isBlock(owner.body) || owner.body.statements.at(-1) !== statement) return false;
  return returnedExpressions(owner).length > 0 && clausesAlwaysExit(statement, checker);
}

/** A function of the project that takes only `never` and never returns, preferably from the same file. */
function findAssertNever(statement: ts.SwitchStatement, program: ts.Program): ValueName | undefined {
  const helpersIn = assertNeverFinder(program);
  return firstDefined([statement.getSourceFile(), ...projectFiles(program)].flatMap(helpersIn), (symbol) =>
    nameValue(symbol, statement, program),
  );
}

const mayTakeNever = memoize((file: ts.SourceFile): readonly ts.Node[] =>
  file.statements
    .filter((node) => ts.isVariableStatement(node) || ts.isFunctionDeclaration(node))
    .filter((node) => /:\s*never\s*[,)]/.test(node.getText()))
    .flatMap((node) => declaredIdentifiers(node).slice(0, 1)),
);

const assertNeverFinder = memoize((program: ts.Program) =>
  memoize((file: ts.SourceFile): readonly ts.Symbol[] => {
    const checker = program.getTypeChecker();
    return mayTakeNever(file)
      .flatMap((name) => referencedSymbol(name, checker) ?? [])
      .filter((symbol) => {
        const [signature] = checker.getTypeOfSymbol(symbol).getCallSignatures();
        return (
          signature &&
          takesOnlyNever(signature.parameters[0], checker) &&
          signature.getReturnType().flags & ts.TypeFlags.Never
        );
      });
  }),
);

/** Removes a default that has a body of its own, and keeps its comments. Stray values then skip it, so this is only a suggestion. */
export function removeDefault({ caseBlock }: ts.SwitchStatement): Edit[] | undefined {
  const clause = caseBlock.clauses.find(ts.isDefaultClause);
  if (!clause) return undefined;
  const file = clause.getSourceFile();
  const previous = caseBlock.clauses[caseBlock.clauses.indexOf(clause) - 1];
  const sharesBody = previous?.statements.length === 0;
  const span = { start: clause.pos, end: sharesBody ? clause.statements.pos : clause.end };
  const style = styleOf(file);
  const comments = commentsIn(file, span).map(({ text }) => text);
  const lineEnd = comments.length > 0 && !/^[ \t]*\r?\n/.test(file.text.slice(span.end)) ? style.newline : "";
  return [{ file, ...span, text: onNewLines(comments, indentOf(clause), style) + lineEnd }];
}
