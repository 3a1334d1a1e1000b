import type ts from "typescript";
import { getOrCreate, memoize } from "../../collections.js";
import { namesIn, type Name } from "../../syntax/name-index.js";
import { byFileName, isModule, isProjectFile } from "../files.js";
import { dependentsOf } from "../modules/import-graph.js";
import { isSearched } from "../searched-files.js";
import { filesThatSpell, namesInProject } from "./name-search.js";
import { nearReachFrom } from "./reach.js";
import { isWithin, type SectionSet } from "./section-set.js";

const reachFinder = memoize((program: ts.Program) =>
  memoize((declaration: ts.Node): SectionSet | undefined => nearReachFrom([declaration], program)?.sections),
);

/** Up to this many places, it is cheaper to read the syntax of each than to trace where the type goes. */
const FEW_TO_READ = 150;
/** The same for asking the checker about each. */
const FEW_TO_ASK = 5;

/** The places that spell a member's name, in the files that a value of the declared type can get to. */
export function mentionsOfMember(name: string, declaration: ts.Node, program: ts.Program): readonly Name[] {
  return getOrCreate(knownMentions(program)(declaration), name, () =>
    filesInReach(name, declaration, program).flatMap((file) => (isSearched(file, program) ? namesIn(file, name) : [])),
  );
}

const knownMentions = memoize<ts.Program, (declaration: ts.Node) => Map<string, readonly Name[]>>(() =>
  memoize(() => new Map<string, readonly Name[]>()),
);

function filesInReach(name: string, declaration: ts.Node, program: ts.Program): readonly ts.SourceFile[] {
  const home = declaration.getSourceFile();
  const files = filesThatSpell(name, program);
  if (!isModule(home) || !isProjectFile(home, program)) return files;
  const reach = namesInProject(name, program).length > FEW_TO_READ ? reachFinder(program)(declaration) : undefined;
  if (reach) return [...reach.keys()].sort(byFileName);
  return files.filter((file) => file === home || dependentsOf(home, program).has(file));
}

/** A test that is false where no value of the declared type can get to a node. It spares the checker some of that many questions. */
export function reachTest(declaration: ts.Node, questions: number, program: ts.Program): (node: ts.Node) => boolean {
  const isWorthIt = questions > FEW_TO_ASK && isProjectFile(declaration.getSourceFile(), program);
  const reach = isWorthIt ? reachFinder(program)(declaration) : undefined;
  return (node) => !reach || isWithin(node, reach);
}
