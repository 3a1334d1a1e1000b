import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { getOrCreate, groupBy } from "../../collections.js";
import { isConstant, returningFunction } from "../../syntax/declarations.js";
import {
  isAccess,
  isFallback,
  isNullish,
  isWritten,
  keyText,
  outermostChoice,
  skipParentheses,
  unwrap,
  withWrappers,
} from "../../syntax/expressions.js";
import { canBe, isAlways, isOptional, NULLISH, typeArgumentsOf } from "../../syntax/types/questions.js";
import { finiteUnits, literalUnit, type Unit } from "../../syntax/types/units.js";
import { isTestFile } from "../../workspace/file-kinds.js";
import { mentionsOfMember, reachTest } from "../../workspace/references/member-search.js";
import { referencesInFile } from "../../workspace/references/uses.js";
import type { BagCandidate, Field, Tag } from "./candidates.js";
import { hasFields, isOfType } from "./mentions.js";

/** `carried` is a field that a spread of another value of the type may bring along. */
export type Presence = "present" | "absent" | "maybe" | "carried";

/** An object literal that makes a value of the type. */
export interface Builder {
  readonly node: ts.ObjectLiteralExpression;
  presence(field: Field): Presence;
  /** Whether the field's value is of type `any`, and so may be undefined although it counts as present. */
  isUntyped(field: Field): boolean;
  /** The values that it may give the tag; nothing where the tag is carried along. */
  tagValues(tag: Tag): readonly Unit["key"][] | undefined;
  /** The spread of a `Partial` of the type, which can change any field by itself. */
  readonly merge: ts.Node | undefined;
  readonly returnedBy: ts.Node | undefined;
  /** It is in a test or a fixture, and the type is not. */
  readonly isSample: boolean;
}

export function findBuilders(candidate: BagCandidate, program: ts.Program): Builder[] {
  const checker = program.getTypeChecker();
  const required = candidate.node.members.find(({ questionToken }) => !questionToken);
  const keys = [...candidate.tags, ...candidate.fields].map(({ name }) => name).concat(keyText(required?.name) ?? []);
  const literals = literalsWith(keys, candidate, program);
  const mayGetTo = reachTest(candidate.node, literals.length, program);
  const expectedAt = (node: ts.Expression): ts.Type | undefined =>
    mayGetTo(node) ? checker.getContextualType(node) : undefined;
  return literals
    .filter((own) => isExpectedAs(own, expectedAt, candidate, checker) || isExpectedOfCaller(own, candidate, checker))
    .map((literal) => describeBuilder(literal, candidate, program));
}

/** From syntax alone: whether literals that spell the tag differently also differ in which fields they have. */
export function mayBeBuiltApart(candidate: BagCandidate, tag: Pick<Tag, "name">, program: ts.Program): boolean {
  const tagged = literalsWith([tag.name], candidate, program).flatMap((literal) => {
    const value = valueIn(literal, tag.name);
    const isFixed =
      value &&
      (ts.isLiteralExpression(value) ||
        ts.isPropertyAccessExpression(value) ||
        /^(true|false|[A-Z_\d]+)$/.test(value.getText()));
    return value ? [{ literal, value: isFixed ? value.getText() : "" }] : [];
  });
  const mayBeWritten = ({ name }: Field): boolean =>
    tagged.some(({ literal }) => valueIn(literal, name) ?? literal.properties.some(ts.isSpreadAssignment)) ||
    isAssignedSomewhere(name, candidate, program);
  if (tagged.length === 0 || !candidate.fields.some(mayBeWritten)) return false;
  // A factory's calls may differ, and so may what is assigned later.
  if (tagged.some(({ value }) => value === "") || isAssignedSomewhere(tag.name, candidate, program)) return true;
  return candidate.fields.some(({ name }) => {
    const groups = [...groupBy(tagged, ({ value }) => value).values()].map((group) =>
      group.map(({ literal }) => valueIn(literal, name)),
    );
    const has = (value: ts.Expression | undefined): boolean => value !== undefined && !isNullish(value);
    return groups.some(
      (group, index) =>
        group.some(has) && groups.some((other, otherIndex) => otherIndex !== index && !other.every(has)),
    );
  });
}

function isAssignedSomewhere(name: string, { node }: BagCandidate, program: ts.Program): boolean {
  return mentionsOfMember(name, node, program).some(({ parent }) => isAccess(parent) && isWritten(parent));
}

