import ts from "typescript";
import { memoize } from "../collections.js";
import { isFunctionWithBody, type FunctionWithBody } from "./declarations.js";
import { accessedKey, isAccess, isWritten, keyText } from "./expressions.js";
import { contains, findAll } from "./walk.js";

/*
 * A section is the smallest piece of a file that a trial checks by itself: a statement of the file or of a namespace,
 * or a member of a class declared there.
 */

function holdsSections(node: ts.Node): boolean {
  return ts.isSourceFile(node) || ts.isModuleBlock(node) || (ts.isClassDeclaration(node) && holdsSections(node.parent));
}

export function sectionOf(node: ts.Node): ts.Node {
  let section = node;
  while (!ts.isSourceFile(section)) {
    const { parent } = section;
    if (holdsSections(parent) && (!ts.isClassDeclaration(parent) || ts.isClassElement(section))) break;
    section = parent;
  }
  return section;
}

/** The sections directly inside a file, namespace or class. */
export function innerSections(node: ts.Node): readonly ts.Node[] {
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

/** Whether a change at the node can show in the type of its section. An annotation hides what is behind it. */
export function showsInSignature(node: ts.Node, section: ts.Node): boolean {
  for (let child = node; child !== section; child = child.parent) {
    const { parent } = child;
    if (ts.isHeritageClause(parent) && parent.token === ts.SyntaxKind.ImplementsKeyword) return false;
    if (isFunctionWithBody(parent) && child === parent.body) {
      if (ts.isConstructorDeclaration(parent))
        return typingStatements(parent).some((statement) => contains(statement, node));
      // A function expression whose end can't be reached returns `never`, and a switch can decide that.
      const mayReturnNever = ts.isSwitchStatement(node) && parent !== section;
      if (parent.type || (!returnsValue(parent) && !mayReturnNever)) return false;
    }
    const isAnnotated =
      (ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent) || ts.isParameter(parent)) &&
      parent.type !== undefined;
    // A local variable's declared union is narrowed by its initializer, so only a declaration of the section hides it.
    if (isAnnotated && child === parent.initializer && (parent === section || parent.parent.parent === section))
      return false;
  }
  return true;
}

export function untypedFields({ members }: ts.ClassLikeDeclaration): ts.PropertyDeclaration[] {
  return members.filter(ts.isPropertyDeclaration).filter(({ type, initializer }) => !type && !initializer);
}

/** The statements of a constructor that give a field without annotation its type. */
export function typingStatements({ parent, body }: ts.ConstructorDeclaration): ts.Statement[] {
  const untyped = untypedFields(parent).map(({ name }) => keyText(name));
  const setsField = (statement: ts.Statement): boolean =>
    findAll(statement, isAccess).some((access) => untyped.includes(accessedKey(access)) && isWritten(access));
  if (untyped.length === 0 || !body) return [];
  // Its value can come from any variable before it.
  const last = body.statements.findLastIndex(setsField);
  return body.statements
    .slice(0, last + 1)
    .filter((statement) => ts.isVariableStatement(statement) || setsField(statement));
}
