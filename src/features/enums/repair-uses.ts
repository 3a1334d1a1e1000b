import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { closureOf } from "../../collections.js";
import { commentsIn } from "../../edits/comments.js";
import { insertAfter, insertBefore, type Edit } from "../../edits/edit.js";
import { boundNames, hasModifier, isConstant, isInType } from "../../syntax/declarations.js";
import {
  accessedKey,
  calleeName,
  isAccess,
  isWritten,
  outermostChoice,
  withParentheses,
  type Access,
} from "../../syntax/expressions.js";
import { isAnyOrUnknown, someTypePart } from "../../syntax/types/questions.js";
import { isExported, referencesInFile, usesOf, type Extent } from "../../workspace/references/uses.js";
import type { EnumUse } from "./classify-uses.js";

/** `E.A` as a type becomes `typeof E.A`. */
export function repairMemberType(node: ts.Node): Edit[] {
  const { parent } = node;
  const bindsTighter = ts.isArrayTypeNode(parent) || (ts.isIndexedAccessTypeNode(parent) && parent.objectType === node);
  return bindsTighter ? [insertBefore(node, "(typeof "), insertAfter(node, ")")] : [insertBefore(node, "typeof ")];
}

/** `E.A as const` is allowed for an enum's member only, and a const object's member is that narrow already. */
export function dropConstAssertion(member: Access): Edit[] {
  const value = withParentheses(member);
  const { parent } = value;
  if (!ts.isAssertionExpression(parent) || !ts.isConstTypeReference(parent.type)) return [];
  const file = member.getSourceFile();
  const span = ts.isAsExpression(parent)
    ? { start: value.end, end: parent.end }
    : { start: parent.getStart(), end: value.getStart() };
  return commentsIn(file, span).length > 0 ? [] : [{ file, ...span, text: "" }];
}

/** A place where the compiler may infer the whole enum from one member. It infers only that member from a const object. */
export interface Widening {
  readonly node: ts.Expression;
  /** An annotation, type argument or cast that keeps the whole type. Missing where none is known. */
  readonly edits: readonly Edit[] | undefined;
  /** True for variables that are assigned again, properties and parameters. The others may compile without it. */
  readonly isNeeded: boolean;
}

/** The member, and the uses of the constants that hold it and so widen as it does. */
export function carriersOf({ kind, node }: EnumUse, program: ts.Program, extent: Extent): ts.Expression[] {
  if (!ts.isExpression(node) || (kind !== "member" && kind !== "destructuring")) return [];
  const carriers = closureOf([node], (carrier) => {
    const { parent } = outermostChoice(carrier);
    return (isConstant(parent) && !parent.type ? boundNames(parent.name) : [])
      .flatMap((name) => usesOf(name, program, extent))
      .flatMap((use) =>
        use.kind === "reference" && ts.isExpression(use.node) && !isInType(use.node) ? [use.node] : [],
      );
  });
  return [...carriers];
}

/** False where the syntax shows that nothing is inferred from the member, as in a comparison or a `case`. */
export function mayWiden(node: ts.Expression): boolean {
  const value = outermostChoice(node);
  const { parent } = value;
  if (ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent) || ts.isParameter(parent))
    return !parent.type;
  return ts.isCallOrNewExpression(parent) || isPartOrResult(value);
}

/** What these hold is set again later. */
const HOLDS_STATE = /^(use(State|Ref)|ref|shallowRef|\$state|signal|writable|atom|BehaviorSubject)$/;

/** `name` spells the enum at the node. Without `looksClosely`, the places that take costly questions are passed over. */
export function wideningAt(
  node: ts.Expression,
  name: string,
  enumType: ts.Type,
  program: ts.Program,
  looksClosely: boolean,
): Widening | undefined {
  const checker = program.getTypeChecker();
  const optional = (edits: readonly Edit[] | undefined): Widening => ({ node, edits, isNeeded: false });
  const value = outermostChoice(node);
  const { parent } = value;
  if (ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent) || ts.isParameter(parent)) {
    if (parent.type || parent.initializer !== value) return undefined;
    // It keeps the member, and widens where it is used. The uses of a static field are not followed.
    if (isFixed(parent)) return hasModifier(parent, ts.SyntaxKind.StaticKeyword) ? optional(undefined) : undefined;
    if (checker.getTypeAtLocation(parent.name) !== enumType) return optional(widen(node, name));
    return { node, edits: [insertAfter(parent.name, `: ${name}`)], isNeeded: mayChange(parent, program) };
  }
  if (ts.isCallOrNewExpression(parent) && parent.expression !== value) {
    if (!looksClosely || parent.typeArguments || !infersFrom(parent, value, checker)) return undefined;
    // A call that gives its argument back, as Svelte's `$state` does, widens only in the variable.
    const result = ts.isVariableDeclaration(parent.parent) && !parent.parent.type ? parent.parent.name : parent;
    if (![parent, result].some((own) => mentions(checker.getTypeAtLocation(own), enumType, checker))) return undefined;
    const takesOne = checker.getResolvedSignature(parent)?.declaration?.typeParameters?.length === 1;
    const isOptionalCall = ts.isCallExpression(parent) && parent.questionDotToken !== undefined;
    const edits = takesOne && !isOptionalCall ? [insertAfter(parent.expression, `<${name}>`)] : widen(node, name);
    return { node, edits, isNeeded: HOLDS_STATE.test(calleeName(parent) ?? "") };
  }
  if (!isPartOrResult(value) || (!looksClosely && !isAccess(parent.parent))) return undefined;
  if (!isInferredFrom(value, checker)) return optional(undefined);
  if (!ts.isArrayLiteralExpression(parent)) return optional(widen(node, name));
  // One widened element widens its array, and `[E.A, E.B].includes(value)` can't do without.
  if (parent.elements[0] !== value && parent.elements.every(isAccess)) return undefined;
  const list = parent.parent;
  if (isAccess(list) && /^(includes|indexOf)$/.test(accessedKey(list) ?? "")) {
    const hasOnlyMembers = checker.getTypeAtLocation(parent).getNumberIndexType() === enumType;
    return { node, edits: hasOnlyMembers ? widen(parent, `${name}[]`) : widen(node, name), isNeeded: true };
  }
  const isList = (ts.isVariableDeclaration(list) || ts.isPropertyDeclaration(list)) && ts.isIdentifier(list.name);
  const isOfEnum = isList && checker.getTypeAtLocation(list.name).getNumberIndexType() === enumType;
  return optional(isOfEnum ? [insertAfter(list.name, `: ${name}[]`)] : widen(node, name));
}

