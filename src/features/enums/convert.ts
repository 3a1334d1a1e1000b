import ts from "typescript";
import { replace, type Edit } from "../../edits/edit.js";
import { styleOf } from "../../edits/file-style.js";
import { literalText, quoted } from "../../edits/literals.js";
import { hasModifier } from "../../syntax/declarations.js";
import { isEmbeddedScript } from "../../workspace/files.js";
import { isExported } from "../../workspace/references/uses.js";
import { isEditable, type EnumUse } from "./classify-uses.js";
import type { NamespaceValues } from "./merged.js";
import { moveUp } from "./move-up.js";
import { dropConstAssertion, repairMemberType } from "./repair-uses.js";
import type { Widenings } from "./restore-widening.js";
import type { Reversal } from "./reverse-entries.js";
import { rewriteAsUnion } from "./rewrite-as-union.js";
import { rewriteDeclaration } from "./rewrite-declaration.js";
import { canNameType, type ValuedMember } from "./values.js";

export interface Conversion {
  readonly declaration: ts.EnumDeclaration;
  readonly members: readonly ValuedMember[];
  readonly uses: readonly EnumUse[];
  readonly widenings: Pick<Widenings, "needed" | "optional">;
  readonly namespaceValues: NamespaceValues;
  readonly reversal: Reversal | undefined;
  readonly takesAnyNumber: boolean;
  readonly isPublished: boolean;
  /** The statement that the declaration moves above. */
  readonly reader: ts.Statement | undefined;
  /** Without it, a namespace serves the other files that use members as types. */
  readonly editsOtherFiles: boolean;
  /** Whether it goes to a module of its own. */
  readonly moves: boolean;
}

/** The plainest edits. */
export function convertEnum(conversion: Conversion, checker: ts.TypeChecker): Edit[] {
  const {
    declaration,
    members,
    uses,
    widenings,
    namespaceValues,
    reversal,
    takesAnyNumber,
    isPublished,
    reader,
    editsOtherFiles,
    moves,
  } = conversion;
  const hasExport = moves || hasModifier(declaration, ts.SyntaxKind.ExportKeyword);
  const areAllUsesKnown = !hasExport && !isExported(declaration.name) && !isEmbeddedScript(declaration.getSourceFile());
  // A half that nothing uses would draw a warning from other rules.
  const hasOnly = (isUse: (use: EnumUse) => boolean): boolean =>
    areAllUsesKnown && uses.length > 0 && uses.every(isUse);
  const isWholeType = ({ kind, node }: EnumUse): boolean => kind === "type" && ts.isTypeReferenceNode(node.parent);
  const isPlain = members.length > 0 && !takesAnyNumber && namespaceValues.edits.length === 0;
  if (isPlain && uses.some(isWholeType) && hasOnly((use) => isWholeType(use) || use.kind === "memberType")) {
    const style = styleOf(declaration.getSourceFile());
    const literals = uses.flatMap((use) =>
      members
        .filter(({ name }) => use.kind === "memberType" && use.member === name)
        .map(({ value }) => replace(use.node, literalText(value, style))),
    );
    return [...rewriteAsUnion(declaration, members), ...literals];
  }
  const needsType =
    widenings.needed.length + widenings.optional.length > 0 ||
    reversal?.addsKeys === false ||
    !hasOnly(({ kind }) => /^(member|lookup|whole|destructuring)$/.test(kind));
  const editable = uses.filter(({ node }) => isEditable(node, declaration, editsOtherFiles));
  const outOfReach = uses.flatMap((use) => (use.kind === "memberType" && !editable.includes(use) ? [use.member] : []));
  const names = members.map(({ name }) => name);
  const published = isPublished ? names.filter(canNameType) : [];
  const form = {
    isExported: hasExport,
    type: needsType ? typeOfValues(conversion) : undefined,
    memberTypes: names.filter((name) => published.includes(name) || outOfReach.includes(name)),
    entries: [...(reversal?.entries ?? []), ...namespaceValues.entries],
    lines: reversal?.lines ?? [],
  };
  const isInside = ({ file, start }: Edit): boolean =>
    file === declaration.getSourceFile() && declaration.pos < start && start < declaration.end;
  const rewritten = rewriteDeclaration(declaration, members, form, reversal?.edits.filter(isInside) ?? [], checker);
  const atUses = [
    ...editable.flatMap((use) =>
      use.kind === "memberType" && !published.includes(use.member) ? repairMemberType(use.node) : [],
    ),
    ...editable.flatMap((use) => (use.kind === "member" ? dropConstAssertion(use.node) : [])),
    ...(reversal?.edits.filter((edit) => !isInside(edit)) ?? []),
    ...widenings.needed,
  ];
  return [...(reader ? moveUp(declaration, rewritten, reader) : rewritten), ...namespaceValues.edits, ...atUses];
}

function typeOfValues({ declaration, members, namespaceValues, reversal, takesAnyNumber }: Conversion): string {
  const style = styleOf(declaration.getSourceFile());
  const object = `typeof ${declaration.name.getText()}`;
  const keysOf = (some: readonly ValuedMember[]): string => some.map(({ name }) => quoted(name, style)).join(" | ");
  const texts = members.filter(({ value }) => typeof value === "string");
  if (takesAnyNumber) return texts.length > 0 ? `number | (${object})[${keysOf(texts)}]` : "number";
  if (namespaceValues.entries.length > 0) return `(${object})[${keysOf(members)}]`;
  return `(${object})[${reversal?.addsKeys ? `Exclude<keyof ${object}, number>` : `keyof ${object}`}]`;
}
