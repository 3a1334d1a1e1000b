import ts from "typescript";
import { firstDefined } from "../collections.js";
import { isConstant } from "../syntax/declarations.js";
import { referencedSymbol } from "../syntax/types/symbols.js";
import { unitOf } from "../syntax/types/units.js";
import { findAll } from "../syntax/walk.js";
import { isAbsent, type Holder, type Shape } from "./shape.js";

/** The compiler forgets an alias beside other members, and one of an inferred type. The field's declaration still spells it. */
function symbolsFor(
  type: ts.Type,
  property: ts.Symbol | undefined,
  checker: ts.TypeChecker,
): (ts.Symbol | undefined)[] {
  const written = (property?.declarations ?? []).flatMap((node) =>
    findAll(node, ts.isTypeReferenceNode, ts.isTypeLiteralNode),
  );
  return [type.aliasSymbol, type.getSymbol(), ...written.map(({ typeName }) => referencedSymbol(typeName, checker))];
}

/** The interface or alias that stands for just this type. */
export function declaringSymbol(
  type: ts.Type,
  property: ts.Symbol | undefined,
  checker: ts.TypeChecker,
): ts.Symbol | undefined {
  const isPlain = (node: ts.Node): boolean =>
    (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) && !node.typeParameters;
  return symbolsFor(type, property, checker).find(
    (symbol) => symbol?.declarations?.some(isPlain) && checker.getDeclaredTypeOfSymbol(symbol) === type,
  );
}

/** The enum or const object behind a union. */
export function holderBehind(
  type: ts.Type,
  members: readonly Shape[],
  property: ts.Symbol | undefined,
  checker: ts.TypeChecker,
): Holder | undefined {
  const literals = members.flatMap((member) => (member.kind === "literal" && !isAbsent(member) ? [member.value] : []));
  if (literals.length < 2 || members.some(({ kind }) => kind !== "literal" && kind !== "primitive")) return undefined;
  return firstDefined(symbolsFor(type, property, checker), (symbol): Holder | undefined => {
    const isObject =
      symbol?.valueDeclaration && isConstant(symbol.valueDeclaration) && symbol.flags & ts.SymbolFlags.TypeAlias;
    if (!symbol || !(isObject || symbol.flags & ts.SymbolFlags.RegularEnum)) return undefined;
    const object = checker.getTypeOfSymbol(symbol);
    const units = object.getProperties().map((key) => unitOf(checker.getTypeOfSymbol(key), checker));
    const values = units.flatMap((unit) =>
      unit?.kind === "literal" && literals.includes(unit.value) ? [unit.value] : [],
    );
    const hasNames = object.getNumberIndexType() !== undefined;
    return values.length > 1 && values.length === units.length ? { symbol, values, hasNames } : undefined;
  });
}
