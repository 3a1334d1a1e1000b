import ts from "typescript";
import { afterTrailingComments, startWithComments } from "../../edits/comments.js";
import { applyEdits, insert, type Edit, type Span } from "../../edits/edit.js";
import { indentOf, startsLine, styleOf } from "../../edits/file-style.js";
import { wouldRunOn } from "../../edits/semicolons.js";
import { findAll } from "../../syntax/walk.js";
import { isEmbeddedScript, isModule } from "../../workspace/files.js";

/** Whether the enum means the same further up, and can be cut out by whole lines. */
export function canMove(declaration: ts.EnumDeclaration, above: ts.Statement): boolean {
  const file = declaration.getSourceFile();
  return (
    above.parent === declaration.parent &&
    isSelfContained(declaration) &&
    [above, declaration].every((node) => startsLine(file, startWithComments(node))) &&
    /^[ \t]*(\r?\n|$)/.test(file.text.slice(afterTrailingComments(file, declaration.end))) &&
    // Without semicolons, the statements on both sides of the gap could run together.
    !wouldRunOn(file, declaration.end)
  );
}

export function canLeaveModule(declaration: ts.EnumDeclaration): boolean {
  const file = declaration.getSourceFile();
  return isModule(file) && !isEmbeddedScript(file) && declaration.parent === file && canMove(declaration, declaration);
}

function isSelfContained({ members }: ts.EnumDeclaration): boolean {
  const own = members.map(({ name }) => name.getText());
  return members.every(
    ({ initializer }) => !initializer || findAll(initializer, ts.isIdentifier).every(({ text }) => own.includes(text)),
  );
}

export function spanWithComments(statement: ts.Statement): Span {
  return { start: startWithComments(statement), end: afterTrailingComments(statement.getSourceFile(), statement.end) };
}

/** Makes the edits of the declaration, and puts the result above the statement, with its comments. */
export function moveUp(declaration: ts.EnumDeclaration, edits: readonly Edit[], above: ts.Statement): Edit[] {
  const file = declaration.getSourceFile();
  const span = spanWithComments(declaration);
  const text = applyEdits(file.text, edits, span) + styleOf(file).newline.repeat(2) + indentOf(above);
  const start = file.text.slice(0, span.start).trimEnd().length;
  return [insert(file, startWithComments(above), text), { file, start, end: span.end, text: "" }];
}