/** The literals with one of the keys that could be of the type, going by their syntax. */
function literalsWith(
  wanted: readonly string[],
  candidate: BagCandidate,
  program: ts.Program,
): ts.ObjectLiteralExpression[] {
  const { node, fields, tags, inherited } = candidate;
  const own = node.members.flatMap((member) => keyText(member.name) ?? []);
  const required = [...node.members, ...inherited].flatMap((member) =>
    member.questionToken ? [] : (keyText(member.name) ?? []),
  );
  const isComplete =
    !ts.isIntersectionTypeNode(node.parent) && !(ts.isInterfaceDeclaration(node) && node.heritageClauses);
  // A subtype's builders have more keys. They matter where they could show that a result and an error go together.
  const mayHaveMoreKeys = !isComplete || (required.length > 0 && fields.some(({ role }) => role === "error"));
  const mayFit = ({ properties }: ts.ObjectLiteralExpression): boolean => {
    const keys = properties.flatMap((property) => keyText(property.name) ?? []);
    const hasSpread = keys.length < properties.length;
    return (
      (hasSpread || required.every((key) => keys.includes(key))) &&
      (mayHaveMoreKeys || keys.every((key) => own.includes(key)))
    );
  };
  const namesOtherValue = (property: ts.ObjectLiteralElementLike): boolean => {
    const value = ts.isPropertyAssignment(property) ? unwrap(property.initializer) : undefined;
    if (!value || !ts.isStringLiteral(value)) return false;
    const key = keyText(property.name);
    const tag = tags.find(({ name }) => name === key);
    if (tag) return !tag.values.some(({ unit }) => unit.key === literalUnit(value.text).key);
    const type = node.members.filter(ts.isPropertySignature).find(({ name }) => keyText(name) === key)?.type;
    return (
      type !== undefined &&
      ts.isLiteralTypeNode(type) &&
      ts.isStringLiteral(type.literal) &&
      type.literal.text !== value.text
    );
  };
  const literals = [...new Set(wanted)]
    .flatMap((key) => mentionsOfMember(key, candidate.node, program))
    .flatMap((name) =>
      ts.isObjectLiteralElementLike(name.parent) && name.parent.name === name ? [name.parent.parent] : [],
    )
    .filter(ts.isObjectLiteralExpression);
  return [...new Set(literals)].filter(
    (literal) => mayFit(literal) && !literal.properties.some(namesOtherValue) && !isWritten(literal),
  );
}

/** Whether the literal stands where the type is expected, or gets there through a constant, a promise or a `map`. */
function isExpectedAs(
  expression: ts.Expression,
  expectedAt: (node: ts.Expression) => ts.Type | undefined,
  candidate: BagCandidate,
  checker: ts.TypeChecker,
  depth = 0,
): boolean {
  const expected = expectedAt(expression);
  const whole = expected ? [expected, checker.getAwaitedType(expected) ?? expected] : [];
  const forms = whole.flatMap((type) => [
    type,
    ...(depth > 0 ? typeArgumentsOf(checker.getNonNullableType(type), checker).slice(0, 1) : []),
  ]);
  if (forms.some((type) => isOfType(type, candidate, checker))) return true;
  const { parent } = withWrappers(expression);
  if (depth > 3) return false;
  const isFiltered =
    ts.isPropertyAccessExpression(parent) &&
    ts.isCallExpression(parent.parent) &&
    /^(filter|slice|sort|reverse)$/.test(parent.name.text);
  if (isFiltered) return isExpectedAs(parent.parent, expectedAt, candidate, checker, depth + 1);
  if (isConstant(parent) && !parent.type && ts.isIdentifier(parent.name)) {
    return referencesInFile(parent.name, checker).some((name) =>
      isExpectedAs(name, expectedAt, candidate, checker, depth + 1),
    );
  }
  const call = returningFunction(withWrappers(expression))?.parent ?? parent;
  const passesOn =
    ts.isCallExpression(call) &&
    /\b(map|flatMap|all|then|catch|resolve|freeze|succeed|of|ok)$/.test(call.expression.getText().slice(-12));
  return passesOn && isExpectedAs(call, expectedAt, candidate, checker, depth + 1);
}

/** Whether a function without a result type returns the literal, and its name stands where one that returns the type is expected. */
export function isExpectedOfCaller(literal: ts.Expression, candidate: BagCandidate, checker: ts.TypeChecker): boolean {
  const owner = returningFunction(outermostChoice(literal));
  if (!owner || owner.type) return false;
  const holder = ts.isFunctionDeclaration(owner)
    ? owner
    : ts.isCallExpression(owner.parent)
      ? owner.parent.parent
      : owner.parent;
  const name = ts.isFunctionDeclaration(holder) || (isConstant(holder) && !holder.type) ? holder.name : undefined;
  const returnsType = (use: ts.Expression): boolean =>
    !(ts.isCallExpression(use.parent) && use.parent.expression === use) &&
    unionConstituents(checker.getContextualType(use) ?? checker.getUnknownType())
      .flatMap((part) => part.getCallSignatures())
      .some((signature) => {
        const result = signature.getReturnType();
        return isOfType(checker.getAwaitedType(result) ?? result, candidate, checker);
      });
  return name !== undefined && ts.isIdentifier(name) && referencesInFile(name, checker).some(returnsType);
}

