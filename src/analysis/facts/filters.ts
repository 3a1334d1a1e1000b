import ts from "typescript";
import { calleeName, calleePath, receiverOf, unwrap } from "../../syntax/expressions.js";

const KEEPS_ITEMS = /^(filter|slice|sort|toSorted|reverse|toReversed)$/;

/** The callbacks of the filters that each item of the list has passed. `behind` gives what a name stands for. */
export function filtersBehind(
  list: ts.Expression,
  behind: (name: ts.Identifier) => ts.Expression | undefined = () => undefined,
  depth = 0,
): ts.Expression[] {
  const node = unwrap(list);
  const earlier = depth < 8 ? listBefore(node, behind) : undefined;
  const own = ts.isCallExpression(node) && calleeName(node) === "filter" ? node.arguments.slice(0, 1) : [];
  return [...own, ...(earlier ? filtersBehind(earlier, behind, depth + 1) : [])];
}

function listBefore(
  node: ts.Expression,
  behind: (name: ts.Identifier) => ts.Expression | undefined,
): ts.Expression | undefined {
  if (ts.isIdentifier(node)) return behind(node);
  const [only, other] = ts.isArrayLiteralExpression(node)
    ? node.elements
    : ts.isCallOrNewExpression(node)
      ? (node.arguments ?? [])
      : [];
  if (!ts.isCallOrNewExpression(node)) return only && !other && ts.isSpreadElement(only) ? only.expression : undefined;
  if (/^(Set|Array\.from)$/.test(calleePath(node) ?? "")) return other ? undefined : only;
  return ts.isCallExpression(node) && KEEPS_ITEMS.test(calleeName(node) ?? "") ? receiverOf(node) : undefined;
}
