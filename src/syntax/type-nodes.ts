import ts from "typescript";
import { skipTypeParentheses } from "./declarations.js";

export function unionMembers(node: ts.TypeNode): readonly ts.TypeNode[] {
  const type = skipTypeParentheses(node);
  return ts.isUnionTypeNode(type) ? type.types : [node];
}

export function isAbsentType(node: ts.TypeNode): boolean {
  return (
    node.kind === ts.SyntaxKind.UndefinedKeyword ||
    (ts.isLiteralTypeNode(node) && node.literal.kind === ts.SyntaxKind.NullKeyword)
  );
}

/** Those of `null` and `undefined` that the type spells out. */
export function absentValuesOf(node: ts.TypeNode): string[] {
  return unionMembers(node).flatMap((member) => (isAbsentType(member) ? [member.getText()] : []));
}

/** Whether more than one member is neither a literal nor a keyword. */
export function hasSeveralObjects({ types }: ts.UnionTypeNode): boolean {
  return types.filter((member) => !ts.isLiteralTypeNode(member) && !ts.isToken(member)).length > 1;
}

/** The union in `Base & (A | B)`. */
export function intersectedUnion(node: ts.Node): ts.UnionTypeNode | undefined {
  return ts.isIntersectionTypeNode(node) ? node.types.map(skipTypeParentheses).find(ts.isUnionTypeNode) : undefined;
}

/** The type that the node is all or part of, through parentheses and intersections. */
export function wholeType(node: ts.Node): ts.Node {
  return ts.isParenthesizedTypeNode(node.parent) || ts.isIntersectionTypeNode(node.parent)
    ? wholeType(node.parent)
    : node;
}

/** The declaration or expression that the type is written in. */
export function holderOf(node: ts.Node): ts.Node | undefined {
  return ts.findAncestor(node.parent, (ancestor) => !ts.isTypeNode(ancestor));
}
