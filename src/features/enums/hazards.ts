import ts from "typescript";
import { whereSentAsText } from "../../analysis/sent-as-text.js";
import { firstDefined } from "../../collections.js";
import type { Edit } from "../../edits/edit.js";
import { refuse, type Refusal } from "../../edits/plan.js";
import { findAll } from "../../syntax/walk.js";
import { editedNodes } from "../../workspace/references/reach.js";
import type { EnumUse } from "./classify-uses.js";
import { importHazard, readInImportCycle } from "./inlining-hazards.js";
import { canLeaveModule } from "./move-up.js";
import { isConstEnum, type Member } from "./values.js";

/** What would change at run time, or stop being true, without any compiler error to show it. */
export function hazardOfUses(
  declaration: ts.EnumDeclaration,
  members: readonly Member[],
  uses: readonly EnumUse[],
  program: ts.Program,
): Refusal | undefined {
  const borrower = uses.find(({ node }) => ts.findAncestor(node, ts.isEnumMember));
  if (borrower) return refuse("another enum takes a value from it", "Write the value out there.", borrower.node);
  const brand =
    members.length > 1
      ? undefined
      : uses.find(({ kind, node }) => kind === "type" && ts.isIntersectionTypeNode(node.parent.parent));
  if (brand) return refuse("it serves as a brand", "Use a `unique symbol` for that.", brand.node);
  const early = readInImportCycle(declaration, uses, program);
  if (early) return refuseEarlyRead(early, declaration, uses);
  const sender = firstDefined(uses, ({ kind, node }) =>
    kind === "member" ? whereSentAsText(node, program) : undefined,
  );
  if (sender)
    return refuse("a function that reads it is sent to run elsewhere", "Pass the value to it as an argument.", sender);
  const hazard = isConstEnum(declaration) ? importHazard(declaration, uses, program) : undefined;
  return (
    hazard && { ...hazard, needs: canLeaveModule(declaration) && uses.every(isByOwnName) ? "own module" : undefined }
  );
}

/** An import of the name can be pointed elsewhere, and one of the whole module can't. */
function isByOwnName(use: EnumUse): boolean {
  return use.kind !== "member" || ts.isIdentifier(use.node.expression);
}

export function refuseEarlyRead(read: ts.Node, declaration: ts.EnumDeclaration, uses: readonly EnumUse[]): Refusal {
  const refusal = refuse("read before its declaration runs", "Move the enum to a module of its own.", read);
  return canLeaveModule(declaration) && !seesAbsence(uses) ? { ...refusal, needs: "own module" } : refusal;
}

/** An enum that is not inlined is `undefined` until its declaration has run, which these uses can tell. */
export function seesAbsence(uses: readonly EnumUse[]): boolean {
  return uses.some(({ kind, node }) => kind === "whole" || ts.isOptionalChain(node));
}

/** swc writes `String` or `Number` for an enum of the same file, from the syntax alone. */
export function metadataHazard(
  edits: readonly Edit[],
  own: readonly EnumUse[],
  program: ts.Program,
): Refusal | undefined {
  if (!program.getCompilerOptions().emitDecoratorMetadata) return undefined;
  const types = own.filter(({ kind }) => kind === "type").map(({ node }) => node);
  const decorated = [...editedNodes(edits), ...types].find(isInDecoratedSignature);
  return (
    decorated &&
    refuse("decorator metadata would change", "Write the object by hand, and tell the decorator the type.", decorated)
  );
}

export function isNumeric(members: readonly Member[]): boolean {
  return members.some(({ value }) => typeof value === "number");
}

function isInDecoratedSignature(node: ts.Node): boolean {
  const member = ts.findAncestor(node, (outer) => (ts.isBlock(outer) ? "quit" : ts.isClassElement(outer)));
  const holder = member && ts.isConstructorDeclaration(member) ? member.parent : member;
  return holder !== undefined && findAll(holder, ts.isDecorator, ts.isBlock).length > 0;
}

export function canNameType(name: string): boolean {
  const token = ts.createScanner(ts.ScriptTarget.Latest, true, undefined, name).scan();
  const isReserved = ts.SyntaxKind.FirstReservedWord <= token && token <= ts.SyntaxKind.LastFutureReservedWord;
  return !isReserved && !/^(any|unknown|never|number|bigint|boolean|string|symbol|object|undefined)$/.test(name);
}
