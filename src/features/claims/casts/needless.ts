import ts from "typescript";
import {
  enclosingFunction,
  hasModifier,
  isFunctionWithBody,
  isInType,
  returningFunction,
  type FunctionWithBody,
} from "../../../syntax/declarations.js";
import {
  accessedKey,
  asComparison,
  isAccess,
  isCondition,
  isFallback,
  isObjectOrArrayLiteral,
  isWritten,
  keyText,
  literalAround,
  skipParentheses,
  withParentheses,
  type Access,
} from "../../../syntax/expressions.js";
import { mayFit } from "../../../syntax/types/fit.js";
import { canBe, isAnyOrUnknown, isUnresolved, NULLISH } from "../../../syntax/types/questions.js";
import { holdsAny } from "../../../syntax/types/untyped.js";
import { referencesInFile } from "../../../workspace/references/uses.js";
import { isOutsideData, type Cast } from "./cast.js";

/** What the code around a cast makes of the operand's own type. */
export interface Outlook {
  /** Some place takes any value, so only the cast says what this one should be. */
  readonly isUnchecked: boolean;
  /** The new type may show in an inferred one: outside any function, or by narrowing what a function returns. */
  readonly mayShow: boolean;
}

export function isNeedless(cast: Cast, checker: ts.TypeChecker): boolean {
  return outlookWithout(cast, checker) !== undefined;
}

/**
 * Follows the value to the places that take it. Nothing where one of them needs the cast, where `any` would spread, or where
 * the type of a declaration outside the function would change. This only picks what is worth a trial.
 */
export function outlookWithout(cast: Cast, checker: ts.TypeChecker): Outlook | undefined {
  const { node, operand, source, target, form } = cast;
  if (form === "hidden" || cast.isPromised || isUnresolved(source) || isWritten(node)) return undefined;
  // Outside data needs its check, even where the code would compile without one.
  if (form !== "toAny" && (holdsAny(source, checker) || isOutsideData(cast, checker))) return undefined;
  const places = new Places(checker, operand);
  if (!places.take(node, source, target)) return undefined;
  const owner = enclosingFunction(node);
  return { isUnchecked: places.isUnchecked, mayShow: !owner || (places.narrows && owner.type === undefined) };
}

const MOST_PLACES = 40;

