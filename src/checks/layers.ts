import ts from "typescript";
import { skipTypeParentheses } from "../syntax/declarations.js";
import { absentValuesOf, isAbsentType, unionMembers } from "../syntax/type-nodes.js";

/** One step from a type to the one inside it: from `T[]` or from `T | null` to `T`. */
export interface Layer {
  /** The values that stand beside the inner type. None for a list. */
  readonly absent: readonly string[];
  readonly inner: ts.TypeNode;
}

/** The steps that the type spells out, from the outside in. */
export function layersOf(type: ts.TypeNode): Layer[] {
  const layer = outerLayer(skipTypeParentheses(type));
  return layer ? [{ ...layer, inner: skipTypeParentheses(layer.inner) }, ...layersOf(layer.inner)] : [];
}

function outerLayer(node: ts.TypeNode): Layer | undefined {
  if (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword) return outerLayer(node.type);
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
