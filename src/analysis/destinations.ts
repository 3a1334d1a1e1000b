import ts from "typescript";
import {
  callbackParameter,
  enclosingFunction,
  isInType,
  isNamedElement,
  returningFunction,
  type FunctionWithBody,
} from "../syntax/declarations.js";
import {
  accessedKey,
  asComparison,
  boundKey,
  isAccess,
  isCondition,
  isNullish,
  isSpread,
  isWrapper,
  isWritten,
  literalAround,
  sameReference,
  withParentheses,
  type Access,
} from "../syntax/expressions.js";
import { findAll } from "../syntax/walk.js";
import { isEmbeddedScript } from "../workspace/files.js";
import { isInExportedDeclaration, referencesInFile } from "../workspace/references/uses.js";

/* The one walker of where a value goes. What a destination means for a value is its caller's question. */

/** An expression, or the name or pattern that a declaration binds a value to. */
export type Carrier = ts.Expression | ts.BindingPattern;

/** A step after which `next` has the same value, or with `await` what it resolves to. */
export type Passage = { readonly value: ts.Expression } & (
  | { readonly kind: "wrapper" | "await" | "choice"; readonly next: ts.Expression }
  | { readonly kind: "variable"; readonly next: ts.BindingName; readonly declaration: ts.VariableDeclaration }
);

/** `value.key`, or an element of a pattern. The key is missing where it is computed. */
export interface MemberRead {
  readonly kind: "member";
  readonly value: Carrier;
  readonly key: string | undefined;
  readonly read: Access | ts.BindingElement;
  readonly part: Carrier;
  /** Where the member is called as a method. */
  readonly call?: ts.CallExpression;
}

export type Destination =
  | Passage
  | MemberRead
  /** `item` is the variable of a loop over the value, or the parameter of a callback for each of its items. */
  | { readonly kind: "item" | "rest"; readonly value: Carrier; readonly part: Carrier }
  | ({ readonly value: ts.Expression } & (
      | { readonly kind: "key"; readonly lookup: Access }
      | { readonly kind: "assignment"; readonly assignment: ts.BinaryExpression }
      | { readonly kind: "argument"; readonly call: ts.CallExpression | ts.NewExpression; readonly index: number }
      | { readonly kind: "callee"; readonly call: ts.CallExpression }
      | { readonly kind: "result"; readonly owner: FunctionWithBody }
      | { readonly kind: "literal" | "spread"; readonly literal: ts.Expression }
      | { readonly kind: "test"; readonly of: "truth" | "presence" | "type" }
      /** `value === other`, and `other in value`. */
      | { readonly kind: "comparison" | "keyTest"; readonly other: ts.Expression }
      | { readonly kind: "interpolation" | "discarded" | "overwritten" | "inType" | "unknown" }
    ));

/** Where the value ends up, in source order. A passage that `goesThrough` declines is a destination itself. */
export function destinationsOf(
  start: Carrier,
  checker: ts.TypeChecker,
  goesThrough: (passage: Passage) => boolean = () => true,
): Destination[] {
  const followed = new Set<Carrier>();
  const follow = (carrier: Carrier): Destination[] => {
    if (followed.has(carrier)) return [];
    followed.add(carrier);
    return stepsFrom(carrier, checker).flatMap((step) =>
      "next" in step && goesThrough(step) ? follow(step.next) : [step],
    );
  };
  return follow(start);
}

/** Whether a template can read the variable. All that a component's script declares at its top is in scope there. */
export function isInTemplateScope(name: ts.Identifier): boolean {
  return isEmbeddedScript(name.getSourceFile()) && ts.findAncestor(name, isLocalScope) === undefined;
}

/** Whether the variable has uses that its own file's code does not show. */
export function isReadElsewhere(name: ts.Identifier): boolean {
  return isInTemplateScope(name) || (!enclosingFunction(name) && isInExportedDeclaration(name));
}

function isLocalScope(node: ts.Node): boolean {
  return ts.isBlock(node) || ts.isFunctionLike(node);
}

/** The reads of an assignment's target that come after it: of a variable in its file, and of a field in its function. */
export function readsAfter(assignment: ts.BinaryExpression, checker: ts.TypeChecker): ts.Expression[] {
  const { left, end } = assignment;
  const reads: ts.Expression[] = ts.isIdentifier(left)
    ? referencesInFile(left, checker)
    : findAll(enclosingFunction(left) ?? left.getSourceFile(), isAccess).filter((read) => sameReference(read, left));
  return reads.filter(({ pos }) => pos >= end);
}

