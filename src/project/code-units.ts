import ts from "typescript";
import { memoize } from "../collections.js";
import { isFunctionWithBody, type FunctionWithBody } from "../syntax/declarations.js";
import { findAll } from "../syntax/walk.js";

/*
 * A unit is the smallest piece of a file that a trial checks by itself: a statement of the file or of a namespace,
 * or a member of a class declared there.
 */

function holdsUnits(node: ts.Node): boolean {
  return ts.isSourceFile(node) || ts.isModuleBlock(node) || (ts.isClassDeclaration(node) && holdsUnits(node.parent));
}

export function unitOf(node: ts.Node): ts.Node {
  let unit = node;
  while (!ts.isSourceFile(unit)) {
    const { parent } = unit;
    if (holdsUnits(parent) && (!ts.isClassDeclaration(parent) || ts.isClassElement(unit))) break;
    unit = parent;
  }
  return unit;
}

/** The units directly inside a file, namespace or class. */
export function innerUnits(node: ts.Node): readonly ts.Node[] {
  if (ts.isSourceFile(node)) return node.statements;
  if (ts.isClassDeclaration(node)) return node.members;
  return ts.isModuleDeclaration(node) && node.body && ts.isModuleBlock(node.body) ? node.body.statements : [];
}

const returnsValue = memoize(
  (fn: FunctionWithBody): boolean =>
    !ts.isBlock(fn.body) ||
    fn.asteriskToken !== undefined ||
    findAll(fn.body, ts.isReturnStatement, ts.isFunctionLike).some(({ expression }) => expression),
);

/** Whether a change at the node can show in the type of its unit. An annotation hides what is behind it. */
export function showsInSignature(node: ts.Node, unit: ts.Node): boolean {
  for (let child = node; child !== unit; child = child.parent) {
    const { parent } = child;
    if (isFunctionWithBody(parent) && child === parent.body) {
      if (ts.isConstructorDeclaration(parent)) return infersFields(parent);
      if (parent.type || !returnsValue(parent)) return false;
    }
    const isAnnotated =
      (ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent) || ts.isParameter(parent)) &&
      parent.type !== undefined;
    // A local variable's declared union is narrowed by its initializer, so only a declaration of the unit hides it.
    if (isAnnotated && child === parent.initializer && (parent === unit || parent.parent.parent === unit)) return false;
  }
  return true;
}

function infersFields(constructor: ts.ConstructorDeclaration): boolean {
  return constructor.parent.members.some(
    (member) => ts.isPropertyDeclaration(member) && !member.type && !member.initializer,
  );
}
