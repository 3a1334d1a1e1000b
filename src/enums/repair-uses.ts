import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { uniqueBy } from "../collections.js";
import { editKey, insertAfter, insertBefore, type Edit } from "../edits/edit.js";
import { isExported, referencesInFile } from "../project/uses.js";
import { hasModifier, isConstant } from "../syntax/declarations.js";
import {
  accessedKey,
  isAccess,
  isWritten,
  outermostChoice,
  withParentheses,
  type Access,
} from "../syntax/expressions.js";
import { isAnyOrUnknown, someTypePart } from "../types/questions.js";
import { referencedSymbol } from "../types/symbols.js";

/** `E.A` as a type becomes `typeof E.A`. */
export function repairMemberType(node: ts.Node): Edit[] {
  const { parent } = node;
  const bindsTighter = ts.isArrayTypeNode(parent) || (ts.isIndexedAccessTypeNode(parent) && parent.objectType === node);
  return bindsTighter ? [insertBefore(node, "(typeof "), insertAfter(node, ")")] : [insertBefore(node, "typeof ")];
}

/** Where the compiler inferred the whole enum from one member. It infers only that member from a const object. */
export interface Widenings {
  /** Annotations for variables that are assigned again, and for properties and parameters. */
  readonly needed: readonly Edit[];
  /** Type arguments and widening casts for the other places, to use if the code does not compile without them. */
  readonly optional: readonly Edit[];
}

export function restoreWidening(
  members: readonly Access[],
  declaration: ts.EnumDeclaration,
  program: ts.Program,
  wantsOptional: boolean,
): Widenings {
  const checker = program.getTypeChecker();
  const symbol = referencedSymbol(declaration.name, checker);
  const enumType = symbol && checker.getDeclaredTypeOfSymbol(symbol);
  const needed: Edit[] = [];
  const optional: Edit[] = [];
  const sites = members.flatMap((member) => {
    const name = member.expression.getText();
    return carriersOf(member, checker).map((node) => ({ node, name }));
  });
  for (const { node, name } of declaration.members.length > 1 ? sites : []) {
    const value = outermostChoice(node);
    const { parent } = value;
    if (ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent) || ts.isParameter(parent)) {
      if (parent.type || parent.initializer !== value || isFixed(parent)) continue;
      const isEnum = checker.getTypeAtLocation(parent.name) === enumType;
      if (!isEnum) optional.push(...widen(node, name));
      else (mayChange(parent, program) ? needed : optional).push(insertAfter(parent.name, `: ${name}`));
    } else if (ts.isCallOrNewExpression(parent) && parent.expression !== value) {
      if (!wantsOptional || parent.typeArguments || !infersFrom(parent, value, checker)) continue;
      const takesOne = checker.getResolvedSignature(parent)?.declaration?.typeParameters?.length === 1;
      const isEnum = mentions(checker.getTypeAtLocation(parent), enumType, checker);
      if (isEnum)
        optional.push(
          ...(takesOne && !(ts.isCallExpression(parent) && parent.questionDotToken)
            ? [insertAfter(parent.expression, `<${name}>`)]
            : widen(node, name)),
        );
    } else if ((wantsOptional || isAccess(parent.parent)) && isInferredFrom(value, checker)) {
      const list = parent.parent;
      // One widened element widens its array, and `[E.A, E.B].includes(value)` can't do without.
      if (ts.isArrayLiteralExpression(parent) && parent.elements[0] !== value && parent.elements.every(isAccess))
        continue;
      if (
        ts.isArrayLiteralExpression(parent) &&
        isAccess(list) &&
        /^(includes|indexOf)$/.test(accessedKey(list) ?? "")
      ) {
        needed.push(...widen(node, name));
        continue;
      }
      const isList =
        ts.isArrayLiteralExpression(parent) && (ts.isVariableDeclaration(list) || ts.isPropertyDeclaration(list));
      const element = isList ? checker.getTypeAtLocation(list.name).getNumberIndexType() : undefined;
      optional.push(
        ...(isList && ts.isIdentifier(list.name) && element === enumType
          ? [insertAfter(list.name, `: ${name}[]`)]
          : widen(node, name)),
      );
    }
  }
  return { needed: uniqueBy(needed, editKey), optional: uniqueBy(optional, editKey) };
}

/** The member, and the constants in the file that hold it and so widen as it does. */
function carriersOf(member: Access, checker: ts.TypeChecker): ts.Expression[] {
  const { parent } = withParentheses(member);
  return isConstant(parent) && !parent.type && ts.isIdentifier(parent.name)
    ? referencesInFile(parent.name, checker)
    : [member];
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

/** A property, element or result whose type comes from the value, because no declared type is expected there. */
function isInferredFrom(value: ts.Expression, checker: ts.TypeChecker): boolean {
  const { parent } = value;
  const isPart = ts.isPropertyAssignment(parent) || ts.isArrayLiteralExpression(parent);
  if (!isPart && !ts.isReturnStatement(parent) && !ts.isArrowFunction(parent)) return false;
  if (ts.findAncestor(value, (node) => (ts.isStatement(node) ? "quit" : ts.isAssertionExpression(node)))) return false;
  const expected = checker.getContextualType(value);
  if (!expected || (isAnyOrUnknown(expected) && ts.isArrayLiteralExpression(parent))) return true;
  // In a generic call the expected type is the inferred one, whose property is declared by this very literal.
  const call = parent.parent;
  if (!ts.isPropertyAssignment(parent))
    return ts.isArrayLiteralExpression(parent) && ts.isNewExpression(call) && !call.typeArguments;
  return (
    checker
      .getContextualType(parent.parent)
      ?.getProperties()
      .some(({ declarations }) => declarations?.includes(parent)) ?? false
  );
}

function widen(node: ts.Expression, name: string): Edit[] {
  if (ts.isShorthandPropertyAssignment(node.parent)) return [];
  const needsParentheses = ts.isBinaryExpression(node.parent) || isAccess(node.parent);
  return needsParentheses
    ? [insertBefore(node, "("), insertAfter(node, ` as ${name})`)]
    : [insertAfter(node, ` as ${name}`)];
}
