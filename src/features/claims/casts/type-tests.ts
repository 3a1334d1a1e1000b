import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import type { Claim } from "../../../analysis/outside/claim.js";
import { once } from "../../../collections.js";
import { testsIn, type Precondition } from "../../../syntax/control-flow.js";
import { isFunctionWithBody } from "../../../syntax/declarations.js";
import {
  asComparison,
  calleeName,
  calleePath,
  isAccess,
  isNullish,
  referencePath,
  unwrap,
} from "../../../syntax/expressions.js";
import { areAllowed, possibleValues } from "../../../syntax/types/membership.js";
import { canBe, isAnyOrUnknown, isOptional, OBJECTS } from "../../../syntax/types/questions.js";
import { leavesUntyped, presentParts } from "../../../syntax/types/untyped.js";
import { findAll } from "../../../syntax/walk.js";
import { hasOnlyUnknowns } from "./exemptions.js";

/* What tests in the code show about a value, where the compiler does not draw the conclusion itself. */

type Test = Extract<Precondition, { kind: "test" }>;

interface Value {
  readonly path: readonly string[];
  readonly claimed: ts.Type;
  /** What the compiler knows of it already. */
  readonly known?: ts.Type | undefined;
}

const DEEPEST_FIELD = 3;

/** Whether the tests cover the whole type. `isCurrent` tells those that the value has not changed since. */
export function testsShow(
  tests: readonly Test[],
  isCurrent: (test: ts.Node) => boolean,
  { operand, target }: Claim,
  checker: ts.TypeChecker,
): boolean {
  const path = referencePath(operand) ?? [];
  const current = tests.filter(
    ({ expression }) => expression.getText().includes(path.at(-1) ?? "") && isCurrent(expression),
  );
  const value = { path, claimed: target, known: checker.getTypeAtLocation(operand) };
  return current.length > 0 && new TestReader(checker).show(current, value, 0);
}

class TestReader {
  constructor(private readonly checker: ts.TypeChecker) {}

  show(tests: readonly Test[], value: Value, depth: number): boolean {
    const { checker } = this;
    const { claimed, known, path } = value;
    if (isAnyOrUnknown(claimed) || (depth > 0 && known && this.isEnough(known, claimed))) return true;
    if (tests.some((test) => this.showsAlone(test, value, tests, depth))) return true;
    if (depth === DEEPEST_FIELD) return false;
    return presentParts(claimed).some((part) => {
      if (checker.isArrayType(part)) return this.showList(tests, path, part, depth);
      const isTested = tests.some(({ expression }) => readsPartOf(expression, path));
      const isData =
        part.flags & OBJECTS &&
        !checker.isTupleType(part) &&
        checker.getIndexInfosOfType(part).every(({ type }) => isAnyOrUnknown(type));
      const owner = known && checker.getNonNullableType(known);
      return (
        isTested &&
        isData &&
        part.getProperties().length > 0 &&
        part.getProperties().every((property) => {
          const own = owner?.getProperty(property.name);
          const field = {
            path: [...path, property.name],
            claimed: checker.getTypeOfSymbol(property),
            known: own && checker.getTypeOfSymbol(own),
          };
          return (
            (isOptional(property) && own === undefined && owner !== undefined && isClosed(owner)) ||
            this.show(tests, field, depth + 1)
          );
        })
      );
    });
  }

  private isEnough(known: ts.Type, claimed: ts.Type): boolean {
    return !leavesUntyped(known, claimed, this.checker) && this.checker.isTypeAssignableTo(known, claimed);
  }

  /** `Array.isArray(list) && list.every((item) => …)`, or a guard clause on `some`. */
  private showList(tests: readonly Test[], path: readonly string[], list: ts.Type, depth: number): boolean {
    const claimed = list.getNumberIndexType();
    return tests.some(({ expression: call, holds }) => {
      if (!claimed || !ts.isCallExpression(call) || !call.arguments[0]) return false;
      const [callback] = call.arguments;
      if (calleePath(call) === "Array.isArray") return holds && isAt(callback, path) && isAnyOrUnknown(claimed);
      if (
        !isAccess(call.expression) ||
        !isAt(call.expression.expression, path) ||
        calleeName(call) !== (holds ? "every" : "some")
      )
        return false;
      if (!isFunctionWithBody(callback) || ts.isBlock(callback.body)) return holds && this.guards(callback, claimed);
      const inner = testsIn(callback.body, holds).filter((test) => test.kind === "test");
      return this.show(inner, { path: [callback.parameters[0]?.name.getText() ?? ""], claimed }, depth + 1);
    });
  }

