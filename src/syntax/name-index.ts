import ts from "typescript";
import { memoize } from "../collections.js";
import { listsOfKind } from "./walk.js";

/** A string counts as a name, because `o["key"]` and `Pick<T, "key">` refer to a property. */
export type Name = ts.Identifier | ts.PrivateIdentifier | ts.StringLiteralLike;

const LONGEST_INDEXED_NAME = 200;

export const nameIndex = memoize((file: ts.SourceFile): ReadonlyMap<string, readonly Name[]> => {
  const index = new Map<string, Name[]>();
  for (const list of listsOfKind(file, (node) => ts.isMemberName(node) || ts.isStringLiteralLike(node)))
    for (const node of list) {
      const { text } = node;
      const known = index.get(text);
      if (!known) {
        if (text.length <= LONGEST_INDEXED_NAME) index.set(text, [node]);
      } else if (node.pos >= (known.at(-1)?.pos ?? 0)) known.push(node);
      else
        known.splice(
          known.findIndex(({ pos }) => pos > node.pos),
          0,
          node,
        );
    }
  return index;
});

/** A text search is far cheaper than indexing a file, but not if it is repeated for every name. */
const MOST_TEXT_SEARCHES = 12;
const textSearches = new WeakMap<ts.SourceFile, number>();

/** Every place where the file spells `name`. Searches use this to spare the checker all other nodes. */
export function namesIn(file: ts.SourceFile, name: string): readonly Name[] {
  const count = textSearches.get(file) ?? 0;
  if (count < MOST_TEXT_SEARCHES) {
    const isMissing = !file.text.includes(name) && /^[\w$]+$/.test(name);
    textSearches.set(file, isMissing ? count + 1 : MOST_TEXT_SEARCHES);
    if (isMissing) return [];
  }
  return nameIndex(file).get(name) ?? [];
}

export function identifiersIn(file: ts.SourceFile, name: string): ts.Identifier[] {
  return namesIn(file, name).filter(ts.isIdentifier);
}
