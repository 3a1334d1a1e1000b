import ts from "typescript";
import { closureOf, memoize } from "../collections.js";
import { commentsIn, startWithComments } from "../edits/comments.js";
import type { Edit, Span } from "../edits/edit.js";
import { declaredIdentifiers, hasModifier } from "../syntax/declarations.js";
import { contains } from "../syntax/walk.js";
import { referencesInFile } from "../workspace/references/uses.js";
import { regionsIn, type Region } from "./region.js";
import { storedIn, type StoredCheck } from "./stored.js";

/* Generated code that nothing needs once some checks are gone. */

/** The regions that the checks are in. Such a region is replaced as a whole, as its hash covers all of it. */
function regionsOf(checks: readonly StoredCheck[]): Region[] {
  return [...new Set(checks.flatMap(({ format }) => (format.kind === "region" ? [format.region] : [])))];
}

/** The parts that only the `gone` code leads to, apart from those that are `kept`. An exported one may have users elsewhere. */
export function unusedParts(
  file: ts.SourceFile,
  checks: readonly StoredCheck[],
  gone: readonly ts.Node[],
  kept: ReadonlySet<ts.Statement>,
  checker: ts.TypeChecker,
): ts.Statement[] {
  if (gone.length === 0) return [];
  const inRegions = regionsOf(checks).flatMap(({ statements }) =>
    statements.filter((node) => ts.isFunctionDeclaration(node) && !gone.includes(node)),
  );
  const parts = [...storedIn(file).parts.map(({ declaration }) => declaration), ...inRegions];
  const usesOfPart = memoize((part: ts.Statement) =>
    declaredIdentifiers(part).flatMap((name) => referencesInFile(name, checker)),
  );
  const isRoot = (part: ts.Statement): boolean =>
    kept.has(part) ||
    hasModifier(part, ts.SyntaxKind.ExportKeyword) ||
    usesOfPart(part).some((use) => ![...parts, ...gone].some((node) => contains(node, use)));
  const needed = closureOf(parts.filter(isRoot), (user) =>
    parts.filter((part) => usesOfPart(part).some((use) => contains(user, use))),
  );
  return parts.filter((part) => !needed.has(part));
}

/** The declaration with its marker. */
export function spanOfGenerated(declaration: ts.Statement): Span {
  const file = declaration.getSourceFile();
  const { checks, parts } = storedIn(file);
  const format = checks.find((check) => check.declaration === declaration)?.format;
  const marker =
    format?.kind === "marked" ? format.marker : parts.find((part) => part.declaration === declaration)?.marker;
  const bound = regionsIn(file)
    .flatMap(({ bounds }) => bounds)
    .findLast(({ end }) => end <= declaration.getStart());
  const comments = commentsIn(file, {
    start: Math.max(startWithComments(declaration), bound?.end ?? 0),
    end: declaration.getStart(),
  });
  return { start: (marker ?? comments[0])?.start ?? declaration.getStart(), end: declaration.end };
}

/** Removes the declarations, and the lines around the checks' regions. */
export function removeGenerated(
  file: ts.SourceFile,
  declarations: readonly ts.Statement[],
  checks: readonly StoredCheck[],
): Edit[] {
  const spans = [...declarations.map(spanOfGenerated), ...regionsOf(checks).flatMap(({ bounds }) => bounds)];
  return spans.map(({ start, end }) => ({ file, start: file.text.slice(0, start).trimEnd().length, end, text: "" }));
}
