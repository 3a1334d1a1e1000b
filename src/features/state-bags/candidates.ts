import ts from "typescript";
import { skipTypeParentheses } from "../../syntax/declarations.js";
import { keyText } from "../../syntax/expressions.js";
import {
  hasSeveralObjects,
  holderOf,
  intersectedUnion,
  isAbsentType,
  unionMembers,
  wholeType,
} from "../../syntax/type-nodes.js";
import { findInEach } from "../../syntax/types/compiler-failure.js";
import { isAlways, isCallable, isOptional, isUnresolved, NULLISH } from "../../syntax/types/questions.js";
import { finiteUnits, literalUnit, type Unit } from "../../syntax/types/units.js";
import { nodesOfKind } from "../../syntax/walk.js";
import {
  namesFormState,
  namesKind,
  namesLooseFields,
  namesSettings,
  namesSeverity,
  outcomeOfFlag,
  outcomeOfWord,
  roleOfName,
  soundsUnfinished,
  type TagOutcome,
  type FieldRole,
} from "./vocabulary.js";

export type ObjectTypeNode = ts.InterfaceDeclaration | ts.TypeLiteralNode;
export type TypedProperty = ts.PropertySignature & { readonly type: ts.TypeNode };

/** An optional or nullable field. */
export interface Field {
  readonly name: string;
  readonly node: TypedProperty;
  readonly role: FieldRole;
}

export interface TagValue {
  readonly unit: Unit;
  readonly outcome: TagOutcome | undefined;
}

/** A field of a finite type that may say which state a value is in. */
export interface Tag {
  readonly name: string;
  /** In a base type, where the tag is inherited. */
  readonly node: TypedProperty;
  readonly values: readonly TagValue[];
  /** A boolean such as `loading`, which may be optional. While it is off, the fields tell the states apart. */
  readonly isProgressFlag: boolean;
  /** Declared as `string`. Its values are those that the program spells. */
  readonly isOpen?: boolean;
}

export interface BagCandidate {
  readonly node: ObjectTypeNode;
  readonly name: ts.Identifier | undefined;
  readonly fields: readonly Field[];
  readonly tags: readonly Tag[];
  /** The required members of its base types. */
  readonly inherited: readonly TypedProperty[];
  /** A field such as `type: string`, which may serve as a tag. */
  readonly textTag: TypedProperty | undefined;
  /** It is named like settings, or is a long list of a function's optional arguments. */
  readonly isSettings: boolean;
}

const MOST_TAG_VALUES = 40;
const FEW_ARGUMENTS = 4;

/** Step one: object types that could be bags, from their declarations alone. */
export function findCandidates(file: ts.SourceFile, checker: ts.TypeChecker): BagCandidate[] {
  const isObjectType = (node: ts.Node): node is ObjectTypeNode =>
    ts.isInterfaceDeclaration(node) || ts.isTypeLiteralNode(node);
  return findInEach(nodesOfKind(file, isObjectType), (node) => {
    const properties = node.members.filter(isTypedProperty);
    const name = declaredNameOf(node);
    const isInheriting = ts.isInterfaceDeclaration(node) && node.heritageClauses !== undefined;
    if ((properties.length < 2 && !isInheriting) || !properties.some(mayBeAbsent) || isInUnion(node)) return [];
    const ownName = name?.text ?? holderName(node);
    if (
      describesPackage(node) ||
      namesLooseFields(ownName) ||
      properties.some((property) => namesFormState(keyText(property.name) ?? ""))
    )
      return [];
    const inherited = isInheriting ? inheritedProperties(node, checker) : [];
    const tags = [...properties, ...inherited].flatMap((property) => tagOf(property, checker) ?? []);
    const textTag = properties.find(
      (property) =>
        namesKind(keyText(property.name) ?? "") &&
        (property.type.kind === ts.SyntaxKind.StringKeyword ||
          (property.questionToken !== undefined && unionMembers(property.type).every(ts.isLiteralTypeNode))),
    );
    const isSettings =
      (namesSettings(ownName) && !tags.some(isSuccessFlag)) ||
      listsOptionalArguments(node, properties.filter(mayBeAbsent).length);
    if (isSettings && (!textTag || textTag.questionToken) && tags.every((tag) => mayBeAbsent(tag.node))) return [];
    const fields = properties
      .filter((property) => mayBeAbsent(property) && !tags.some((tag) => tag.node === property))
      .flatMap((property) => fieldOf(property, checker) ?? []);
    return fields.length + Number(tags.length > 0 || (textTag !== undefined && !textTag.questionToken)) >= 2
      ? [{ node, name, fields, tags, inherited, textTag, isSettings }]
      : [];
  });
}

