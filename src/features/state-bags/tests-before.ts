import ts from "typescript";
import { factsAt } from "../../analysis/facts/facts-at.js";
import { isPresentAfter, valuesLeft } from "../../analysis/facts/values.js";
import { firstDefined } from "../../collections.js";
import { isStatementList } from "../../syntax/declarations.js";
import { isWritten, sameReference } from "../../syntax/expressions.js";
import { memberBehind } from "../../syntax/types/symbols.js";
import { finiteUnits, type Unit } from "../../syntax/types/units.js";
import type { Field, Tag } from "./candidates.js";
import type { Reader } from "./readers.js";

/* What the tests that lead to a read say about the value's other members. */

/** Whether the expression reads the member `key` of the value that the reader reads. */
function readsSibling(expression: ts.Expression, key: string, { owner }: Reader, checker: ts.TypeChecker): boolean {
  const member = memberBehind(expression, checker);
  if (member?.key !== key) return false;
  const object = ts.isObjectBindingPattern(owner) ? owner.parent.initializer : owner;
  return (
    member.pattern === owner ||
    (object !== undefined && member.object !== undefined && sameReference(member.object, object))
  );
}

/** The values that the tag can have at the read, after the tests that lead to it. */
export function tagValuesAt(reader: Reader, tag: Tag, checker: ts.TypeChecker): Unit["key"][] {
  const all = tag.values.map(({ unit }) => unit);
  const isTag = (expression: ts.Expression): boolean => readsSibling(expression, tag.name, reader, checker);
  return valuesLeft(all, factsAt(reader.node, checker), isTag, checker).map(({ key }) => key);
}

/** Whether the tests that lead to the read have found the field to be there, to be missing, or neither. */
export function presenceAt(reader: Reader, field: Field, checker: ts.TypeChecker): boolean | undefined {
  return firstDefined(factsAt(reader.node, checker), (fact) =>
    readsSibling(fact.subject, field.name, reader, checker) ? isPresentAfter(fact) : undefined,
  );
}

/** The values that an assignment to the tag gives it, in the same block as this assignment to a field. */
export function tagValuesSetBeside(assignment: Reader, tag: Tag, checker: ts.TypeChecker): Unit["key"][] | undefined {
  const block = ts.findAncestor(assignment.node, isStatementList);
  for (const statement of block?.statements ?? []) {
    const set = ts.isExpressionStatement(statement) ? statement.expression : undefined;
    if (
      set &&
      ts.isBinaryExpression(set) &&
      isWritten(set.left) &&
      readsSibling(set.left, tag.name, assignment, checker)
    )
      return finiteUnits(checker.getTypeAtLocation(set.right), checker)?.map(({ key }) => key);
  }
  return undefined;
}
