import ts from "typescript";
import { getOrCreate } from "../../collections.js";
import { sectionOf } from "../../syntax/sections.js";

/** Sections by file. A class, a namespace or the file itself stands for all that is in it. */
export type SectionSet = ReadonlyMap<ts.SourceFile, ReadonlySet<ts.Node>>;

export function sectionsAround(nodes: Iterable<ts.Node>): SectionSet {
  const set = new Map<ts.SourceFile, Set<ts.Node>>();
  for (const node of nodes) getOrCreate(set, node.getSourceFile(), () => new Set()).add(sectionOf(node));
  return set;
}

export function sectionsIn(set: SectionSet): ts.Node[] {
  return [...set.values()].flatMap((sections) => [...sections]);
}

export function joinSections(sets: readonly SectionSet[]): SectionSet {
  const joined = new Map<ts.SourceFile, Set<ts.Node>>();
  for (const [file, sections] of sets.flatMap((set) => [...set])) {
    const own = getOrCreate(joined, file, () => new Set<ts.Node>());
    for (const section of sections) own.add(section);
  }
  return joined;
}

export function inFiles(set: SectionSet, keeps: (file: ts.SourceFile) => boolean): SectionSet {
  return new Map([...set].filter(([file]) => keeps(file)));
}

export function isWithin(node: ts.Node, set: SectionSet): boolean {
  const sections = set.get(node.getSourceFile());
  return sections !== undefined && ts.findAncestor(node, (outer) => sections.has(outer)) !== undefined;
}

/** It is quickest with the smaller set first. */
export function overlap(a: SectionSet, b: SectionSet): SectionSet {
  return sectionsAround(
    [...a].flatMap(([file, own]) => {
      const others = b.get(file);
      if (!others) return [];
      return [...[...own].filter((node) => isWithin(node, b)), ...[...others].filter((node) => isWithin(node, a))];
    }),
  );
}

/** In characters, as a measure of what checking it costs. A million take the JavaScript compiler one to three seconds. */
export function sizeOf(set: SectionSet): number {
  const outermost = sectionsIn(set).filter((node) => ts.isSourceFile(node) || !isWithin(node.parent, set));
  return outermost.reduce((sum, { pos, end }) => sum + end - pos, 0);
}
