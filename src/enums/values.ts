import ts from "typescript";
import { refuse, type Refusal } from "../edits/plan.js";
import { hasModifier } from "../syntax/declarations.js";
import { keyText } from "../syntax/expressions.js";
import { findAll } from "../syntax/walk.js";
import { referencedSymbol } from "../types/symbols.js";

export interface Member {
  readonly node: ts.EnumMember;
  readonly name: string;
  readonly value: string | number;
}

export function isConstEnum(declaration: ts.EnumDeclaration): boolean {
  return hasModifier(declaration, ts.SyntaxKind.ConstKeyword);
}

/** The members with the values that the compiler gives them, if an object literal can hold the same. */
export function membersOf(
  declaration: ts.EnumDeclaration,
  checker: ts.TypeChecker,
): Refusal | { kind: "members"; members: Member[] } {
  const members: Member[] = [];
  for (const node of declaration.members) {
    const name = keyText(node.name);
    const value = checker.getConstantValue(node);
    if (name === undefined || value === undefined)
      return refuse("a member computed at run time", "Write the object by hand.", node);
    if (typeof value === "number" && !Number.isFinite(value))
      return refuse("a value that has no literal type", "Write the object by hand.", node);
    // The enum's `E["__proto__"] = …` adds no property. A `const enum` never runs that.
    if (name === "__proto__" && !isConstEnum(declaration))
      return refuse("a member named __proto__", "Rename it.", node);
    const isImported = (reference: ts.Identifier): boolean =>
      referencedSymbol(reference, checker)?.declarations?.some(
        (source) => source.getSourceFile() !== node.getSourceFile(),
      ) ?? false;
    // The compiler copies such a value in. An object would have to import it, or keep a copy that can drift.
    if (node.initializer && findAll(node.initializer, ts.isIdentifier).some(isImported)) {
      return refuse("a value taken from another module", "Write the value out.", node);
    }
    // The compiler emits `-0` as `0`.
    members.push({ node, name, value: value === 0 ? 0 : value });
  }
  return { kind: "members", members };
}
