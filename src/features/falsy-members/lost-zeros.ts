import ts from "typescript";
import { isFlagsEnum } from "../../analysis/flags.js";
import { insertAfter, insertBefore, replace, type Edit } from "../../edits/edit.js";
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
  readonly edits: readonly Edit[];
}

const MEANS_NOTHING =
  /^(none|no|not|off|disabled|unknown|unspecified|unset|undefined|null|nothing|empty|invalid|false)$/;

export function findLostZeros(file: ts.SourceFile, program: ts.Program): LostZero[] {
  const checker = program.getTypeChecker();
  const isTested = (node: ts.Node): node is ts.Expression =>
    (ts.isIdentifier(node) || isAccess(node) || ts.isCallExpression(node)) &&
    (isCondition(node) || fallbackOf(node) !== undefined);
  return findInEach(findAll(file, isTested), (value) => {
    const type = checker.getTypeAtLocation(value);
    const zero = isAlways(type, ts.TypeFlags.NumberLike | NULLISH) ? zeroOf(type, value, program) : undefined;
    if (!zero || wordsOf(zero.name).some((word) => MEANS_NOTHING.test(word))) return [];
    if (!mayBeMissing(value, type, checker) || allowsForZero(value, checker)) return [];
    return [{ value, member: `${zero.owner}.${zero.name}`, edits: presenceTest(value, type) }];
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

/** The fallback is that very member, or the same condition also compares the value, so that `0` is no accident. */
function allowsForZero(value: ts.Expression, checker: ts.TypeChecker): boolean {
  const { parent } = withWrappers(value);
  const other = fallbackOf(value)?.right ?? (ts.isConditionalExpression(parent) ? parent.whenFalse : undefined);
  if (other && finiteUnits(checker.getTypeAtLocation(other), checker)?.every(({ key }) => key === "0")) return true;
  const isLogical = (node: ts.Node): boolean =>
    isNegation(node) ||
    ts.isParenthesizedExpression(node) ||
    (ts.isBinaryExpression(node) && /^(&&|\|\|)$/.test(node.operatorToken.getText()));
  const whole = ts.findAncestor(withWrappers(value), (node) => !isLogical(node.parent)) ?? value;
  return findAll(whole, ts.isBinaryExpression, ts.isFunctionLike).some((node) => {
    const comparison = asComparison(node);
    return comparison !== undefined && [comparison.left, comparison.right].some((side) => sameReference(side, value));
  });
}

function presenceTest(value: ts.Expression, type: ts.Type): Edit[] {
  const node = withWrappers(value);
  const { parent } = node;
  const fallback = isCondition(value) ? undefined : fallbackOf(value);
  if (fallback) {
    const operator = replace(fallback.operatorToken, fallback.operatorToken.getText().replace("||", "??"));
    // `??` does not mix with the other logical operators.
    const mixed = [fallback.right, fallback.parent].flatMap((own) =>
      ts.isBinaryExpression(own) && /^(&&|\|\|)$/.test(own.operatorToken.getText())
        ? own === fallback.right
          ? own
          : fallback
        : [],
    );
    return [operator, ...mixed.flatMap((own) => [insertBefore(own, "("), insertAfter(own, ")")])];
  }
  const isExact = canBe(type, ts.TypeFlags.Undefined) !== canBe(type, ts.TypeFlags.Null);
  const absent = isExact ? `= ${canBe(type, ts.TypeFlags.Null) ? "null" : "undefined"}` : " null";
  if (!isNegation(parent)) return [insertAfter(node, ` !=${absent}`)];
  const whole = isNegation(parent.parent) ? parent.parent : parent;
  const test = `${node.getText()} ${whole === parent ? "==" : "!="}${absent}`;
  return [replace(whole, asComparison(whole.parent) ? `(${test})` : test)];
}
