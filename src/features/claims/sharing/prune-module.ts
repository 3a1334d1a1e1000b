import path from "node:path";
import type ts from "typescript";
import { removeGenerated } from "../../../checks/leftovers.js";
import { storedIn } from "../../../checks/stored.js";
import { closureOf, once } from "../../../collections.js";
import type { Draft } from "../../../proof/draft.js";
import { identifiersIn } from "../../../syntax/name-index.js";
import { contains } from "../../../syntax/walk.js";
import { editImports, isUsedOnlyIn } from "../../../workspace/modules/import-editor.js";
import { isPublished } from "../../../workspace/references/published.js";
import type { Workspace } from "../../../workspace/workspace.js";
import { hasNote } from "./fold-file.js";

/** Takes out of a shared module the checks and helpers that nothing uses any more. */
export function draftPruning(module: ts.SourceFile, program: ts.Program, workspace: Workspace): Draft[] {
  const { layout } = workspace.around(program);
  if (!layout) return [];
  const importers = layout.linksInto(module.fileName).map(({ importer }) => workspace.texts.textOf(importer) ?? "");
  // What is taken as a whole can have any user.
  const wholes = importers.flatMap(
    (text) => text.match(/(\*[^"'\n]*\bfrom|\b(import|require)\s*\()\s*["'][^"']*/g) ?? [],
  );
  if (wholes.some((text) => text.includes(path.parse(module.fileName).name))) return [];
  const words = new Set(importers.flatMap((text) => text.match(/[\p{ID_Continue}$]+/gu) ?? []));
  const { checks, parts } = storedIn(module);
  const generated = [...checks.filter((check) => check.format.kind === "marked" && !hasNote(check)), ...parts];
  const usersOf = ({ name, declaration }: (typeof generated)[number]): ts.Node[] =>
    identifiersIn(module, name.text).filter((use) => !contains(declaration, use));
  const roots = generated.filter(
    (own) =>
      own.isEdited ||
      words.has(own.name.text) ||
      usersOf(own).some((use) => !generated.some(({ declaration }) => contains(declaration, use))),
  );
  const needed = closureOf(roots, ({ declaration }) =>
    generated.filter((own) => usersOf(own).some((use) => contains(declaration, use))),
  );
  const unused = generated.filter((own) => !needed.has(own)).map(({ declaration }) => declaration);
  if (unused.length === 0) return [];
  const edits = [...editImports(module, program, [], isUsedOnlyIn(unused)), ...removeGenerated(module, unused, [])];
  const attempts = once(() => (unused.some((node) => isPublished(node, program, workspace)) ? [] : [{ edits }]));
  return [{ kind: "draft", subject: module, attempts }];
}
