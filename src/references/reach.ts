import ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import type { Edit } from "../edits/edit.js";
import { dependentsOfAll } from "../modules/import-graph.js";
import { isAugmentation } from "../syntax/declarations.js";
import { sectionOf, showsInSignature } from "../syntax/sections.js";
import { nodeAround } from "../syntax/walk.js";
import { isModule, projectFiles } from "../workspace/files.js";
import { sectionsAround, type SectionSet } from "./section-set.js";
import { Tracer } from "./tracer.js";

/** The code that a change of types can get to. */
export interface Reach {
  readonly sections: SectionSet;
  /** The statements whose declarations may get another type. A file stands for all of its statements. */
  readonly retyped: SectionSet;
  /** A global or an augmentation among them. Any code can meet that without an import or a name, so all code is reached. */
  readonly global: ts.Node | undefined;
}

/** The plain answer, which the finer ones are tested against: the changed files, and all that depend on them. */
export function dependentsReach(changed: readonly ts.Node[], program: ts.Program): Reach {
  const files = [...dependentsOfAll([...new Set(changed.map((node) => node.getSourceFile()))], program)];
  const global = files.find((file) => !isModule(file) || file.statements.some(isAugmentation));
  const sections = sectionsAround(files);
  return global ? everything(global, program) : { sections, retyped: sections, global };
}

/**
 * Follows a change through the program by its names, without a type check, and so errs towards too much. A type gets into an
 * expression only through some declaration whose signature holds it, so whatever spells the name of such a declaration is
 * reached, and passes the change on if that shows in its own signature.
 */
export function reachFrom(changed: readonly ts.Node[], program: ts.Program): Reach {
  const { sections, retyped, global } = tracerOf(changed, program).trace(Infinity);
  return global ? everything(global, program) : { sections, retyped, global };
}

/** The same, or nothing once the change is seen to reach more than a few places. */
export function nearReachFrom(changed: readonly ts.Node[], program: ts.Program): Reach | undefined {
  const { sections, retyped, global, placeCount } = tracerOf(changed, program).trace(FEW_PLACES);
  return global || placeCount > FEW_PLACES ? undefined : { sections, retyped, global };
}

const FEW_PLACES = 100;

const allFiles = memoize((program: ts.Program) => sectionsAround(projectFiles(program)));

function everything(global: ts.Node, program: ts.Program): Reach {
  return { sections: allFiles(program), retyped: allFiles(program), global };
}

const tracers = memoize<ts.Program, Map<string, Tracer>>(() => new Map());

/** Hazards and proofs start from different nodes of the same declaration, and share one trace. */
function tracerOf(changed: readonly ts.Node[], program: ts.Program): Tracer {
  const keys = changed.map((node) => {
    const section = sectionOf(node);
    return [section.getSourceFile().fileName, section.kind, section.pos, showsInSignature(node, section)].join();
  });
  return getOrCreate(tracers(program), [...new Set(keys)].join("\n"), () => new Tracer(changed, program));
}

/** The innermost nodes that the edits change. Text added between sections changes none. */
export function editedNodes(edits: readonly Edit[]): ts.Node[] {
  return edits.flatMap(({ file, start, end }) => {
    const node = nodeAround(file, start, end);
    if (!ts.isSourceFile(node) && !ts.isModuleBlock(node)) return [node];
    return node.statements.filter((statement) => statement.getStart() < end && start < statement.end);
  });
}
