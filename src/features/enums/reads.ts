import ts from "typescript";
import { groupBy } from "../../collections.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { firstReadBefore, HOISTED, routeBehind, type NewRead } from "../../workspace/modules/load-order.js";
import type { EnumUse } from "./classify-uses.js";
import { isConstEnum, isImported, type ValuedMember } from "./values.js";

/* The compiler inlines the members of a const enum, and esbuild those of any enum. An object must be there to be read. */

/** What the code will read of the object, by file and import. `setAt` is where the object will stand in its own file. */
export function readsOfObject(declaration: ts.EnumDeclaration, uses: readonly EnumUse[], setAt: number): NewRead[] {
  const home = declaration.getSourceFile().fileName;
  const reads = uses.filter(readsObject).map((use) => ({
    ...use,
    route: use.node.getSourceFile().fileName === home ? undefined : routeBehind(use.node, use.program),
  }));
  return [...groupBy(reads, ({ node, route }) => route?.beside ?? node.getSourceFile()).values()].flatMap((group) =>
    group.slice(0, 1).map(({ node, route, program }): NewRead => {
      const isAtHome = node.getSourceFile().fileName === home;
      return {
        name: declaration.name.text,
        places: group.map((use) => use.node),
        source: route ?? (isAtHome ? { kind: "local", setAt } : HOISTED),
        program,
        isReadAlready: !isAtHome && !isConstEnum(declaration),
      };
    }),
  );
}

/** An import of the name reads nothing by itself. */
function readsObject({ kind, node }: EnumUse): boolean {
  if (kind !== "alias") return kind !== "type" && kind !== "memberType" && kind !== "unknown";
  return (
    !ts.findAncestor(node, ts.isImportDeclaration) && !ts.findAncestor(node, ts.isTypeOnlyImportOrExportDeclaration)
  );
}

/** What the object will read of other modules. The member of a const enum stays inlined, until that enum's own turn. */
export function readsOfValues(members: readonly ValuedMember[], program: ts.Program): NewRead[] {
  const checker = program.getTypeChecker();
  return members.flatMap(({ node: { initializer } }) => {
    const route = initializer && isImported(initializer, checker) ? routeBehind(initializer, program) : undefined;
    const owner = initializer && referencedSymbol(initializer, checker)?.valueDeclaration?.parent;
    if (!initializer || !route || (owner && ts.isEnumDeclaration(owner) && isConstEnum(owner))) return [];
    return [{ name: initializer.getText(), places: [initializer], source: route, program }];
  });
}

/** The first statement of the enum's own file that may read it before its declaration has run. */
export function earlyReader(
  declaration: ts.EnumDeclaration,
  uses: readonly EnumUse[],
  program: ts.Program,
): ts.Statement | undefined {
  const own = uses.filter((use) => readsObject(use) && use.node.getSourceFile() === declaration.getSourceFile());
  return firstReadBefore(
    own.map(({ node }) => node),
    declaration.end,
    program,
  )?.statement;
}

/** An enum that is not inlined is `undefined` until its declaration has run, which these uses can tell. */
export function seesAbsence(uses: readonly EnumUse[]): boolean {
  return uses.some(({ kind, node }) => kind === "whole" || ts.isOptionalChain(node));
}
