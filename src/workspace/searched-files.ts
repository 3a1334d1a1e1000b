import type ts from "typescript";

/* Another project mostly has the linted one's files too. What their code does with a value is looked up once. */

const coveredIn = new WeakMap<ts.Program, (file: ts.SourceFile) => boolean>();

export function skipInSearches(program: ts.Program, isCovered: (file: ts.SourceFile) => boolean): void {
  coveredIn.set(program, isCovered);
}

/** False for a file of another project that the linted one has too, with the same imports. A proof still compiles it in both. */
export function isSearched(file: ts.SourceFile, program: ts.Program): boolean {
  return coveredIn.get(program)?.(file) !== true;
}