  private showsAlone({ expression, holds }: Test, value: Value, all: readonly Test[], depth: number): boolean {
    const { checker } = this;
    const { path, claimed, known } = value;
    const isValue = (node: ts.Expression | undefined): boolean => node !== undefined && isAt(node, path);
    const operator = ts.isBinaryExpression(expression) ? expression.operatorToken.getText() : "";
    if (ts.isBinaryExpression(expression) && operator === (holds ? "||" : "&&")) {
      // Either side may be the one that decided, so each must do.
      const others = all.filter((test) => test.expression !== expression && !isChoice(test));
      return [expression.left, expression.right].every((side) =>
        this.show([...others, ...testsIn(side, holds).filter((test) => test.kind === "test")], value, depth),
      );
    }
    const isPresentEnough = once(
      () => known !== undefined && this.isEnough(checker.getNonNullableType(known), claimed),
    );
    if (isValue(expression)) return holds && isPresentEnough();
    if (ts.isBinaryExpression(expression) && operator === "instanceof")
      return holds && isValue(expression.left) && this.isInstance(expression.right, claimed);
    if (ts.isBinaryExpression(expression) && operator === "in" && !holds && ts.isStringLiteralLike(expression.left))
      return (
        isAt(expression.right, path.slice(0, -1)) &&
        expression.left.text === path.at(-1) &&
        canBe(claimed, ts.TypeFlags.Undefined)
      );
    const comparison = asComparison(expression);
    if (comparison) {
      const { left, right, equal } = comparison;
      if (isValue(left) && isNullish(right))
        return equal === holds
          ? checker.isTypeAssignableTo(checker.getTypeAtLocation(right), claimed)
          : this.rulesOutAbsence(right, operator, known) && isPresentEnough();
      if (equal === holds && ts.isTypeOfExpression(left) && ts.isStringLiteralLike(right))
        return isValue(left.expression) && this.allowsKind(right.text, claimed);
      if (equal === holds && ["nodeType", "nodeName"].some((key) => isAt(left, [...path, key])))
        return isNodeOfKind(right, claimed);
    }
    if (holds && ts.isCallExpression(expression) && isValue(expression.arguments[0])) {
      const isNumeric = /^Number\.is(Finite|(Safe)?Integer)$/.test(calleePath(expression) ?? "");
      if (isNumeric ? this.allowsKind("number", claimed) : this.guards(expression.expression, claimed)) return true;
    }
    return areAllowed(possibleValues(expression, holds, isValue, checker), claimed, checker);
  }

  private rulesOutAbsence(absent: ts.Expression, operator: string, known: ts.Type | undefined): boolean {
    const other = absent.kind === ts.SyntaxKind.NullKeyword ? ts.TypeFlags.Undefined : ts.TypeFlags.Null;
    return operator.length === 2 || (known !== undefined && !canBe(known, other));
  }

  /** Whether every value with this result of `typeof` has the type. */
  private allowsKind(kind: string, claimed: ts.Type): boolean {
    const { checker } = this;
    const parts = unionConstituents(claimed);
    if (kind === "object")
      return parts.some((part) => hasOnlyUnknowns(part, checker) || part.flags & ts.TypeFlags.NonPrimitive);
    if (kind === "boolean") return checker.isTypeAssignableTo(checker.getBooleanType(), claimed);
    // No test could tell more about a function.
    if (kind === "function") return parts.some((part) => part.getCallSignatures().length > 0);
    return parts.some((part) => !(part.flags & OBJECTS) && checker.typeToString(part) === kind);
  }

  private guards(callee: ts.Expression, claimed: ts.Type): boolean {
    const [signature] = this.checker.getTypeAtLocation(callee).getCallSignatures();
    const guarded = signature && this.checker.getTypePredicateOfSignature(signature)?.type;
    return guarded !== undefined && this.isEnough(guarded, claimed);
  }

  private isInstance(constructor: ts.Expression, claimed: ts.Type): boolean {
    const prototype = this.checker.getTypeAtLocation(constructor).getProperty("prototype");
    return prototype !== undefined && this.isEnough(this.checker.getTypeOfSymbol(prototype), claimed);
  }
}

function isChoice({ expression }: Test): boolean {
  return ts.isBinaryExpression(expression) && /^(&&|\|\|)$/.test(expression.operatorToken.getText());
}

function isAt(expression: ts.Expression, path: readonly string[]): boolean {
  const own = referencePath(expression);
  return own?.length === path.length && own.every((key, index) => key === path[index]);
}

function readsPartOf(test: ts.Expression, path: readonly string[]): boolean {
  return findAll(test, isAccess).some((access) => isAt(access.expression, path));
}

/** A declared type, unlike what `in` makes of an `unknown`, is taken to have no other fields. */
function isClosed(type: ts.Type): boolean {
  return (type.flags & ts.TypeFlags.Object) !== 0 && type.getProperties().length > 0 && !type.getStringIndexType();
}

/** By its `nodeType` or its `nodeName`. */
function isNodeOfKind(expected: ts.Expression, claimed: ts.Type): boolean {
  const text = unwrap(expected).getText();
  const kind = /^1$|ELEMENT_NODE$|^["']\w/.test(text)
    ? /^(HTML)?Element$/
    : /^3$|TEXT_NODE$/.test(text)
      ? /^Text$/
      : undefined;
  return kind?.test(claimed.getSymbol()?.name ?? "") === true;
}
