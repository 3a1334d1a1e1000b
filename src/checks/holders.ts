import ts from "typescript";
import { firstDefined } from "../collections.js";
import { isConstant } from "../syntax/declarations.js";
import { referencedSymbol } from "../syntax/types/symbols.js";
import { unitOf } from "../syntax/types/units.js";
import { findAll } from "../syntax/walk.js";
import { isAbsent, type Holder, type Shape } from "./shape.js";

/** The enum or const object behind a union. The compiler forgets its alias beside other members, which the field's own type still spells. */
export function holderBehind(
  type: ts.Type,
  members: readonly Shape[],
  property: ts.Symbol | undefined,
  checker: ts.TypeChecker,
): Holder | undefined {
  const literals = members.flatMap((member) => (member.kind === "literal" && !isAbsent(member) ? [member.value] : []));
  if (literals.length < 2 || members.some(({ kind }) => kind !== "literal" && kind !== "primitive")) return undefined;
  const written = (property?.declarations ?? [])
    .flatMap((declaration) => findAll(declaration, ts.isTypeReferenceNode, ts.isTypeLiteralNode))
    .map(({ typeName }) => referencedSymbol(typeName, checker));
  return firstDefined([type.aliasSymbol, type.getSymbol(), ...written], (symbol): Holder | undefined => {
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
