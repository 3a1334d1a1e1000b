import { intersectionConstituents, unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { compareText, uniqueBy } from "../../collections.js";
import { literalText, memberAccess, type LiteralValue } from "../../edits/literals.js";
import { findAll } from "../walk.js";
import { referencedSymbol } from "./symbols.js";

/** A type with one value. Two units with the same key are the same value at run time. */
export type Unit =
  | { readonly kind: "literal"; readonly key: string; readonly value: LiteralValue; readonly member?: ts.Symbol }
  /** A unique symbol, or an enum member that is computed at run time. */
  | { readonly kind: "named"; readonly key: ts.Symbol; readonly member: ts.Symbol };

export function literalUnit(value: LiteralValue, member?: ts.Symbol): Unit {
  return { kind: "literal", key: literalText(value === 0 ? 0 : value), value, member };
}

/** Sees through brands: `"EUR" & Brand` is the unit `"EUR"`. */
export function unitOf(type: ts.Type, checker: ts.TypeChecker): Unit | undefined {
  for (const part of intersectionConstituents(type)) {
    if (part.flags & ts.TypeFlags.Null) return literalUnit(null);
    if (part.flags & ts.TypeFlags.Undefined) return literalUnit(undefined);
    if (part.flags & ts.TypeFlags.BooleanLiteral) return literalUnit(checker.typeToString(part) === "true");
    const member = part.flags & ts.TypeFlags.EnumLike ? enumMemberOf(part) : undefined;
    if (part.isStringLiteral() || part.isNumberLiteral()) return literalUnit(part.value, member);
    if (part.isLiteral() && typeof part.value === "object") {
      return literalUnit(BigInt(part.value.base10Value) * (part.value.negative ? -1n : 1n));
    }
    const named = part.flags & ts.TypeFlags.UniqueESSymbol ? part.getSymbol() : part.isUnion() ? undefined : member;
    if (named) return { kind: "named", key: named, member: named };
  }
  return undefined;
}

function enumMemberOf(type: ts.Type): ts.Symbol | undefined {
  const symbol = type.getSymbol();
  return symbol && symbol.flags & ts.SymbolFlags.EnumMember ? symbol : undefined;
}

export function constraintOf(type: ts.Type, checker: ts.TypeChecker): ts.Type {
  return checker.getBaseConstraintOfType(type) ?? type;
}

/** All values of a finite type, in a stable order; nothing for an open type. */
export function finiteUnits(type: ts.Type, checker: ts.TypeChecker, written?: ts.Node): Unit[] | undefined {
  const units: Unit[] = [];
  for (const part of unionConstituents(constraintOf(type, checker))) {
    const unit = unitOf(part, checker);
    if (unit) units.push(unit);
    else if (!(part.flags & ts.TypeFlags.Never)) return undefined;
  }
  return inDeclaredOrder(
    uniqueBy(units, ({ key }) => key),
    type,
    checker,
    written,
  );
}

/**
 * The checker lists a union's members in the order it first met them anywhere, which depends on what was linted before.
 * This order depends on the source alone: as the enum, the alias or `written` spells them, and otherwise by value.
 */
export function inDeclaredOrder(
  units: readonly Unit[],
  type: ts.Type,
  checker: ts.TypeChecker,
  written?: ts.Node,
): Unit[] {
  if (units.length < 2) return [...units];
  const source = type.aliasSymbol?.declarations?.find(ts.isTypeAliasDeclaration)?.type ?? written;
  const positions = new Map<unknown, number>(
    [...new Set(source ? spelledKeys(source, checker, 0) : [])].map((key, index) => [key, index]),
  );
  const rank = (unit: Unit): number => {
    if (unit.kind === "literal" && (unit.value === null || unit.value === undefined)) return Number.MAX_SAFE_INTEGER;
    return unit.member?.valueDeclaration?.pos ?? positions.get(unit.key) ?? Number.MAX_SAFE_INTEGER - 1;
  };
  const byValue = (a: Unit, b: Unit): number => {
    if (a.kind === "named" || b.kind === "named") return compareText(a.member?.name ?? "", b.member?.name ?? "");
    if (typeof a.value === "number" && typeof b.value === "number") return a.value - b.value;
    return typeof a.value === "boolean" && typeof b.value === "boolean"
      ? Number(b.value) - Number(a.value)
      : compareText(a.key, b.key);
  };
  return units.toSorted((a, b) => rank(a) - rank(b) || byValue(a, b));
}

const DEEPEST_ALIAS = 2;

/** The strings in a type, and in the aliases and constants that it names. */
function spelledKeys(node: ts.Node, checker: ts.TypeChecker, depth: number): string[] {
  const isPart = (part: ts.Node): part is ts.StringLiteral | ts.TypeReferenceNode | ts.TypeQueryNode =>
    ts.isStringLiteral(part) || ts.isTypeReferenceNode(part) || ts.isTypeQueryNode(part);
  return findAll(node, isPart).flatMap((part) => {
    if (ts.isStringLiteral(part)) return [literalText(part.text)];
    const symbol =
      depth < DEEPEST_ALIAS
        ? referencedSymbol(ts.isTypeQueryNode(part) ? part.exprName : part.typeName, checker)
        : undefined;
    const declaration = symbol?.declarations?.find(
      (found) => ts.isTypeAliasDeclaration(found) || ts.isVariableDeclaration(found) || ts.isPropertyAssignment(found),
    );
    return declaration ? spelledKeys(declaration, checker, depth + 1) : [];
  });
}

export function enumOfMember(member: ts.Symbol): ts.EnumDeclaration | undefined {
  return member.declarations?.find(ts.isEnumMember)?.parent;
}

/** How code outside the enum's namespaces spells the unit. */
export function unitLabel(unit: Unit): string {
  if (!unit.member) return unit.kind === "literal" ? unit.key : "";
  const pathOf = (node: ts.EnumDeclaration | ts.ModuleDeclaration): string => {
    const outer = ts.isModuleBlock(node.parent) ? node.parent.parent : node.parent;
    const isNamespace = ts.isModuleDeclaration(outer) && ts.isIdentifier(outer.name) && outer.name.text !== "global";
    return isNamespace ? `${pathOf(outer)}.${node.name.text}` : node.name.text;
  };
  const owner = enumOfMember(unit.member);
  return owner ? memberAccess(pathOf(owner), unit.member.name, { quote: '"' }) : unit.member.name;
}