/** Nobody configures whether something went well. */
function isSuccessFlag({ name, node }: Tag): boolean {
  return !mayBeAbsent(node) && outcomeOfFlag(name) === "success";
}

/** A parameter's type with many optional fields, or with defaults for them. */
function listsOptionalArguments({ parent }: ObjectTypeNode, optionalCount: number): boolean {
  if (!ts.isParameter(parent)) return false;
  const hasDefaults = ts.isObjectBindingPattern(parent.name) && parent.name.elements.some((own) => own.initializer);
  return optionalCount > FEW_ARGUMENTS || hasDefaults || parent.initializer?.getText() === "{}";
}

/** The types of somebody else's module are not the project's to shape. */
function describesPackage(node: ts.Node): boolean {
  return (
    ts.findAncestor(node, (outer) => ts.isModuleDeclaration(outer) && ts.isStringLiteral(outer.name)) !== undefined
  );
}

function isTypedProperty(node: ts.Node): node is TypedProperty {
  return ts.isPropertySignature(node) && node.type !== undefined && keyText(node.name) !== undefined;
}

export function mayBeAbsent({ questionToken, type }: TypedProperty): boolean {
  return questionToken !== undefined || unionMembers(type).some(isAbsentType);
}

function declaredNameOf(node: ObjectTypeNode): ts.Identifier | undefined {
  if (ts.isInterfaceDeclaration(node)) return node.name;
  const whole = wholeType(node);
  return ts.isTypeAliasDeclaration(whole.parent) && whole.parent.type === whole ? whole.parent.name : undefined;
}

function holderName(node: ObjectTypeNode): string {
  const holder = holderOf(node);
  const isNamed =
    holder &&
    (ts.isParameter(holder) ||
      ts.isPropertySignature(holder) ||
      ts.isVariableDeclaration(holder) ||
      ts.isTypeAliasDeclaration(holder));
  return (isNamed ? keyText(holder.name) : undefined) ?? "";
}

/** A variant written in place, the shared part of a union, or a pattern that other types are matched against. */
function isInUnion(node: ObjectTypeNode): boolean {
  if (ts.isInterfaceDeclaration(node)) return false;
  const whole = wholeType(node);
  const { parent } = whole;
  if (ts.isUnionTypeNode(parent)) return hasSeveralObjects(parent);
  if (ts.isTypeParameterDeclaration(parent) || ts.isConditionalTypeNode(parent) || ts.isTypePredicateNode(parent))
    return true;
  if (
    ts.isTypeReferenceNode(parent) &&
    /^(Partial|Required|Pick|Omit|Extract|Exclude)$/.test(parent.typeName.getText())
  )
    return true;
  return intersectedUnion(whole) !== undefined;
}

function inheritedProperties(node: ObjectTypeNode, checker: ts.TypeChecker): TypedProperty[] {
  const declarations = checker
    .getTypeAtLocation(node)
    .getProperties()
    .flatMap((property) => (isOptional(property) ? [] : (property.declarations?.slice(0, 1) ?? [])));
  return declarations.filter(isTypedProperty).filter((property) => property.parent !== node && !property.questionToken);
}

