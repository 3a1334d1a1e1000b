import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import type { Claim } from "../../../analysis/outside/claim.js";
import { containerFor } from "../../../checks/placement.js";
import { memoize } from "../../../collections.js";
import { indentOf, styleOf } from "../../../edits/file-style.js";
import { literalText } from "../../../edits/literals.js";
import { canBe, itemOfArray } from "../../../syntax/types/questions.js";
import { unitOf } from "../../../syntax/types/units.js";
import { presentParts } from "../../../syntax/types/untyped.js";
import { contains, findAll } from "../../../syntax/walk.js";

interface SpelledType {
  readonly text: string;
  readonly node?: ts.TypeNode;
}

/** The type in the words of the file, which a check needs for its signature. `given` is tried first. */
export function spellType(
  type: ts.Type,
  place: ts.Node,
  checker: ts.TypeChecker,
  given?: ts.TypeNode,
): Pick<Claim, "typeNode" | "fullType"> {
  const found = textOf(type, place, checker, given);
  if (!found || found.text === found.node?.getText()) return { typeNode: found?.node };
  const indent = found.node ? indentOf(found.node) : "";
  const [alias] = ts.createSourceFile(
    "type.ts",
    `${indent}type T = ${found.text}`,
    ts.ScriptTarget.Latest,
    true,
  ).statements;
  return { typeNode: found.node, fullType: alias && ts.isTypeAliasDeclaration(alias) ? alias.type : undefined };
}

const typeNodesIn = memoize((file: ts.SourceFile) =>
  findAll(file, (node): node is ts.TypeNode =>
    ts.isTypeReferenceNode(node)
      ? !ts.isConstTypeReference(node)
      : ts.isArrayTypeNode(node) ||
        ts.isUnionTypeNode(node) ||
        ts.isTypeLiteralNode(node) ||
        ts.isTupleTypeNode(node) ||
        ts.isIndexedAccessTypeNode(node),
  ).toSorted((a, b) => a.getWidth() - b.getWidth()),
);

function textOf(
  type: ts.Type,
  place: ts.Node,
  checker: ts.TypeChecker,
  given: ts.TypeNode | undefined,
): SpelledType | undefined {
  const file = place.getSourceFile();
  const members = unionConstituents(type);
  const spelled = (parts: readonly ts.Type[]): SpelledType | undefined => {
    const node = [...(given ? [given] : []), ...typeNodesIn(file)].find((candidate) => {
      const own = unionConstituents(checker.getTypeFromTypeNode(candidate));
      if (own.length !== parts.length || !own.every((part) => parts.includes(part))) return false;
      const container = containerFor(candidate, checker);
      return container !== undefined && contains(container, place);
    });
    return node && { text: node.getText(), node };
  };
  const present = presentParts(type);
  const absent = [
    ...(canBe(type, ts.TypeFlags.Null) ? ["null"] : []),
    ...(canBe(type, ts.TypeFlags.Undefined) ? ["undefined"] : []),
  ];
  const plain = plainText(present, file, checker);
  const isGiven =
    given !== undefined &&
    absent.length > 0 &&
    unionConstituents(checker.getTypeFromTypeNode(given)).length < members.length;
  const whole = (plain && !plain.includes("|") && !given) || isGiven ? undefined : spelled(members);
  if (whole) return whole;
  const [only] = present;
  const item = only && present.length === 1 ? itemOfArray(only, checker) : undefined;
  const inner = item && textOf(item, place, checker, given);
  const list = inner && {
    ...inner,
    text: /[|&]/.test(inner.text) && !inner.text.startsWith("{") ? `(${inner.text})[]` : `${inner.text}[]`,
  };
  const core =
    (plain && !plain.includes("|") ? undefined : spelled(present)) ?? list ?? (plain ? { text: plain } : undefined);
  return core && { ...core, text: [core.text, ...absent].join(" | ") };
}

/** Primitives and literals need no name. */
function plainText(parts: readonly ts.Type[], file: ts.SourceFile, checker: ts.TypeChecker): string | undefined {
  const texts = parts.map((part) => {
    if (part.flags & (ts.TypeFlags.String | ts.TypeFlags.Number)) return checker.typeToString(part);
    const unit = unitOf(part, checker);
    return unit?.kind === "literal" && !unit.member ? literalText(unit.value, styleOf(file)) : undefined;
  });
  if (texts.length === 0 || !texts.every((text) => text !== undefined)) return undefined;
  const isBoolean = texts.includes("true") && texts.includes("false");
  return (isBoolean ? [...texts.filter((text) => !/^(true|false)$/.test(text)), "boolean"] : texts)
    .toSorted()
    .join(" | ");
}
