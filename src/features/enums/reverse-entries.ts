import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { uniqueBy } from "../../collections.js";
import { insertAfter, insertBefore, replace, type Edit } from "../../edits/edit.js";
import { indented, styleOf } from "../../edits/file-style.js";
import { literalText, memberAccess, quoted } from "../../edits/literals.js";
import { freshName, isNameTaken } from "../../edits/names.js";
import { refuse, type Refusal } from "../../edits/refusal.js";
import { hasModifier } from "../../syntax/declarations.js";
import { unwrap } from "../../syntax/expressions.js";
import { identifiersIn } from "../../syntax/name-index.js";
import { isAlways } from "../../syntax/types/questions.js";
import { constraintOf } from "../../syntax/types/units.js";
import { contains } from "../../syntax/walk.js";
import { areInOnePackage } from "../../workspace/file-kinds.js";
import { isJavaScript, isModule } from "../../workspace/files.js";
import { editImports, routeTo } from "../../workspace/modules/import-editor.js";
import { importsOf } from "../../workspace/modules/import-graph.js";
import { routeOf } from "../../workspace/modules/load-order.js";
import type { EnumUse } from "./classify-uses.js";
import type { ValuedMember } from "./values.js";

/* A numeric enum also maps its values to their names. Code can rely on that, and still compile without. */

/** What keeps the names at hand: edits at the uses, and more for the declaration. */
export interface Reversal {
  readonly edits: readonly Edit[];
  readonly entries: readonly string[];
  readonly lines: readonly string[];
  /** Whether the object has more keys than its members. */
  readonly addsKeys: boolean;
}

type Lookup = Extract<EnumUse, { kind: "lookup" }>;

/** Why the object would need its reverse entries at this use, if it would. */
export function whyReverseEntries(use: EnumUse): Refusal | undefined {
  if (use.kind === "whole")
    return refuse("numeric enum used whole", "List the members there, as an object has no reverse entries.", use.node);
  if (use.kind === "unknown") return refuseUnknownUse(use.node);
  if (use.kind !== "lookup") return undefined;
  const key = keyTypeOf(use);
  const isName =
    isAlways(key, ts.TypeFlags.StringLiteral) &&
    unionConstituents(key).every((part) => part.isStringLiteral() && Number.isNaN(Number(part.value)));
  return isName ? undefined : refuse("reverse lookup", "Use a table of names there.", use.node);
}

export function refuseUnknownUse(node: ts.Node): Refusal {
  return refuse("a use that can't be followed", "Name the exports that are needed there.", node);
}

/** A cast says nothing about the key: "0" would find a name. */
function keyTypeOf({ node, program }: Lookup): ts.Type {
  const checker = program.getTypeChecker();
  return constraintOf(checker.getTypeAtLocation(unwrap(node.argumentExpression)), checker);
}

/** The last member of each number gives it its name. */
function namedNumbers(members: readonly ValuedMember[]): ValuedMember[] {
  const numeric = members.filter(({ value }) => typeof value === "number");
  return uniqueBy(numeric, ({ value }) => value).flatMap(
    ({ value }) => numeric.findLast((other) => other.value === value) ?? [],
  );
}

/** A table beside the object, where all that the code does is look names up by number. */
export function tableOfNames(
  declaration: ts.EnumDeclaration,
  members: readonly ValuedMember[],
  uses: readonly EnumUse[],
  takesAnyNumber: boolean,
): Reversal | undefined {
  const reversing = uses.filter(whyReverseEntries);
  const lookups = reversing
    .filter((use) => use.kind === "lookup")
    .filter((use) => isAlways(keyTypeOf(use), ts.TypeFlags.NumberLike | ts.TypeFlags.Undefined));
  const table = lookups.length === reversing.length ? redirect(lookups, declaration) : undefined;
  if (!table) return undefined;
  const [own, style] = [declaration.name.text, styleOf(declaration.getSourceFile())];
  const isExact =
    !takesAnyNumber &&
    members.every(({ value }) => typeof value === "number") &&
    lookups.every((use) => isAlways(keyTypeOf(use), ts.TypeFlags.EnumLike));
  const rows = namedNumbers(members).map(({ name }) => `[${memberAccess(own, name, style)}]: ${quoted(name, style)},`);
  return {
    edits: table.edits,
    entries: [],
    lines: [
      `${table.head}: Record<${isExact ? own : "number"}, string> = {`,
      ...indented(rows, style),
      `}${style.semicolon}`,
    ],
    addsKeys: false,
  };
}

