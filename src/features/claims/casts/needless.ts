import ts from "typescript";
import { destinationsOf, type Carrier, type Destination, type MemberRead } from "../../../analysis/destinations.js";
import { certaintyOf } from "../../../analysis/outside/certainty.js";
import type { Claim } from "../../../analysis/outside/claim.js";
import { loadersIn } from "../../../analysis/read-by-tools.js";
import { enclosingFunction, isConstant, isFunctionWithBody } from "../../../syntax/declarations.js";
import { isObjectOrArrayLiteral, isWritten, skipParentheses, withParentheses } from "../../../syntax/expressions.js";
import { mayFit } from "../../../syntax/types/fit.js";
import { canBe, isAnyOrUnknown, isUnresolved, NULLISH } from "../../../syntax/types/questions.js";
import { holdsAny } from "../../../syntax/types/untyped.js";
import { contains } from "../../../syntax/walk.js";
import { isEmbeddedScript } from "../../../workspace/files.js";

/** What the code around a cast makes of the operand's own type. */
export interface CastRemoval {
  /** Some place takes any value, so only the cast says what this one should be. */
  readonly isUnchecked: boolean;
  /** The new type may show in an inferred one: outside any function, or by narrowing what a function returns. */
  readonly mayShow: boolean;
}

/**
 * Follows the value to the places that take it. Nothing where one of them needs the cast, where `any` would spread, or where
 * the type of a declaration outside the function would change. This only picks what is worth a trial.
 */
export function removalOf(cast: Claim, checker: ts.TypeChecker): CastRemoval | undefined {
  const { node, operand, source, target, form } = cast;
  if (form === "hidden" || cast.isPromised || isUnresolved(source)) return undefined;
  // Outside data needs its check, even where the code would compile without one.
  if (form !== "toAny" && (holdsAny(source, checker) || certaintyOf(cast, checker) === "surely")) return undefined;
  if (loadersIn(node.getSourceFile()).some((loader) => contains(loader, node))) return undefined;
  const uses = new UsesWithoutCast(checker, operand);
  if (!uses.accept(node, source, target)) return undefined;
  const owner = enclosingFunction(node);
  const narrowsInferred = uses.narrows && owner?.type === undefined;
  // A template may rely on the narrowing, and not every template can be compiled.
  if (narrowsInferred && isEmbeddedScript(node.getSourceFile())) return undefined;
  return { isUnchecked: uses.isUnchecked, mayShow: !owner || narrowsInferred };
}

const MOST_PLACES = 40;

