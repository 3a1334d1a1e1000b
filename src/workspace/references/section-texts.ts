import ts from "typescript";
import { memoize } from "../../collections.js";
import { applyEdits } from "../../edits/edit.js";
import { declaredNames, hasModifier } from "../../syntax/declarations.js";
import { keyText } from "../../syntax/expressions.js";
import { innerSections, showsInSignature, typingStatements } from "../../syntax/sections.js";
import { findAll } from "../../syntax/walk.js";
import { importedNames } from "../modules/running-imports.js";

/** The text of a section without the sections inside it, or of one name of an import. */
export interface SectionText {
  readonly node: ts.Node;
  /** What it declares, and where. Empty for a statement that declares nothing. */
  readonly key: string;
  readonly text: string;
  /** The text without what an annotation hides. */
  readonly signature: string;
  readonly binding?: string;
  /** Its names, if no other file can see them. */
  readonly localNames?: readonly string[];
}

export const sectionTextsOf = memoize((file: ts.SourceFile): SectionText[] => textsWithin(file, ""));

function textsWithin(parent: ts.Node, path: string): SectionText[] {
  const file = parent.getSourceFile();
  return innerSections(parent).flatMap((node): SectionText[] => {
    if (ts.isImportDeclaration(node) && node.importClause) {
      const isTypeOnly = String(ts.isTypeOnlyImportDeclaration(node.importClause));
      return importedNames(node.importClause).map((name) => {
        const text = `${isTypeOnly} ${ts.isImportClause(name.parent) ? `default ${name.text}` : name.parent.getText()} ${node.moduleSpecifier.getText()}`;
        return { node, key: `import ${name.text}`, text, signature: text, binding: name.text, localNames: [name.text] };
      });
    }
    const names = ts.isClassElement(node) ? [keyText(node.name) ?? "constructor"] : declaredNames(node);
    const isExport =
      ts.isExportDeclaration(node) || ts.isExportAssignment(node) || hasModifier(node, ts.SyntaxKind.DefaultKeyword);
    const key = ts.isExportDeclaration(node)
      ? node.getText()
      : names.length > 0 || isExport
        ? `${path}.${names.join()}`
        : "";
    const inner = innerSections(node);
    // With its leading comments, which can be directives such as `@ts-ignore`.
    const span = { start: node.pos, end: inner[0]?.pos ?? node.end };
    const isHiddenBody = (child: ts.Node): child is ts.Block =>
      ts.isBlock(child) && child.end <= span.end && !showsInSignature(child, node);
    const removals =
      inner.length > 0
        ? []
        : findAll(node, isHiddenBody, isHiddenBody).map((body) => ({ file, start: body.pos, end: body.end, text: "" }));
    const isLocal =
      path === "" &&
      ts.isExternalModule(file) &&
      !isExport &&
      !ts.isModuleDeclaration(node) &&
      !hasModifier(node, ts.SyntaxKind.ExportKeyword);
    const typing = ts.isConstructorDeclaration(node)
      ? typingStatements(node).map((statement) => statement.getText())
      : [];
    const own = {
      node,
      key,
      text: path + file.text.slice(span.start, span.end).trim(),
      signature: path + applyEdits(file.text, removals, { start: node.getStart(), end: span.end }) + typing.join(),
      localNames: isLocal ? names : undefined,
    };
    return [own, ...textsWithin(node, key)];
  });
}