/** Points the lookups at a new constant beside the object. `head` begins its declaration. */
function redirect(
  lookups: readonly Lookup[],
  declaration: ts.EnumDeclaration,
): { head: string; edits: Edit[] } | undefined {
  const home = declaration.getSourceFile();
  const [first] = lookups;
  if (!first || lookups.some(({ node }) => ts.isOptionalChain(node))) return undefined;
  const files = uniqueBy(lookups, ({ node }) => node.getSourceFile().fileName);
  const own = declaration.name.text;
  const name = freshName(/^[A-Z\d_]{2,}$/.test(own) ? `${own}_NAMES` : `${own}Names`, (wanted) =>
    [home, ...files.map(({ node }) => node.getSourceFile())].some((file) =>
      isNameTaken(wanted, file, first.program.getTypeChecker()),
    ),
  );
  const others = files.filter(({ node }) => node.getSourceFile().fileName !== home.fileName);
  const imports = others.map((use) => importTable(name, use, lookups, declaration));
  const isVisible = lookups.every(
    ({ node }) => node.getSourceFile().fileName !== home.fileName || contains(declaration.parent, node),
  );
  if (!isVisible || !imports.every((edits) => edits !== undefined)) return undefined;
  return {
    head: `${others.length > 0 ? "export " : ""}const ${name}`,
    edits: [...imports.flat(), ...lookups.map(({ node }) => replace(node.expression, name))],
  };
}

/** The enum's module has been loaded by the import that gave the file the enum. */
function importTable(
  name: string,
  { node, program }: Lookup,
  lookups: readonly Lookup[],
  declaration: ts.EnumDeclaration,
): Edit[] | undefined {
  const [file, home] = [node.getSourceFile(), declaration.getSourceFile()];
  const local = ts.isIdentifier(node.expression)
    ? program.getTypeChecker().getSymbolAtLocation(node.expression)?.declarations?.[0]
    : undefined;
  if (!local || !ts.isImportSpecifier(local) || declaration.parent !== home || !isModule(home)) return undefined;
  const entry = importsOf(file, program).find((own) => contains(own.node, local));
  const isOnlyLookedUp = identifiersIn(file, local.name.text).every(
    (use) => contains(local, use) || lookups.some((lookup) => lookup.node.expression === use),
  );
  const isNear = areInOnePackage(file.fileName, home.fileName) && hasModifier(declaration, ts.SyntaxKind.ExportKeyword);
  const route =
    entry?.target?.fileName === home.fileName ? routeOf(entry) : entry && isNear && routeTo(file, home, program, entry);
  if (!route) return undefined;
  return editImports(file, program, [{ route, exported: name, local: name }], (own) => isOnlyLookedUp && own === local);
}

/**
 * The reverse entries in the object itself, which is then the same at run time for any use. Its type takes only its own keys.
 * So lookups by any number go through a second name for it, or else through a cast each.
 */
export function keptEntries(
  declaration: ts.EnumDeclaration,
  members: readonly ValuedMember[],
  uses: readonly EnumUse[],
  takesAnyNumber: boolean,
  /** An enum's names have the type `string`, which a filter such as `name is string` counts on. */
  widensNames: boolean,
): Reversal[] {
  const style = styleOf(declaration.getSourceFile());
  const entryOf = ({ name, value }: ValuedMember): string =>
    `${isIndex(value) ? String(value) : `[${literalText(value)}]`}: ${quoted(name, style)}${widensNames ? " as string" : ""}`;
  const named = namedNumbers(members);
  // Other keys are listed in the order in which they were added.
  const inPlace = named
    .filter(({ value }) => !isIndex(value))
    .flatMap((member) => {
      const first = members.find(({ value }) => value === member.value);
      return first ? [insertAfter(first.node, `, ${entryOf(member)}`)] : [];
    });
  const byNumber = uses
    .filter((use) => use.kind === "lookup")
    .filter((use) => {
      if (!whyReverseEntries(use) || isJavaScript(use.node.getSourceFile())) return false;
      const key = use.program.getTypeChecker().getTypeAtLocation(use.node.argumentExpression);
      return !isAlways(key, ts.TypeFlags.StringLike) && (takesAnyNumber || !isAlways(key, ts.TypeFlags.EnumLike));
    });
  const reversal = (atLookups: readonly Edit[], ...lines: string[]): Reversal => ({
    edits: [...inPlace, ...atLookups, ...uses.flatMap(withoutNumberKeys)],
    entries: named.filter(({ value }) => isIndex(value)).map(entryOf),
    lines,
    addsKeys: true,
  });
  const casts = byNumber.flatMap(({ node: { expression } }) => [
    insertBefore(expression, "("),
    insertAfter(expression, " as Record<number, string>)"),
  ]);
  const view = byNumber.length > 1 ? redirect(byNumber, declaration) : undefined;
  const end = `: Record<number, string> = ${declaration.name.getText()}${style.semicolon}`;
  return [...(view ? [reversal(view.edits, view.head + end)] : []), reversal(casts)];
}

function isIndex(value: string | number): boolean {
  return typeof value === "number" && Number.isInteger(value) && value >= 0 && value < 2 ** 32 - 1;
}

/** `keyof typeof E` has only the names. */
function withoutNumberKeys({ kind, node }: EnumUse): Edit[] {
  const keys = node.parent.parent;
  const isKeys =
    kind === "type" &&
    ts.isTypeQueryNode(node.parent) &&
    ts.isTypeOperatorNode(keys) &&
    keys.operator === ts.SyntaxKind.KeyOfKeyword;
  return isKeys ? [insertBefore(keys, "Exclude<"), insertAfter(keys, ", number>")] : [];
}
