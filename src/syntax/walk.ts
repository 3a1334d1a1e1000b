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

const nodesByKind = memoize((file: ts.SourceFile): readonly (readonly ts.Node[])[] => {
  const lists: (ts.Node[] | undefined)[] = [];
  walk(file, (node) => void (lists[node.kind] ??= []).push(node));
  return lists.filter((list) => list !== undefined);
});

/** The file's nodes in one list for each kind that matches. Every rule looks through each file, and so they share one walk. */
export function listsOfKind<Found extends ts.Node>(
  file: ts.SourceFile,
  hasKind: (node: ts.Node) => node is Found,
): (readonly Found[])[] {
  return nodesByKind(file).filter((list): list is readonly Found[] => list[0] !== undefined && hasKind(list[0]));
}

export function inSourceOrder(a: ts.Node, b: ts.Node): number {
  return a.pos - b.pos || b.end - a.end;
}

/** As `findAll`, but far quicker. The test may look at nothing but a node's kind. */
export function nodesOfKind<Found extends ts.Node>(
  file: ts.SourceFile,
  hasKind: (node: ts.Node) => node is Found,
): Found[] {
  return new Array<Found>().concat(...listsOfKind(file, hasKind)).sort(inSourceOrder);
}

/** The matching nodes at or below `root`. The inside of a node that `stopAt` accepts is left out, except for the root's. */
export function findAll<Found extends ts.Node>(
  root: ts.Node,
  matches: (node: ts.Node) => node is Found,
  stopAt?: (node: ts.Node) => boolean,
): Found[] {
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
