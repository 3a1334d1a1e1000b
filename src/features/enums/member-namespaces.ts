import ts from "typescript";
import { inEachProject } from "../../analysis/retyping/hazards.js";
import { once, uniqueBy } from "../../collections.js";
import { commentsIn } from "../../edits/comments.js";
import { editKey } from "../../edits/edit.js";
import type { Draft } from "../../proof/draft.js";
import type { Session } from "../../proof/session.js";
import { hasModifier } from "../../syntax/declarations.js";
import { contains, nodesOfKind } from "../../syntax/walk.js";
import { isPublished } from "../../workspace/references/published.js";
import { usesOf } from "../../workspace/references/uses.js";
import { classifyUse } from "./classify-uses.js";
import { removeStatement } from "./merged.js";
import { spanWithComments } from "./move-up.js";
import { repairMemberType } from "./repair-uses.js";
import { TAGS_OF_ONE_DECLARATION } from "./rewrite-declaration.js";

/** Removes the namespaces that a fix of one file has to leave for the member types of others. A package's users need theirs. */
export function draftNamespaceRemovals(
  files: readonly ts.SourceFile[],
  program: ts.Program,
  session: Session,
): Draft[] {
  const namespaces = files.flatMap((file) =>
    file.text.includes("declare namespace") ? nodesOfKind(file, ts.isModuleDeclaration) : [],
  );
  return namespaces.flatMap((namespace): Draft[] => {
    const members = memberTypesIn(namespace);
    const comments = commentsIn(namespace.getSourceFile(), spanWithComments(namespace));
    if (!members || !comments.every(({ text }) => ONLY_TAGS.test(text))) return [];
    const attempts = once(() => {
      if (isPublished(namespace, program, session.workspace)) return [];
      const types = [...inEachProject(namespace, program, session)]
        .flatMap(({ node, program: project }) =>
          ts.isModuleDeclaration(node) && ts.isIdentifier(node.name)
            ? usesOf(node.name, project, "names").filter((use) => !contains(node, use.node))
            : [],
        )
        .map((use) => classifyUse(use, members))
        .flatMap(({ kind, node }) => (kind === "memberType" ? [node] : []));
      const edits = [removeStatement(namespace), ...uniqueBy(types.flatMap(repairMemberType), editKey)];
      return [{ edits, keepsTypes: true }];
    });
    return [{ kind: "draft", subject: namespace, retypes: { losesValues: false }, attempts }];
  });
}

const ONLY_TAGS = new RegExp(`^/\\*\\*( (${TAGS_OF_ONE_DECLARATION.join("|")}))+ \\*/$`);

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
