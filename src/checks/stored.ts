import ts from "typescript";
import { closureOf, getOrCreate, memoize } from "../collections.js";
import { commentsIn, type Comment } from "../edits/comments.js";
import { spanOf } from "../edits/edit.js";
import { isPropertyPosition } from "../syntax/declarations.js";
import { referencedSymbol } from "../syntax/types/symbols.js";
import { findAll, walk } from "../syntax/walk.js";
import type { Entry } from "./entry.js";
import { regionsIn, type Region, type RegionEntry } from "./region.js";
import { shortHash } from "./shape.js";

/*
 * The marker above each generated declaration. It lives in users' files, so every later release must read it:
 *
 *   // type-safety: check <fingerprint | by validator>, <warns | throws> (v3 <hash of the code>)
 *   // type-safety: shape <fingerprint> (v3 <hash>)
 *   // type-safety: helper <name> (v3 <hash>)
 *
 * A declaration may stand anywhere in its block, as tools sort them. `region.ts` reads the earlier formats.
 */
const MARKER = /^\/\/ ?type-safety: (check|shape|helper) ([\w ]+?)(?:, (warn|throw)s)? \(v3 ([\da-f]{8})\)/;

/** Ends each `eslint-disable` comment that the command has put into generated code. */
export const DISABLE_REASON = "generated check";

/** A function that the project's code calls, in any format. */
export interface StoredCheck extends Pick<Entry, "path" | "mode"> {
  readonly declaration: ts.FunctionDeclaration;
  readonly name: ts.Identifier;
  readonly type: ts.TypeNode;
  /** Missing where a validator decides. */
  readonly fingerprint: string | undefined;
  /** True where writing it again would lose somebody's work. */
  readonly isEdited: boolean;
  readonly format:
    | { readonly kind: "marked"; readonly marker: Comment }
    | { readonly kind: "region"; readonly region: Region; readonly entry: RegionEntry };
}

/** A declaration that only checks use. */
export interface StoredPart {
  readonly role: "shape" | "helper";
  /** The fingerprint, or the name that the helper has in this plugin. */
  readonly key: string;
  readonly declaration: ts.Statement;
  readonly name: ts.Identifier;
  readonly marker: Comment;
  readonly isEdited: boolean;
}

export interface Stored {
  readonly checks: readonly StoredCheck[];
  readonly parts: readonly StoredPart[];
}

export const storedIn = memoize((file: ts.SourceFile): Stored => {
  const checks = regionsIn(file).flatMap((region) => region.entries.map((entry) => checkInRegion(entry, region)));
  const parts: StoredPart[] = [];
  const isCandidate = (node: ts.Node): node is ts.FunctionDeclaration | ts.TypeAliasDeclaration =>
    ts.isFunctionDeclaration(node) || ts.isTypeAliasDeclaration(node);
  for (const declaration of file.text.includes("(v3 ") ? findAll(file, isCandidate) : []) {
    const marker = commentsIn(file, { start: declaration.pos, end: declaration.getStart() }).findLast(({ text }) =>
      MARKER.test(text),
    );
    const [, role, key = "", verb, hash] = MARKER.exec(marker?.text ?? "") ?? [];
    const { name, type } = declaration;
    if (!marker || !name) continue;
    const isEdited = hash !== hashOf(declaration);
    if (role === "shape" || role === "helper") parts.push({ role, key, declaration, name, marker, isEdited });
    else if (ts.isFunctionDeclaration(declaration) && type) {
      const path =
        declaration.parameters.length > 1
          ? undefined
          : (runnerCall(declaration)?.arguments.find(ts.isStringLiteral)?.text ?? "value");
      const [mode, fingerprint] = [
        verb === "warn" ? "warn" : "throw",
        key.startsWith("by ") ? undefined : key,
      ] as const;
      checks.push({ declaration, name, type, path, mode, fingerprint, isEdited, format: { kind: "marked", marker } });
    }
  }
  return { checks, parts };
});

function checkInRegion(entry: RegionEntry, region: Region): StoredCheck {
  const { declaration, name, type, path, mode, source } = entry;
  const fingerprint = source.kind === "generated" ? source.fingerprint : undefined;
  return {
    declaration,
    name,
    type,
    path,
    mode,
    fingerprint,
    isEdited: region.isEdited,
    format: { kind: "region", region, entry },
  };
}

/** The call of the helper that warns or throws. */
export function runnerCall(check: ts.FunctionDeclaration): ts.CallExpression | undefined {
  return findAll(check, ts.isCallExpression)[0];
}

export function generatedStatementsIn(file: ts.SourceFile): ts.Statement[] {
  const { checks, parts } = storedIn(file);
  return [
    ...regionsIn(file).flatMap(({ statements }) => statements),
    ...[...checks, ...parts].map(({ declaration }) => declaration),
  ];
}

/** The enums and const objects that a declaration reads, also through the shapes that it uses. */
export function objectsReadBy(declaration: ts.Statement, checker: ts.TypeChecker): Set<ts.Symbol> {
  const shapes = storedIn(declaration.getSourceFile()).parts.filter(({ role }) => role === "shape");
  const code = closureOf([declaration], (user) => {
    const names = findAll(user, ts.isIdentifier).map(({ text }) => text);
    return shapes.filter(({ name }) => names.includes(name.text)).map((part) => part.declaration);
  });
  const readers = [...code]
    .flatMap((node) => findAll(node, ts.isArrowFunction))
    .filter(({ parameters }) => parameters.length === 0);
  return new Set(readers.flatMap(({ body }) => referencedSymbol(body, checker) ?? []));
}

/** `subject` is what stands between the colon and the version. */
export function markerFor(subject: string, lines: readonly string[]): string {
  const text = lines.join("\n");
  const hash = (): { hash: string } => {
    const [statement] = ts.createSourceFile("check.ts", text, ts.ScriptTarget.Latest, true).statements;
    return { hash: statement ? hashOf(statement) : "" };
  };
  const known = subject.startsWith("helper") ? getOrCreate(helperHashes, text, hash) : hash();
  return `// type-safety: ${subject} (v3 ${known.hash})`;
}

/** The same few helpers are written for each file. */
const helperHashes = new Map<string, { hash: string }>();

/**
 * It leaves out what formatters, sorters and renames change: layout, order, types, and the names of all but properties.
 * A logger in place of `console` counts, and so does any comment that is no directive.
 */
function hashOf(declaration: ts.Statement): string {
  const comments = commentsIn(declaration.getSourceFile(), spanOf(declaration)).map(({ text }) => text.trim());
  const words = comments.filter((text) => !/^\/[/*]\s*eslint-/.test(text));
  walk(declaration, (node) => {
    if (ts.isTypeNode(node) || ts.isModifier(node)) return "skip";
    if (ts.isIdentifier(node)) words.push(isPropertyPosition(node) || node.text === "console" ? node.text : "#");
    else if (ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node)) words.push(node.text);
    else if (ts.isPrefixUnaryExpression(node)) words.push(ts.tokenToString(node.operator) ?? "");
    else if (ts.isToken(node)) words.push(ts.tokenToString(node.kind) ?? "");
    return undefined;
  });
  return shortHash(JSON.stringify(words.sort()));
}
