import ts from "typescript";
import { closureOf, memoize } from "../collections.js";
import { hasModifier } from "../syntax/declarations.js";
import { isAccess, keyText } from "../syntax/expressions.js";
import type { Name } from "../syntax/name-index.js";
import { isAnyOrUnknown } from "../types/questions.js";
import { referencedSymbol } from "../types/symbols.js";
import { namesMeaning } from "./name-search.js";

type Member = ts.ClassElement | ts.ParameterDeclaration;

/** Nothing else is assignable to a class with a private member, so its members are met only by name. */
export const isNominal = memoize((owner: ts.ClassDeclaration): boolean => owner.members.some(hidesState));

export function isPrivate(member: Member): boolean {
  return (
    hasModifier(member, ts.SyntaxKind.PrivateKeyword) ||
    (member.name !== undefined && ts.isPrivateIdentifier(member.name))
  );
}

function hidesState(member: Member): boolean {
  if (ts.isConstructorDeclaration(member)) return member.parameters.some(hidesState);
  if (hasModifier(member, ts.SyntaxKind.StaticKeyword)) return false;
  return isPrivate(member) || hasModifier(member, ts.SyntaxKind.ProtectedKeyword);
}

/** A member is compared with that of a base or an interface when its class is checked. */
export function isOverride(member: ts.ClassElement, owner: ts.ClassDeclaration, checker: ts.TypeChecker): boolean {
  const bases = owner.heritageClauses?.flatMap(({ types }) => [...types]) ?? [];
  if (ts.isConstructorDeclaration(member) || hasModifier(member, ts.SyntaxKind.StaticKeyword)) return bases.length > 0;
  return bases.some((base) => {
    const type = checker.getTypeAtLocation(base);
    return type.getProperty(keyText(member.name) ?? "") ?? type.getStringIndexType();
  });
}

/** Whether a place that spells the member's name can be about it: it reads that very member, or has a shape that the class fits. */
export function mayMeetMember(name: Name, member: ts.ClassElement, program: ts.Program): boolean {
  const { parent } = name;
  const checker = program.getTypeChecker();
  if (ts.isPropertyAccessExpression(parent)) {
    const declarations = checker.getSymbolAtLocation(name)?.declarations;
    return declarations
      ? declarations.some((node) => node === member || node.parent === member)
      : !isAnyOrUnknown(checker.getTypeAtLocation(parent.expression));
  }
  const isKey = ts.isClassElement(parent) || ts.isTypeElement(parent) || ts.isObjectLiteralElementLike(parent);
  if (!isKey || parent.name !== name) return !ts.isEnumMember(parent) || parent.name !== name;
  const holder = parent.parent;
  if (hidesState(member) && !ts.isConstructorDeclaration(member) && !ts.isClassLike(holder)) return false;
  const keys = ts.isClassDeclaration(member.parent) ? keyFinder(program)(member.parent) : undefined;
  return !keys || requiredKeys(holder).every((key) => keys.has(key));
}

const requiredKeys = memoize((holder: ts.Node): readonly string[] => {
  const members: readonly (ts.ClassElement | ts.TypeElement | ts.ObjectLiteralElementLike)[] =
    ts.isObjectLiteralExpression(holder)
      ? holder.properties
      : ts.isClassLike(holder) || ts.isInterfaceDeclaration(holder) || ts.isTypeLiteralNode(holder)
        ? holder.members
        : [];
  return members
    .filter((member) => !("questionToken" in member && member.questionToken))
    .filter((member) => !hasModifier(member, ts.SyntaxKind.StaticKeyword))
    .flatMap(({ name }) => (name && !ts.isPrivateIdentifier(name) ? (keyText(name) ?? []) : []));
});

/** The keys of the class and of all its heirs, static ones too. Nothing where one of those has no name to follow. */
const keyFinder = memoize((program: ts.Program) =>
  memoize((owner: ts.ClassDeclaration): ReadonlySet<string> | undefined => {
    const checker = program.getTypeChecker();
    const heirsOf = ({
      name,
    }: ts.ClassLikeDeclaration | ts.InterfaceDeclaration): (
      typeof owner | ts.ClassExpression | ts.InterfaceDeclaration
    )[] =>
      (name ? namesMeaning(referencedSymbol(name, checker), name.text, program) : []).flatMap((use) => {
        const clause = (isAccess(use.parent) ? use.parent : use).parent.parent;
        return ts.isHeritageClause(clause) ? [clause.parent] : [];
      });
    const family = [...closureOf([owner], heirsOf)];
    const symbols = family.map(({ name }) => name && referencedSymbol(name, checker));
    if (!symbols.every((symbol) => symbol !== undefined)) return undefined;
    const types = symbols.flatMap((symbol) => [
      checker.getDeclaredTypeOfSymbol(symbol),
      checker.getTypeOfSymbol(symbol),
    ]);
    return new Set(types.flatMap((type) => type.getProperties().map(({ name }) => name)));
  }),
);

/** Whether a type takes the class apart, and so has its members without spelling their names. */
export function isTakenApart({ parent: reference }: Name): boolean {
  if (!ts.isTypeReferenceNode(reference)) return false;
  const { parent } = reference;
  if (ts.isIndexedAccessTypeNode(parent)) return !ts.isLiteralTypeNode(parent.indexType);
  const generic = ts.isTypeReferenceNode(parent)
    ? parent.typeName
    : ts.isExpressionWithTypeArguments(parent)
      ? parent.expression
      : undefined;
  return /^(Partial|Required|Readonly|Omit)$/.test(generic?.getText() ?? "");
}
