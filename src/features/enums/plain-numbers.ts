import { isAssignmentKind, unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { memoize } from "../../collections.js";
import { isIncrement, unwrap } from "../../syntax/expressions.js";
import { canBe } from "../../syntax/types/questions.js";
import { walk } from "../../syntax/walk.js";
import { searchReach, type SearchCache } from "../../workspace/references/search-reach.js";

/* A numeric enum takes any number. Code can rely on that, and still compile with a union in its place. */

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

export function takesPlainNumbers(declaration: ts.EnumDeclaration, program: ts.Program, cache: SearchCache): boolean {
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
  return place !== undefined;
}