/** Whether the syntax leaves room for a finite type, so that most fields never reach the checker. */
function mayBeFinite(node: ts.TypeNode): boolean {
  return unionMembers(node).every(
    (member) =>
      member.kind === ts.SyntaxKind.BooleanKeyword ||
      isAbsentType(member) ||
      ts.isLiteralTypeNode(member) ||
      ts.isTypeQueryNode(member) ||
      ts.isIndexedAccessTypeNode(member) ||
      (ts.isTypeReferenceNode(member) && !member.typeArguments),
  );
}

function tagOf(node: TypedProperty, checker: ts.TypeChecker): Tag | undefined {
  const name = keyText(node.name) ?? "";
  const meaning = outcomeOfFlag(name);
  if (
    unionMembers(node.type).every(
      (member) => member.kind === ts.SyntaxKind.BooleanKeyword || member.kind === ts.SyntaxKind.UndefinedKeyword,
    )
  ) {
    if (
      (mayBeAbsent(node) && meaning !== "progress" && !/^(ok|success)$/.test(name)) ||
      node.type.kind === ts.SyntaxKind.UndefinedKeyword
    )
      return undefined;
    const opposite = meaning === "success" ? "failure" : meaning === "failure" ? "success" : undefined;
    const values = [
      { unit: literalUnit(true), outcome: meaning },
      { unit: literalUnit(false), outcome: opposite },
    ] as const;
    return { name, node, values, isProgressFlag: meaning === "progress" };
  }
  if (mayBeAbsent(node) || !mayBeFinite(node.type)) return undefined;
  const type = checker.getTypeFromTypeNode(node.type);
  const units = type.flags & ts.TypeFlags.Instantiable ? undefined : finiteUnits(type, checker, node.type);
  if (!units || units.length < 2 || units.length > MOST_TAG_VALUES) return undefined;
  if (units.some((unit) => unit.kind !== "literal" || unit.value === null || unit.value === undefined))
    return undefined;
  // How grave a record is says nothing of what it holds.
  if (units.filter((unit) => namesSeverity(wordOf(unit))).length > (/(level|severity)$/i.test(name) ? 0 : 1))
    return undefined;
  return { name, node, values: tagValuesOf(units), isProgressFlag: false };
}

export function wordOf(unit: Unit): string {
  return unit.member?.name ?? (unit.kind === "literal" ? String(unit.value) : "");
}

export function tagValuesOf(units: readonly Unit[]): TagValue[] {
  const hasOutcomes = units.some((unit) => outcomeOfWord(wordOf(unit)) === "success");
  return units.map((unit) => ({
    unit,
    outcome: outcomeOfWord(wordOf(unit)) ?? (hasOutcomes && soundsUnfinished(wordOf(unit)) ? "progress" : undefined),
  }));
}

function fieldOf(node: TypedProperty, checker: ts.TypeChecker): Field | undefined {
  const name = keyText(node.name) ?? "";
  const present = unionMembers(node.type)
    .filter((member) => !isAbsentType(member))
    .map(skipTypeParentheses);
  if (present.every((member) => member.kind === ts.SyntaxKind.NeverKeyword)) return undefined;
  const isErrorType = present.every(
    (member) => ts.isTypeReferenceNode(member) && /(Error|Exception)$/.test(member.typeName.getText()),
  );
  const role = isErrorType ? "error" : roleOfName(name);
  if (role === "other") return { name, node, role };
  const type = checker.getTypeFromTypeNode(node.type);
  // A callback, a flag or a piece of UI that is named after an outcome does not hold one.
  const holdsOutcome =
    !isUnresolved(type) &&
    !isCallable(checker.getNonNullableType(type)) &&
    !/\b(React(Node|Element)|JSX\.Element)\b/.test(node.type.getText());
  const isFlag = role !== "result" && isAlways(type, ts.TypeFlags.BooleanLike | NULLISH);
  return { name, node, role: holdsOutcome && !isFlag ? role : "other" };
}
