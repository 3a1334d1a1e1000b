import ts from "typescript";
import { refuse, type Refusal } from "../edits/plan.js";
import { loadEachOther } from "../modules/module-loading.js";
import { hasModifier } from "../syntax/declarations.js";
import { keyText, referencePath } from "../syntax/expressions.js";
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
  program: ts.Program,
): Refusal | { kind: "members"; members: Member[] } {
  const checker = program.getTypeChecker();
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
    // The compiler copies such a value in. An object reads it from the import, which must be there by then.
    const { initializer } = node;
    const sources = (initializer ? findAll(initializer, ts.isIdentifier) : [])
      .flatMap((reference) => referencedSymbol(reference, checker)?.valueDeclaration?.getSourceFile() ?? [])
      .filter((file) => file !== node.getSourceFile());
    const isPlain =
      initializer !== undefined &&
      referencePath(initializer) !== undefined &&
      checker.getTypeAtLocation(initializer).isLiteral();
    if (sources.some((file) => !isPlain || loadEachOther(file, node.getSourceFile(), program)))
      return refuse("a value computed from another module, or taken in an import cycle", "Write the value out.", node);
    // The compiler emits `-0` as `0`.
    members.push({ node, name, value: value === 0 ? 0 : value });
  }
  return { kind: "members", members };
}
