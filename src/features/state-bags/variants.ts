import ts from "typescript";
import { groupBy } from "../../collections.js";
import { styleOf } from "../../edits/file-style.js";
import { isIdentifierName, literalText, quoted } from "../../edits/literals.js";
import { hasModifier } from "../../syntax/declarations.js";
import { absentValuesOf, isAbsentType, unionMembers } from "../../syntax/type-nodes.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { enumOfMember, unitOf, type Unit } from "../../syntax/types/units.js";
import { mayBeAbsent, type Field, type Tag, type TypedProperty } from "./candidates.js";
import type { Bag, FieldMode, State } from "./states.js";

export interface VariantMember {
  readonly text: string;
  /** The declaration whose comments belong here. */
  readonly origin?: TypedProperty;
  /** The tag's literal, which may have a comment beside it. */
  readonly literal?: ts.Node;
}

/** Beyond this, states with the same fields share a variant. */
const MOST_SEPARATE_STATES = 6;

export function withoutRepeats({ states, fields, tag }: Bag): State[] {
  if (states.length <= MOST_SEPARATE_STATES && !tag?.isProgressFlag) return [...states];
  const groups = groupBy(states, ({ modes }) => fields.map((field) => modes.get(field)).join());
  return [...groups.values()].map((group) => ({
    values: [...new Set(group.flatMap(({ values }) => values))],
    builders: group.flatMap(({ builders }) => builders),
    modes: group[0]?.modes ?? new Map<Field, FieldMode>(),
  }));
}

function declare(node: TypedProperty, isOptional: boolean, type: string): string {
  return `${hasModifier(node, ts.SyntaxKind.ReadonlyKeyword) ? "readonly " : ""}${node.name.getText()}${isOptional ? "?" : ""}: ${type}`;
}

export function fieldMember({ node }: Field, mode: FieldMode | undefined, options: ts.CompilerOptions): VariantMember {
  const isOptional = node.questionToken !== undefined;
  const parts = unionMembers(node.type);
  if (mode === "absent") {
    const nothing = options.exactOptionalPropertyTypes ? "never" : "undefined";
    return { text: declare(node, isOptional, absentValuesOf(node.type).join(" | ") || nothing) };
  }
  const isNarrowed = mode === "required" && parts.some(isAbsentType);
  const type = isNarrowed
    ? parts
        .filter((part) => !isAbsentType(part))
        .map((part) => part.getText())
        .join(" | ")
    : node.type.getText();
  return { text: declare(node, isOptional && mode !== "required", type), origin: node };
}

/** `enumsMayGo` spells members with `typeof`, which stays right when `no-enum` converts the enum in the same run. */
export function tagMember(
  tag: Tag,
  { values }: State,
  candidate: Bag["candidate"],
  checker: ts.TypeChecker,
  enumsMayGo: boolean,
): VariantMember {
  const { node } = tag;
  const origin = node.parent === candidate.node ? node : undefined;
  if (values.length === tag.values.length && !tag.isOpen)
    return { text: declare(node, node.questionToken !== undefined, node.type.getText()), origin };
  const mayBeOmitted = mayBeAbsent(node) && values.some(({ unit }) => unit.key === "false");
  const spelled = values.map(({ unit }) => spellValue(unit, tag, candidate.node, checker, enumsMayGo));
  const absent = mayBeOmitted ? absentValuesOf(node.type) : [];
  return {
    text: declare(node, mayBeOmitted && node.questionToken !== undefined, [...spelled, ...absent].join(" | ")),
    origin,
    literal: origin && unionMembers(node.type).find((part) => keyOfType(part, checker) === values[0]?.unit.key),
  };
}

function keyOfType(node: ts.TypeNode, checker: ts.TypeChecker): Unit["key"] | undefined {
  return unitOf(checker.getTypeFromTypeNode(node), checker)?.key;
}

/** Only of an alias at the top of the same file, whose names mean the same at the place. */
function membersOfAlias(part: ts.TypeNode, place: ts.Node, checker: ts.TypeChecker): readonly ts.TypeNode[] {
  const symbol = ts.isTypeReferenceNode(part) ? referencedSymbol(part.typeName, checker) : undefined;
  const alias = symbol?.declarations?.find(ts.isTypeAliasDeclaration);
  return alias?.parent === place.getSourceFile() ? unionMembers(alias.type) : [];
}

function spellValue(unit: Unit, { node }: Tag, place: ts.Node, checker: ts.TypeChecker, enumsMayGo: boolean): string {
  const style = styleOf(place.getSourceFile());
  const parts = unionMembers(node.type);
  const written = parts.find((part) => keyOfType(part, checker) === unit.key);
  if (written && (node.getSourceFile() === place.getSourceFile() || unit.member) && !(enumsMayGo && unit.member))
    return written.getText();
  const aliased = parts
    .flatMap((part) => membersOfAlias(part, place, checker))
    .find((part) => ts.isTypeQueryNode(part) && keyOfType(part, checker) === unit.key);
  if (aliased) return aliased.getText();
  // An enum, or a const object that has a union type of the same name.
  const owner = parts
    .filter(ts.isTypeReferenceNode)
    .map(({ typeName }) => (written && ts.isQualifiedName(typeName) ? typeName.left : typeName))
    .find((name) => (referencedSymbol(name, checker)?.flags ?? 0) & ts.SymbolFlags.Value);
  const symbol = owner && referencedSymbol(owner, checker);
  const key =
    unit.member?.name ??
    (symbol &&
      checker
        .getTypeOfSymbol(symbol)
        .getProperties()
        .find((property) => unitOf(checker.getTypeOfSymbol(property), checker)?.key === unit.key)?.name);
  const object = owner?.getText() ?? (unit.member && enumOfMember(unit.member)?.name.text);
  if (key === undefined || object === undefined)
    return unit.kind === "literal" ? literalText(unit.value, style) : "never";
  if (!isIdentifierName(key)) return `(typeof ${object})[${quoted(key, style)}]`;
  return `${unit.member && !enumsMayGo ? "" : "typeof "}${object}.${key}`;
}
