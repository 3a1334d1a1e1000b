import ts from "typescript";
import { inputClaimsIn, type InputClaim } from "../../../analysis/outside/claims.js";
import type { Arrival } from "../../../analysis/outside/flow.js";
import { groupBy } from "../../../collections.js";
import { choicesOf, outermostHolder, referencePath, skipParentheses, unwrap } from "../../../syntax/expressions.js";
import { findInEach } from "../../../syntax/types/compiler-failure.js";
import { isUnresolved, someTypePart } from "../../../syntax/types/questions.js";
import { isChecked } from "../casts/already-checked.js";
import type { Cast } from "../casts/cast.js";
import { dependsOnTypeParameter } from "../casts/exemptions.js";
import { fromJsonCall } from "../casts/find.js";
import { hasGeneratedTypes, isValidatedBefore, saysNothingOfParts } from "./exemptions.js";
import type { InputFault } from "./fault.js";
import { faultOfNamedResult } from "./named-results.js";
import { faultOfParameter } from "./parameters.js";
import { spellType } from "./spell-type.js";

export function findInputFaults(file: ts.SourceFile, program: ts.Program): InputFault[] {
  const checker = program.getTypeChecker();
  const claims = findInEach(inputClaimsIn(file, program), (claim): InputClaim[] => {
    const isOpen =
      dependsOnTypeParameter(claim.type, checker) || someTypePart(claim.type, checker, isUnresolved, () => false);
    return isOpen || saysNothingOfParts(claim.type, checker) || hasGeneratedTypes(claim, program) ? [] : [claim];
  });
  const arrivals = findInEach(claims, (claim) => (claim.kind === "arrival" ? openArrival(claim, checker) : []));
  return [
    ...findInEach(claims, (claim) => {
      if (claim.kind === "arrival") return [];
      return claim.kind === "parameter" ? faultOfParameter(claim, program) : faultOfNamedResult(claim, program);
    }),
    // The fields of one literal and the arguments of one call are one claim, and so is one that is repeated word for word.
    ...joinBy(
      joinBy(
        arrivals.toSorted((a, b) => a.node.pos - b.node.pos),
        ({ node }) => holderOf(node),
      ),
      (fault) => repeatedClaimOf(fault, checker) ?? fault,
    ),
  ];
}

function joinBy(faults: readonly InputFault[], keyOf: (fault: InputFault) => unknown): InputFault[] {
  return [...groupBy(faults, keyOf).values()].flatMap((group) =>
    group.slice(0, 1).map((first) => ({ ...first, casts: group.flatMap(({ casts }) => casts) })),
  );
}

function repeatedClaimOf({ node }: InputFault, checker: ts.TypeChecker): string | undefined {
  const [root] = (ts.isExpression(node) ? referencePath(node) : undefined) ?? [];
  const variable = root && checker.resolveName(root, node, ts.SymbolFlags.Value, false)?.valueDeclaration;
  return variable ? JSON.stringify([variable.pos, node.parent.getText()]) : undefined;
}

function openArrival({ value, type, isPromised, receiver }: Arrival, checker: ts.TypeChecker): InputFault[] {
  const node = skipParentheses(value);
  // Right under an annotation, parsed JSON is the other rule's.
  const isHiddenCast = choicesOf(node).some((choice) => {
    const call = ts.isAwaitExpression(choice) ? unwrap(choice.expression) : choice;
    return ts.isCallExpression(call) && fromJsonCall(call, checker) !== undefined;
  });
  const { parent } = value;
  const annotation =
    receiver && ts.isParameter(receiver) ? receiver.type : ts.isVariableDeclaration(parent) ? parent.type : undefined;
  const cast: Cast = {
    form: "hidden",
    node,
    operand: node,
    source: checker.getTypeAtLocation(node),
    target: type,
    isPromised,
    ...spellType(type, node, checker, annotation),
  };
  if (isHiddenCast || isChecked(cast, checker) || isValidatedBefore(node, checker)) return [];
  return [
    {
      kind: "arrival",
      node: receiver ?? node,
      subject: receiver && ts.isParameter(receiver) ? receiver.name : node,
      claim: cast,
      casts: [cast],
    },
  ];
}

function holderOf(node: ts.Node): ts.Node {
  if (!ts.isExpression(node)) return node;
  const value = outermostHolder(node);
  const { parent } = value;
  return ts.isCallOrNewExpression(parent) ? parent : ts.isJsxExpression(parent) ? parent.parent.parent : value;
}
