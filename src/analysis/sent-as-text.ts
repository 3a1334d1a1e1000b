import ts from "typescript";
import { firstDefined, memoize } from "../collections.js";
import { isFunctionWithBody, type FunctionWithBody } from "../syntax/declarations.js";
import { accessedKey, calleeName, calleePath, isAccess, withWrappers } from "../syntax/expressions.js";
import type { Name } from "../syntax/name-index.js";
import { functionBehind } from "../syntax/types/symbols.js";
import { symbolWithoutCheck } from "../workspace/references/name-search.js";
import { referencesInFile, usesOf } from "../workspace/references/uses.js";

/** Browser drivers, extension APIs and worker pools, which take a function and run its text elsewhere. */
const SENDER = /^(evaluate\w*|\$\$?eval|execute(Async)?Script|addInitScript|waitForFunction|useWebWorker\w*|greenlet)$/;
const SENDER_PATH =
  /^(String|browser\.execute(Async)?|cy\.origin|Function\.prototype\.toString\.call|.*[pP]ool\.exec)$/;
const DEEPEST_CALL = 3;

/** Where a function around the node is turned into text. Only globals are in scope where that text runs. */
export function whereSentAsText(node: ts.Node, program: ts.Program): ts.Node | undefined {
  const owner = ts.findAncestor(node.parent, isFunctionWithBody);
  return owner && (senderFinder(program)(owner) ?? whereSentAsText(owner, program));
}

const senderFinder = memoize((program: ts.Program) =>
  memoize((declaration: FunctionWithBody): ts.Node | undefined => {
    if (ts.isFunctionDeclaration(declaration)) return declaration.name && senderOfName(declaration.name, program, 0);
    return ts.isExpression(declaration) ? senderOf(declaration, program, 0) : undefined;
  }),
);

function senderOfName(name: ts.Identifier, program: ts.Program, depth: number): ts.Node | undefined {
  if (depth > DEEPEST_CALL) return undefined;
  const uses = ts.isParameter(name.parent)
    ? referencesInFile(name, program.getTypeChecker())
    : usesOf(name, program, "names", (use) => mayBeSent(use, program)).map(({ node }) => node);
  return firstDefined(uses.filter(ts.isExpression), (use) => senderOf(use, program, depth + 1));
}

/** A call of the function sends nothing, and neither does a like-named property of some value. */
function mayBeSent(name: Name, program: ts.Program): boolean {
  const use = isAccess(name.parent) && name.parent.expression !== name ? name.parent : name;
  const isCalled = ts.isCallExpression(use.parent) && use.parent.expression === use;
  return !isCalled && symbolWithoutCheck(name, program.getTypeChecker()) !== undefined;
}

function senderOf(value: ts.Expression, program: ts.Program, depth: number): ts.Node | undefined {
  const node = withWrappers(value);
  const { parent } = node;
  if (ts.isVariableDeclaration(parent))
    return ts.isIdentifier(parent.name) ? senderOfName(parent.name, program, depth) : undefined;
  if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent)) {
    const call = parent.parent.parent;
    return ts.isCallExpression(call) && /^func(tion)?$/.test(parent.name.getText()) && isSender(call)
      ? call
      : undefined;
  }
  if (ts.isCallExpression(parent) && parent.expression !== node) {
    if (isSender(parent)) return parent;
    const callee = functionBehind(parent.expression, program.getTypeChecker());
    const name = callee?.parameters[parent.arguments.indexOf(node)]?.name;
    return name && ts.isIdentifier(name) && senderOfName(name, program, depth) ? parent : undefined;
  }
  const becomesText =
    (isAccess(parent) && accessedKey(parent) === "toString") ||
    (ts.isTemplateSpan(parent) && !ts.isTaggedTemplateExpression(parent.parent.parent)) ||
    (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.PlusToken);
  return becomesText ? parent : undefined;
}

function isSender(call: ts.CallExpression): boolean {
  return SENDER.test(calleeName(call) ?? "") || SENDER_PATH.test(calleePath(call) ?? "");
}