function isFixed(holder: ts.Node): boolean {
  return isConstant(holder) || (ts.isPropertyDeclaration(holder) && hasModifier(holder, ts.SyntaxKind.ReadonlyKeyword));
}

function mayChange(
  holder: ts.VariableDeclaration | ts.PropertyDeclaration | ts.ParameterDeclaration,
  program: ts.Program,
): boolean {
  const { name } = holder;
  if (!ts.isVariableDeclaration(holder) || !ts.isIdentifier(name)) return true;
  return isExported(name) || referencesInFile(name, program.getTypeChecker()).some(isWritten);
}

function infersFrom(
  call: ts.CallExpression | ts.NewExpression,
  argument: ts.Expression,
  checker: ts.TypeChecker,
): boolean {
  const takesAnything = ({ declaration }: ts.Signature): boolean => {
    const parameter = declaration?.parameters[call.arguments?.indexOf(argument) ?? 0];
    const parts = parameter ? unionConstituents(checker.getTypeAtLocation(parameter)) : [];
    return parts.some((part) => part.isTypeParameter() && !part.getConstraint());
  };
  // Choosing among overloads is costly, and most callees have none that could infer.
  const callee = checker.getNonNullableType(checker.getTypeAtLocation(call.expression));
  if (ts.isCallExpression(call) && !callee.getCallSignatures().some(takesAnything)) return false;
  const signature = checker.getResolvedSignature(call);
  return signature !== undefined && takesAnything(signature);
}

function mentions(type: ts.Type, wanted: ts.Type | undefined, checker: ts.TypeChecker): boolean {
  return someTypePart(
    type,
    checker,
    (part) => part === wanted,
    (object) => (object.objectFlags & ts.ObjectFlags.Anonymous) !== 0,
  );
}

/** A property, an element or a result. Under `as const` none of them widens. */
function isPartOrResult(value: ts.Expression): boolean {
  const { parent } = value;
  const isPart =
    ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent) || ts.isArrayLiteralExpression(parent);
  if (!isPart && !ts.isReturnStatement(parent) && !ts.isArrowFunction(parent)) return false;
  return !ts.findAncestor(value, (node) => (ts.isStatement(node) ? "quit" : ts.isAssertionExpression(node)));
}

/** Whether the type there comes from the value, because no declared type is expected. */
function isInferredFrom(value: ts.Expression, checker: ts.TypeChecker): boolean {
  const { parent } = value;
  const expected = checker.getContextualType(value);
  if (!expected || (isAnyOrUnknown(expected) && ts.isArrayLiteralExpression(parent))) return true;
  // In a generic call the expected type is the inferred one, whose property is declared by this very literal.
  const call = parent.parent;
  if (!ts.isPropertyAssignment(parent) && !ts.isShorthandPropertyAssignment(parent))
    return ts.isArrayLiteralExpression(parent) && ts.isNewExpression(call) && !call.typeArguments;
  return (
    checker
      .getContextualType(parent.parent)
      ?.getProperties()
      .some(({ declarations }) => declarations?.includes(parent)) ?? false
  );
}

function widen(node: ts.Expression, name: string): Edit[] {
  if (ts.isShorthandPropertyAssignment(node.parent)) return [insertAfter(node, `: ${node.getText()} as ${name}`)];
  const needsParentheses = ts.isBinaryExpression(node.parent) || isAccess(node.parent);
  return needsParentheses
    ? [insertBefore(node, "("), insertAfter(node, ` as ${name})`)]
    : [insertAfter(node, ` as ${name}`)];
}
