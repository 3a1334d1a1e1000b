import ts from "typescript";
import { afterTrailingComments, commentsIn, startWithComments } from "../../edits/comments.js";
import { applyEdits, insert, insertAfter, type Edit } from "../../edits/edit.js";
import { indentOf, startsLine, styleOf } from "../../edits/file-style.js";
import { isGlobalName } from "../../edits/names.js";
import { refuse, type Refusal } from "../../edits/refusal.js";
import { draftOf, type Plan } from "../../proof/draft.js";
import {
  declaredIdentifiers,
  hasModifier,
  isAmbient,
  isConstant,
  isInType,
  isPropertyPosition,
} from "../../syntax/declarations.js";
import { isAccess } from "../../syntax/expressions.js";
import { identifiersIn } from "../../syntax/name-index.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { contains, findAll } from "../../syntax/walk.js";
import { isModule } from "../../workspace/files.js";
import { referencesInFile } from "../../workspace/references/uses.js";

/* Declarations that merge with an enum, and have to become one object with it. */

/** Where there are several declarations of the enum, the first step is to make them one. */
export function planJoin(declaration: ts.EnumDeclaration, checker: ts.TypeChecker): Plan | undefined {
  const all = referencedSymbol(declaration.name, checker)?.declarations?.filter(ts.isEnumDeclaration) ?? [];
  const [first, ...later] = all;
  const other = all.find((own) => own !== declaration);
  if (!first || !other) return undefined;
  const last = first.members.at(-1);
  // Until the last one has run, the object has fewer keys.
  const isSeenBetween = referencesInFile(first.name, checker).some(
    (use) =>
      first.end <= use.pos &&
      use.end <= (all.at(-1)?.pos ?? 0) &&
      !isAccess(use.parent) &&
      !ts.isEnumDeclaration(use.parent) &&
      ts.isExpression(use.parent),
  );
  const isPlain = ({ members, parent }: ts.EnumDeclaration): boolean =>
    parent === first.parent && members.every((member) => checker.getConstantValue(member) !== undefined);
  if (!last || isSeenBetween || all.some(isAmbient) || !all.every(isPlain))
    return refuse("merged with another enum", "Join the two.", other);
  if (declaration !== first) return refuse("merged with another enum", "It is joined to the first one.", first);

  const file = first.getSourceFile();
  const { newline, indent } = styleOf(file);
  const lineBreak = newline + indentOf(first) + indent;
  const texts = later.map((own) => {
    const [opening] = own.members;
    const outer = [
      { start: startWithComments(own), end: own.members.pos },
      { start: own.end, end: afterTrailingComments(file, own.end) },
    ];
    const edits = [
      ...(opening && !opening.initializer ? [insertAfter(opening, " = 0")] : []),
      ...(own.members.hasTrailingComma ? [] : own.members.slice(-1).map((member) => insertAfter(member, ","))),
    ];
    const body = applyEdits(file.text, edits, { start: own.members.pos, end: own.end - 1 }).trim();
    return [...outer.flatMap((span) => commentsIn(file, span)).map(({ text }) => text), body]
      .map((text) => lineBreak + text)
      .join("");
  });
  const close = { start: file.text.slice(0, first.end - 1).trimEnd().length, end: first.end - 1 };
  const [head] = first.members;
  return draftOf(first, [
    ...(head && !startsLine(file, head.getStart()) && !/\S/.test(file.text.slice(head.pos, head.getStart()))
      ? [{ file, start: head.pos, end: head.getStart(), text: lineBreak }]
      : []),
    ...(first.members.hasTrailingComma ? [] : [insert(file, last.end, ",")]),
    { file, ...close, text: texts.join("") + newline + indentOf(first) },
    ...later.map(removeStatement),
  ]);
}

/** With its comments, which the caller keeps. */
export function removeStatement(statement: ts.Statement): Edit {
  const file = statement.getSourceFile();
  const [start, end] = [startWithComments(statement), afterTrailingComments(file, statement.end)];
  const before = file.text.slice(0, start).trimEnd().length;
  const after = before === 0 ? end + (/^\s*/.exec(file.text.slice(end))?.[0].length ?? 0) : end;
  return { file, start: before, end: after, text: "" };
}

/** The values of a namespace of the enum's name. They move out of it, and the object refers to them. */
export interface NamespaceValues {
  readonly kind: "values";
  readonly entries: readonly string[];
  readonly edits: readonly Edit[];
}