class Places {
  isUnchecked = false;
  narrows = false;
  private count = 0;

  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly operand: ts.Expression,
  ) {}

  /** Whether the expression's place takes it with another type. Where that is not known, the place must have a type of its own. */
  take(
    expression: ts.Expression,
    type: ts.Type | undefined,
    old = this.checker.getTypeAtLocation(expression),
  ): boolean {
    if (type === old) return true;
    if (++this.count > MOST_PLACES || (type && isAnyOrUnknown(type) && !isAnyOrUnknown(old))) return false;
    const node = withParentheses(expression);
    const { parent } = node;
    if (
      ts.isExpressionStatement(parent) ||
      ts.isTemplateSpan(parent) ||
      ts.isVoidExpression(parent) ||
      ts.isThrowStatement(parent)
    )
      return true;
    if (isCondition(node) || ts.isTypeOfExpression(parent)) return (this.narrows = true);
    if (ts.isAwaitExpression(parent)) return this.take(parent, type && this.checker.getAwaitedType(type));
    if (ts.isNonNullExpression(parent)) return this.take(parent, type && this.checker.getNonNullableType(type));
    if (isAccess(parent)) return parent.expression === node && type !== undefined && this.takeMember(parent, type);
    if (ts.isCallExpression(parent) && parent.expression === node)
      return type !== undefined && this.takeCall(parent, type);
    if (ts.isVariableDeclaration(parent) && !parent.type) return type !== undefined && this.takeVariable(parent, type);
    const comparison = asComparison(parent);
    if (comparison) {
      const other = this.checker.getTypeAtLocation(comparison.left === node ? comparison.right : comparison.left);
      this.narrows = true;
      return !type || this.checker.isTypeAssignableTo(other, type) || this.checker.isTypeAssignableTo(type, other);
    }
    if (ts.isConditionalExpression(parent)) return this.fitsContext(node, type) && this.take(parent, undefined);
    if (ts.isBinaryExpression(parent) && isFallback(parent))
      return this.fitsContext(parent, type && this.checker.getNonNullableType(type)) && this.take(parent, undefined);
    return !ts.isAssertionExpression(parent) && this.fitsContext(node, type) && this.hasOwnType(node);
  }

  private fitsContext(node: ts.Expression, type: ts.Type | undefined): boolean {
    const expected = this.checker.getContextualType(node);
    if (!expected || isUnresolved(expected)) return false;
    this.isUnchecked ||= isAnyOrUnknown(expected);
    if (!type) return true;
    const isLiteral = isObjectOrArrayLiteral(this.operand) && type === this.checker.getTypeAtLocation(this.operand);
    return isLiteral ? mayFit(this.operand, expected, this.checker) : this.checker.isTypeAssignableTo(type, expected);
  }

  /** Whether the place's type is declared, and not inferred from this value. */
  private hasOwnType(node: ts.Expression): boolean {
    const { parent } = node;
    const literal = literalAround(node);
    if (literal) return !ts.isSpreadAssignment(parent) && !ts.isSpreadElement(parent) && this.take(literal, undefined);
    if (ts.isCallOrNewExpression(parent)) return this.takeArgument(parent, node);
    const owner = returningFunction(node);
    if (owner) return owner.type !== undefined || (isCallback(owner) && this.take(owner, undefined));
    if (ts.isBinaryExpression(parent) || ts.isVariableDeclaration(parent)) {
      this.narrows ||= this.checker.getContextualType(node)?.isUnion() === true;
      return ts.isVariableDeclaration(parent) || ts.isExpressionStatement(parent.parent);
    }
    return (
      ts.isJsxExpression(parent) ||
      ((ts.isPropertyDeclaration(parent) || ts.isParameter(parent)) && parent.type !== undefined)
    );
  }

  private takeArgument(call: ts.CallExpression | ts.NewExpression, argument: ts.Expression): boolean {
    const callee = this.checker.getNonNullableType(this.checker.getTypeAtLocation(call.expression));
    const [signature, ...others] = ts.isNewExpression(call)
      ? callee.getConstructSignatures()
      : callee.getCallSignatures();
    if (others.length === 0 && (!signature?.typeParameters?.length || call.typeArguments)) return true;
    // Two casts can agree on a type argument that neither operand would give.
    const hasRival = call.arguments?.some(
      (other) => other !== argument && ts.isAssertionExpression(skipParentheses(other)),
    );
    return !hasRival && this.take(call, undefined);
  }

  private takeMember(access: Access, owner: ts.Type): boolean {
    const { checker } = this;
    const mayBeAbsent = canBe(owner, NULLISH);
    const member = mayBeAbsent && !ts.isOptionalChain(access) ? undefined : this.memberOf(owner, accessedKey(access));
    if (!member) return false;
    const { parent } = withParentheses(access);
    // `pipe` and `bind` have one type on every owner, and still take their result's from it.
    if (member.getCallSignatures().some((signature) => signature.thisParameter))
      return ts.isCallExpression(parent) && this.take(parent, undefined);
    if (!isWritten(access))
      return this.take(access, mayBeAbsent ? checker.getNullableType(member, ts.TypeFlags.Undefined) : member);
    return (
      ts.isBinaryExpression(parent) && ts.isExpressionStatement(parent.parent) && mayFit(parent.right, member, checker)
    );
  }

  private memberOf(owner: ts.Type, key: string | undefined): ts.Type | undefined {
    const present = this.checker.getApparentType(this.checker.getNonNullableType(owner));
    const property = key === undefined ? undefined : present.getProperty(key);
    const isHidden = property?.declarations?.some(
      (node) => ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier,
    );
    if (property) return isHidden ? undefined : this.checker.getTypeOfSymbol(property);
    return present.getStringIndexType() ?? (key === undefined ? present.getNumberIndexType() : undefined);
  }

  private takeCall(call: ts.CallExpression, callee: ts.Type): boolean {
    const [signature, ...others] = this.checker.getNonNullableType(callee).getCallSignatures();
    if (!signature) return false;
    const isPlain = others.length === 0 && !signature.typeParameters?.length && !ts.isOptionalChain(call);
    // A callback's parameters get other types too.
    this.narrows ||= call.arguments.some(isFunctionWithBody);
    return this.take(call, isPlain ? signature.getReturnType() : undefined);
  }

  private takeVariable({ name, parent }: ts.VariableDeclaration, type: ts.Type): boolean {
    const isLocal = enclosingFunction(name) !== undefined || !hasModifier(parent.parent, ts.SyntaxKind.ExportKeyword);
    return (
      (parent.flags & ts.NodeFlags.Const) !== 0 &&
      isLocal &&
      !isObjectOrArrayLiteral(this.operand) &&
      this.takeName(name, type)
    );
  }

  private takeName(name: ts.BindingName, type: ts.Type): boolean {
    if (ts.isIdentifier(name)) {
      if (isAnyOrUnknown(type) && !isAnyOrUnknown(this.checker.getTypeAtLocation(name))) return false;
      const uses = referencesInFile(name, this.checker);
      return uses.every((use) => !isInType(use) && !ts.isExportSpecifier(use.parent) && this.take(use, type));
    }
    return (
      ts.isObjectBindingPattern(name) &&
      !canBe(type, NULLISH) &&
      name.elements.every((element) => {
        const key =
          (element.dotDotDotToken ?? element.initializer) ? undefined : keyText(element.propertyName ?? element.name);
        const member = key === undefined ? undefined : this.memberOf(type, key);
        return member !== undefined && this.takeName(element.name, member);
      })
    );
  }
}

function isCallback(node: FunctionWithBody): node is FunctionWithBody & ts.Expression {
  return ts.isArrowFunction(node) || ts.isFunctionExpression(node);
}
