import ts from "typescript";
import { whyUnreadable } from "../../analysis/read-by-tools.js";
import { firstDefined, memoize, uniqueBy } from "../../collections.js";
import { mergeEdits, type Edit } from "../../edits/edit.js";
import { styleOf, type FileStyle } from "../../edits/file-style.js";
import { literalText, memberAccess } from "../../edits/literals.js";
import { isConstant } from "../../syntax/declarations.js";
import { isAccess, referencePath, skipParentheses } from "../../syntax/expressions.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { enumOfMember, unitOf, type Unit } from "../../syntax/types/units.js";
import { HOISTED, type NewRead } from "../../workspace/modules/load-order.js";
import { nameValue, type ValueName } from "../../workspace/modules/value-names.js";

export interface Labels {
  readonly texts: readonly string[];
  readonly imports: readonly Edit[];
  readonly reads: readonly NewRead[];
}

/** Spells each member the way its neighbours are spelled. Nothing where one of them has no name at the switch. */
export function spellMembers(
  statement: ts.SwitchStatement,
  members: readonly Unit[],
  program: ts.Program,
): Labels | undefined {
  const checker = program.getTypeChecker();
  const labels = statement.caseBlock.clauses
    .filter(ts.isCaseClause)
    .map(({ expression }) => skipParentheses(expression));
  const sample = labels.find(ts.isStringLiteral);
  const style = styleOf(statement.getSourceFile());
  const quote = !sample || /["']/.test(sample.text) ? style.quote : sample.getText().startsWith("'") ? "'" : '"';
  // A label reads what it names each time that a value gets as far as it.
  const readOf = ({ text, source }: Pick<ValueName, "text" | "source">): NewRead => ({
    name: text,
    places: [statement],
    source,
    program,
  });
  const canRead = (symbol: ts.Symbol): boolean => {
    const name = nameValue(symbol, statement, program);
    return !name || !whyUnreadable(readOf(name));
  };
  const siblings = siblingSpellings(labels, checker, style, canRead);
  const usesPlainValues = labels.some(ts.isLiteralExpression) && siblings.size === 0;
  const nameOf = memoize((symbol: ts.Symbol) => (canRead(symbol) ? nameValue(symbol, statement, program) : undefined));
  const plain = (text: string): ValueName => ({ text, edits: [], source: HOISTED });

  const names: ValueName[] = [];
  for (const member of members) {
    const sibling = siblings.get(member.key);
    let name: ValueName | undefined;
    if (sibling !== undefined) name = plain(sibling);
    else if (member.kind === "literal" && (!member.member || usesPlainValues))
      name = plain(literalText(member.value, { quote }));
    else if (member.member) name = nameMember(member.member, nameOf, checker, style);
    if (!name) return undefined;
    names.push(name);
  }
  return {
    texts: names.map(({ text }) => text),
    imports: mergeEdits(names.map(({ edits }) => edits)),
    reads: uniqueBy(
      names.filter(({ source }) => source !== HOISTED),
      ({ source }) => source,
    ).map(readOf),
  };
}

function nameMember(
  member: ts.Symbol,
  nameOf: (symbol: ts.Symbol) => ValueName | undefined,
  checker: ts.TypeChecker,
  style: FileStyle,
): ValueName | undefined {
  const declaration = enumOfMember(member);
  if (!declaration) return nameOf(member);
  const symbol = referencedSymbol(declaration.name, checker);
  const owner = symbol && nameOf(symbol);
  return owner && { ...owner, text: memberAccess(owner.text, member.name, style) };
}

/** The other members of the objects that existing labels name (`Cup.Large`), and the constants declared beside theirs. */
function siblingSpellings(
  labels: readonly ts.Expression[],
  checker: ts.TypeChecker,
  style: FileStyle,
  canRead: (constant: ts.Symbol) => boolean,
): Map<Unit["key"], string> {
  const spellings = new Map<Unit["key"], string>();
  const add = (symbol: ts.Symbol, text: string): void => {
    const key = unitOf(checker.getTypeOfSymbol(symbol), checker)?.key;
    if (key !== undefined && !spellings.has(key)) spellings.set(key, text);
  };
  const objects = labels
    .filter(isAccess)
    .map(({ expression }) => expression)
    .filter((object) => referencePath(object));
  for (const [text, object] of new Map(objects.map((node) => [node.getText(), node]))) {
    for (const property of checker.getTypeAtLocation(object).getProperties())
      add(property, memberAccess(text, property.name, style));
  }
  const constant = firstDefined(labels.filter(ts.isIdentifier), (label) => {
    const declaration = referencedSymbol(label, checker)?.valueDeclaration;
    return declaration && isConstant(declaration) ? { label, home: declaration.getSourceFile() } : undefined;
  });
  if (!constant) return spellings;
  const declarations = constant.home.statements
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => [...declarationList.declarations]);
  for (const { name } of declarations.filter(isConstant)) {
    const symbol = referencedSymbol(name, checker);
    const visible =
      symbol && checker.resolveName(symbol.name, constant.label, ts.SymbolFlags.Value | ts.SymbolFlags.Alias, false);
    const isUsable = visible?.declarations?.every(
      (node) =>
        !ts.isTypeOnlyImportOrExportDeclaration(node) &&
        referencedSymbol(ts.getNameOfDeclaration(node) ?? node, checker) === symbol,
    );
    if (symbol && isUsable && unitOf(checker.getTypeOfSymbol(symbol), checker) && canRead(symbol))
      add(symbol, symbol.name);
  }
  return spellings;
}
