import ts from "typescript";
import { isFlagsEnum } from "../../analysis/flags.js";
import { closureOf } from "../../collections.js";
import { insertAfter, replace, type Edit } from "../../edits/edit.js";
import { wordsOf } from "../../edits/names.js";
import {
  asComparison,
  isAccess,
  isCondition,
  isNegation,
  sameReference,
  unwrap,
  withWrappers,
} from "../../syntax/expressions.js";
import { isStatementList } from "../../syntax/declarations.js";
import { findInEach } from "../../syntax/types/compiler-failure.js";
import { canBe, isAlways, isOptional, NULLISH } from "../../syntax/types/questions.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { enumOfMember, finiteUnits } from "../../syntax/types/units.js";
import { findAll } from "../../syntax/walk.js";

/** A test for truth that takes the member `0` of a value for no value at all. */
export interface LostZero {
  readonly value: ts.Expression;
  /** As `Belt.White`. */
  readonly member: string;
  readonly edits: readonly Edit[] | undefined;
}

const MEANS_NOTHING =
  /^(none|no|not|off|disabled|unknown|unspecified|unset|undefined|null|nothing|empty|invalid|false)$/;

export function findLostZeros(file: ts.SourceFile, program: ts.Program): LostZero[] {
  const checker = program.getTypeChecker();
  const isTested = (node: ts.Node): node is ts.Expression =>
    (ts.isIdentifier(node) || isAccess(node) || ts.isCallExpression(node)) &&
    (fallbackOf(node) !== undefined || decisionOf(node) !== undefined);
  return findInEach(findAll(file, isTested), (value) => {
    const type = checker.getTypeAtLocation(value);
    const zero = isAlways(type, ts.TypeFlags.NumberLike | NULLISH) ? zeroOf(type, value, program) : undefined;
    if (!zero || wordsOf(zero.name).some((word) => MEANS_NOTHING.test(word))) return [];
    // A class knows what it puts into its own field, and mostly that is never this member.
    if (ts.isPropertyAccessExpression(value) && value.expression.kind === ts.SyntaxKind.ThisKeyword) return [];
    if (!mayBeMissing(value, type, checker) || allowsForZero(value, zero.name)) return [];
    return [{ value, member: `${zero.owner}.${zero.name}`, edits: presenceTest(value, type, checker) }];
  });
}

/** The `a || b` whose `a` the value is. */
function fallbackOf(value: ts.Expression): ts.BinaryExpression | undefined {
  const node = withWrappers(value);
  const { parent } = node;
  return ts.isBinaryExpression(parent) && parent.left === node && /^\|\|=?$/.test(parent.operatorToken.getText())
    ? parent
    : undefined;
}

/** The member of an enum, or of the const object that has its type's name, unless the members are flags. */
function zeroOf(type: ts.Type, place: ts.Node, program: ts.Program): { owner: string; name: string } | undefined {
  const checker = program.getTypeChecker();
  const present = checker.getNonNullableType(type);
  const units = finiteUnits(present, checker) ?? [];
  const zero = units.length > 1 ? units.find(({ key }) => key === "0") : undefined;
  const declaration = zero?.member && enumOfMember(zero.member);
  if (zero?.member && declaration)
    return isFlagsEnum(declaration, program) ? undefined : { owner: declaration.name.text, name: zero.member.name };
  const declared = ts.isExpression(place) ? referencedSymbol(place, checker)?.valueDeclaration : undefined;
  const names = zero && declared ? findAll(declared, ts.isTypeReferenceNode, ts.isExpression) : [];
  const aliases = [present.aliasSymbol, ...names.map(({ typeName }) => referencedSymbol(typeName, checker))];
  const object = zero && aliases.find((alias) => alias?.valueDeclaration);
  const members = object ? checker.getTypeOfSymbol(object).getProperties() : [];
  const member = members.find((own) => checker.typeToString(checker.getTypeOfSymbol(own)) === "0");
  const areFlags = units.length > 3 && units.every(({ key }) => (Number(key) & (Number(key) - 1)) === 0);
  return object && member && !areFlags ? { owner: object.name, name: member.name } : undefined;
}

