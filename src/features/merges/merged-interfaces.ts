import ts from "typescript";
import { groupBy } from "../../collections.js";
import { afterTrailingComments, commentsIn } from "../../edits/comments.js";
import { insert, type Edit } from "../../edits/edit.js";
import { indentOf, onNewLines, startsLine, styleOf } from "../../edits/file-style.js";
import { refuse } from "../../edits/refusal.js";
import { wouldRunOn } from "../../edits/semicolons.js";
import { draftOf, type Plan } from "../../proof/draft.js";
import { hasModifier, isAmbient, isStatementList } from "../../syntax/declarations.js";
import { keyText } from "../../syntax/expressions.js";
import { isFromDefaultLibrary } from "../../syntax/types/symbols.js";
import { nodesOfKind } from "../../syntax/walk.js";
import { isModule } from "../../workspace/files.js";

export type Merge =
  | { readonly kind: "builtIn"; readonly later: ts.InterfaceDeclaration }
  | {
      readonly kind: "twice";
      readonly later: ts.InterfaceDeclaration;
      readonly first: ts.InterfaceDeclaration;
      readonly plan: Plan;
    };

export function findMerges(file: ts.SourceFile, program: ts.Program): Merge[] {
  const interfaces = nodesOfKind(file, ts.isInterfaceDeclaration).filter((node) => !isAmbient(node.parent));
  const groups = [...groupBy(interfaces, ({ parent }) => parent).values()].flatMap((scope) => [
    ...groupBy(scope, ({ name }) => name.text).values(),
  ]);
  return groups.flatMap((group): Merge[] => {
    const [first, ...rest] = group;
    if (!first) return [];
    const isGlobal = first.parent === file && !isModule(file);
    if (isGlobal && isFromDefaultLibrary(program.getTypeChecker().getSymbolAtLocation(first.name), program))
      return group.map((later) => ({ kind: "builtIn", later }));
    return rest.map((later) => ({ kind: "twice", later, first, plan: join(first, later, group) }));
  });
}

function memberKey(member: ts.TypeElement): string {
  return keyText(member.name) ?? member.name?.getText() ?? `(${String(member.kind)})`;
}

/** Moves the later declaration's bases, members and comments into the first. */
function join(
  first: ts.InterfaceDeclaration,
  later: ts.InterfaceDeclaration,
  group: readonly ts.InterfaceDeclaration[],
): Plan {
  const others = new Set(group.filter((other) => other !== later).flatMap(({ members }) => members.map(memberKey)));
  // The overloads of a later declaration are tried first, and a repeated property may differ in its comments.
  const repeated = later.members.find((member) => others.has(memberKey(member)));
  const isCopy = later.members.every(
    (member) =>
      ts.isPropertySignature(member) &&
      first.members.some((other) => other.getFullText().trim() === member.getFullText().trim()),
  );
  if (repeated && !isCopy) return refuse("both declare the same member", "Remove one of the two.", repeated);
  const header = (node: ts.InterfaceDeclaration): string =>
    JSON.stringify([
      hasModifier(node, ts.SyntaxKind.ExportKeyword),
      node.typeParameters?.map((parameter) => parameter.getText()),
    ]);
  if (header(first) !== header(later))
    return refuse("their type parameters or exports differ", "Make them the same.", later);

  const file = first.getSourceFile();
  const tagged = [first, later].find((node) =>
    /@(internal|deprecated|alpha|beta)\b/.test(file.text.slice(node.pos, node.getStart())),
  );
  if (tagged)
    return refuse("a doc tag applies to just one of them", "Move the tag to the members that it is about.", tagged);
  const style = styleOf(file);
  const start = afterTrailingComments(file, later.pos);
  const end = afterTrailingComments(file, file.text[later.end] === ";" ? later.end + 1 : later.end);
  const outer = [
    { start, end: later.members.pos },
    { start: later.end, end },
  ]
    .flatMap((span) => commentsIn(file, span))
    .flatMap(({ text }) => text.split(/\r?\n/).map((line) => line.trim().replace(/^\*/, " *")));
  const body = file.text.slice(repeated ? later.members.end : later.members.pos, later.end - 1).trim();
  const edits: Edit[] = [{ file, start, end, text: separatorFor(later, end) }, ...addBases(first, later)];
  const moved = [...outer, body].filter(Boolean);
  if (moved.length === 0) return draftOf(later, edits);

  const [lead] = first.members;
  const last = first.members.at(-1);
  const position = file.text.slice(0, first.end - 1).trimEnd().length;
  const isClosedBelow = startsLine(file, first.end - 1);
  if (last && !isClosedBelow && !/[;,]$/.test(last.getText())) edits.push(insert(file, last.end, ";"));
  if (!isClosedBelow && outer.length === 0 && !/\n|\/\//.test(body)) {
    // The members of a third declaration may follow in the same pass.
    const isFollowed =
      group.at(-1) !== later && later.members.length > 0 && !/[;,]$/.test(later.members.at(-1)?.getText() ?? "");
    const text = ` ${body}${isFollowed ? ";" : ""}`;
    return draftOf(later, [...edits, insert(file, position, last || isFollowed ? text : `${text} `)]);
  }
  const indent = lead && startsLine(file, lead.getStart()) ? indentOf(lead) : indentOf(first) + style.indent;
  const closing = isClosedBelow ? "" : style.newline + indentOf(first);
  return draftOf(later, [
    ...edits,
    {
      file,
      start: position,
      end: isClosedBelow ? position : first.end - 1,
      text: onNewLines(moved, indent, style) + closing,
    },
  ]);
}

/** Without semicolons, the statements on both sides of a removed one can run together. */
function separatorFor(removed: ts.InterfaceDeclaration, end: number): string {
  const siblings = isStatementList(removed.parent) ? removed.parent.statements : [];
  const previous = siblings.findLast((statement) => statement.end <= removed.pos);
  const isClosed = !previous || ts.isInterfaceDeclaration(previous) || previous.getText().endsWith(";");
  return !isClosed && wouldRunOn(removed.getSourceFile(), end) ? ";" : "";
}

function addBases(first: ts.InterfaceDeclaration, later: ts.InterfaceDeclaration): Edit[] {
  const basesOf = (node: ts.InterfaceDeclaration): string[] =>
    node.heritageClauses?.flatMap(({ types }) => types.map((type) => type.getText())) ?? [];
  const added = basesOf(later).filter((base) => !basesOf(first).includes(base));
  if (added.length === 0) return [];
  const file = first.getSourceFile();
  const [clause] = first.heritageClauses ?? [];
  return [
    clause
      ? insert(file, clause.end, `, ${added.join(", ")}`)
      : insert(file, first.members.pos - 1, `extends ${added.join(", ")} `),
  ];
}
