import ts from "typescript";
import { factsAt } from "../../../analysis/facts/facts-at.js";
import { areAllowed, valuesOf } from "../../../analysis/facts/values.js";
import type { Claim } from "../../../analysis/outside/claim.js";
import { returnedExpressions, type FunctionWithBody } from "../../../syntax/declarations.js";
import { choicesOf, sameReference, skipAwait } from "../../../syntax/expressions.js";
import { memberType } from "../../../syntax/types/questions.js";
import { constantInitializer, functionBehind, guardedType } from "../../../syntax/types/symbols.js";
import { finiteUnits } from "../../../syntax/types/units.js";
import { presentParts } from "../../../syntax/types/untyped.js";
import { findAll } from "../../../syntax/walk.js";
import { isDependency } from "../../../workspace/files.js";
import { referencesInFile } from "../../../workspace/references/uses.js";
import { isChecked, isEnough } from "./already-checked.js";
import { typeThatPasses } from "./schemas.js";

/** The project's own function that has just validated the value, and whose result type does not say so. */
export function validatingHelper(claim: Claim, program: ts.Program): ts.Node | undefined {
  const checker = program.getTypeChecker();
  const call = skipAwait(constantInitializer(claim.operand, checker) ?? claim.operand);
  if (!ts.isCallExpression(call)) return undefined;
  const helper = functionBehind(call.expression, checker);
  if (!helper || isDependency(helper, program)) return undefined;
  const results = returnedExpressions(helper).flatMap(choicesOf);
  const validates =
    testsItsResults(results, claim, checker) ||
    call.arguments.some(
      (argument, index) => standsForType(argument, claim.target, checker) && judgesBy(helper, index, results, checker),
    );
  return validates ? (helper.type ?? helper) : undefined;
}

/** Each result has passed tests for the whole type, apart from those that have the type anyway. */
function testsItsResults(
  results: readonly ts.Expression[],
  { target, ...claim }: Claim,
  checker: ts.TypeChecker,
): boolean {
  const isTested = (result: ts.Expression): boolean =>
    isChecked({ ...claim, target, node: result, operand: result, isPromised: false }, checker);
  return (
    results.some(isTested) &&
    results.every((result) => isTested(result) || isEnough(checker.getTypeAtLocation(result), target, checker))
  );
}

/** The type's enum or const object, a list of its values, or its guard, schema or class. */
function standsForType(argument: ts.Expression, target: ts.Type, checker: ts.TypeChecker): boolean {
  const type = checker.getTypeAtLocation(argument);
  if (!(type.flags & ts.TypeFlags.Object)) return false;
  const members = type.getProperties().map((member) => finiteUnits(checker.getTypeOfSymbol(member), checker));
  const values = members.every((units) => units !== undefined) ? members.flat() : valuesOf(argument, checker);
  const described =
    guardedType(argument, checker) ?? typeThatPasses(argument, checker) ?? memberType(type, "prototype", checker);
  const claimed = [target, ...presentParts(target).flatMap((part) => part.getNumberIndexType() ?? [])];
  return claimed.some((part) => areAllowed(values, part, checker) || isEnough(described, part, checker));
}

/** Whether the helper uses that parameter, and throws, or gives back only what has passed a test or come from it. */
function judgesBy(
  helper: FunctionWithBody,
  index: number,
  results: readonly ts.Expression[],
  checker: ts.TypeChecker,
): boolean {
  const name = helper.parameters[index]?.name;
  const uses = name && ts.isIdentifier(name) ? referencesInFile(name, checker) : [];
  const isJudged = (result: ts.Expression): boolean =>
    (ts.isCallExpression(result) && findAll(result.expression, ts.isIdentifier).some((own) => uses.includes(own))) ||
    factsAt(result, checker).some(
      ({ subject, holds, kind }) => holds && kind !== "truthy" && sameReference(subject, result),
    );
  return (
    uses.length > 0 &&
    (findAll(helper.body, ts.isThrowStatement, ts.isFunctionLike).length > 0 || results.some(isJudged))
  );
}
