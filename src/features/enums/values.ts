import ts from "typescript";
import { refuse, type Refusal } from "../../edits/refusal.js";
import { hasModifier, isAmbient } from "../../syntax/declarations.js";
import { keyText, referencePath } from "../../syntax/expressions.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { findAll } from "../../syntax/walk.js";

export interface ValuedMember {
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
): Refusal | { kind: "members"; members: ValuedMember[] } {
  const checker = program.getTypeChecker();
  const members: ValuedMember[] = [];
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
    // The compiler copies such a value in. An object can read it from the import, if it is just a name.
    const { initializer } = node;
    if (initializer && isImported(initializer, checker) && !isPlainName(initializer, checker))
      return refuse("a value computed from another module", "Write the value out.", node);
    // Other rules find this slip in an enum, and none does in an object.
    const isSpelled = (own: ts.EnumMember): boolean =>
      own.initializer !== undefined && ts.isLiteralExpression(own.initializer);
    if (isSpelled(node) && members.some((other) => other.value === value && isSpelled(other.node)))
      return refuse("two members spell the same value", "Correct one, or write it as the name of the other.", node);
    // The compiler emits `-0` as `0`.
    members.push({ node, name, value: value === 0 ? 0 : value });
  }
  return { kind: "members", members };
}

export function isNumeric(members: readonly ValuedMember[]): boolean {
  return members.some(({ value }) => typeof value === "number");
}

export function isImported(initializer: ts.Expression, checker: ts.TypeChecker): boolean {
  return findAll(initializer, ts.isIdentifier).some((name) => {
    const source = referencedSymbol(name, checker)?.valueDeclaration;
    return source !== undefined && source.getSourceFile() !== initializer.getSourceFile();
  });
}

export function isPlainName(initializer: ts.Expression, checker: ts.TypeChecker): boolean {
  return referencePath(initializer) !== undefined && checker.getTypeAtLocation(initializer).isLiteral();
}

export function isTakenFromOtherFile({ node }: ValuedMember, program: ts.Program): boolean {
  const source = node.initializer && referencedSymbol(node.initializer, program.getTypeChecker())?.valueDeclaration;
  return (
    source !== undefined &&
    ts.isEnumMember(source) &&
    source.getSourceFile() !== node.getSourceFile() &&
    !isAmbient(source)
  );
}

export function canNameType(name: string): boolean {
  const scanner = ts.createScanner(ts.ScriptTarget.Latest, true, undefined, name);
  const token = scanner.scan();
  const isWord = token === ts.SyntaxKind.Identifier || token > ts.SyntaxKind.LastFutureReservedWord;
  return (
    isWord &&
    scanner.getTokenText() === name &&
    !/^(any|unknown|never|number|bigint|boolean|string|symbol|object|undefined|await|as)$/.test(name)
  );
}
