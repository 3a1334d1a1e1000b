import ts from "typescript";
import { firstDefined, memoize } from "../collections.js";
import { isFunctionWithBody, type FunctionWithBody } from "../syntax/declarations.js";
import { calleeName, calleePath, isAccess, keyText } from "../syntax/expressions.js";
import type { Name } from "../syntax/name-index.js";
import { functionBehind } from "../syntax/types/symbols.js";
import { symbolWithoutCheck } from "../workspace/references/name-search.js";
import { usesOf } from "../workspace/references/uses.js";
import { destinationsOf } from "./destinations.js";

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
  if (ts.isParameter(name.parent)) return senderOf(name, program, depth + 1);
  const uses = usesOf(name, program, "names", (use) => mayBeSent(use, program)).map(({ node }) => node);
  return firstDefined(uses.filter(ts.isExpression), (use) => senderOf(use, program, depth + 1));
}

/** A call of the function sends nothing, and neither does a like-named property of some value. */
function mayBeSent(name: Name, program: ts.Program): boolean {
  const use = isAccess(name.parent) && name.parent.expression !== name ? name.parent : name;
  const isCalled = ts.isCallExpression(use.parent) && use.parent.expression === use;
  return !isCalled && symbolWithoutCheck(name, program.getTypeChecker()) !== undefined;
}

function senderOf(start: ts.Expression, program: ts.Program, depth: number): ts.Node | undefined {
  const checker = program.getTypeChecker();
  // A variable is followed into other files too.
  const destinations = destinationsOf(start, checker, ({ kind }) => kind !== "variable");
  return firstDefined(destinations, (to) => {
    const { parent } = to.value;
    if (to.kind === "variable") return ts.isIdentifier(to.next) ? senderOfName(to.next, program, depth) : undefined;
    if (to.kind === "literal") {
      const isCode = ts.isObjectLiteralElement(parent) && /^func(tion)?$/.test(keyText(parent.name) ?? "");
      return isCode && isSender(to.literal.parent) ? to.literal.parent : undefined;
    }
    if (to.kind === "argument") {
      if (isSender(to.call)) return to.call;
      const name = functionBehind(to.call.expression, checker)?.parameters[to.index]?.name;
      return name && ts.isIdentifier(name) && senderOfName(name, program, depth) ? to.call : undefined;
    }
    const becomesText =
      (to.kind === "member" && to.key === "toString") ||
      (to.kind === "interpolation" && !ts.isTaggedTemplateExpression(parent.parent.parent)) ||
      (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.PlusToken);
    return becomesText ? parent : undefined;
  });
}

function isSender(call: ts.Node): boolean {
  return ts.isCallExpression(call) && (SENDER.test(calleeName(call) ?? "") || SENDER_PATH.test(calleePath(call) ?? ""));
}