/** Where a key's value comes from, last writer first. */
type Source =
  | { readonly kind: "value"; readonly type: ts.Type; readonly node?: ts.Expression; readonly optional: boolean }
  | { readonly kind: "copy" };

export function describeBuilder(
  node: ts.ObjectLiteralExpression,
  candidate: BagCandidate,
  program: ts.Program,
): Builder {
  const checker = program.getTypeChecker();
  const known = new Map<string, Source[]>();
  const sourcesOf = (key: string): Source[] => getOrCreate(known, key, () => findSources(key));
  const findSources = (key: string): Source[] => {
    const sources: Source[] = [];
    for (const property of node.properties.toReversed()) {
      if (!ts.isSpreadAssignment(property)) {
        if (keyText(property.name) !== key) continue;
        const value = ts.isPropertyAssignment(property) ? property.initializer : undefined;
        const type = checker.getTypeAtLocation(value ?? property.name);
        return [...sources, { kind: "value", type, node: value, optional: false }];
      }
      const spread = checker.getNonNullableType(checker.getTypeAtLocation(property.expression));
      const isRest =
        spread.aliasSymbol?.name === "Omit" &&
        hasFields(spread, candidate.fields) &&
        spread.getProperty(key) !== undefined;
      if (isRest || isOfType(spread, candidate, checker) || spread.flags & ts.TypeFlags.Any)
        return [...sources, { kind: "copy" }];
      const parts = (spread.isUnion() ? spread.types : [spread]).map((part) => part.getProperty(key));
      const symbol = parts.find((part) => part);
      const optional = parts.some((part) => !part || isOptional(part));
      // Extras that a type allows in every state show no intent to have them in this one.
      if (
        symbol &&
        isOptional(symbol) &&
        candidate.fields.some(({ name }) => name === key) &&
        symbol.declarations?.some(ts.isPropertySignature)
      )
        return [...sources, { kind: "copy" }];
      if (symbol) sources.push({ kind: "value", type: checker.getTypeOfSymbol(symbol), optional });
      if (symbol && !optional) break;
    }
    return sources;
  };
  const isMerge = (property: ts.ObjectLiteralElementLike): boolean => {
    const type = ts.isSpreadAssignment(property)
      ? checker.getNonNullableType(checker.getTypeAtLocation(property.expression))
      : undefined;
    return type?.aliasSymbol?.name === "Partial" && hasFields(type, candidate.fields);
  };
  return {
    node,
    merge: node.properties.find(isMerge),
    returnedBy: returningFunction(outermostChoice(withWrappers(node))),
    isSample: isTestFile(node.getSourceFile(), program) && !isTestFile(candidate.node.getSourceFile(), program),
    isUntyped({ name }) {
      const [source] = sourcesOf(name);
      if (source?.kind !== "value") return false;
      // Only the last part of `reply.message ?? "unknown"` can leave it undefined.
      const value = source.node && skipParentheses(source.node);
      const fallback = value && ts.isBinaryExpression(value) && isFallback(value) ? value.right : undefined;
      return canBe(fallback ? checker.getTypeAtLocation(fallback) : source.type, ts.TypeFlags.Any);
    },
    presence({ name }) {
      const [source] = sourcesOf(name);
      if (!source) return "absent";
      if (source.kind === "copy") return "carried";
      if ((source.node && isNullish(source.node)) || isAlways(source.type, NULLISH)) return "absent";
      return source.optional || canBe(source.type, NULLISH) ? "maybe" : "present";
    },
    tagValues({ name, values, isProgressFlag, node: declared }) {
      const sources = sourcesOf(name);
      const off = literalUnit(false).key;
      if (sources.length === 0) return isProgressFlag || declared.questionToken ? [off] : undefined;
      const all = values.map(({ unit }) => unit.key);
      const given = sources.map((source) =>
        source.kind === "copy"
          ? undefined
          : (finiteUnits(source.type, checker)?.map(({ key }) => (key === "undefined" ? off : key)) ?? all),
      );
      return given.every((keys) => keys !== undefined) ? all.filter((key) => given.flat().includes(key)) : undefined;
    },
  };
}

export function valueIn({ properties }: ts.ObjectLiteralExpression, key: string): ts.Expression | undefined {
  const property = properties.find(({ name }) => keyText(name) === key);
  if (property && ts.isShorthandPropertyAssignment(property)) return property.name;
  return property && ts.isPropertyAssignment(property) ? unwrap(property.initializer) : undefined;
}