class UsesWithoutCast {
  isUnchecked = false;
  narrows = false;
  private count = 0;

  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly operand: ts.Expression,
  ) {}

  /** Whether all destinations take the value with another type. Where that is not known, each must have a type of its own. */
  accept(carrier: Carrier, type: ts.Type | undefined, old = this.checker.getTypeAtLocation(carrier)): boolean {
    if (type === old) return true;
    if (type && isAnyOrUnknown(type) && !isAnyOrUnknown(old)) return false;
    // A use of a variable may have been narrowed to the new type already.
    const hasType = ({ value }: Destination): boolean =>
      ts.isIdentifier(value) && value !== carrier && this.checker.getTypeAtLocation(value) === type;
    return destinationsOf(carrier, this.checker, () => false).every(
      (to) => hasType(to) || (++this.count <= MOST_PLACES && this.acceptAt(to, type)),
    );
  }

  private acceptAt(to: Destination, type: ts.Type | undefined): boolean {
    const { checker } = this;
    switch (to.kind) {
      case "discarded":
      case "interpolation":
        return true;
      case "test":
        return (this.narrows = true);
      case "comparison": {
        const other = checker.getTypeAtLocation(to.other);
        this.narrows = true;
        return !type || checker.isTypeAssignableTo(other, type) || checker.isTypeAssignableTo(type, other);
      }
      case "await":
        return this.accept(to.next, type && checker.getAwaitedType(type));
      case "wrapper":
        return ts.isNonNullExpression(to.next) && this.accept(to.next, type && checker.getNonNullableType(type));
      case "choice": {
        const fits = ts.isBinaryExpression(to.next)
          ? this.fitsContext(to.next, type && checker.getNonNullableType(type))
          : this.fitsContext(to.value, type);
        return fits && this.accept(to.next, undefined);
      }
      case "member":
        return type !== undefined && this.acceptMember(to, type);
      case "callee":
        return type !== undefined && this.acceptCall(to.call, type);
      case "variable":
        if (to.declaration.type) return this.acceptStored(to.value, type);
        return (
          type !== undefined &&
          isConstant(to.declaration) &&
          !isObjectOrArrayLiteral(this.operand) &&
          this.accept(to.next, type)
        );
      case "assignment":
        return ts.isExpressionStatement(to.assignment.parent) && this.acceptStored(to.value, type);
      case "literal":
        return this.fitsContext(to.value, type) && this.accept(to.literal, undefined);
      case "argument":
        return this.fitsContext(to.value, type) && this.acceptArgument(to.call, to.value);
      case "result":
        return (
          this.fitsContext(to.value, type) &&
          (to.owner.type !== undefined || (ts.isExpression(to.owner) && this.accept(to.owner, undefined)))
        );
      case "unknown":
        return ts.isThrowStatement(to.value.parent) || (hasDeclaredType(to.value) && this.fitsContext(to.value, type));
      case "item":
        // The call that takes a callback is a destination too.
        return !ts.isForOfStatement(to.value.parent);
      case "inType":
      case "key":
      case "keyTest":
      case "overwritten":
      case "rest":
      case "spread":
        return false;
      default:
        return to satisfies never;
    }
  }

  /** A variable with a union type is narrowed by what it is given. */
  private acceptStored(value: ts.Expression, type: ts.Type | undefined): boolean {
    this.narrows ||= this.checker.getContextualType(value)?.isUnion() === true;
    return this.fitsContext(value, type);
  }

  private fitsContext(node: ts.Expression, type: ts.Type | undefined): boolean {
    const expected = this.checker.getContextualType(node);
    if (!expected || isUnresolved(expected)) return false;
    this.isUnchecked ||= isAnyOrUnknown(expected);
    if (!type) return true;
    const isLiteral = isObjectOrArrayLiteral(this.operand) && type === this.checker.getTypeAtLocation(this.operand);
    return isLiteral ? mayFit(this.operand, expected, this.checker) : this.checker.isTypeAssignableTo(type, expected);
  }

  private acceptArgument(call: ts.CallExpression | ts.NewExpression, argument: ts.Expression): boolean {
    const callee = this.checker.getNonNullableType(this.checker.getTypeAtLocation(call.expression));
    const [signature, ...others] = ts.isNewExpression(call)
      ? callee.getConstructSignatures()
      : callee.getCallSignatures();
    if (others.length === 0 && (!signature?.typeParameters?.length || call.typeArguments)) return true;
    // Two casts can agree on a type argument that neither operand would give.
    const hasRival = call.arguments?.some(
      (other) => other !== argument && ts.isAssertionExpression(skipParentheses(other)),
    );
    return !hasRival && this.accept(call, undefined);
  }

  private acceptMember({ key, read, part }: MemberRead, owner: ts.Type): boolean {
    const { checker } = this;
    const mayBeAbsent = canBe(owner, NULLISH);
    const member = mayBeAbsent && !ts.isOptionalChain(read) ? undefined : this.memberOf(owner, key);
    if (!member) return false;
    if (ts.isBindingElement(read)) return key !== undefined && !read.initializer && this.accept(part, member);
    const { parent } = withParentheses(read);
    // `pipe` and `bind` have one type on every owner, and still take their result's from it.
    if (member.getCallSignatures().some((signature) => signature.thisParameter))
      return ts.isCallExpression(parent) && this.accept(parent, undefined);
    if (!isWritten(read))
      return this.accept(read, mayBeAbsent ? checker.getNullableType(member, ts.TypeFlags.Undefined) : member);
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

  private acceptCall(call: ts.CallExpression, callee: ts.Type): boolean {
    const [signature, ...others] = this.checker.getNonNullableType(callee).getCallSignatures();
    if (!signature) return false;
    const isPlain = others.length === 0 && !signature.typeParameters?.length && !ts.isOptionalChain(call);
    // A callback's parameters get other types too.
    this.narrows ||= call.arguments.some(isFunctionWithBody);
    return this.accept(call, isPlain ? signature.getReturnType() : undefined);
  }
}

function hasDeclaredType({ parent }: ts.Expression): boolean {
  return (
    ts.isJsxExpression(parent) ||
    ((ts.isPropertyDeclaration(parent) || ts.isParameter(parent)) && parent.type !== undefined)
  );
}
