import { isAssignmentKind, unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { isBitwise, isFlagsEnum } from "../../analysis/flags.js";
import { firstDefined, memoize } from "../../collections.js";
import { insertAfter, insertBefore, type Edit } from "../../edits/edit.js";
import { isIncrement, unwrap } from "../../syntax/expressions.js";
import { canBe } from "../../syntax/types/questions.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { findAll, walk } from "../../syntax/walk.js";
import { isTestFile } from "../../workspace/file-kinds.js";
import { isJavaScript } from "../../workspace/files.js";
import { editImports } from "../../workspace/modules/import-editor.js";
import { nameValue } from "../../workspace/modules/value-names.js";
import { searchReach, type SearchCache } from "../../workspace/references/search-reach.js";
import { candidatesForEnum, PLAIN_ASSIGNMENTS } from "./handed-over.js";

/* A numeric enum takes any number. Code can rely on that, and still compile with a union in its place. */

/** More casts than these are harder to read than the type `number`. */
const MOST_CASTS = 5;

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

const bitOperations = memoize((section: ts.Node) => findAll(section, isBitwise));

/** Whether the code computes values of the enum. Any number that is cast to flags may be a sum of them. */
export function computesValues(declaration: ts.EnumDeclaration, program: ts.Program, cache: SearchCache): boolean {
  const checker = program.getTypeChecker();
  const isComputed = (node: ts.Expression): boolean => {
    if (!ts.isAssertionExpression(node)) return holdsEnum(checker.getTypeAtLocation(node), declaration);
    if (ts.isConstTypeReference(node.type) || !holdsEnum(checker.getTypeFromTypeNode(node.type), declaration))
      return false;
    const value = unwrap(node);
    return (
      canBe(checker.getTypeAtLocation(value), ts.TypeFlags.Number) &&
      (hasAsOperand(value, declaration, checker) || holdsFlags(declaration, program, cache))
    );
  };
  return existsInReach("number", declaration, program, cache, (section) => unchecked(section).find(isComputed));
}

/** Powers of two alone make no flags: some code must take the bits apart, or put them together. */
export function holdsFlags(declaration: ts.EnumDeclaration, program: ts.Program, cache: SearchCache): boolean {
  const checker = program.getTypeChecker();
  return (
    isFlagsEnum(declaration, program) &&
    (bitOperations(declaration).length > 0 ||
      existsInReach("bits", declaration, program, cache, (section) =>
        bitOperations(section).find((node) => hasAsOperand(node, declaration, checker)),
      ))
  );
}

function existsInReach(
  kind: string,
  declaration: ts.EnumDeclaration,
  program: ts.Program,
  cache: SearchCache,
  find: (section: ts.Node) => ts.Node | undefined,
): boolean {
  const found = searchReach(kind, declaration, program, cache, (sections) =>
    firstDefined(sections, (own) => (hasSay(own.getSourceFile(), declaration, program) ? find(own) : undefined)),
  );
  return found !== undefined;
}

function hasAsOperand(node: ts.Expression, declaration: ts.EnumDeclaration, checker: ts.TypeChecker): boolean {
  const operands = ts.isBinaryExpression(node) ? [unwrap(node.left), unwrap(node.right)] : [];
  return operands.some(
    (own) => holdsEnum(checker.getTypeAtLocation(own), declaration) || hasAsOperand(own, declaration, checker),
  );
}

/** What a test passes in is no reason to give up the type of the code that it tests. */
export function hasSay(file: ts.SourceFile, declaration: ts.EnumDeclaration, program: ts.Program): boolean {
  return !isTestFile(file, program) || isTestFile(declaration.getSourceFile(), program);
}

/** The values of type `number` that stand where the enum is expected. */
function numbersGiven(declaration: ts.EnumDeclaration, program: ts.Program): ts.Expression[] {
  const checker = program.getTypeChecker();
  return candidatesForEnum(declaration, program).filter((value) => {
    const expected = checker.getTypeAtLocation(value).flags & ts.TypeFlags.Number && checker.getContextualType(value);
    return expected && holdsEnum(expected, declaration) && !canBe(expected, ts.TypeFlags.Number);
  });
}

/** Casts the numbers that tests give for members, and those of other code if they are few and it has not computed them. */
export function castNumbers(
  declaration: ts.EnumDeclaration,
  program: ts.Program,
  cache: SearchCache,
): { edits: Edit[]; leavesNumbers: boolean } {
  const given = numbersGiven(declaration, program);
  const checker = program.getTypeChecker();
  const symbol = referencedSymbol(declaration.name, checker);
  const inCode = given.filter((value) => hasSay(value.getSourceFile(), declaration, program));
  const leavesNumbers =
    inCode.length > MOST_CASTS ||
    inCode.some((value) => hasAsOperand(unwrap(value), declaration, checker)) ||
    (inCode.length > 0 && holdsFlags(declaration, program, cache));
  const edits = given.flatMap((value) => {
    if (isJavaScript(value.getSourceFile()) || (leavesNumbers && inCode.includes(value))) return [];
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
  return { edits, leavesNumbers };
}

function holdsEnum(type: ts.Type, declaration: ts.EnumDeclaration): boolean {
  return unionConstituents(type).some((part) => {
    const source = part.flags & ts.TypeFlags.EnumLike ? part.getSymbol()?.valueDeclaration : undefined;
    return source === declaration || source?.parent === declaration;
  });
}
