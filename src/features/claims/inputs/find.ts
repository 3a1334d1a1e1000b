import ts from "typescript";
import type { Claim } from "../../../analysis/outside/claim.js";
import type { Arrival } from "../../../analysis/outside/flow.js";
import { inputsIn, type Input } from "../../../analysis/outside/inputs.js";
import { groupBy } from "../../../collections.js";
import type { Refusal } from "../../../edits/refusal.js";
import { choicesOf, outermostHolder, referencePath, skipAwait } from "../../../syntax/expressions.js";
import { findInEach } from "../../../syntax/types/compiler-failure.js";
import { isUnresolved, someTypePart } from "../../../syntax/types/questions.js";
import { isChecked } from "../casts/already-checked.js";
import { dependsOnTypeParameter } from "../casts/exemptions.js";
import { fromJsonCall } from "../casts/find.js";
import { fallsBackOnValue } from "../casts/refusals.js";
import { refuseRepeat, repeats } from "../casts/repeats.js";
import { hasGeneratedTypes, isValidatedBefore, saysNothingOfParts } from "./exemptions.js";
import { placesForResult } from "./named-results.js";
import { placesForParameter } from "./parameters.js";
import { spellType } from "./spell-type.js";

/** Each claim about outside data that nothing has checked, with the places that get a check, or why there is none. */
export function findUncheckedInputs(file: ts.SourceFile, program: ts.Program): [Input, Claim[] | Refusal][] {
  const checker = program.getTypeChecker();
  const inputs = findInEach(inputsIn(file, program), (input): Input[] => {
    const { target } = input;
    const isOpen = dependsOnTypeParameter(target, checker) || someTypePart(target, checker, isUnresolved);
    return isOpen || saysNothingOfParts(target, checker) || hasGeneratedTypes(input, program) ? [] : [input];
  });
  const arrivals = findInEach(inputs, (input) =>
    input.kind === "arrival" && isUnchecked(input, checker) ? [spelled(input, checker)] : [],
  );
  const others = findInEach(inputs, (input): [Input, Claim[] | Refusal][] => {
    if (input.kind === "arrival") return [];
    const places = input.kind === "parameter" ? placesForParameter(input, program) : placesForResult(input, program);
    if (Array.isArray(places) && places.length === 0) return [];
    return [[input.typeNode ? input : { ...input, ...spellType(input.target, input.node, checker) }, places]];
  });
  const joined = joinArrivals(arrivals, checker).map(([input, places]): [Input, Claim[] | Refusal] => {
    const earlier = places.map((place) => arrivals.find((other) => repeats(place, other, checker)));
    const fresh = places.filter((_, index) => !earlier[index]);
    return [input, fresh.length === 0 && earlier[0] ? refuseRepeat(earlier[0]) : fresh];
  });
  return [...others, ...joined];
}

/** The check of `data.text || "none"` need not allow `undefined`, even if its place does. */
function spelled(arrival: Arrival, checker: ts.TypeChecker): Arrival {
  const { node, target, typeNode } = arrival;
  if (fallsBackOnValue(node, checker)) {
    const present = checker.getNonNullableType(target);
    const spelling = spellType(present, node, checker, typeNode);
    if (spelling.typeNode ?? spelling.fullType) return { ...arrival, target: present, ...spelling };
  }
  return { ...arrival, ...spellType(target, node, checker, typeNode) };
}

/** Where the code claims the type. */
export function reportedNode(input: Input): ts.Node {
  if (input.kind === "parameter") return input.parameter;
  return (input.kind === "arrival" ? input.receiver : input.node.typeArguments && input.typeNode) ?? input.node;
}

/** The fields of one literal and the arguments of one call are one claim, and so is one that is repeated word for word. */
function joinArrivals(arrivals: readonly Arrival[], checker: ts.TypeChecker): [Arrival, Arrival[]][] {
  const inOrder = arrivals.toSorted((a, b) => reportedNode(a).pos - reportedNode(b).pos);
  const byHolder = groupBy(inOrder, (arrival) => enclosingLiteralOrCall(reportedNode(arrival))).values();
  const repeated = groupBy(byHolder, ([first]) => first && (repeatedClaimOf(reportedNode(first), checker) ?? first));
  return [...repeated.values()]
    .map((groups) => groups.flat())
    .flatMap((group) => (group[0] ? [[group[0], group]] : []));
}

function repeatedClaimOf(node: ts.Node, checker: ts.TypeChecker): string | undefined {
  const [root] = (ts.isExpression(node) ? referencePath(node) : undefined) ?? [];
  const variable = root && checker.resolveName(root, node, ts.SymbolFlags.Value, false)?.valueDeclaration;
  return variable ? JSON.stringify([variable.pos, node.parent.getText()]) : undefined;
}

function isUnchecked(arrival: Arrival, checker: ts.TypeChecker): boolean {
  // Right under an annotation, parsed JSON is the other rule's.
  const calls = choicesOf(arrival.node).map(skipAwait).filter(ts.isCallExpression);
  const isHiddenCast = calls.some((call) => fromJsonCall(call, checker));
  return !isHiddenCast && !isChecked(arrival, checker) && !isValidatedBefore(arrival.node, checker);
}

function enclosingLiteralOrCall(node: ts.Node): ts.Node {
  if (!ts.isExpression(node)) return node;
  const value = outermostHolder(node);
  const { parent } = value;
  return ts.isCallOrNewExpression(parent) ? parent : ts.isJsxExpression(parent) ? parent.parent.parent : value;
}
