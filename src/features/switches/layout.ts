import ts from "typescript";
import { afterTrailingComments, commentsIn } from "../../edits/comments.js";
import { insert, type Edit } from "../../edits/edit.js";
import { indentAt, indentOf, onNewLines, startsLine, styleOf } from "../../edits/file-style.js";
import { semicolonAbove } from "../../edits/semicolons.js";
import { alwaysExits } from "../../syntax/control-flow.js";
import { coverageOf } from "./coverage.js";

/** A label, a comment for its line, and the statements under it without their semicolons. */
export interface NewClause {
  readonly label: string;
  readonly comment?: string;
  readonly body: readonly string[];
}

interface Indents {
  readonly label: string;
  readonly body: string;
}

function indentsOf(statement: ts.SwitchStatement): Indents {
  const file = statement.getSourceFile();
  const { indent } = styleOf(file);
  const { clauses } = statement.caseBlock;
  const onOwnLine = (node: ts.Node): boolean => startsLine(file, node.getStart());
  const clause = clauses.find(onOwnLine);
  const label = clause ? indentOf(clause) : indentOf(statement) + indent;
  const inner = clauses
    .flatMap(({ statements }) => [...statements])
    .find((node) => onOwnLine(node) && !ts.isBlock(node));
  return { label, body: inner ? indentOf(inner) : label + indent };
}

function render(statement: ts.SwitchStatement, clauses: readonly NewClause[]): string {
  const style = styleOf(statement.getSourceFile());
  const indents = indentsOf(statement);
  const statements = (body: readonly string[]): string[] => body.map((line) => line + style.semicolon);
  return clauses
    .map(({ label, comment, body }) => {
      const block = body.length > 0 ? blockOfEveryClause(statement) : undefined;
      const head = (...words: string[]): string =>
        onNewLines([[label, ...words, ...(comment ? [comment] : [])].join(" ")], indents.label, style);
      if (!block) return head() + onNewLines(statements(body), indents.body, style);
      const isBelow = startsLine(block.getSourceFile(), block.getStart());
      const outer = isBelow ? indentOf(block) : indents.label;
      return (
        (isBelow ? head() + onNewLines(["{"], outer, style) : head("{")) +
        onNewLines(statements(body), outer + style.indent, style) +
        onNewLines(["}"], outer, style)
      );
    })
    .join("");
}

/** The first one, where each case that has a body has it in braces. A `break` may follow them. */
function blockOfEveryClause({ caseBlock }: ts.SwitchStatement): ts.Block | undefined {
  const openers = caseBlock.clauses.filter(ts.isCaseClause).flatMap(({ statements }) => statements.slice(0, 1));
  return openers.every(ts.isBlock) ? openers[0] : undefined;
}

/** Inserts whole lines after `position`, and moves code that followed it on its line to a line of its own. */
function insertLines(file: ts.SourceFile, position: number, lines: string, nextIndent: string): Edit {
  const [gap = "", lineEnd] = /^[ \t]*(?=(\r?\n)?)/.exec(file.text.slice(position, position + 200)) ?? [];
  if (lineEnd) return insert(file, position, lines);
  return { file, start: position, end: position + gap.length, text: lines + styleOf(file).newline + nextIndent };
}

/** Adds clauses after the last one, which gets a `break` if it would fall into them. */
export function appendClauses(
  statement: ts.SwitchStatement,
  clauses: readonly NewClause[],
  checker: ts.TypeChecker,
): Edit[] {
  const file = statement.getSourceFile();
  const style = styleOf(file);
  const { caseBlock } = statement;
  const last = caseBlock.clauses.at(-1);
  const indents = indentsOf(statement);
  // Comments that are indented like a body belong to the last clause. Others, such as `// no default`, stay last.
  const closing = commentsIn(file, { start: caseBlock.clauses.end, end: caseBlock.end });
  const owned = closing.findLast(({ start }) => last && indentAt(file, start).length > indents.label.length);
  const position = afterTrailingComments(file, owned?.end ?? caseBlock.clauses.end);
  const edits: Edit[] = [];
  let lines = render(statement, clauses);
  // After a complete inner switch, a `break` is unreachable to the compiler. A stray value that gets there does no
  // harm in new clauses that do nothing.
  const isComplete = (inner: ts.SwitchStatement): boolean => {
    const coverage = coverageOf(inner, checker);
    return coverage.kind === "finite" && coverage.missing.length === 0;
  };
  const doNothing = clauses.every(({ body }) => !body.some((line) => /^(throw|return) /.test(line)));
  if (last && !alwaysExits(last.statements, checker, doNothing ? isComplete : undefined)) {
    const stop = onNewLines([`break${style.semicolon}`], indents.body, style);
    const [block] = last.statements;
    if (block && ts.isBlock(block) && last.statements.length === 1 && startsLine(file, block.end - 1)) {
      edits.push(insert(file, file.text.slice(0, block.end - 1).trimEnd().length, stop));
    } else {
      lines = stop + lines;
    }
  }
  return [...edits, insertLines(file, position, lines, indentOf(statement))];
}

/** Adds labels for a clause. Its comments stay with it, unless they may be about a fall-through into it. */
export function insertClausesAbove(
  clause: ts.CaseOrDefaultClause,
  clauses: readonly NewClause[],
  checker: ts.TypeChecker,
): Edit {
  const previous = clause.parent.clauses[clause.parent.clauses.indexOf(clause) - 1];
  if (!previous || alwaysExits(previous.statements, checker)) return insertSeparateClauses(clause, clauses, checker);
  const file = clause.getSourceFile();
  const statement = clause.parent.parent;
  const position = file.text.slice(0, clause.getStart()).trimEnd().length;
  return insertLines(file, position, render(statement, clauses), indentsOf(statement).label);
}

/** Adds clauses that nothing falls into, as close above the clause as that allows. */
export function insertSeparateClauses(
  clause: ts.CaseOrDefaultClause,
  clauses: readonly NewClause[],
  checker: ts.TypeChecker,
): Edit {
  const file = clause.getSourceFile();
  const { parent } = clause;
  const previous = parent.clauses.findLast(
    (other) => other.end <= clause.pos && alwaysExits(other.statements, checker),
  );
  const position = afterTrailingComments(file, previous?.end ?? parent.clauses.pos);
  return insertLines(file, position, render(parent.parent, clauses), indentsOf(parent.parent).label);
}

/** Makes the statement the first one of the clause. */
export function prependStatement(clause: ts.CaseOrDefaultClause, text: string): Edit {
  const file = clause.getSourceFile();
  const [first] = clause.statements;
  const { statements } = first && ts.isBlock(first) ? first : clause;
  const { body } = indentsOf(clause.parent.parent);
  const style = styleOf(file);
  const end = semicolonAbove(file, statements.pos);
  return insertLines(file, afterTrailingComments(file, statements.pos), onNewLines([text + end], body, style), body);
}
