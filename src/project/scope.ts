import type ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import { unitOf } from "./code-units.js";
import { projectFiles } from "./files.js";

/** The units, by file, that a trial is to check. A class or namespace stands for all that is in it. */
export type Scope = ReadonlyMap<ts.SourceFile, ReadonlySet<ts.Node>>;

export function scopeAround(nodes: Iterable<ts.Node>): Scope {
  const scope = new Map<ts.SourceFile, Set<ts.Node>>();
  for (const node of nodes) getOrCreate(scope, node.getSourceFile(), () => new Set()).add(unitOf(node));
  return scope;
}

export function unitsIn(scope: Scope): ts.Node[] {
  return [...scope.values()].flatMap((units) => [...units]);
}

export function joinScopes(...scopes: Scope[]): Scope {
  return scopeAround(scopes.flatMap(unitsIn));
}

export function isWithin(node: ts.Node, scope: Scope): boolean {
  const file = node.getSourceFile();
  const units = scope.get(file);
  for (let outer = node; units && outer !== file; outer = outer.parent) if (units.has(outer)) return true;
  return units?.has(file) ?? false;
}

export function overlap(a: Scope, b: Scope): Scope {
  return scopeAround([
    ...unitsIn(a).filter((unit) => isWithin(unit, b)),
    ...unitsIn(b).filter((unit) => isWithin(unit, a)),
  ]);
}

export function overlaps(a: Scope, b: Scope): boolean {
  return [...a.keys()].some((file) => b.has(file)) && overlap(a, b).size > 0;
}

/** About a second of checking. */
export const COSTLY_SCOPE = 300_000;

export const sizeOfProject = memoize((program: ts.Program): number =>
  projectFiles(program).reduce((sum, { end }) => sum + end, 0),
);

/** In characters, as a measure of what checking it costs. */
export function sizeOf(scope: Scope): number {
  return unitsIn(scope).reduce((sum, unit) => sum + unit.end - unit.pos, 0);
}
