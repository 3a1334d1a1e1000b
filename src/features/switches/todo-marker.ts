import ts from "typescript";
import { commentsIn } from "../../edits/comments.js";
import { spanOf } from "../../edits/edit.js";
import { startsLine } from "../../edits/file-style.js";
import { findAll } from "../../syntax/walk.js";

/** Stored in users' files: every later release must recognise it. */
export const TODO_COMMENT = "// TODO(exhaustive-switch): handle this case";
const TODO_TAG = "TODO(exhaustive-switch)";

/** The clauses that carry the marker: on the label's line, in the body, or on the line above the label. */
export function markedClauses(statement: ts.SwitchStatement): ts.CaseOrDefaultClause[] {
  const file = statement.getSourceFile();
  const { caseBlock } = statement;
  if (!caseBlock.getText().includes(TODO_TAG)) return [];
  const inner = findAll(caseBlock, ts.isSwitchStatement).map((other) => spanOf(other.caseBlock));
  const marked = commentsIn(file, spanOf(caseBlock))
    .filter(
      ({ text, start }) => text.includes(TODO_TAG) && !inner.some((span) => span.start < start && start < span.end),
    )
    .flatMap(({ start }) => {
      const above = caseBlock.clauses.findLast((clause) => clause.getStart() < start);
      const below = caseBlock.clauses.find((clause) => clause.getStart() > start);
      const headsNext = !above || (above.end < start && above.statements.length > 0 && startsLine(file, start));
      return (headsNext ? (below ?? above) : above) ?? [];
    });
  return [...new Set(marked)];
}
