import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { firstDefined } from "../../../collections.js";
import { enclosingFunction, isNamedElement } from "../../../syntax/declarations.js";
import {
  accessedKey,
  asComparison,
  calleeName,
  isAccess,
  isCondition,
  isFallback,
  isNullish,
  isWritten,
  keyText,
  sameReference,
  unwrap,
  withWrappers,
} from "../../../syntax/expressions.js";
import { canBe, isAnyOrUnknown, isArrayOrTuple, isOptional, NULLISH } from "../../../syntax/types/questions.js";
import { isStrictFlagOn } from "../../../syntax/types/symbols.js";
import { finiteUnits } from "../../../syntax/types/units.js";
import { findAll } from "../../../syntax/walk.js";
import { referencesInFile } from "../../../workspace/references/uses.js";
import type { Claim } from "./cast.js";
import { isSchemaCall } from "./schemas.js";

const DEEPEST_FIELD = 4;

/** A place where the value, or a part of it, is tested for something that its type rules out. */
export function findLaterTest({ node, target, isPromised }: Claim, program: ts.Program): ts.Node | undefined {
  const { parent } = withWrappers(node);
  const value = !isPromised ? node : ts.isAwaitExpression(parent) ? parent : undefined;
  return (
    value &&
    new TestFinder(program.getTypeChecker(), isStrictFlagOn(program.getCompilerOptions(), "strictNullChecks")).inValue(
      value,
      target,
      0,
    )
  );
}

