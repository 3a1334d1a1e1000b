import type ts from "typescript";
import { memoize } from "../collections.js";
import { namesIn, type Name } from "../syntax/name-index.js";
import { isModule, isProjectFile } from "./files.js";
import { dependentsOf } from "./import-graph.js";
import { namesInProject } from "./name-search.js";
import { smallReachFrom } from "./reach.js";
import { isWithin, type Scope } from "./scope.js";

const reachFinder = memoize((program: ts.Program) =>
  memoize((declaration: ts.Node): Scope | undefined => smallReachFrom([declaration], program)),
);

/** The places that spell a member's name, in the files that a value of the declared type can get to. */
export function mentionsOfMember(name: string, declaration: ts.Node, program: ts.Program): readonly Name[] {
  const home = declaration.getSourceFile();
  if (!isModule(home) || !isProjectFile(home, program)) return namesInProject(name, program);
  const reach = reachFinder(program)(declaration);
  if (reach) return [...reach.keys()].flatMap((file) => namesIn(file, name));
  const dependents = dependentsOf(home, program);
  return namesInProject(name, program).filter((found) => dependents.has(found.getSourceFile()));
}

/** False where no value of the declared type can get to the node's unit. That spares the checker a question. */
export function mayGetTo(node: ts.Node, declaration: ts.Node, program: ts.Program): boolean {
  const reach = isProjectFile(declaration.getSourceFile(), program) ? reachFinder(program)(declaration) : undefined;
  return !reach || isWithin(node, reach);
}
