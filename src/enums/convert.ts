import ts from "typescript";
import { replace, type Edit } from "../edits/edit.js";
import { styleOf } from "../edits/file-style.js";
import { literalText } from "../edits/literals.js";
import { isExported } from "../references/uses.js";
import { hasModifier } from "../syntax/declarations.js";
import { isEmbeddedScript } from "../workspace/files.js";
import type { EnumUse } from "./classify-uses.js";
import { moveUp } from "./move-up.js";
import { dropConstAssertion, repairMemberType } from "./repair-uses.js";
import type { Widenings } from "./restore-widening.js";
import { rewriteAsUnion, rewriteDeclaration } from "./rewrite-declaration.js";
import type { Member } from "./values.js";

/** The plainest edits. With `reader`, the declaration moves above that statement. */
export function convertEnum(
  declaration: ts.EnumDeclaration,
  members: readonly Member[],
  uses: readonly EnumUse[],
  { needed, optional }: Widenings,
  program: ts.Program,
  reader?: ts.Statement,
): Edit[] {
  const isOwn = ({ node }: EnumUse): boolean => node.getSourceFile() === declaration.getSourceFile();
  const own = uses.filter(isOwn);
  const areAllUsesKnown =
    !isExported(declaration.name) &&
    !hasModifier(declaration, ts.SyntaxKind.ExportKeyword) &&
    !isEmbeddedScript(declaration.getSourceFile());
  // A half that nothing uses would draw a warning from other rules.
  const hasOnly = (isUse: (use: EnumUse) => boolean): boolean =>
    areAllUsesKnown && uses.length > 0 && uses.every(isUse);
  const isWholeType = ({ kind, node }: EnumUse): boolean => kind === "type" && ts.isTypeReferenceNode(node.parent);
  if (members.length > 0 && uses.some(isWholeType) && hasOnly((use) => isWholeType(use) || use.kind === "memberType")) {
    const style = styleOf(declaration.getSourceFile());
    const literals = uses.flatMap((use) =>
      members
        .filter(({ name }) => use.kind === "memberType" && use.member === name)
        .map(({ value }) => replace(use.node, literalText(value, style))),
    );
    return [...rewriteAsUnion(declaration, members), ...literals];
  }
  const needsType =
    needed.length + optional.length > 0 || !hasOnly(({ kind }) => /^(member|lookup|whole|destructuring)$/.test(kind));

  const typesElsewhere = new Set(uses.flatMap((use) => (use.kind === "memberType" && !isOwn(use) ? [use.member] : [])));
  const memberTypes = members.map(({ name }) => name).filter((name) => typesElsewhere.has(name));
  const rewritten = rewriteDeclaration(declaration, members, { needsType, memberTypes }, program.getTypeChecker());
  return [
    ...(reader ? moveUp(declaration, rewritten, reader) : rewritten),
    ...own.flatMap((use) => (use.kind === "memberType" ? repairMemberType(use.node) : [])),
    ...own.flatMap((use) => (use.kind === "member" ? dropConstAssertion(use.node) : [])),
    ...needed,
  ];
}
