import ts from "typescript";
import { hazardInAnyProject } from "../../analysis/retyping/hazards.js";
import { uniqueBy } from "../../collections.js";
import { commentsIn, startWithComments } from "../../edits/comments.js";
import { editKey } from "../../edits/edit.js";
import type { MayEdit } from "../../edits/plan.js";
import { draftOf, type Draft } from "../../proof/draft.js";
import type { Session } from "../../proof/session.js";
import { hasModifier } from "../../syntax/declarations.js";
import { contains, findAll } from "../../syntax/walk.js";
import { usesOf } from "../../workspace/references/uses.js";
import { classifyUse } from "./classify-uses.js";
import { removeStatement } from "./merged.js";
import { repairMemberType } from "./repair-uses.js";

/** Removes the namespaces that a fix of one file has to leave for the member types of others. */
export function draftNamespaceRemovals(
  file: ts.SourceFile,
  program: ts.Program,
  session: Session,
  mayEdit: MayEdit,
): Draft[] {
  const namespaces = file.text.includes("declare namespace") ? findAll(file, ts.isModuleDeclaration) : [];
  return namespaces.flatMap((namespace) => {
    const members = memberTypesIn(namespace);
    const comments = commentsIn(file, { start: startWithComments(namespace), end: namespace.end });
    if (!members || comments.some(({ text }) => !/^\/\*\*( @(internal|deprecated))+ \*\/$/.test(text))) return [];
    const types: ts.Node[] = [];
    const hazard = hazardInAnyProject(namespace, program, session, (same, project) => {
      const name = ts.getNameOfDeclaration(ts.isModuleDeclaration(same) ? same : undefined);
      const uses =
        name && ts.isIdentifier(name) ? usesOf(name, project, "names").filter(({ node }) => !contains(same, node)) : [];
      types.push(
        ...uses
          .map((use) => classifyUse(use, members))
          .flatMap(({ kind, node }) => (kind === "memberType" ? [node] : [])),
      );
      return undefined;
    });
    const edits = uniqueBy(types.flatMap(repairMemberType), editKey);
    return hazard || !edits.every((edit) => mayEdit(edit.file))
      ? []
      : [draftOf(namespace, [removeStatement(namespace), ...edits])];
  });
}

/** Nothing unless each statement only names the member of the same name. */
function memberTypesIn(namespace: ts.ModuleDeclaration): Set<string> | undefined {
  const { body, name } = namespace;
  const statements: readonly ts.Statement[] =
    body && ts.isModuleBlock(body) && hasModifier(namespace, ts.SyntaxKind.DeclareKeyword) ? body.statements : [];
  const aliases = statements.filter(ts.isTypeAliasDeclaration).filter((alias) => {
    const words = alias.type
      .getText()
      .split(/[\s().[\]"']+/)
      .filter(Boolean);
    return words.join() === ["typeof", name.text, alias.name.text].join();
  });
  return aliases.length > 0 && aliases.length === statements.length
    ? new Set(aliases.map((alias) => alias.name.text))
    : undefined;
}
