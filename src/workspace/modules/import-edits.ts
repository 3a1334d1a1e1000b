import path from "node:path";
import ts from "typescript";
import { firstDefined } from "../../collections.js";
import { afterTrailingComments, startWithComments } from "../../edits/comments.js";
import { insert, type Edit } from "../../edits/edit.js";
import { indented, styleOf, type FileStyle } from "../../edits/file-style.js";
import { quoted } from "../../edits/literals.js";
import { isDirective } from "../../syntax/declarations.js";
import { areInOnePackage } from "../file-kinds.js";
import { projectFiles } from "../files.js";
import { importsOf } from "./import-graph.js";

const LONGEST_LINE = 100;

/** `keyword` is `import`, `import type` or `export`. */
export function namedImport(keyword: string, names: readonly string[], specifier: string, style: FileStyle): string {
  const from = `from ${quoted(specifier, style)}${style.semicolon}`;
  const line = `${keyword} { ${names.join(", ")} } ${from}`;
  const stacked = [
    `${keyword} {`,
    ...indented(
      names.map((name) => `${name},`),
      style,
    ),
    `} ${from}`,
  ];
  return line.length <= LONGEST_LINE ? line : stacked.join(style.newline);
}

/** A relative path, with the kind of extension that the file's other relative imports have. `origin` is for a new file in its style. */
export function relativeSpecifier(
  from: ts.SourceFile,
  to: string,
  program: ts.Program,
  origin = from.fileName,
): string {
  const relative = path.posix.relative(path.posix.dirname(origin), to).replace(/^(?!\.\.\/)/, "./");
  const sampleIn = (file: ts.SourceFile): string | undefined =>
    importsOf(file, program).find(
      ({ specifier, target }) => specifier.text.startsWith(".") && /\.[cm]?tsx?$/.test(target?.fileName ?? ""),
    )?.specifier.text;
  const isAlike = (file: ts.SourceFile): boolean =>
    file.impliedNodeFormat === from.impliedNodeFormat && areInOnePackage(file.fileName, from.fileName);
  const sample =
    sampleIn(from) ??
    firstDefined(projectFiles(program), (file) => (sampleIn(file) && isAlike(file) ? sampleIn(file) : undefined));
  if (sample && /\.[cm]?tsx?$/.test(sample)) return relative;
  const needsExtension =
    /\.[cm]?js$/.test(sample ?? "") || (!sample && from.impliedNodeFormat === ts.ModuleKind.ESNext);
  return relative.replace(/\.([cm]?)tsx?$/, (_, format: string) => (needsExtension || format ? `.${format}js` : ""));
}

/** After `beside`, or else the last of the imports that open the file. CommonJS loads a later one only when it gets there. */
export function insertImport(
  file: ts.SourceFile,
  statement: string,
  beside?: ts.Node,
  stays: (node: ts.Node) => boolean = () => true,
): Edit {
  const code = file.statements.find((node) => !ts.isImportDeclaration(node) && !isDirective(node));
  const opening = file.statements.filter((node) => ts.isImportDeclaration(node) && (!code || node.pos < code.pos));
  const anchor = opening.find((node) => node === beside) ?? opening.findLast(stays);
  return anchor
    ? insert(file, afterTrailingComments(file, anchor.end), styleOf(file).newline + statement)
    : insertAtTop(file, statement);
}

/** Below directives such as `"use client"`, and below a header comment that stands apart. */
export function insertAtTop(file: ts.SourceFile, statement: string): Edit {
  const first = file.statements.find((node) => !isDirective(node)) ?? file.endOfFileToken;
  // A comment above the first import is the file's header, unless it is a directive for that line.
  const isHeader =
    ts.isImportDeclaration(first) && !/eslint-|@ts-|-ignore\b/.test(file.text.slice(first.pos, first.getStart()));
  return insert(file, isHeader ? first.getStart() : startWithComments(first), statement + styleOf(file).newline);
}
