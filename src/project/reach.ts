import ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import type { Edit } from "../edits/edit.js";
import { nodeAround } from "../syntax/walk.js";
import { showsInSignature, unitOf } from "./code-units.js";
import type { Scope } from "./scope.js";
import { Tracer } from "./tracer.js";

/**
 * Follows a change of types through the program by its names, without a type check, and so errs towards too much. A type gets into an
 * expression only through some declaration whose signature holds it, so whatever spells the name of such a declaration is
 * reached, and passes the change on if that shows in its own signature.
 */
export function reachFrom(changed: readonly ts.Node[], program: ts.Program): Scope {
  return getOrCreate(reaches(program), keyOf(changed), () => {
    const local = new Tracer(program, false).trace(changed);
    return local.touchesGlobals ? new Tracer(program, true).trace(changed).reach : local.reach;
  });
}

const reaches = memoize<ts.Program, Map<string, Scope>>(() => new Map());

/** Hazards and proofs start from different nodes of the same declaration. */
function keyOf(changed: readonly ts.Node[]): string {
  const keys = changed.map((node) => {
    const unit = unitOf(node);
    return [unit.getSourceFile().fileName, unit.kind, unit.pos, showsInSignature(node, unit)].join();
  });
  return [...new Set(keys)].join("\n");
}

/** The same, or nothing once the change is seen to reach more than a few places. */
export function smallReachFrom(changed: readonly ts.Node[], program: ts.Program): Scope | undefined {
  const { reach, touchesGlobals, isCutShort } = new Tracer(program, false).trace(changed, FEW_PLACES);
  return touchesGlobals || isCutShort ? undefined : reach;
}

const FEW_PLACES = 100;

/** The innermost nodes that the edits change. Text added between units changes none. */
export function editedNodes(edits: readonly Edit[]): ts.Node[] {
  return edits.flatMap(({ file, start, end }) => {
    const node = nodeAround(file, start, end);
    if (!ts.isSourceFile(node) && !ts.isModuleBlock(node)) return [node];
    return node.statements.filter((statement) => statement.getStart() < end && start < statement.end);
  });
}
