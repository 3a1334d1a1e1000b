import { isAssignmentKind, unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { memoize } from "../../collections.js";
import { insertAfter, insertBefore, type Edit } from "../../edits/edit.js";
import { isIncrement, unwrap } from "../../syntax/expressions.js";
import { canBe } from "../../syntax/types/questions.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { findAll, walk } from "../../syntax/walk.js";
import { isTestFile } from "../../workspace/file-kinds.js";
import { isJavaScript } from "../../workspace/files.js";
import { editImports } from "../../workspace/modules/import-editor.js";
import { nameValue } from "../../workspace/modules/value-names.js";
import { reachFrom } from "../../workspace/references/reach.js";
import { sectionsIn } from "../../workspace/references/section-set.js";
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
  const isEnum = (type: ts.Type): boolean => holdsEnum(type, declaration);
  const takesNumber = (node: ts.Expression): boolean => {
    if (!ts.isAssertionExpression(node)) return isEnum(checker.getTypeAtLocation(node));
    if (ts.isConstTypeReference(node.type) || !isEnum(checker.getTypeFromTypeNode(node.type))) return false;
    return canBe(checker.getTypeAtLocation(unwrap(node)), ts.TypeFlags.Number);
  };
  const place = searchReach("number", declaration, program, cache, (sections) =>
    sections
      .filter((section) => hasSay(section.getSourceFile(), declaration, program))
      .flatMap(unchecked)
      .find(takesNumber),
  );
  return place !== undefined;
}

/** What a test passes in is no reason to give up the type of the code that it tests. */
export function hasSay(file: ts.SourceFile, declaration: ts.EnumDeclaration, program: ts.Program): boolean {
  return !isTestFile(file, program) || isTestFile(declaration.getSourceFile(), program);
}

/** The values of type `number` that stand where the enum is expected, in the wanted files. */
export function numbersGiven(
  declaration: ts.EnumDeclaration,
  program: ts.Program,
  isWanted: (file: ts.SourceFile) => boolean,
): ts.Expression[] {
  const checker = program.getTypeChecker();
  return sectionsIn(reachFrom([declaration], program).sections)
    .filter((section) => isWanted(section.getSourceFile()))
    .flatMap((section) => findAll(section, isHandedOver))
    .filter((value) => {
      const expected = checker.getTypeAtLocation(value).flags & ts.TypeFlags.Number && checker.getContextualType(value);
      return expected && holdsEnum(expected, declaration) && !canBe(expected, ts.TypeFlags.Number);
    });
}

/** Casts the numbers that tests give for members. */
export function castNumbersInTests(declaration: ts.EnumDeclaration, program: ts.Program): Edit[] {
  const symbol = referencedSymbol(declaration.name, program.getTypeChecker());
  const isTest = (file: ts.SourceFile): boolean => !isJavaScript(file) && !hasSay(file, declaration, program);
  return numbersGiven(declaration, program, isTest).flatMap((value) => {
    const name = symbol && nameValue(symbol, value, program);
    if (!name) return [];
    const { added, dropped } = name.change ?? {};
    const imports = added && !dropped ? editImports(value.getSourceFile(), program, [{ ...added, isType: true }]) : [];
    const cast = ` as ${name.text}`;
    if (ts.isShorthandPropertyAssignment(value.parent))
      return [...imports, insertAfter(value, `: ${value.getText()}${cast}`)];
    const isLoose = ts.isBinaryExpression(value) || ts.isConditionalExpression(value) || ts.isYieldExpression(value);
    return [
      ...imports,
      ...(isLoose ? [insertBefore(value, "(")] : []),
      insertAfter(value, isLoose ? `)${cast}` : cast),
    ];
  });
}

function holdsEnum(type: ts.Type, declaration: ts.EnumDeclaration): boolean {
  return unionConstituents(type).some((part) => {
    const source = part.flags & ts.TypeFlags.EnumLike ? part.getSymbol()?.valueDeclaration : undefined;
    return source === declaration || source?.parent === declaration;
  });
}

/** An argument, an item, a result, or what something is set to. */
function isHandedOver(node: ts.Node): node is ts.Expression {
  if (!ts.isExpression(node) || ts.isLiteralExpression(node) || ts.isSpreadElement(node)) return false;
  const { parent } = node;
  if (ts.isCallOrNewExpression(parent)) return parent.expression !== node;
  if (ts.isBinaryExpression(parent)) return parent.right === node && PLAIN_ASSIGNMENTS.has(parent.operatorToken.kind);
  return (
    ts.isArrayLiteralExpression(parent) ||
    ts.isShorthandPropertyAssignment(parent) ||
    ts.isReturnStatement(parent) ||
    ts.isJsxExpression(parent) ||
    (ts.isArrowFunction(parent) && parent.body === node) ||
    ("initializer" in parent && parent.initializer === node)
  );
}
