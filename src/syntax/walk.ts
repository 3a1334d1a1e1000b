import ts from "typescript";
import { memoize } from "../collections.js";

/** Visits `root` and its descendants in source order. Iterative, because generated code can nest very deeply. */
export function walk(root: ts.Node, visit: (node: ts.Node) => "skip" | undefined): void {
  const stack = [root];
  const children: ts.Node[] = [];
  const collect = (child: ts.Node): void => void children.push(child);
  for (let node = stack.pop(); node; node = stack.pop()) {
    if (visit(node) === "skip") continue;
    node.forEachChild(collect);
    for (let child = children.pop(); child; child = children.pop()) stack.push(child);
  }
}

/** Every rule looks through each file, and a list is several times quicker to look through than a tree. */
export const nodesIn = memoize((file: ts.SourceFile): readonly ts.Node[] => {
  const nodes: ts.Node[] = [];
  walk(file, (node) => void nodes.push(node));
  return nodes;
});

/** The matching nodes at or below `root`. The inside of a node that `stopAt` accepts is left out, except for the root's. */
export function findAll<Found extends ts.Node>(
  root: ts.Node,
  matches: (node: ts.Node) => node is Found,
  stopAt?: (node: ts.Node) => boolean,
): Found[] {
  if (!stopAt && ts.isSourceFile(root)) return nodesIn(root).filter(matches);
  const found: Found[] = [];
  walk(root, (node) => {
    if (matches(node)) found.push(node);
    return node !== root && stopAt?.(node) ? "skip" : undefined;
  });
  return found;
}

export function contains(outer: ts.Node, inner: ts.Node): boolean {
  return outer.pos <= inner.pos && inner.end <= outer.end && outer.getSourceFile() === inner.getSourceFile();
}

/** The innermost node that spans the range. */
export function nodeAround(file: ts.SourceFile, start: number, end: number): ts.Node {
  const spans = (child: ts.Node): ts.Node | undefined => (child.pos <= start && end <= child.end ? child : undefined);
  let node: ts.Node = file;
  for (let child = node.forEachChild(spans); child; child = node.forEachChild(spans)) node = child;
  return node;
}
