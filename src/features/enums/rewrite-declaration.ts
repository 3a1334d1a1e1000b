import ts from "typescript";
import { afterTrailingComments, commentsIn, inlineComments } from "../../edits/comments.js";
import { insert, insertAfter, replace, spanOf, type Edit } from "../../edits/edit.js";
import { indented, indentOf, onNewLines, startsLine, styleOf, type FileStyle } from "../../edits/file-style.js";
import { literalText, quoted } from "../../edits/literals.js";
import { semicolonAt } from "../../edits/semicolons.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { findAll } from "../../syntax/walk.js";
import { isPlainName, type ValuedMember } from "./values.js";

/** Tools such as API Extractor want them on each declaration of a name. */
export const TAGS_OF_ONE_DECLARATION = [
  "@public",
  "@beta",
  "@alpha",
  "@experimental",
  "@internal",
  "@deprecated",
  "@hidden",
  "@ignore",
];

/** What the object needs beyond its members. */
export interface Form {
  readonly isExported: boolean;
  /** What the alias of the same name stands for. Missing where nothing uses the type. */
  readonly type: string | undefined;
  /** The members that get a types-only namespace. */
  readonly memberTypes: readonly string[];
  /** More properties, after the members. */
  readonly entries: readonly string[];
  /** More statements, after the alias. */
  readonly lines: readonly string[];
}

/** Edits the declaration in place, so that its comments and layout stay. */
export function rewriteDeclaration(
  declaration: ts.EnumDeclaration,
  members: readonly ValuedMember[],
  { isExported, type, memberTypes, entries, lines: more }: Form,
  afterMembers: readonly Edit[],
  checker: ts.TypeChecker,
): Edit[] {
  const file = declaration.getSourceFile();
  const style = styleOf(file);
  const indent = indentOf(declaration);
  const name = declaration.name.getText();
  const exportModifier = declaration.modifiers?.find(({ kind }) => kind === ts.SyntaxKind.ExportKeyword);
  const prefix = isExported ? "export " : "";
  const head = { start: exportModifier?.getStart() ?? declaration.getStart(), end: declaration.name.end };

  const leading = file.text.slice(declaration.pos, declaration.getStart());
  const tags = TAGS_OF_ONE_DECLARATION.filter((tag) => new RegExp(`${tag}\\b`).test(leading));
  const doc = tags.length > 0 ? [`/** ${tags.join(" ")} */`] : [];
  const lines = type === undefined ? [] : [...doc, `${prefix}type ${name} = ${type}${style.semicolon}`];
  if (memberTypes.length > 0) {
    // Inside its namespace, `typeof E.A` would draw `no-unnecessary-qualifier`.
    const aliases = memberTypes.map(
      (member) => `export type ${member} = (typeof ${name})[${quoted(member, style)}]${style.semicolon}`,
    );
    lines.push(...doc, `${prefix}declare namespace ${name} {`, ...indented(aliases, style), "}");
  }
  lines.push(...more);
  const hasMore = lines.length > 0;
  const end = file.text[declaration.end] === ";" ? declaration.end + 1 : declaration.end;
  const lineEnd = afterTrailingComments(file, end);
  const rest = file.text.slice(lineEnd, lineEnd + 200);
  // The enum ended with a brace. What follows must not run on from the type alias.
  const separator = !/^[ \t]*(\r?\n|$)/.test(rest) ? style.newline + indent : "";
  const isInline = separator !== "" && style.semicolon === ";" && !startsLine(file, declaration.getStart());
  return [
    { file, ...head, text: `${prefix}const${inlineComments(file, head, style.newline + indent)} ${name} =` },
    ...members.flatMap((member) => rewriteMember(member, style, checker)),
    ...afterMembers,
    ...appendEntries(declaration, entries),
    {
      file,
      start: declaration.end - 1,
      end,
      text: `} as const${hasMore ? style.semicolon : semicolonAt(file, end)}`,
    },
    ...(hasMore
      ? [insert(file, lineEnd, isInline ? ` ${lines.join(" ")}` : onNewLines(lines, indent, style) + separator)]
      : []),
  ];
}

/** Below the last member and its comment, or beside it in an enum on one line. */
function appendEntries({ members, end: close }: ts.EnumDeclaration, entries: readonly string[]): Edit[] {
  const last = members.at(-1);
  if (!last || entries.length === 0) return [];
  const file = last.getSourceFile();
  if (!startsLine(file, close - 1)) return [insertAfter(last, entries.map((entry) => `, ${entry}`).join(""))];
  const lines = entries.map((entry, index) =>
    members.hasTrailingComma || index < entries.length - 1 ? `${entry},` : entry,
  );
  const position = file.text.slice(0, close - 1).trimEnd().length;
  return [
    ...(members.hasTrailingComma ? [] : [insertAfter(last, ",")]),
    insert(file, position, onNewLines(lines, indentOf(last), styleOf(file))),
  ];
}

function rewriteMember({ node, name, value }: ValuedMember, style: FileStyle, checker: ts.TypeChecker): Edit[] {
  const file = node.getSourceFile();
  const { initializer } = node;
  // In an object literal, a plain `__proto__` key sets the prototype.
  const key = name === "__proto__" ? [replace(node.name, `[${quoted(name, style)}]`)] : [];
  if (!initializer) return [...key, insertAfter(node.name, `: ${literalText(value, style)}`)];
  const gap = { start: node.name.end, end: initializer.getStart() };
  const lineBreak = style.newline + indentOf(node) + style.indent;
  const comments = inlineComments(file, gap, lineBreak);
  const edits = [...key, { file, ...gap, text: `:${comments}${comments.endsWith(lineBreak) ? "" : " "}` }];
  if (keepsItsType(initializer, node.parent, checker)) return edits;
  // An expression would have the type `number` or `string`. Its value goes in, and the expression stays as a comment.
  const source = initializer.getText().replace(/\s*\n\s*/g, " ");
  const hasComments = commentsIn(file, spanOf(initializer)).length > 0;
  const note = hasComments
    ? inlineComments(file, spanOf(initializer), lineBreak)
    : source.includes("*/")
      ? ""
      : ` /* ${source} */`;
  return [...edits, replace(initializer, literalText(value, style) + note)];
}

/** A literal, or the plain name of a constant outside the enum. */
function keepsItsType(initializer: ts.Expression, owner: ts.EnumDeclaration, checker: ts.TypeChecker): boolean {
  if (ts.isStringLiteralLike(initializer) || ts.isNumericLiteral(initializer)) return true;
  if (ts.isPrefixUnaryExpression(initializer)) {
    return (
      initializer.operator === ts.SyntaxKind.MinusToken &&
      ts.isNumericLiteral(initializer.operand) &&
      initializer.operand.text !== "0"
    );
  }
  if (!isPlainName(initializer, checker)) return false;
  return findAll(initializer, ts.isIdentifier).every((name) => {
    const source = referencedSymbol(name, checker)?.valueDeclaration;
    return source !== undefined && (source.getSourceFile() !== owner.getSourceFile() || source.end <= owner.pos);
  });
}
