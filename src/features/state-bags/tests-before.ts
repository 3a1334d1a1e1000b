import ts from "typescript";
import { preconditionsOf, testsIn, type Precondition } from "../../syntax/control-flow.js";
import { isStatementList } from "../../syntax/declarations.js";
import {
  accessedKey,
  asComparison,
  boundKey,
  calleePath,
  isAccess,
  isNullish,
  isWritten,
  sameReference,
  skipParentheses,
  unwrap,
} from "../../syntax/expressions.js";
import { possibleValues } from "../../syntax/types/membership.js";
import { constantInitializer, guardedType, referencedSymbol } from "../../syntax/types/symbols.js";
import { finiteUnits, literalUnit, unitOf, type Unit } from "../../syntax/types/units.js";
import type { Field, Tag } from "./candidates.js";
import type { Reader } from "./readers.js";

/* What the tests that lead to a read say about the value's other members. */

/** `x` for `Number(x)` and `String(x)`. */
function withoutConversion(node: ts.Expression): ts.Expression {
  const [argument] =
    ts.isCallExpression(node) && /^(Number|String)$/.test(calleePath(node) ?? "") ? node.arguments : [];
  return argument ? unwrap(argument) : node;
}

/** Whether the expression reads the member `key` of the value that the reader reads. */
function readsSibling(expression: ts.Expression, key: string, reader: Reader, checker: ts.TypeChecker): boolean {
  const { owner } = reader;
  const node = withoutConversion(unwrap(expression));
  const object = ts.isObjectBindingPattern(owner) ? owner.parent.initializer : owner;
  if (isAccess(node))
    return accessedKey(node) === key && object !== undefined && sameReference(node.expression, object);
  const declaration = ts.isIdentifier(node) ? referencedSymbol(node, checker)?.valueDeclaration : undefined;
  if (declaration && ts.isBindingElement(declaration)) {
    const source = declaration.parent.parent.initializer;
    const isSameValue =
      declaration.parent === owner || (source !== undefined && object !== undefined && sameReference(source, object));
    return isSameValue && boundKey(declaration) === key;
  }
  const initializer = declaration && constantInitializer(node, checker);
  return initializer !== undefined && isAccess(unwrap(initializer)) && readsSibling(initializer, key, reader, checker);
}

/** The values that the tag can have at the read, after the tests that lead to it. */
export function tagValuesAt(reader: Reader, tag: Tag, checker: ts.TypeChecker): Unit["key"][] {
  const all = tag.values.map(({ unit }) => unit.key);
  const isTag = (expression: ts.Expression): boolean => readsSibling(expression, tag.name, reader, checker);
  const matching = (labels: readonly ts.Expression[], holds: boolean): Unit["key"][] => {
    const keys = labels.map((label) => unitOf(checker.getTypeAtLocation(label), checker)?.key);
    // After a conversion, `1` also stands for `1n` and `"1"`.
    const plain = (key: Unit["key"] | undefined): unknown =>
      typeof key === "string" ? key.replace(/^"?(-?\d+)[n"]?$/, "$1") : key;
    return keys.includes(undefined) ? all : all.filter((key) => keys.map(plain).includes(plain(key)) === holds);
  };
  const afterTest = (test: ts.Expression, holds: boolean): Unit["key"][] => {
    const comparison = asComparison(test);
    if (comparison) {
      const other = isTag(comparison.left) ? comparison.right : isTag(comparison.right) ? comparison.left : undefined;
      return other ? matching([other], comparison.equal === holds) : all;
    }
    if (
      ts.isBinaryExpression(test) &&
      test.operatorToken.kind === (holds ? ts.SyntaxKind.BarBarToken : ts.SyntaxKind.AmpersandAmpersandToken)
    ) {
      return [test.left, test.right].flatMap((side) => allowedByAll(testsIn(side, holds)));
    }
    const { key } = literalUnit(holds);
    if (all.includes(key) && isTag(test)) return [key];
    const behind = ts.isIdentifier(test) ? constantInitializer(test, checker) : undefined;
    if (behind && !ts.isIdentifier(behind) && asComparison(skipParentheses(behind)))
      return allowedByAll(testsIn(behind, holds));
    if (!ts.isCallExpression(test) || !test.arguments.some(isTag)) return all;
    const guarded = guardedType(test.expression, checker);
    const accepted = guarded ? finiteUnits(guarded, checker) : possibleValues(test, true, isTag, checker);
    return accepted ? all.filter((own) => accepted.some((unit) => unit.key === own) === holds) : all;
  };
  const allowedBy = (fact: Precondition): Unit["key"][] =>
    fact.kind === "test"
      ? afterTest(fact.expression, fact.holds)
      : fact.kind === "case" && isTag(fact.discriminant)
        ? matching(fact.labels, fact.holds)
        : all;
  const allowedByAll = (facts: readonly Precondition[]): Unit["key"][] => {
    const limits = facts.map(allowedBy);
    return all.filter((key) => limits.every((allowed) => allowed.includes(key)));
  };
  return allowedByAll(preconditionsOf(reader.node, checker));
}

/** Whether the tests that lead to the read have found the field to be there, to be missing, or neither. */
export function presenceAt(reader: Reader, field: Field, checker: ts.TypeChecker): boolean | undefined {
  for (const fact of preconditionsOf(reader.node, checker)) {
    if (fact.kind !== "test") continue;
    const comparison = asComparison(fact.expression);
    if (!comparison && readsSibling(fact.expression, field.name, reader, checker)) return fact.holds;
    if (comparison && isNullish(comparison.right) && readsSibling(comparison.left, field.name, reader, checker))
      return comparison.equal !== fact.holds;
  }
  return undefined;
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
