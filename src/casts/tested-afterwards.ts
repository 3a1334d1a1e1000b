import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { firstDefined } from "../collections.js";
import { referencesInFile } from "../project/uses.js";
import { enclosingFunction } from "../syntax/declarations.js";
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
  referencePath,
  sameReference,
  withWrappers,
} from "../syntax/expressions.js";
import { findAll } from "../syntax/walk.js";
import { canBe, isAnyOrUnknown, isArrayOrTuple, isOptional, NULLISH } from "../types/questions.js";
import { finiteUnits } from "../types/units.js";
import type { Cast } from "./find.js";

const DEEPEST_FIELD = 4;

/**
 * A place where the code allows for a value that the cast rules out. Such code works today on values
 * that a check would throw for.
 */
export function laterDoubt(cast: Cast, checker: ts.TypeChecker): ts.Node | undefined {
  const finder = new DoubtFinder(checker);
  const { parent } = withWrappers(cast.node);
  if (cast.isPromised) return ts.isAwaitExpression(parent) ? finder.inValue(parent, cast.target, 0) : undefined;
  // The same operand may be cast once to look at it and again to use it.
  const scope = enclosingFunction(cast.node) ?? cast.node.getSourceFile();
  const twins = referencePath(cast.operand)
    ? findAll(scope, ts.isAssertionExpression).filter(
        (other) =>
          other.pos >= cast.node.end &&
          sameReference(other.expression, cast.operand) &&
          checker.getTypeFromTypeNode(other.type) === cast.target,
      )
    : [];
  return firstDefined([cast.node, ...twins], (node) => finder.inValue(node, cast.target, 0));
}

class DoubtFinder {
  private readonly followed = new Set<ts.Node>();

  constructor(private readonly checker: ts.TypeChecker) {}

  inValue(expression: ts.Expression, claimed: ts.Type, depth: number): ts.Node | undefined {
    const node = withWrappers(expression);
    const { parent } = node;
    if (depth > DEEPEST_FIELD || isAnyOrUnknown(claimed) || this.followed.has(node)) return undefined;
    this.followed.add(node);
    if (this.doubts(node, claimed, depth)) return node;
    if (isAccess(parent))
      return parent.expression === node ? this.inMember(parent, claimed, depth) : this.inLookup(parent);
    if (ts.isVariableDeclaration(parent)) return this.inBinding(parent.name, claimed, depth);
    if (ts.isForOfStatement(parent) && ts.isVariableDeclarationList(parent.initializer)) {
      const [item, element] = [parent.initializer.declarations[0], claimed.getNumberIndexType()];
      return item && element && this.inBinding(item.name, element, depth + 1);
    }
    const isResult = ts.isConditionalExpression(parent) ? parent.condition !== node : ts.isAwaitExpression(parent);
    if (isResult && ts.isExpression(parent)) return this.inValue(parent, claimed, depth);
    if (!ts.isBinaryExpression(parent)) return undefined;
    if (parent.operatorToken.kind !== ts.SyntaxKind.EqualsToken || parent.right !== node) {
      const passesOn =
        isFallback(parent) ||
        (parent.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken && parent.right === node);
      return passesOn ? this.inValue(parent, claimed, depth) : undefined;
    }
    const scope = enclosingFunction(parent) ?? parent.getSourceFile();
    const isRead = (other: ts.Node): other is ts.Expression =>
      other.pos >= parent.end && (ts.isIdentifier(other) || isAccess(other)) && sameReference(other, parent.left);
    return firstDefined(findAll(scope, isRead), (read) => this.inValue(read, claimed, depth));
  }

