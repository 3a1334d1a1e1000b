import ts from "typescript";
import { skipTypeParentheses } from "../syntax/declarations.js";
import { absentValuesOf, isAbsentType, unionMembers } from "../syntax/type-nodes.js";

/** `T[]` or `T | null`, around the `T` that a validator is for. */
export interface OuterType {
  /** The values that stand beside the inner type. None for a list. */
  readonly absent: readonly string[];
  readonly inner: ts.TypeNode;
}

/** Those that the type spells out, from the outside in. */
export function outerTypesOf(type: ts.TypeNode): OuterType[] {
  const outer = asOuterType(skipTypeParentheses(type));
  return outer ? [{ ...outer, inner: skipTypeParentheses(outer.inner) }, ...outerTypesOf(outer.inner)] : [];
}

function asOuterType(node: ts.TypeNode): OuterType | undefined {
  if (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword) return asOuterType(node.type);
  if (ts.isArrayTypeNode(node)) return { absent: [], inner: node.elementType };
  const [item] =
    ts.isTypeReferenceNode(node) && /^(Readonly)?Array$/.test(node.typeName.getText())
      ? (node.typeArguments ?? [])
      : [];
  if (item) return { absent: [], inner: item };
  const absent = absentValuesOf(node);
  const [inner, ...others] = unionMembers(node).filter((member) => !isAbsentType(member));
  return inner && others.length === 0 && absent.length > 0 ? { absent, inner } : undefined;
}