/** By its type, or by its declaration where the compiler does not track absence, or as it is looked up in a table. */
function mayBeMissing(value: ts.Expression, type: ts.Type, checker: ts.TypeChecker): boolean {
  if (canBe(type, NULLISH) || ts.isOptionalChain(value)) return true;
  if (ts.isElementAccessExpression(value) && !ts.isLiteralExpression(value.argumentExpression)) return true;
  const symbol = referencedSymbol(value, checker);
  const declaration = symbol?.valueDeclaration;
  if (!symbol || !declaration || canBe(checker.getTypeOfSymbol(symbol), NULLISH)) return false;
  if (ts.isVariableDeclaration(declaration) && declaration.initializer)
    return ts.isElementAccessExpression(unwrap(declaration.initializer));
  return isOptional(symbol) || (ts.isParameter(declaration) && declaration.questionToken !== undefined);
}

function isLogical(node: ts.Node): boolean {
  return (
    isNegation(node) ||
    ts.isParenthesizedExpression(node) ||
    (ts.isBinaryExpression(node) && /^(&&|\|\|)$/.test(node.operatorToken.getText()))
  );
}

/** The whole condition that the value is a part of. In `status && classOf(status)` nothing is decided, and `0` mostly needs nothing. */
function decisionOf(value: ts.Expression): ts.Node | undefined {
  const whole = isCondition(value)
    ? ts.findAncestor(withWrappers(value), (node) => !isLogical(node.parent))
    : undefined;
  return whole && ts.isExpression(whole) && (isCondition(whole) || isNegation(whole)) ? whole : undefined;
}

/** The code falls back on that very member, or the same condition also compares the value, so that `0` is no accident. */
function allowsForZero(value: ts.Expression, member: string): boolean {
  const whole = decisionOf(value);
  const { parent } = whole ?? value;
  const isZero = (node: ts.Node): boolean =>
    new RegExp(`(^|[.= ])(${member.replace(/\W/g, "\\$&")}|0)[;\\s}]*$`).test(node.getText());
  const next =
    ts.isIfStatement(parent) && isStatementList(parent.parent)
      ? parent.parent.statements.find(({ pos }) => pos === parent.end)
      : undefined;
  const outcomes = ts.isIfStatement(parent)
    ? [parent.thenStatement, parent.elseStatement ?? next]
    : ts.isConditionalExpression(parent)
      ? [parent.whenTrue, parent.whenFalse]
      : [fallbackOf(value)?.right];
  const compares = ({ left, right, operatorToken }: ts.BinaryExpression): boolean =>
    /^([!=]==?|[<>]=?)$/.test(operatorToken.getText()) && [left, right].some((side) => sameReference(side, value));
  return (
    outcomes.some((node) => node && isZero(node)) ||
    findAll(whole ?? value, ts.isBinaryExpression, ts.isFunctionLike).some(compares)
  );
}

function presenceTest(value: ts.Expression, type: ts.Type, checker: ts.TypeChecker): Edit[] | undefined {
  const node = withWrappers(value);
  const { parent } = node;
  const fallback = isCondition(value) ? undefined : fallbackOf(value);
  if (fallback) {
    const chain = [
      ...closureOf([fallback], (own) =>
        ts.isBinaryExpression(own.parent) && fallbackOf(own) === own.parent ? [own.parent] : [],
      ),
    ];
    // `??` does not mix with the other logical operators, and each of its operands but the last must be a member too.
    const isPlain = chain.every(
      (own) =>
        !(ts.isBinaryExpression(own.right) && isLogical(own.right)) &&
        (own === chain.at(-1) ||
          checker.getNonNullableType(checker.getTypeAtLocation(own.right)) === checker.getNonNullableType(type)),
    );
    return isPlain
      ? chain.map(({ operatorToken }) => replace(operatorToken, operatorToken.getText().replace("||", "??")))
      : undefined;
  }
  const isExact = canBe(type, ts.TypeFlags.Undefined) !== canBe(type, ts.TypeFlags.Null);
  const absent = isExact ? `= ${canBe(type, ts.TypeFlags.Null) ? "null" : "undefined"}` : " null";
  if (!isNegation(parent)) return [insertAfter(node, ` !=${absent}`)];
  const whole = isNegation(parent.parent) ? parent.parent : parent;
  const test = `${node.getText()} ${whole === parent ? "==" : "!="}${absent}`;
  return [replace(whole, asComparison(whole.parent) ? `(${test})` : test)];
}
