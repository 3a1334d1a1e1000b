import ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import { walk } from "./walk.js";

/** A string counts as a name, because `o["key"]` and `Pick<T, "key">` refer to a property. */
export type Name = ts.Identifier | ts.PrivateIdentifier | ts.StringLiteralLike;

const LONGEST_NAME = 200;

const nameIndex = memoize((file: ts.SourceFile): ReadonlyMap<string, readonly Name[]> => {
  const index = new Map<string, Name[]>();
  walk(file, (node) => {
    if (!ts.isMemberName(node) && !ts.isStringLiteralLike(node)) return;
    if (node.text.length <= LONGEST_NAME) getOrCreate(index, node.text, (): Name[] => []).push(node);
  });
  indexed.add(file);
  return index;
});

const indexed = new WeakSet<ts.SourceFile>();

/** Every place where the file spells `name`. Searches use this to spare the checker all other nodes. */
export function namesIn(file: ts.SourceFile, name: string): readonly Name[] {
  if (!indexed.has(file) && /^[\w$]+$/.test(name) && !file.text.includes(name)) return [];
  return nameIndex(file).get(name) ?? [];
}

export function identifiersIn(file: ts.SourceFile, name: string): ts.Identifier[] {
  return namesIn(file, name).filter(ts.isIdentifier);
}
