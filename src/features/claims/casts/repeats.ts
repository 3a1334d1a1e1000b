import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { isUnchangedSince } from "../../../analysis/facts/facts-at.js";
import type { Claim } from "../../../analysis/outside/claim.js";
import { storedIn } from "../../../checks/stored.js";
import { groupBy, memoize } from "../../../collections.js";
import { refuse, type Refusal } from "../../../edits/refusal.js";
import { alwaysRunsBefore } from "../../../syntax/control-flow.js";
import { referencePath, sameReference } from "../../../syntax/expressions.js";
import { referencedSymbol } from "../../../syntax/types/symbols.js";
import { nodesOfKind } from "../../../syntax/walk.js";

/* A value is checked once. Of several claims about it, the first gets the check, and the others then stand behind that. */

type Typing = Pick<Claim, "node" | "operand" | "target" | "isPromised">;

/** Whether the earlier claim has always been made by then, of the same unchanged value, and says as much. */
export function repeats(claim: Typing, earlier: Typing, checker: ts.TypeChecker): boolean {
  return (
    !claim.isPromised &&
    !earlier.isPromised &&
    sameReference(claim.operand, earlier.operand) &&
    alwaysRunsBefore(earlier.node, claim.node) &&
    saysAsMuch(earlier, claim, checker) &&
    isUnchangedSince(earlier.operand, claim.node, checker)
  );
}

export function refuseRepeat(earlier: Claim): Refusal {
  return refuse(
    "the same value is given this type just before",
    "One check there does for both. Keep its result in a variable.",
    earlier.node,
  );
}

/** Whether a check that this plugin wrote has seen the value already. */
export function followsStoredCheck(claim: Claim, checker: ts.TypeChecker): boolean {
  return takersBefore(claim)
    .filter(ts.isCallExpression)
    .some((node) => {
      const declaration = referencedSymbol(node.expression, checker)?.valueDeclaration;
      const { checks } = declaration ? storedIn(declaration.getSourceFile()) : { checks: [] };
      const typeNode = checks.find((check) => check.declaration === declaration)?.type;
      const [operand] = node.arguments;
      return (
        typeNode && operand && repeats(claim, { node, operand, target: checker.getTypeFromTypeNode(typeNode) }, checker)
      );
    });
}

/** The casts and calls that take the same reference, and have always run by then. */
export function takersBefore({ node, operand }: Claim): (ts.AssertionExpression | ts.CallExpression)[] {
  const path = referencePath(operand)?.join(".");
  const takers = path === undefined ? undefined : takersByPath(node.getSourceFile()).get(path);
  return (takers ?? []).filter((taker) => alwaysRunsBefore(taker, node));
}

const takersByPath = memoize((file: ts.SourceFile) =>
  groupBy(
    nodesOfKind(file, (node) => ts.isAssertionExpression(node) || ts.isCallExpression(node)),
    (taker) => {
      const value = ts.isCallExpression(taker) ? taker.arguments[0] : taker.expression;
      return value && referencePath(value)?.join(".");
    },
  ),
);

/** To be assignable is not enough, as the later type may have optional fields that the earlier one lacks. */
function saysAsMuch(earlier: Typing, later: Typing, checker: ts.TypeChecker): boolean {
  const allowed = unionConstituents(later.target);
  if (unionConstituents(earlier.target).every((part) => allowed.includes(part))) return true;
  // Each spelling of a type literal is a type of its own.
  const spell = ({ target }: Typing): string =>
    checker.typeToString(target, undefined, ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.InTypeAlias);
  return checker.isTypeAssignableTo(earlier.target, later.target) && spell(earlier) === spell(later);
}
