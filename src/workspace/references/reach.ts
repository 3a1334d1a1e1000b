import ts from "typescript";
import { groupBy, memoize } from "../../collections.js";
import type { Edit } from "../../edits/edit.js";
import { isAugmentation } from "../../syntax/declarations.js";
import { nodeAround } from "../../syntax/walk.js";
import { isModule, projectFiles } from "../files.js";
import { dependentsOfAll } from "../modules/import-graph.js";
import { sectionsAround, type SectionSet } from "./section-set.js";
import { firstStep, stepFrom, type TraceStep } from "./tracer.js";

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
  return reachOf(trace(changed, program, Infinity), program);
}

/** The same, or nothing once the change is seen to reach more than a few sections. */
export function nearReachFrom(changed: readonly ts.Node[], program: ts.Program): Reach | undefined {
  const step = trace(changed, program, FEW_SECTIONS);
  return step.global || step.reached.size > FEW_SECTIONS ? undefined : reachOf(step, program);
}

const FEW_SECTIONS = 60;

function trace(changed: readonly ts.Node[], program: ts.Program, mostSections: number): TraceStep {
  const all = firstStep(changed);
  for (const section of all.exposed) {
    if (all.reached.size > mostSections) break;
    const step = stepFrom(section, program);
    if (step.global) return step;
    for (const part of ["reached", "exposed", "retyped"] as const) for (const node of step[part]) all[part].add(node);
  }
  return all;
}

function reachOf({ reached, retyped, global }: TraceStep, program: ts.Program): Reach {
  return global ? everything(global, program) : { sections: byFile(reached), retyped: byFile(retyped), global };
}

function byFile(nodes: ReadonlySet<ts.Node>): SectionSet {
  return new Map([...groupBy(nodes, (node) => node.getSourceFile())].map(([file, own]) => [file, new Set(own)]));
}

const allFiles = memoize((program: ts.Program) => sectionsAround(projectFiles(program)));

function everything(global: ts.Node, program: ts.Program): Reach {
  return { sections: allFiles(program), retyped: allFiles(program), global };
}

/** The innermost nodes that the edits change. Text added between sections changes none. */
export function editedNodes(edits: readonly Edit[]): ts.Node[] {
  return edits.flatMap(({ file, start, end }) => {
    const node = nodeAround(file, start, end);
    if (!ts.isSourceFile(node) && !ts.isModuleBlock(node)) return [node];
    return node.statements.filter((statement) => statement.getStart() < end && start < statement.end);
  });
}
