import { diffArrays } from "diff";
import ts from "typescript";
import { isSharedModule } from "../../checks/shared-module.js";
import { once } from "../../collections.js";
import { applyEdits, type Edit } from "../../edits/edit.js";
import { isAmbient } from "../../syntax/declarations.js";
import { sourceOf } from "../../workspace/components.js";
import { effectOfLoading, routeOf } from "../../workspace/modules/load-order.js";
import { runningImportsOf } from "../../workspace/modules/running-imports.js";
import { editOutsideBlock } from "../../workspace/script-blocks.js";
import { parse } from "../parse.js";
import { isOwnComment } from "./disable-comments.js";
import { generatedIn, markedIn } from "./generated-code.js";

/**
 * Tells which autofixes of other rules may be made. Nothing proves them, so they are free only inside generated declarations.
 * Elsewhere they may change the layout, braces and types of the lines that the command wrote, and move its imports.
 */
export function harmlessFixTest(file: ts.SourceFile, program: ts.Program, original: string): (fix: Edit) => boolean {
  const generated = new Set(generatedIn(file).map(({ marker }) => marker.text));
  const withEffects = once(() => specifiersWithEffects(file, program));
  const essenceOf = (own: ts.SourceFile): string => {
    const marked = markedIn(own);
    const free = marked.filter(({ marker }) => generated.has(marker.text)).map(({ declaration }) => declaration);
    return JSON.stringify([
      isSharedModule(own),
      marked.map(({ marker, name }) => `${marker.text} ${name.text}`).sort(),
      [...new Set(loadedBy(own))].filter((specifier) => withEffects().has(specifier)),
      runningCode(own, new Set(free)),
    ]);
  };
  const before = once(() => ({ essence: essenceOf(file), lost: lostLines(original, file) }));
  return (fix) => {
    const fixed = parse(file.fileName, applyEdits(sourceOf(file), [fix]));
    return (
      !editOutsideBlock([fix]) && essenceOf(fixed) === before().essence && lostLines(original, fixed) <= before().lost
    );
  };
}

/** The imports whose place among the others could show. */
function specifiersWithEffects(file: ts.SourceFile, program: ts.Program): Set<string> {
  const hasEffect = runningImportsOf(file, program).filter(
    (entry) =>
      !/^zod(\/|$)/.test(entry.specifier.text) &&
      (entry.target
        ? effectOfLoading({ ...routeOf(entry), position: -1 }, file, program)
        : !entry.specifier.text.startsWith("node:")),
  );
  return new Set(hasEffect.map(({ specifier }) => specifier.text));
}

function loadedBy(file: ts.SourceFile): string[] {
  return file.statements.flatMap((node) => {
    const loads = ts.isImportDeclaration(node)
      ? !node.importClause || !ts.isTypeOnlyImportDeclaration(node.importClause)
      : ts.isExportDeclaration(node) && !node.isTypeOnly;
    const specifier = ts.isImportDeclaration(node) || ts.isExportDeclaration(node) ? node.moduleSpecifier : undefined;
    return loads && specifier && ts.isStringLiteral(specifier) ? specifier.text : [];
  });
}

/** The syntax tree as text, without what does not run, and without braces and parentheses as such. */
function runningCode(node: ts.Node, skipped: ReadonlySet<ts.Node>): string {
  const isType =
    (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isInterfaceDeclaration(node) ||
    (ts.isModuleDeclaration(node) && isAmbient(node));
  if (isType || skipped.has(node) || ts.isImportDeclaration(node)) return "";
  if (ts.isIdentifier(node) || ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node) || ts.isJsxText(node)) {
    const isKey = ts.isPropertyAssignment(node.parent) && node.parent.name === node;
    return `${isKey ? "" : String(node.kind)}${JSON.stringify(node.text)}`;
  }
  const parts: string[] = [];
  node.forEachChild((child) => void parts.push(runningCode(child, skipped)));
  const inner = (isUnordered(node) ? parts.sort() : parts).join("");
  if (ts.isBlock(node) || ts.isParenthesizedExpression(node)) return inner;
  const operator = ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node) ? node.operator : "";
  return `(${String(node.kind)} ${String(operator)}${inner})`;
}

/** The order of an enum's object shows, but not that of a schema's fields, as a check gives its value back as it came. */
function isUnordered(node: ts.Node): boolean {
  const call = ts.isObjectLiteralExpression(node) ? node.parent : undefined;
  return (
    ts.isNamedExports(node) || (!!call && ts.isCallExpression(call) && /^z\s*\.\s*\w+$/.test(call.expression.getText()))
  );
}

/** How many of the user's lines are no longer there, in their order. */
function lostLines(original: string, file: ts.SourceFile): number {
  const linesOf = (own: string): string[] => own.split(/\r?\n/).filter((line) => line.trim() && !isOwnComment(line));
  const parts = diffArrays(linesOf(original), linesOf(sourceOf(file)));
  return parts.reduce((sum, { removed, count }) => sum + (removed ? count : 0), 0);
}
