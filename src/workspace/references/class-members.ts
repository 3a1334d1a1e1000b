import ts from "typescript";
import { hasModifier } from "../../syntax/declarations.js";
import { isAccess, keyText } from "../../syntax/expressions.js";
import type { Name } from "../../syntax/name-index.js";

export type ClassMember = ts.ClassElement | ts.ParameterDeclaration;

export function isPrivate(member: ClassMember): boolean {
  return (
    hasModifier(member, ts.SyntaxKind.PrivateKeyword) ||
    (member.name !== undefined && ts.isPrivateIdentifier(member.name))
  );
}

export function isNonPublic(member: ClassMember): boolean {
  return isPrivate(member) || hasModifier(member, ts.SyntaxKind.ProtectedKeyword);
}

/** A member is compared with that of a base or an interface when its class is checked. */
export function isOverride(member: ClassMember, owner: ts.ClassDeclaration, checker: ts.TypeChecker): boolean {
  const bases = owner.heritageClauses?.flatMap(({ types }) => [...types]) ?? [];
  if (hasModifier(member, ts.SyntaxKind.StaticKeyword)) return bases.length > 0;
  return bases.some((base) => checker.getTypeAtLocation(base).getProperty(keyText(member.name) ?? ""));
}

/** The class in which the name declares a member that may override another. */
export function heirAt(name: Name): ts.Node | undefined {
  const { parent } = name;
  const owner = ts.isParameterPropertyDeclaration(parent, parent.parent) ? parent.parent.parent : parent.parent;
  return ts.isClassLike(owner) && owner.heritageClauses ? owner : undefined;
}

/** Whether the name picks a member from a value or a type. */
export function picksMember(name: Name): boolean {
  const { parent } = name;
  if (isAccess(parent)) return parent.expression !== name;
  if (ts.isQualifiedName(parent)) return parent.right === name;
  if (ts.isBindingElement(parent)) return (parent.propertyName ?? parent.name) === name;
  if (ts.isLiteralTypeNode(parent)) return ts.isIndexedAccessTypeNode(parent.parent);
  // `({ member } = this)`
  const { parent: assignment } = parent.parent;
  return (
    ts.isObjectLiteralElementLike(parent) && ts.isBinaryExpression(assignment) && assignment.left === parent.parent
  );
}

/** False where the checker knows the name to read some other member. */
export function mayRead(name: Name, member: ClassMember, checker: ts.TypeChecker): boolean {
  const symbol = ts.isPropertyAccessExpression(name.parent) ? checker.getSymbolAtLocation(name) : undefined;
  return symbol?.declarations?.includes(member) ?? true;
}
