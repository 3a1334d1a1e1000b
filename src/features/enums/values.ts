import ts from "typescript";
import { refuse, type Refusal } from "../../edits/plan.js";
import { hasModifier, isAmbient, isInType, isPropertyPosition } from "../../syntax/declarations.js";
import { keyText, referencePath } from "../../syntax/expressions.js";
import { identifiersIn } from "../../syntax/name-index.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { contains, findAll } from "../../syntax/walk.js";
import { importsOf } from "../../workspace/modules/import-graph.js";
import { effectOfLoading, fateOf, loadEachOther } from "../../workspace/modules/module-loading.js";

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
    const effect = initializer && sources.length > 0 ? effectOfImporting(initializer, program) : undefined;
    if (effect)
      return refuse("the import of a value would run code that did not run before", "Write the value out.", node);
    // The compiler emits `-0` as `0`.
    members.push({ node, name, value: value === 0 ? 0 : value });
  }
  return { kind: "members", members };
}

/** The compiler drops an import that serves only the values of enums. Other tools keep it, so it must not matter. */
function effectOfImporting(initializer: ts.Expression, program: ts.Program): ts.Node | undefined {
  const file = initializer.getSourceFile();
  const [root] = findAll(initializer, ts.isIdentifier);
  const local = root && program.getTypeChecker().getSymbolAtLocation(root)?.declarations?.[0];
  const entry = local && importsOf(file, program).find(({ node }) => contains(node, local));
  // That of a const enum stays inlined, until that enum's own turn.
  if (!entry?.target || fateOf(entry, program) !== "kept" || program.getCompilerOptions().verbatimModuleSyntax)
    return undefined;
  const isReadElsewhere = identifiersIn(file, root?.text ?? "").some(
    (use) =>
      !contains(entry.node, use) &&
      !isInType(use) &&
      !isPropertyPosition(use) &&
      !ts.findAncestor(use, ts.isEnumMember),
  );
  return isReadElsewhere ? undefined : effectOfLoading(file, -1, entry.target, program);
}

export function isTakenFromOtherFile({ node }: Member, program: ts.Program): boolean {
  const source = node.initializer && referencedSymbol(node.initializer, program.getTypeChecker())?.valueDeclaration;
  return (
    source !== undefined &&
    ts.isEnumMember(source) &&
    source.getSourceFile() !== node.getSourceFile() &&
    !isAmbient(source)
  );
}
