import type ts from "typescript";
import { getOrCreate, memoize } from "../../collections.js";
import { namesIn, type Name } from "../../syntax/name-index.js";
import { byFileName, isModule, isProjectFile } from "../files.js";
import { dependentsOf } from "../modules/import-graph.js";
import { isSearched } from "../searched-files.js";
import { namesInProject } from "./name-search.js";
import { nearReachFrom } from "./reach.js";
import { isWithin, type SectionSet } from "./section-set.js";

const reachFinder = memoize((program: ts.Program) =>
  memoize((declaration: ts.Node): SectionSet | undefined => nearReachFrom([declaration], program)?.sections),
);

/** Up to this many, it is cheaper to look at each place than to trace where the type goes. */
const FEW_MENTIONS = 30;

/** The places that spell a member's name, in the files that a value of the declared type can get to. */
export function mentionsOfMember(name: string, declaration: ts.Node, program: ts.Program): readonly Name[] {
  return getOrCreate(knownMentions(program)(declaration), name, () =>
    inReach(name, declaration, program).filter((found) => isSearched(found.getSourceFile(), program)),
  );
}

const knownMentions = memoize<ts.Program, (declaration: ts.Node) => Map<string, readonly Name[]>>(() =>
  memoize(() => new Map<string, readonly Name[]>()),
);

function inReach(name: string, declaration: ts.Node, program: ts.Program): readonly Name[] {
  const home = declaration.getSourceFile();
  const all = namesInProject(name, program);
  if (!isModule(home) || !isProjectFile(home, program)) return all;
  const reach = all.length > FEW_MENTIONS ? reachFinder(program)(declaration) : undefined;
  if (reach) return [...reach.keys()].sort(byFileName).flatMap((file) => namesIn(file, name));
  return all.filter((found) => {
    const file = found.getSourceFile();
    return file === home || dependentsOf(home, program).has(file);
  });
}

/** False where no value of the declared type can get to the node's section. That spares the checker a question. */
export function mayGetTo(node: ts.Node, declaration: ts.Node, program: ts.Program): boolean {
  const reach = isProjectFile(declaration.getSourceFile(), program) ? reachFinder(program)(declaration) : undefined;
  return !reach || isWithin(node, reach);
}
