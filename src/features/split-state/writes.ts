import ts from "typescript";
import { groupBy, memoize } from "../../collections.js";
import { calleeName, isWritten, receiverOf, referencePath } from "../../syntax/expressions.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { nodesOfKind } from "../../syntax/walk.js";

/** `setBusy(true)`, `busy.set(true)`, `busy.value = true`, `this.busy = true` or `busy = true`. */
export interface Write {
  readonly node: ts.Expression;
  /** The name of the variable or field. */
  readonly name: string;
  /** The setter, variable or field that is spelled. */
  readonly target: ts.Expression;
  readonly value: ts.Expression;
  readonly isSetter: boolean;
}

const writesByName = memoize((file: ts.SourceFile) =>
  groupBy(
    nodesOfKind(file, (node) => ts.isCallExpression(node) || ts.isBinaryExpression(node)).flatMap(
      (node) => writeAt(node) ?? [],
    ),
    ({ name }) => name,
  ),
);

export function writesIn(file: ts.SourceFile): Write[] {
  return [...writesByName(file).values()].flat();
}

/** Those in the same file that set the same variable or field, itself among them. */
export function writesLike({ node, name, target }: Write, checker: ts.TypeChecker): Write[] {
  const symbol = referencedSymbol(target, checker);
  return (writesByName(node.getSourceFile()).get(name) ?? []).filter(
    (other) => symbol && referencedSymbol(other.target, checker) === symbol,
  );
}

function writeAt(node: ts.CallExpression | ts.BinaryExpression): Write | undefined {
  if (ts.isBinaryExpression(node)) {
    const { left, right: value } = node;
    const target =
      ts.isPropertyAccessExpression(left) && /^(value|current)$/.test(left.name.text) ? left.expression : left;
    const name = isWritten(left) ? referencePath(target)?.at(-1) : undefined;
    return name === undefined ? undefined : { node, name, target, value, isSetter: false };
  }
  const [value, other] = node.arguments;
  const callee = calleeName(node) ?? "";
  if (!value || other || !/^set([A-Z]|$)/.test(callee)) return undefined;
  const target = callee === "set" ? receiverOf(node) : node.expression;
  const name =
    callee === "set" ? target && referencePath(target)?.at(-1) : callee.charAt(3).toLowerCase() + callee.slice(4);
  return target && name !== undefined ? { node, name, target, value, isSetter: callee !== "set" } : undefined;
}