export function namespaceValuesOf(declaration: ts.EnumDeclaration, checker: ts.TypeChecker): NamespaceValues | Refusal {
  const symbol = referencedSymbol(declaration.name, checker);
  const namespaces =
    symbol && symbol.flags & ts.SymbolFlags.ValueModule
      ? (symbol.declarations?.filter(ts.isModuleDeclaration) ?? [])
      : [];
  const entries: string[] = [];
  const edits: Edit[] = [];
  for (const namespace of namespaces) {
    const { body } = namespace;
    if (!body || !ts.isModuleBlock(body) || !canDissolve(namespace, body, declaration, checker))
      return refuse(
        "merged with a namespace of values",
        "Move those values out of the namespace, under names that are free.",
        namespace,
      );
    const whole = wholeUseBefore(namespace, body, declaration, checker);
    if (whole) return refuse("used whole before its namespace has added its values", "List the members there.", whole);
    const { semicolon } = styleOf(body.getSourceFile());
    const exported = body.statements.filter((statement) => hasModifier(statement, ts.SyntaxKind.ExportKeyword));
    // A constant is set later than the object.
    for (const statement of exported)
      for (const { text } of declaredIdentifiers(statement))
        entries.push(ts.isFunctionDeclaration(statement) ? text : `get ${text}() { return ${text}${semicolon} }`);
    edits.push(...dissolve(namespace, body, exported));
  }
  return { kind: "values", entries: [...new Set(entries)], edits };
}

/** The object has the namespace's keys from the start, which only code that runs in between could tell. */
function wholeUseBefore(
  namespace: ts.ModuleDeclaration,
  body: ts.ModuleBlock,
  declaration: ts.EnumDeclaration,
  checker: ts.TypeChecker,
): ts.Node | undefined {
  const runsCode = namespace.pos !== declaration.end || body.statements.some(ts.isVariableStatement);
  const isWhole = (use: ts.Identifier): boolean =>
    use !== namespace.name &&
    !isInType(use) &&
    !ts.isPropertyAccessExpression(use.parent) &&
    !ts.isExportSpecifier(use.parent);
  return runsCode ? referencesInFile(declaration.name, checker).find(isWhole) : undefined;
}

function canDissolve(
  namespace: ts.ModuleDeclaration,
  body: ts.ModuleBlock,
  declaration: ts.EnumDeclaration,
  checker: ts.TypeChecker,
): boolean {
  const file = namespace.getSourceFile();
  const isFixed = (statement: ts.Statement): boolean =>
    ts.isVariableStatement(statement) &&
    (!hasModifier(statement, ts.SyntaxKind.ExportKeyword) || statement.declarationList.declarations.every(isConstant));
  const isFree = ({ text }: ts.Identifier): boolean =>
    !isGlobalName(text, checker) &&
    identifiersIn(file, text).every((use) => contains(body, use) || isPropertyPosition(use));
  return (
    namespace.parent === declaration.parent &&
    declaration.end <= namespace.pos &&
    declaration.members.length > 0 &&
    !isAmbient(namespace) &&
    (isModule(file) || !ts.isSourceFile(namespace.parent)) &&
    body.statements.every((statement) => ts.isFunctionDeclaration(statement) || isFixed(statement)) &&
    body.statements.flatMap(declaredIdentifiers).every(isFree)
  );
}

/** Many small edits, so that the uses inside can have theirs. */
function dissolve(namespace: ts.ModuleDeclaration, body: ts.ModuleBlock, exported: readonly ts.Statement[]): Edit[] {
  const file = namespace.getSourceFile();
  const { newline, indent } = styleOf(file);
  const remove = (start: number, length: number): Edit => ({ file, start, end: start + length, text: "" });
  const inner = file.text.slice(body.statements.pos, body.end - 1);
  const [start, end] = [body.end - 1 - inner.trimStart().length, body.statements.pos + inner.trimEnd().length];
  // The spaces in a text of several lines are part of it.
  const texts = findAll(body, (node) => ts.isTemplateLiteral(node) || ts.isStringLiteral(node));
  const indents = [...file.text.slice(start, end).matchAll(new RegExp(`\n${indent}`, "g"))]
    .map(({ index }) => start + index + 1)
    .filter((position) => !texts.some((text) => text.getStart() < position && position < text.end));
  const head = { start: namespace.getStart(), end: start };
  const notes = commentsIn(file, head).map(({ text }) => text + newline + indentOf(namespace));
  const endsLine = /^[ \t]*(\r?\n|$)/.test(file.text.slice(namespace.end, namespace.end + 80));
  return [
    { file, ...head, text: notes.join("") },
    ...indents.map((position) => remove(position, indent.length)),
    ...exported.map((statement) =>
      remove(statement.getStart(), /^export\s*/.exec(statement.getText())?.[0].length ?? 0),
    ),
    { file, start: end, end: namespace.end, text: endsLine ? "" : newline },
  ];
}