/** Follows a value through variables, fields and items. `depth` counts the steps from the whole value to a part. */
class TestFinder {
  private readonly followed = new Set<ts.Node>();
  /** Reads that can be absent for a reason of their own. */
  private readonly maybeAbsent = new Set<ts.Node>();

  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly isStrictAboutNull: boolean,
  ) {}

  inValue(expression: ts.Expression, claimed: ts.Type, depth: number): ts.Node | undefined {
    const node = withWrappers(expression);
    const { parent } = node;
    if (depth > DEEPEST_FIELD || isAnyOrUnknown(claimed) || this.followed.has(node)) return undefined;
    this.followed.add(node);
    if (this.isTested(node, claimed, depth)) return node;
    if (isAccess(parent) && parent.expression === node) return this.inMember(parent, claimed, depth);
    // `table[key as Key] ?? fallback` expects other keys.
    if (isAccess(parent)) return this.inValue(parent, this.checker.getTypeAtLocation(parent), DEEPEST_FIELD);
    if (ts.isVariableDeclaration(parent)) return this.inBinding(parent.name, claimed, depth);
    if (ts.isForOfStatement(parent) && ts.isVariableDeclarationList(parent.initializer))
      return this.inItem(parent.initializer.declarations[0], claimed, depth);
    if (ts.isConditionalExpression(parent) || ts.isAwaitExpression(parent)) return this.inValue(parent, claimed, depth);
    if (!ts.isBinaryExpression(parent)) return undefined;
    if (isFallback(parent)) return this.inValue(parent, claimed, depth);
    if (parent.operatorToken.kind !== ts.SyntaxKind.EqualsToken || parent.right !== node) return undefined;
    const isRead = (other: ts.Node): other is ts.Expression =>
      other.pos >= parent.end && (ts.isIdentifier(other) || isAccess(other)) && sameReference(other, parent.left);
    const reads = findAll(enclosingFunction(parent) ?? parent.getSourceFile(), isRead);
    // A value that is known to be there is not the one that a test of the variable is for.
    if (!canBe(this.checker.getTypeAtLocation(unwrap(node)), NULLISH | ts.TypeFlags.Any | ts.TypeFlags.Unknown))
      for (const read of reads) this.maybeAbsent.add(read);
    return firstDefined(reads, (read) => this.inValue(read, claimed, depth));
  }

  private isTested(node: ts.Expression, claimed: ts.Type, depth: number): boolean {
    const { parent } = node;
    const present = this.checker.getNonNullableType(claimed);
    const kinds = unionConstituents(claimed).map((part) => this.checker.getBaseTypeOfLiteralType(part));
    const hasOneKind = new Set(kinds).size === 1;
    // Without strictNullChecks a check lets `null` and `undefined` pass, though not a missing field.
    const mayBeAbsent =
      canBe(claimed, NULLISH) || this.maybeAbsent.has(unwrap(node)) || (depth === 0 && !this.isStrictAboutNull);
    if (!mayBeAbsent && allowsForAbsence(node, canBe(present, ts.TypeFlags.BooleanLike))) return true;
    if (ts.isTypeOfExpression(parent)) return hasOneKind;
    if (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InKeyword) {
      const property = ts.isStringLiteralLike(parent.left) ? present.getProperty(parent.left.text) : undefined;
      return hasOneKind && property !== undefined && !isOptional(property);
    }
    // `{ ...defaults, ...value }` expects the value to lack fields.
    const isMerged = ts.isSpreadAssignment(parent)
      ? parent.parent.properties[0] !== parent
      : ts.isCallExpression(parent) && calleeName(parent) === "assign" && parent.arguments[0] !== node;
    if (isMerged) return !present.getProperties().every(isOptional);
    const values = finiteUnits(claimed, this.checker);
    // A tag with one value is compared only by code that doubts it.
    if (values?.length === 1 && depth > 0 && asComparison(parent)) return true;
    if (ts.isSwitchStatement(parent)) {
      const hasSpareDefault = parent.caseBlock.clauses.length > (values?.length ?? Infinity);
      return depth === 0 && hasSpareDefault && !/never/i.test(parent.getText());
    }
    if (!ts.isCallExpression(parent) || parent.arguments[0] !== node) return false;
    if (calleeName(parent) === "isArray") return hasOneKind;
    if (depth > 0) return false;
    if (values && /^(includes|has|indexOf)$/.test(calleeName(parent) ?? "")) return true;
    const [signature] = this.checker.getTypeAtLocation(parent.expression).getCallSignatures();
    const guarded = signature && this.checker.getTypePredicateOfSignature(signature)?.type;
    return guarded ? this.checker.isTypeAssignableTo(claimed, guarded) : isSchemaCall(parent, this.checker);
  }

  private inMember(
    access: ts.PropertyAccessExpression | ts.ElementAccessExpression,
    claimed: ts.Type,
    depth: number,
  ): ts.Node | undefined {
    const owner = this.checker.getNonNullableType(claimed);
    if (!isArrayOrTuple(owner, this.checker)) {
      const field = this.fieldType(owner, accessedKey(access));
      // In `row?.count ?? 0` the fallback is for a missing row.
      if (ts.isOptionalChain(access) && canBe(this.checker.getTypeAtLocation(access), NULLISH))
        this.maybeAbsent.add(access);
      return field && this.inValue(access, field, depth + 1);
    }
    const [callback] =
      ts.isCallExpression(access.parent) && accessedKey(access) !== "reduce" ? access.parent.arguments : [];
    return callback && ts.isFunctionLike(callback) ? this.inItem(callback.parameters[0], owner, depth) : undefined;
  }

  private inItem(
    item: { readonly name: ts.BindingName } | undefined,
    list: ts.Type,
    depth: number,
  ): ts.Node | undefined {
    const element = list.getNumberIndexType();
    return item && element && this.inBinding(item.name, element, depth + 1);
  }

  private inBinding(name: ts.BindingName, claimed: ts.Type, depth: number): ts.Node | undefined {
    if (ts.isIdentifier(name)) {
      const reads = referencesInFile(name, this.checker).filter((read) => !isWritten(read));
      return firstDefined(reads, (read) => this.inValue(read, claimed, depth));
    }
    return firstDefined<ts.ArrayBindingElement, ts.Node>(name.elements, (element) => {
      if (!isNamedElement(element) || element.dotDotDotToken) return undefined;
      const key = ts.isArrayBindingPattern(name)
        ? String(name.elements.indexOf(element))
        : keyText(element.propertyName ?? element.name);
      const field = this.fieldType(this.checker.getNonNullableType(claimed), key);
      if (field && element.initializer && !canBe(field, NULLISH)) return element;
      return field && this.inBinding(element.name, field, depth + 1);
    });
  }

  private fieldType(owner: ts.Type, key: string | undefined): ts.Type | undefined {
    const property = key !== undefined && !canBe(owner, ts.TypeFlags.StringLike) ? owner.getProperty(key) : undefined;
    return property && this.checker.getTypeOfSymbol(property);
  }
}

/** Testing a boolean for truth is how it is read. */
function allowsForAbsence(node: ts.Expression, isBoolean: boolean): boolean {
  const { parent } = node;
  const comparison = asComparison(parent);
  if (comparison) return [comparison.left, comparison.right].some(isNullish);
  if (ts.isOptionalChain(parent))
    return parent.expression === node && "questionDotToken" in parent && parent.questionDotToken !== undefined;
  const operator = ts.isBinaryExpression(parent) && parent.left === node ? parent.operatorToken.getText() : "";
  return operator.startsWith("??") || (!isBoolean && (operator.startsWith("||") || isCondition(node)));
}
