import type ts from "typescript";
import { claimsOnValues } from "../../analysis/retyping/outside-data.js";
import { uniqueBy } from "../../collections.js";
import { editKey, type Edit } from "../../edits/edit.js";
import { isAccess } from "../../syntax/expressions.js";
import type { SearchCache } from "../../workspace/references/search-reach.js";
import { isSearched } from "../../workspace/searched-files.js";
import { isEditable, type EnumUse } from "./classify-uses.js";
import { carriersOf, mayWiden, wideningAt, type Widening } from "./repair-uses.js";

/** The edits that keep the whole enum where the compiler inferred it from one member. */
export interface Widenings {
  readonly needed: readonly Edit[];
  /** To use if the code does not compile without them. */
  readonly optional: readonly Edit[];
  /** The places that give outside data its type, and that no edit widens. */
  readonly unrestored: readonly ts.Node[];
}

/** With `searches`, other files count too. */
export function restoreWidening(
  declaration: ts.EnumDeclaration,
  uses: readonly EnumUse[],
  program: ts.Program,
  searches: SearchCache | undefined,
  editsOtherFiles: boolean,
): Widenings {
  const looksElsewhere = searches !== undefined;
  const enumType = program.getTypeChecker().getTypeAtLocation(declaration);
  const names = new Map(
    (declaration.members.length > 1 ? uses : []).flatMap((use) => {
      const name = (isAccess(use.node) && use.kind === "member" ? use.node.expression : use.node).getText();
      // A constant can carry the member to a file that has no name for the enum.
      return carriersOf(use, program, looksElsewhere ? "names" : "file")
        .filter(mayWiden)
        .map(
          (node) =>
            [
              node,
              {
                name,
                canEdit:
                  node.getSourceFile() === use.node.getSourceFile() && isEditable(node, declaration, editsOtherFiles),
              },
            ] as const,
        );
    }),
  );
  // These are widened whether or not the code would compile without.
  const claimed = searches
    ? claimsOnValues([...names.keys()], declaration, program, searches)
    : new Map<ts.Node, ts.Node>();
  const widenings = [...names]
    .filter(([node, { canEdit }]) => (canEdit && isSearched(node.getSourceFile(), program)) || claimed.has(node))
    .flatMap(([node, { name }]) => wideningAt(node, name, enumType, program, looksElsewhere) ?? []);
  const isRestored = ({ node, edits }: Widening): boolean => edits !== undefined && names.get(node)?.canEdit === true;
  const editsOf = (isNeeded: boolean): Edit[] =>
    uniqueBy(
      widenings
        .filter((widening) => isRestored(widening) && (widening.isNeeded || claimed.has(widening.node)) === isNeeded)
        .flatMap(({ edits }) => edits ?? []),
      editKey,
    );
  const needed = editsOf(true);
  return {
    needed,
    optional: editsOf(false).filter((edit) => !needed.some((other) => editKey(other) === editKey(edit))),
    unrestored: widenings
      .filter((widening) => claimed.has(widening.node) && !isRestored(widening))
      .map(({ node }) => node),
  };
}