function stepsFrom(carrier: Carrier, checker: ts.TypeChecker): Destination[] {
  if (ts.isObjectBindingPattern(carrier) || ts.isArrayBindingPattern(carrier)) return stepsFromPattern(carrier);
  const { parent } = carrier;
  const isBinding = ts.isVariableDeclaration(parent) || ts.isParameter(parent) || ts.isBindingElement(parent);
  if (!isBinding || parent.name !== carrier || !ts.isIdentifier(carrier)) return stepsFromExpression(carrier);
  const uses = referencesInFile(carrier, checker).flatMap((value): Destination[] =>
    isInType(value) ? [{ kind: "inType", value }] : stepsFromExpression(value),
  );
  return isReadElsewhere(carrier) ? [...uses, { kind: "unknown", value: carrier }] : uses;
}

function stepsFromPattern(value: ts.BindingPattern): Destination[] {
  return value.elements.flatMap((read, index): Destination[] => {
    if (!isNamedElement(read)) return [];
    if (read.dotDotDotToken) return [{ kind: "rest", value, part: read.name }];
    const key = ts.isArrayBindingPattern(value) ? String(index) : boundKey(read);
    return [{ kind: "member", value, key, read, part: read.name }];
  });
}

function stepsFromExpression(expression: ts.Expression): Destination[] {
  const value = withParentheses(expression);
  const { parent } = value;
  if (isWrapper(parent)) return [{ kind: "wrapper", value, next: parent }];
  if (isCondition(value)) return [{ kind: "test", value, of: "truth" }];
  const steps = isAccess(parent) && parent.expression === value ? memberSteps(value, parent) : [destinationAt(value)];
  // `?.`, `??` and `||` test the value before they use it.
  const operator = ts.isBinaryExpression(parent) && parent.left === value ? parent.operatorToken.getText() : "";
  const isOptional = ts.isOptionalChain(parent) && parent.expression === value && hasQuestionDot(parent);
  if (isOptional || operator.startsWith("??")) return [{ kind: "test", value, of: "presence" }, ...steps];
  return operator.startsWith("||") ? [{ kind: "test", value, of: "truth" }, ...steps] : steps;
}

function hasQuestionDot(chain: ts.OptionalChain): boolean {
  return !ts.isNonNullExpression(chain) && chain.questionDotToken !== undefined;
}

const VISITS_ITEMS = /^(map|flatMap|forEach|filter|find(Last)?(Index)?|some|every|sort|toSorted)$/;

function memberSteps(value: ts.Expression, read: Access): Destination[] {
  const key = accessedKey(read);
  const call = ts.isCallExpression(read.parent) && read.parent.expression === read ? read.parent : undefined;
  const member: Destination = { kind: "member", value, key, read, part: read, call };
  const item = call && VISITS_ITEMS.test(key ?? "") ? callbackParameter(call) : undefined;
  return item ? [member, { kind: "item", value, part: item.name }] : [member];
}

function destinationAt(value: ts.Expression): Destination {
  const { parent } = value;
  if (isWritten(value)) return { kind: "overwritten", value };
  if (ts.isBinaryExpression(parent)) return destinationInOperation(value, parent);
  if (ts.isAwaitExpression(parent)) return { kind: "await", value, next: parent };
  if (ts.isConditionalExpression(parent)) return { kind: "choice", value, next: parent };
  if (ts.isVariableDeclaration(parent)) return { kind: "variable", value, next: parent.name, declaration: parent };
  if (isAccess(parent)) return { kind: "key", value, lookup: parent };
  if (ts.isTypeOfExpression(parent)) return { kind: "test", value, of: "type" };
  if (ts.isTemplateSpan(parent)) return { kind: "interpolation", value };
  if (ts.isExpressionStatement(parent) || ts.isVoidExpression(parent)) return { kind: "discarded", value };
  if (ts.isCallExpression(parent) && parent.expression === value) return { kind: "callee", value, call: parent };
  if (ts.isCallOrNewExpression(parent) && parent.arguments?.includes(value))
    return { kind: "argument", value, call: parent, index: parent.arguments.indexOf(value) };
  const [item] =
    ts.isForOfStatement(parent) && ts.isVariableDeclarationList(parent.initializer)
      ? parent.initializer.declarations
      : [];
  if (item) return { kind: "item", value, part: item.name };
  const literal = literalAround(value);
  if (literal) return { kind: isSpread(parent) ? "spread" : "literal", value, literal };
  const owner = returningFunction(value);
  return owner ? { kind: "result", value, owner } : { kind: "unknown", value };
}

function destinationInOperation(value: ts.Expression, operation: ts.BinaryExpression): Destination {
  const operator = operation.operatorToken.getText();
  const other = operation.left === value ? operation.right : operation.left;
  if (asComparison(operation))
    return isNullish(other) ? { kind: "test", value, of: "presence" } : { kind: "comparison", value, other };
  if (/^(\?\?|\|\||&&)$/.test(operator)) return { kind: "choice", value, next: operation };
  if (/^(\?\?|\|\||&&)?=$/.test(operator)) return { kind: "assignment", value, assignment: operation };
  return operator === "in" && operation.right === value
    ? { kind: "keyTest", value, other }
    : { kind: "unknown", value };
}
