import { isAssignmentKind, unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { firstDefined, memoize } from "../collections.js";
import { refuse, type Refusal } from "../edits/plan.js";
import { searchReach, type SearchCache } from "../references/search-reach.js";
import { isIncrement, unwrap } from "../syntax/expressions.js";
import { walk } from "../syntax/walk.js";
import { canBe, isAlways } from "../types/questions.js";
import { constraintOf } from "../types/units.js";
import type { EnumUse } from "./classify-uses.js";

/** A numeric enum also maps values to names, and takes any number. Code can rely on both and still compile without them. */
export function numericHazard(
  declaration: ts.EnumDeclaration,
  uses: readonly EnumUse[],
  program: ts.Program,
  cache: SearchCache,
): Refusal | undefined {
  return (
    firstDefined(uses, (use) => reverseEntriesSeen(use, program.getTypeChecker())) ??
    plainNumberFlowingIn(declaration, program, cache)
  );
}

function reverseEntriesSeen(use: EnumUse, checker: ts.TypeChecker): Refusal | undefined {
  if (use.kind === "whole")
    return refuse("numeric enum used whole", "List the members there, as an object has no reverse entries.", use.node);
  if (use.kind === "unknown")
    return refuse("a use that can't be followed", "Name the exports that are needed there.", use.node);
  if (use.kind !== "lookup") return undefined;
  // A cast says nothing about the key: "0" would find a name.
  const key = constraintOf(checker.getTypeAtLocation(unwrap(use.node.argumentExpression)), checker);
  const isName =
    isAlways(key, ts.TypeFlags.StringLiteral) &&
    unionConstituents(key).every((part) => part.isStringLiteral() && Number.isNaN(Number(part.value)));
  return isName ? undefined : refuse("reverse lookup", "Use a table of names there.", use.node);
}

const PLAIN_ASSIGNMENTS: ReadonlySet<ts.SyntaxKind> = new Set([
  ts.SyntaxKind.EqualsToken,
  ts.SyntaxKind.QuestionQuestionEqualsToken,
  ts.SyntaxKind.BarBarEqualsToken,
  ts.SyntaxKind.AmpersandAmpersandEqualsToken,
]);

/** The targets of arithmetic assignments, and casts. */
const unchecked = memoize((section: ts.Node): ts.Expression[] => {
  const found: ts.Expression[] = [];
  walk(section, (node) => {
    if (ts.isAssertionExpression(node)) found.push(node);
    else if ((ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) && isIncrement(node))
      found.push(node.operand);
    else if (
      ts.isBinaryExpression(node) &&
      isAssignmentKind(node.operatorToken.kind) &&
      !PLAIN_ASSIGNMENTS.has(node.operatorToken.kind)
    )
      found.push(node.left);
    return undefined;
  });
  return found;
});

function plainNumberFlowingIn(
  declaration: ts.EnumDeclaration,
  program: ts.Program,
  cache: SearchCache,
): Refusal | undefined {
  const checker = program.getTypeChecker();
  const isEnum = (type: ts.Type): boolean =>
    unionConstituents(type).some((part) => {
      const source = part.flags & ts.TypeFlags.EnumLike ? part.getSymbol()?.valueDeclaration : undefined;
      return source === declaration || source?.parent === declaration;
    });
  const takesNumber = (node: ts.Expression): boolean => {
    if (!ts.isAssertionExpression(node)) return isEnum(checker.getTypeAtLocation(node));
    if (ts.isConstTypeReference(node.type) || !isEnum(checker.getTypeFromTypeNode(node.type))) return false;
    return canBe(checker.getTypeAtLocation(unwrap(node)), ts.TypeFlags.Number);
  };
  const place = searchReach("number", declaration, program, cache, (sections) =>
    sections.flatMap(unchecked).find(takesNumber),
  );
  return place && refusePlainNumber(place);
}

export function refusePlainNumber(node: ts.Node): Refusal {
  return refuse("a plain number flows into it", "Use a member there, or type that place as `number`.", node);
}
