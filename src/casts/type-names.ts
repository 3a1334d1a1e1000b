import ts from "typescript";
import { commentsIn } from "../edits/comments.js";
import { applyEdits, spanOf } from "../edits/edit.js";
import { pascalCase } from "../edits/names.js";
import { lastName } from "../syntax/declarations.js";
import { accessedKey, isAccess, keyText, withWrappers } from "../syntax/expressions.js";
import { findAll } from "../syntax/walk.js";

const LONGEST_LABEL = 48;

/** `ListingOfEdit` for `Listing<Edit>`, to name functions after. Nothing for a type that is spelled out. */
export function labelOfType(node: ts.TypeNode): string | undefined {
  const label = spell(node);
  return label && label.length <= LONGEST_LABEL ? label : undefined;
}

function spell(node: ts.TypeNode): string | undefined {
  const join = (types: readonly ts.TypeNode[], word: string): string | undefined => {
    const labels = types.map(spell);
    return labels.every((label) => label !== undefined) ? labels.join(word) : undefined;
  };
  const withSuffix = (inner: ts.TypeNode | undefined, suffix: string): string | undefined => {
    const label = inner && spell(inner);
    return label && label + suffix;
  };
  if (ts.isParenthesizedTypeNode(node)) return spell(node.type);
  if (ts.isTypeOperatorNode(node))
    return withSuffix(node.type, node.operator === ts.SyntaxKind.KeyOfKeyword ? "Key" : "");
  if (ts.isArrayTypeNode(node)) return withSuffix(node.elementType, "List");
  if (ts.isUnionTypeNode(node) || ts.isIntersectionTypeNode(node))
    return join(node.types, ts.isUnionTypeNode(node) ? "Or" : "And");
  if (ts.isTypeQueryNode(node)) return pascalCase(lastName(node.exprName));
  if (ts.isIndexedAccessTypeNode(node))
    return withSuffix(
      node.objectType,
      ts.isLiteralTypeNode(node.indexType) ? pascalCase(node.indexType.getText()) : "Item",
    );
  if (!ts.isTypeReferenceNode(node)) return /^[a-z]+$/.test(node.getText()) ? pascalCase(node.getText()) : undefined;
  const text = lastName(node.typeName);
  const name = text.charAt(0).toUpperCase() + text.slice(1);
  const { typeArguments = [] } = node;
  if (name === "Array" || name === "ReadonlyArray") return withSuffix(typeArguments[0], "List");
  if (name === "Record") return withSuffix(typeArguments[1], "Record");
  const inner = join(typeArguments, "And");
  if (typeArguments.length === 0 || inner === undefined)
    return /^(Pick|Omit)$/.test(name) ? withSuffix(typeArguments[0], "Part") : name;
  return /^(Partial|Required|Readonly)$/.test(name)
    ? name + inner
    : name === "Infer"
      ? inner.replace(/Schema$/, "")
      : `${name}Of${inner}`;
}

/** A label from where the value goes: its variable, its property, or the function that returns it. */
export function labelOfPlace(place: ts.Node): string {
  const { parent } = ts.isExpression(place) ? withWrappers(place) : place;
  const holder = ts.isReturnStatement(parent) ? ts.findAncestor(parent, ts.isFunctionLike) : parent;
  const named = holder && (ts.isArrowFunction(holder) || ts.isFunctionExpression(holder)) ? holder.parent : holder;
  const hasName =
    named &&
    (ts.isVariableDeclaration(named) ||
      ts.isPropertyAssignment(named) ||
      ts.isClassElement(named) ||
      ts.isFunctionDeclaration(named));
  const key = isAccess(parent) ? accessedKey(parent) : undefined;
  const name = hasName
    ? keyText(named.name)?.replace(/^(get|read|parse|load|fetch|to|is|assert)(?=[A-Z])/, "")
    : key && `with ${key}`;
  return (
    pascalCase(name ?? "")
      .replace(/^\d+/, "")
      .slice(0, LONGEST_LABEL) || "Data"
  );
}

/** An inline type gets an alias, so that it is written once and stays the user's to edit. */
export function needsAlias(node: ts.TypeNode): boolean {
  return (
    findAll(node, (inner) => ts.isTypeLiteralNode(inner) || ts.isMappedTypeNode(inner)).length > 0 ||
    /\n|.{60}/.test(textOnOneLine(node))
  );
}

/** Joins a type that a formatter broke up. Line breaks stay where they may be part of a template, or end a comment. */
export function textOnOneLine(node: ts.TypeNode): string {
  const text = textWithoutComments(node);
  if (text.includes("`") || text !== node.getText()) return text;
  return text
    .replace(/(?<=[<([])\s*\n\s*|,?\s*\n\s*(?=[>)\]])/g, "")
    .replace(/\s*\n\s*/g, " ")
    .replace(/^\| /, "");
}

export function textWithoutComments(node: ts.Node): string {
  const file = node.getSourceFile();
  const removals = commentsIn(file, spanOf(node)).map(({ start, end }) => ({
    file,
    start,
    end: file.text[end] === " " ? end + 1 : end,
    text: "",
  }));
  return applyEdits(file.text, removals, spanOf(node));
}
