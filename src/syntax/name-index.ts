import ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import { nodesIn } from "./walk.js";

/** A string counts as a name, because `o["key"]` and `Pick<T, "key">` refer to a property. */
export type Name = ts.Identifier | ts.PrivateIdentifier | ts.StringLiteralLike;

const LONGEST_INDEXED_NAME = 200;

export const nameIndex = memoize((file: ts.SourceFile): ReadonlyMap<string, readonly Name[]> => {
  const index = new Map<string, Name[]>();
  for (const node of nodesIn(file))
    if ((ts.isMemberName(node) || ts.isStringLiteralLike(node)) && node.text.length <= LONGEST_INDEXED_NAME)
      getOrCreate(index, node.text, (): Name[] => []).push(node);
  return index;
});

/** A text search is far cheaper than indexing a file, but not if it is repeated for every name. */
const MOST_TEXT_SEARCHES = 40;
const textSearches = new WeakMap<ts.SourceFile, number>();

/** Every place where the file spells `name`. Searches use this to spare the checker all other nodes. */
export function namesIn(file: ts.SourceFile, name: string): readonly Name[] {
  const count = textSearches.get(file) ?? 0;
  if (count < MOST_TEXT_SEARCHES) {
    const isMissing = /^[\w$]+$/.test(name) && !file.text.includes(name);
    textSearches.set(file, isMissing ? count + 1 : MOST_TEXT_SEARCHES);
    if (isMissing) return [];
  }
  return nameIndex(file).get(name) ?? [];
}

export function identifiersIn(file: ts.SourceFile, name: string): ts.Identifier[] {
  return namesIn(file, name).filter(ts.isIdentifier);
}
