import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { skipParentheses } from "../../syntax/expressions.js";
import { isAnyOrUnknown, isCallable, isUnresolved } from "../../syntax/types/questions.js";
import { constraintOf, finiteUnits, literalUnit, type Unit } from "../../syntax/types/units.js";

export type Coverage =
  | { readonly kind: "open" }
  /** The type of the discriminant or of a label is unresolved, so nothing can be said. */
  | { readonly kind: "unresolved" }
  | {
      readonly kind: "finite";
      readonly missing: readonly Unit[];
      /** A label that is no single value, and so may match a missing member at run time. */
      readonly openLabel: ts.Expression | undefined;
    };

export function coverageOf(statement: ts.SwitchStatement, checker: ts.TypeChecker): Coverage {
  const discriminant = skipParentheses(statement.expression);
  // `switch (true)` is a chain of conditions.
  if (discriminant.kind === ts.SyntaxKind.TrueKeyword || discriminant.kind === ts.SyntaxKind.FalseKeyword)
    return { kind: "open" };
  const type = checker.getTypeAtLocation(ts.isTypeOfExpression(discriminant) ? discriminant.expression : discriminant);
  if (isUnresolved(type)) return { kind: "unresolved" };
  const members = ts.isTypeOfExpression(discriminant)
    ? typeofResults(type, checker)
    : finiteUnits(type, checker, checker.getSymbolAtLocation(discriminant)?.valueDeclaration);
  if (!members) return { kind: "open" };

  const covered = new Set<Unit["key"]>();
  let openLabel: ts.Expression | undefined;
  for (const { expression } of statement.caseBlock.clauses.filter(ts.isCaseClause)) {
    const labelType = checker.getTypeAtLocation(expression);
    if (isAnyOrUnknown(labelType)) return { kind: "unresolved" };
    const [unit, ...others] = finiteUnits(labelType, checker) ?? [];
    if (unit && others.length === 0) covered.add(unit.key);
    else openLabel ??= expression;
  }
  return { kind: "finite", missing: members.filter(({ key }) => !covered.has(key)), openLabel };
}

const PRIMITIVE_RESULTS: readonly (readonly [string, ts.TypeFlags])[] = [
  ["string", ts.TypeFlags.StringLike],
  ["number", ts.TypeFlags.NumberLike],
  ["bigint", ts.TypeFlags.BigIntLike],
  ["boolean", ts.TypeFlags.BooleanLike],
  ["symbol", ts.TypeFlags.ESSymbolLike],
  ["undefined", ts.TypeFlags.VoidLike],
  ["object", ts.TypeFlags.Null],
];

const ALL_RESULTS = [...PRIMITIVE_RESULTS.map(([result]) => result), "function"];

function typeofResults(type: ts.Type, checker: ts.TypeChecker): Unit[] {
  const possible = new Set(unionConstituents(constraintOf(type, checker)).flatMap((part) => resultsFor(part, checker)));
  return ALL_RESULTS.filter((result) => possible.has(result)).map((result) => literalUnit(result));
}

function resultsFor(type: ts.Type, checker: ts.TypeChecker): readonly string[] {
  if (type.flags & ts.TypeFlags.Never) return [];
  if (type.isIntersection()) {
    const [first = [], ...others] = type.types.map((part) => resultsFor(constraintOf(part, checker), checker));
    // A brand's object part says nothing about the primitive that it marks.
    const specific = [first, ...others].find((results) => results.length === 1 && results[0] !== "object");
    return specific ?? first.filter((result) => others.every((results) => results.includes(result)));
  }
  const primitive = PRIMITIVE_RESULTS.find(([, flags]) => type.flags & flags);
  if (primitive) return [primitive[0]];
  if (type.flags & ts.TypeFlags.NonPrimitive) return ["object", "function"];
  if (!(type.flags & ts.TypeFlags.Object)) return ALL_RESULTS;
  if (isCallable(type) || type.getSymbol()?.name === "Function") return ["function"];
  const isEmpty = type.getProperties().length === 0 && checker.getIndexInfosOfType(type).length === 0;
  return isEmpty ? ALL_RESULTS.filter((result) => result !== "undefined") : ["object"];
}
