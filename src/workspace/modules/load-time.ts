import ts from "typescript";
import { closureOf, groupBy } from "../../collections.js";
import { declaredNames, hasModifier, isPropertyPosition } from "../../syntax/declarations.js";
import { calleePath } from "../../syntax/expressions.js";
import { findAll, walk } from "../../syntax/walk.js";

/* What code does at the moment its statements run, as opposed to later, when its functions are called. */

/** These run none of the program's functions. */
const SELF_CONTAINED_CALL =
  /^(Symbol(\.for)?|Object\.(freeze|keys|values|entries)|Math\.\w+|(Weak)?(Map|Set)|RegExp|\w+Array)$/;

function isErased(node: ts.Node): boolean {
  if (ts.isExpressionWithTypeArguments(node)) return false;
  return (
    hasModifier(node, ts.SyntaxKind.DeclareKeyword) ||
    (ts.isHeritageClause(node) && node.token === ts.SyntaxKind.ImplementsKeyword) ||
    ts.isTypeNode(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isImportDeclaration(node) ||
    ts.isExportDeclaration(node)
  );
}

function runsLater(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isFunctionLike(parent)) return ts.isParameter(node) || ("body" in parent && node === parent.body);
  return (
    ts.isPropertyDeclaration(parent) && node === parent.initializer && !hasModifier(parent, ts.SyntaxKind.StaticKeyword)
  );
}

export function nodesRunAtOnce(root: ts.Node): ts.Node[] {
  const nodes: ts.Node[] = [];
  walk(root, (node) => {
    if (isErased(node) || (node !== root && runsLater(node))) return "skip";
    nodes.push(node);
    return undefined;
  });
  return nodes;
}

function callsUnknownCode(node: ts.Node): boolean {
  if (ts.isCallOrNewExpression(node)) return !SELF_CONTAINED_CALL.test(calleePath(node) ?? "");
  return ts.isTaggedTemplateExpression(node) || ts.isDecorator(node) || ts.isAwaitExpression(node);
}

export function isValueRead(node: ts.Node): node is ts.Identifier {
  if (!ts.isIdentifier(node) || isPropertyPosition(node)) return false;
  const { parent } = node;
  if (ts.isLabeledStatement(parent) || ts.isBreakOrContinueStatement(parent)) return false;
  return ts.isShorthandPropertyAssignment(parent) || !("name" in parent && parent.name === node);
}

function readsIn(node: ts.Node): ts.Identifier[] {
  return findAll(node, isValueRead, isErased);
}

/** The reads in the node, and in every declaration of the scope that those lead to. */
export function readsThrough(nodes: readonly ts.Node[], scope: readonly ts.Statement[]): ts.Identifier[] {
  const declarations = groupBy(
    scope.flatMap((statement) => declaredNames(statement).map((name) => ({ name, statement }))),
    ({ name }) => name,
  );
  const reached = closureOf(nodes, (node) =>
    readsIn(node).flatMap(({ text }) => declarations.get(text)?.map(({ statement }) => statement) ?? []),
  );
  return [...reached].flatMap(readsIn);
}

/** The reads that can happen while the statements run: their own, and those of whatever they may call in the scope. */
export function readsWhileRunning(
  statements: readonly ts.Statement[],
  scope: readonly ts.Statement[],
): ts.Identifier[] {
  const nodes = statements.flatMap(nodesRunAtOnce);
  const passesOn = (node: ts.Node): boolean =>
    callsUnknownCode(node) || ts.isReturnStatement(node) || ts.isJsxOpeningLikeElement(node);
  return [...nodes.filter(isValueRead), ...readsThrough(nodes.filter(passesOn), scope)];
}
