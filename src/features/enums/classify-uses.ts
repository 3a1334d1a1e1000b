import ts from "typescript";
import { isInType } from "../../syntax/declarations.js";
import { accessedKey, isAccess, withParentheses, type Access } from "../../syntax/expressions.js";
import { isJavaScript } from "../../workspace/files.js";
import type { Use } from "../../workspace/references/uses.js";

/** `program` is that of the project in which the use was found. */
export type EnumUse = KindOfUse & { readonly program: ts.Program };

type KindOfUse =
  /** `E.A` or `E["A"]`. */
  | { readonly kind: "member"; readonly node: Access }
  /** `E.A` as a type. */
  | { readonly kind: "memberType"; readonly node: ts.TypeReferenceNode | ts.ImportTypeNode; readonly member: string }
  /** `E[key]`. */
  | { readonly kind: "lookup"; readonly node: ts.ElementAccessExpression }
  /** The object itself goes somewhere. */
  | { readonly kind: "whole"; readonly node: ts.Node }
  | { readonly kind: "type" | "alias" | "unknown" | "destructuring"; readonly node: ts.Node };

export function classifyUse(use: Use, memberNames: ReadonlySet<string>): KindOfUse {
  if (use.kind !== "reference") return { kind: use.kind, node: use.node };
  const { node } = use;
  if (ts.isQualifiedName(node.parent)) {
    const { right, parent: holder } = node.parent;
    const isType = ts.isTypeReferenceNode(holder) || (ts.isImportTypeNode(holder) && !holder.isTypeOf);
    if (isType && memberNames.has(right.text)) return { kind: "memberType", node: holder, member: right.text };
  }
  if (isInType(node) || !ts.isExpression(node)) return { kind: "type", node };
  const object = withParentheses(node);
  const { parent } = object;
  if (isAccess(parent) && parent.expression === object) {
    if (memberNames.has(accessedKey(parent) ?? "\0")) return { kind: "member", node: parent };
    if (ts.isElementAccessExpression(parent)) return { kind: "lookup", node: parent };
  }
  const picksMembers =
    ts.isVariableDeclaration(parent) &&
    ts.isObjectBindingPattern(parent.name) &&
    parent.name.elements.every(
      ({ dotDotDotToken, propertyName, name }) => !dotDotDotToken && memberNames.has((propertyName ?? name).getText()),
    );
  return { kind: picksMembers ? "destructuring" : "whole", node };
}

/** JavaScript has no place for a type. */
export function isEditable(use: ts.Node, declaration: ts.EnumDeclaration, editsOtherFiles: boolean): boolean {
  const file = use.getSourceFile();
  return file.fileName === declaration.getSourceFile().fileName || (editsOtherFiles && !isJavaScript(file));
}