  private doubts(node: ts.Expression, claimed: ts.Type, depth: number): boolean {
    const { parent } = node;
    const present = this.checker.getNonNullableType(claimed);
    const isBoolean = canBe(present, ts.TypeFlags.BooleanLike);
    const hasOneKind =
      (present.flags & ts.TypeFlags.Boolean) !== 0 ||
      new Set(
        unionConstituents(present).map((part) =>
          part.flags & ts.TypeFlags.Object ? part : this.checker.getBaseTypeOfLiteralType(part),
        ),
      ).size === 1;
    const comparison = asComparison(parent);
    if (!canBe(claimed, NULLISH)) {
      // Testing a field for truth is how a boolean is read.
      if (isCondition(node) && (!isBoolean || depth === 0)) return true;
      if (ts.isBinaryExpression(parent) && isFallback(parent) && parent.left === node) return true;
      if (
        ts.isOptionalChain(parent) &&
        parent.expression === node &&
        "questionDotToken" in parent &&
        parent.questionDotToken
      )
        return true;
      if (comparison && [comparison.left, comparison.right].some(isNullish)) return true;
      const isInstanceTest =
        ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword;
      if (hasOneKind && (ts.isTypeOfExpression(parent) || isInstanceTest)) return true;
    }
    if (
      ts.isBinaryExpression(parent) &&
      parent.operatorToken.kind === ts.SyntaxKind.InKeyword &&
      parent.right === node
    ) {
      return (
        ts.isStringLiteralLike(parent.left) &&
        hasOneKind &&
        ((present.getProperty(parent.left.text)?.flags ?? ts.SymbolFlags.Optional) & ts.SymbolFlags.Optional) === 0
      );
    }
    const values = finiteUnits(claimed, this.checker);
    if (values && comparison)
      return (
        values.length === 1 ||
        (depth === 0 && ts.isAssertionExpression(ts.isParenthesizedExpression(node) ? node.expression : node))
      );
    if (values && ts.isSwitchStatement(parent)) {
      const { clauses } = parent.caseBlock;
      return depth === 0 || (clauses.some(ts.isDefaultClause) && !parent.getText().includes("never"));
    }
    if (ts.isCallExpression(parent) && parent.expression !== node) {
      const name = calleeName(parent) ?? "";
      if (name === "assign") return parent.arguments[0] !== node && !present.getProperties().every(isOptional);
      const isTest = /^(is|has)[A-Z]/.test(name)
        ? (hasOneKind && depth === 0) || (name === "isArray" && hasOneKind)
        : /^(safeP|p)arse$/.test(name) && depth === 0 && !canBe(claimed, ts.TypeFlags.StringLike);
      return (
        isTest ||
        (depth === 0 && /^(validate|assert|check|verify|ensure)/.test(name)) ||
        (values !== undefined && /^(includes|has|indexOf)$/.test(name) && depth === 0)
      );
    }
    // `{ ...defaults, ...value }` expects the value to lack fields.
    return (
      ts.isSpreadAssignment(parent) &&
      parent.parent.properties[0] !== parent &&
      !present.getProperties().every(isOptional)
    );
  }

  private inMember(
    access: ts.PropertyAccessExpression | ts.ElementAccessExpression,
    claimed: ts.Type,
    depth: number,
  ): ts.Node | undefined {
    const owner = this.checker.getNonNullableType(claimed);
    if (!isArrayOrTuple(owner, this.checker)) {
      const field = this.fieldType(owner, accessedKey(access));
      // Code that fills in a required field expects it to be missing.
      const isFilledIn =
        field &&
        !canBe(field, NULLISH) &&
        ts.isBinaryExpression(access.parent) &&
        /^(\?\?|\|\|)=$/.test(access.parent.operatorToken.getText());
      return isFilledIn ? access : field && !isWritten(access) ? this.inValue(access, field, depth + 1) : undefined;
    }
    const [callback] = ts.isCallExpression(access.parent) ? access.parent.arguments : [];
    const item =
      callback && ts.isFunctionLike(callback) && accessedKey(access) !== "reduce" ? callback.parameters[0] : undefined;
    const element = owner.getNumberIndexType();
    return item && element && this.inBinding(item.name, element, depth + 1);
  }

  /** `table[key as Key] ?? fallback` expects other keys. */
  inLookup(access: ts.Expression): ts.Node | undefined {
    return this.inValue(access, this.checker.getNonNullableType(this.checker.getTypeAtLocation(access)), DEEPEST_FIELD);
  }

  private inBinding(name: ts.BindingName, claimed: ts.Type, depth: number): ts.Node | undefined {
    if (ts.isIdentifier(name))
      return firstDefined(referencesInFile(name, this.checker), (read) => this.inValue(read, claimed, depth));
    return firstDefined<ts.ArrayBindingElement, ts.Node>(name.elements, (element) => {
      if (!ts.isBindingElement(element) || element.dotDotDotToken) return undefined;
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

/** Whether the code allows for the lookup to find nothing. */
export function doubtsLookup(lookup: ts.ElementAccessExpression, checker: ts.TypeChecker): boolean {
  return new DoubtFinder(checker).inLookup(lookup) !== undefined;
}
