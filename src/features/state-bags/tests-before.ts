import ts from "typescript";
import { factsAt } from "../../analysis/facts/facts-at.js";
import { filtersBehind } from "../../analysis/facts/filters.js";
import { factsOfTest, type Fact } from "../../analysis/facts/read-test.js";
import { isPresentAfter, valuesLeft } from "../../analysis/facts/values.js";
import { firstDefined } from "../../collections.js";
import { preconditionsOf, type Precondition } from "../../syntax/control-flow.js";
import { isStatementList } from "../../syntax/declarations.js";
import { isWritten, receiverOf, sameReference } from "../../syntax/expressions.js";
import { constantInitializer, memberBehind, variableBehind } from "../../syntax/types/symbols.js";
import { finiteUnits, type Unit } from "../../syntax/types/units.js";
import { isPrivate } from "../../workspace/references/class-members.js";
import { isExported, referencesInFile } from "../../workspace/references/uses.js";
import type { Field, Tag } from "./candidates.js";
import type { Reader } from "./readers.js";

/* What the tests that lead to a read say about the value's other members. */

/** Whether the expression reads the member `key` of the value that the reader reads. */
function readsSibling(
  expression: ts.Expression,
  key: string,
  { owner }: Pick<Reader, "owner">,
  checker: ts.TypeChecker,
): boolean {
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
  const leftFor = (owner: Reader["owner"], facts: readonly Fact[], values: readonly Unit[]): readonly Unit[] =>
    valuesLeft(values, facts, (expression) => readsSibling(expression, tag.name, { owner }, checker), checker);
  const own = leftFor(reader.owner, factsAt(reader.node, checker), all);
  const handovers = handoversTo(reader.owner, checker);
  const possible = handovers.flatMap(({ value, facts }) => leftFor(value, facts(), own));
  return own.filter((unit) => handovers.length === 0 || possible.includes(unit)).map(({ key }) => key);
}

/** A place that gives a parameter its value, with what is known of it there. */
interface Handover {
  readonly value: Reader["owner"];
  readonly facts: () => readonly Fact[];
}

/** All of them, where the owner is a parameter of a function that only its file calls, or an item of a filtered list. */
function handoversTo(owner: Reader["owner"], checker: ts.TypeChecker): Handover[] {
  const parameter = parameterBehind(owner, checker);
  const fn = parameter?.parent;
  if (!parameter || !fn) return [];
  const index = fn.parameters.indexOf(parameter);
  const list = ts.isCallExpression(fn.parent) && index === 0 ? receiverOf(fn.parent) : undefined;
  if (list)
    return filtersBehind(list, (name) => constantInitializer(name, checker))
      .slice(0, 1)
      .flatMap((test) => {
        const [item, body] = ts.isArrowFunction(test) ? [test.parameters[0]?.name, test.body] : [];
        if (!item || !body || ts.isArrayBindingPattern(item) || ts.isBlock(body)) return [];
        return { value: item, facts: () => factsOfTest(body, true, checker) };
      });
  const name = ts.getNameOfDeclaration(fn);
  const isOwn = name && ts.isIdentifier(name) && (ts.isClassElement(fn) ? isPrivate(fn) : !isExported(name));
  const values = (isOwn ? referencesInFile(name, checker) : []).map((use) => {
    const callee = ts.isPropertyAccessExpression(use.parent) ? use.parent : use;
    return ts.isCallExpression(callee.parent) && callee.parent.expression === callee
      ? callee.parent.arguments[index]
      : undefined;
  });
  return values.every((value) => value !== undefined)
    ? values.map((value) => ({ value, facts: () => factsAt(value, checker) }))
    : [];
}

function parameterBehind(owner: Reader["owner"], checker: ts.TypeChecker): ts.ParameterDeclaration | undefined {
  const value = ts.isObjectBindingPattern(owner) && !ts.isParameter(owner.parent) ? owner.parent.initializer : owner;
  const declaration = value && (ts.isObjectBindingPattern(value) ? value.parent : variableBehind(value, checker));
  return declaration && ts.isParameter(declaration) ? declaration : undefined;
}

/** Whether a test that the reader stands behind sends the code to the error otherwise, as `if (!response.ok)` does. */
export function isApartFrom(reader: Reader, errors: readonly Reader[], checker: ts.TypeChecker): boolean {
  const testsAt = ({ node }: Reader): Precondition[] =>
    preconditionsOf(node, checker).filter((step) => step.kind === "test" && OUTCOME.test(step.expression.getText()));
  const isOpposite = (a: Precondition, b: Precondition): boolean =>
    a.kind === "test" && b.kind === "test" && a.expression === b.expression && a.holds !== b.holds;
  return errors.some((error) => testsAt(error).some((a) => testsAt(reader).some((b) => isOpposite(a, b))));
}

const OUTCOME = /\.(ok|status(Code)?|success)\b/;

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
