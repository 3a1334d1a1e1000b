import ts from "typescript";
import { destinationsOf, type Carrier } from "../../../analysis/destinations.js";
import { factsOfTest } from "../../../analysis/facts/read-test.js";
import type { Claim } from "../../../analysis/outside/claim.js";
import { firstDefined } from "../../../collections.js";
import { preconditionsOf } from "../../../syntax/control-flow.js";
import { callbackParameter } from "../../../syntax/declarations.js";
import { awaitOf, calleeName, keyText, skipAwait, unwrap, withWrappers } from "../../../syntax/expressions.js";
import { originsOf } from "../../../syntax/types/json-source.js";
import { typeArgumentsOf } from "../../../syntax/types/questions.js";
import { allowsTypeof } from "./already-checked.js";

/* Where the lines around a claim show what its check would find. */

/** The compiler can't narrow `table[key]`, or a field within a callback. A check there would only ask the same again. */
export function earlierTypeofTest({ node, operand, target }: Claim, program: ts.Program): ts.Node | undefined {
  const checker = program.getTypeChecker();
  if (ts.isIdentifier(unwrap(operand))) return undefined;
  return preconditionsOf(node, checker)
    .flatMap((step) => (step.kind === "test" ? factsOfTest(step.expression, step.holds, checker) : []))
    .find(
      (fact) =>
        fact.kind === "typeof" &&
        fact.holds &&
        fact.subject.getText() === unwrap(operand).getText() &&
        allowsTypeof(fact.name, target, checker),
    )?.subject;
}

/** `responseType: "text"`, for a reply that is said to have fields. */
export function otherResponseType({ operand, target }: Claim, program: ts.Program): ts.Node | undefined {
  const checker = program.getTypeChecker();
  if (!(checker.getNonNullableType(target).flags & ts.TypeFlags.Object)) return undefined;
  return originsOf(operand, checker)
    .map(skipAwait)
    .flatMap((origin) => (ts.isCallExpression(origin) ? origin.arguments.filter(ts.isObjectLiteralExpression) : []))
    .flatMap(({ properties }) => properties.filter(ts.isPropertyAssignment))
    .find(({ name, initializer }) => keyText(name) === "responseType" && /^.text.$/.test(initializer.getText()));
}

/** `[Item]` for `Item[]`. */
export function tupleUsedAsList(
  { node, boundTo, target, isPromised }: Claim,
  program: ts.Program,
): ts.Node | undefined {
  const checker = program.getTypeChecker();
  const value = boundTo ?? (isPromised ? resolvedAt(withWrappers(node)) : node);
  if (!value || !checker.isTupleType(target) || typeArgumentsOf(target, checker).length > 1) return undefined;
  return firstDefined(destinationsOf(value, checker), (to) =>
    to.kind === "item" || (to.kind === "member" && /^(length|map|forEach|filter|find|some|every)$/.test(to.key ?? ""))
      ? to.value
      : undefined,
  );
}

/** Where the promise's value is at hand: at its `await`, or as the parameter of its `then`. */
function resolvedAt(promise: ts.Expression): Carrier | undefined {
  const call = promise.parent.parent;
  const isThen = ts.isCallExpression(call) && call.expression === promise.parent && calleeName(call) === "then";
  return isThen ? callbackParameter(call)?.name : awaitOf(promise);
}
