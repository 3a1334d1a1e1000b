import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { factsOfTest } from "../../../analysis/facts/read-test.js";
import { valuesLeft } from "../../../analysis/facts/values.js";
import { firstDefined } from "../../../collections.js";
import { isFunctionWithBody, returnedExpressions, type FunctionWithBody } from "../../../syntax/declarations.js";
import { referencePath } from "../../../syntax/expressions.js";
import { findInEach } from "../../../syntax/types/compiler-failure.js";
import { memberType } from "../../../syntax/types/questions.js";
import { finiteUnits, unitLabel } from "../../../syntax/types/units.js";
import { findAll } from "../../../syntax/walk.js";

/** A guard that is never true for some variants of the type that it claims. Where it is false, the compiler rules those out. */
export interface NarrowGuard {
  readonly guard: FunctionWithBody;
  readonly typeNode: ts.TypeNode;
  readonly omitted: readonly string[];
}

export function findNarrowGuards(file: ts.SourceFile, checker: ts.TypeChecker): NarrowGuard[] {
  return findInEach(/\sis\s/.test(file.text) ? findAll(file, isFunctionWithBody) : [], (guard) => {
    const predicate = guard.type && ts.isTypePredicateNode(guard.type) ? guard.type : undefined;
    const [answer, other] = predicate && !predicate.assertsModifier ? returnedExpressions(guard) : [];
    const parameter = guard.parameters.find(({ name }) => name.getText() === predicate?.parameterName.getText());
    // A filter has no false branch.
    if (!predicate?.type || !parameter || !answer || other || ts.isCallExpression(guard.parent)) return [];
    const claimed = checker.getTypeFromTypeNode(predicate.type);
    const given = unionConstituents(checker.getTypeAtLocation(parameter));
    if (!claimed.isUnion() || !claimed.types.every((variant) => given.includes(variant))) return [];
    const facts = factsOfTest(answer, true, checker);
    const omitted = firstDefined([undefined, ...claimed.getProperties().map(({ name }) => name)], (key) => {
      const path = [parameter.name.getText(), ...(key === undefined ? [] : [key])].join();
      const isTag = (expression: ts.Expression): boolean => referencePath(expression)?.join() === path;
      const tags = claimed.types.map((variant) => {
        const type = key === undefined ? variant : memberType(variant, key, checker);
        return (type && finiteUnits(type, checker)) ?? [];
      });
      const left = tags.every(({ length }) => length > 0) ? valuesLeft(tags.flat(), facts, isTag, checker) : [];
      const lost = tags.filter((own) => !own.some((unit) => left.includes(unit))).flat();
      return left.length > 0 && lost.length > 0 ? lost.map(unitLabel) : undefined;
    });
    return omitted ? [{ guard, typeNode: predicate.type, omitted }] : [];
  });
}
