import ts from "typescript";
import { commentsIn } from "../../edits/comments.js";
import { spanOf, type Edit, type Span } from "../../edits/edit.js";
import { isInType } from "../../syntax/declarations.js";
import { identifiersIn } from "../../syntax/name-index.js";
import { contains, findAll } from "../../syntax/walk.js";
import { isEmbeddedScript } from "../files.js";

/** The edits that drop the named imports which only the removed code used, apart from `kept` names. The module loads as it did. */
export function dropUnusedImports(
  removed: readonly ts.Node[],
  program: ts.Program,
  kept: readonly string[] = [],
): Edit[] {
  const file = removed[0]?.getSourceFile();
  // A template may use them.
  if (!file || isEmbeddedScript(file)) return [];
  const names = new Set(
    removed.flatMap((code) =>
      findAll(code, ts.isIdentifier)
        .filter(isInType)
        .map(({ text }) => text),
    ),
  );
  const isUnused = (specifier: ts.ImportSpecifier): boolean =>
    names.has(specifier.name.text) &&
    !kept.includes(specifier.name.text) &&
    identifiersIn(file, specifier.name.text).every(
      (use) => contains(specifier, use) || (isInType(use) && removed.some((node) => contains(node, use))),
    );
  return dropImports(file, isUnused, program);
}

export function dropImports(
  file: ts.SourceFile,
  isUnused: (specifier: ts.ImportSpecifier) => boolean,
  program: ts.Program,
): Edit[] {
  return file.statements.filter(ts.isImportDeclaration).flatMap((declaration): Edit[] => {
    const { name, namedBindings } = declaration.importClause ?? {};
    if (!namedBindings || !ts.isNamedImports(namedBindings) || commentsIn(file, spanOf(declaration)).length > 0)
      return [];
    const { elements } = namedBindings;
    const kept = elements.filter((specifier) => !isUnused(specifier));
    if (kept.length === elements.length) return [];
    const remove = (span: Span): Edit => ({ file, ...span, text: "" });
    const last = kept.at(-1);
    if (last)
      return elements.flatMap((specifier, index) => {
        const [before, after] = [elements[index - 1], elements[index + 1]];
        if (kept.includes(specifier)) return [];
        return after && specifier.pos < last.pos
          ? [remove({ start: specifier.getStart(), end: after.getStart() })]
          : [remove({ start: before?.end ?? specifier.pos, end: specifier.end })];
      });
    if (name) return [remove({ start: name.end, end: namedBindings.end })];
    const isErased =
      program.getCompilerOptions().verbatimModuleSyntax !== true ||
      elements.every((specifier) => ts.isTypeOnlyImportDeclaration(specifier) && !specifier.isTypeOnly);
    const lineEnd = /^[ \t]*\r?\n/.exec(file.text.slice(declaration.end, declaration.end + 80))?.[0].length ?? 0;
    return [
      isErased
        ? remove({ start: declaration.getStart(), end: declaration.end + lineEnd })
        : { ...remove(spanOf(namedBindings)), text: "{}" },
    ];
  });
}
