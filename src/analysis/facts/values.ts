import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { calleePath, isNullish, unwrap } from "../../syntax/expressions.js";
import { memberType, typeArgumentsOf } from "../../syntax/types/questions.js";
import { constantInitializer, guardedType } from "../../syntax/types/symbols.js";
import { finiteUnits, literalUnit, type Unit } from "../../syntax/types/units.js";
import type { Fact } from "./read-test.js";

/* What facts say of the types and values that their subjects can have. */

/** Whether the fact has found its subject to be there, to be missing, or neither. */
export function isPresentAfter(fact: Fact): boolean | undefined {
  if (fact.kind === "truthy") return fact.holds;
  return fact.kind === "equal" && isNullish(fact.other) ? !fact.holds : undefined;
}

/** The type that a guard or `instanceof` has tested for. */
export function typeIn(fact: Fact, checker: ts.TypeChecker): ts.Type | undefined {
  if (fact.kind === "argument") return guardedType(fact.callee, checker, fact.index);
  if (fact.kind === "equal" && isNullish(fact.other)) return checker.getTypeAtLocation(fact.other);
  return fact.kind === "instance" ? memberType(checker.getTypeAtLocation(fact.of), "prototype", checker) : undefined;
}

/** The values that the subject has been looked for among. */
export function valuesIn(fact: Fact, checker: ts.TypeChecker): Unit[] | undefined {
  if (fact.kind === "item") return valuesOf(fact.of, checker);
  if (fact.kind === "key") return keysOf(fact.of, checker);
  const type = fact.kind === "equal" ? checker.getTypeAtLocation(fact.other) : typeIn(fact, checker);
  return type && finiteUnits(type, checker);
}

/** Those of the values that the facts leave possible for the subject. */
export function valuesLeft(
  values: readonly Unit[],
  facts: readonly Fact[],
  isSubject: (expression: ts.Expression) => boolean,
  checker: ts.TypeChecker,
): readonly Unit[] {
  return facts.reduce((left, fact) => {
    if (fact.kind === "either") {
      const possible = fact.sides.flatMap((side) => valuesLeft(left, side, isSubject, checker));
      return left.filter((unit) => possible.includes(unit));
    }
    const converted = convertedValue(fact.subject);
    if (!isSubject(converted ?? fact.subject)) return left;
    if (fact.kind === "truthy") {
      const { key } = literalUnit(fact.holds);
      return values.some((unit) => unit.key === key) ? left.filter((unit) => unit.key === key) : left;
    }
    // After a conversion, `1` also stands for `1n` and `"1"`.
    const comparable = (unit: Unit): unknown => (converted && unit.kind === "literal" ? String(unit.value) : unit.key);
    const named = valuesIn(fact, checker)?.map(comparable);
    // To differ from a variable is not to differ from each value of its type.
    if (!named || (fact.kind === "equal" && !fact.holds && named.length > 1)) return left;
    return left.filter((unit) => named.includes(comparable(unit)) === fact.holds);
  }, values);
}

/** The `x` of `Number(x)` and `String(x)`. */
function convertedValue(expression: ts.Expression): ts.Expression | undefined {
  const call = unwrap(expression);
  return ts.isCallExpression(call) && /^(Number|String)$/.test(calleePath(call) ?? "") ? call.arguments[0] : undefined;
}

export function unitsOf(expressions: readonly ts.Expression[], checker: ts.TypeChecker): Unit[] | undefined {
  const units = expressions.map((expression) =>
    ts.isSpreadElement(expression)
      ? valuesOf(expression.expression, checker)
      : finiteUnits(checker.getTypeAtLocation(expression), checker),
  );
  return units.every((found) => found !== undefined) ? units.flat() : undefined;
}

function keysOf(object: ts.Expression, checker: ts.TypeChecker): Unit[] | undefined {
  const type = checker.getTypeAtLocation(unwrap(object));
  return type.getStringIndexType() ? undefined : type.getProperties().map(({ name }) => literalUnit(name));
}

/** The members of a list, set or map: from its type, or from its initializer where the type is wider. */
export function valuesOf(collection: ts.Expression, checker: ts.TypeChecker, depth = 0): Unit[] | undefined {
  const node = unwrap(collection);
  if (depth > 4) return undefined;
  if (ts.isArrayLiteralExpression(node)) return unitsOf(node.elements, checker);
  const [argument] = ts.isCallOrNewExpression(node) ? (node.arguments ?? []) : [];
  const callee = ts.isCallOrNewExpression(node) ? calleePath(node) : undefined;
  if (argument && callee === "Object.keys") return keysOf(argument, checker);
  if (argument && (callee === "Set" || callee === "Object.freeze")) return valuesOf(argument, checker, depth + 1);
  if (argument && callee === "Object.values") {
    const members = checker
      .getTypeAtLocation(argument)
      .getProperties()
      .map((property) => finiteUnits(checker.getTypeOfSymbol(property), checker));
    if (members.length > 0 && members.every((found) => found !== undefined)) return members.flat();
  }
  const type = checker.getTypeAtLocation(node);
  const member = type.getNumberIndexType() ?? typeArgumentsOf(type, checker)[0];
  const initializer = constantInitializer(node, checker);
  return (member && finiteUnits(member, checker)) ?? (initializer && valuesOf(initializer, checker, depth + 1));
}

export function areAllowed(values: readonly Unit[] | undefined, target: ts.Type, checker: ts.TypeChecker): boolean {
  if (!values?.length) return false;
  const allowed = new Set(
    unionConstituents(target).flatMap((part) => finiteUnits(part, checker)?.map(({ key }) => key) ?? []),
  );
  return values.every(({ key }) => allowed.has(key));
}
