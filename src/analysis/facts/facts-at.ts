import ts from "typescript";
import { groupBy, memoize } from "../../collections.js";
import { preconditionsOf, type Precondition } from "../../syntax/control-flow.js";
import { enclosingFunction } from "../../syntax/declarations.js";
import { isAccess, isWritten, referencePath, startsWithPath, unwrap, withWrappers } from "../../syntax/expressions.js";
import { contains, listsOfKind } from "../../syntax/walk.js";
import { factsOfEquality, factsOfStatement, factsOfTest, type Fact } from "./read-test.js";

/* The one reader of what earlier tests show, also where the compiler does not draw the conclusion itself. */

/** What the tests and statements that lead to the node have found, from the inside out, of values that have not changed since. */
export function factsAt(node: ts.Node, checker: ts.TypeChecker): readonly Fact[] {
  return factFinder(checker)(node);
}

/** Whether the reference, with all its parts, still holds at the node what it held where it was read. */
export function isUnchangedSince(subject: ts.Expression, node: ts.Node, checker: ts.TypeChecker): boolean {
  const path = referencePath(subject) ?? [];
  const replacesIt = (outer: ts.Node): boolean =>
    ts.isBinaryExpression(outer) &&
    !contains(outer, node) &&
    isWritten(outer.left) &&
    startsWithPath(path, knownPath(outer.left));
  // A function may run much later, when any code has set the field.
  const isLater = path.length > 1 && enclosingFunction(subject) !== enclosingFunction(node);
  return (
    !isLater &&
    !ts.findAncestor(subject, replacesIt) &&
    isUnchangedAt(node, { kind: "parsed", subject, holds: true, of: subject }, checker)
  );
}

const factFinder = memoize((checker: ts.TypeChecker) =>
  memoize((node: ts.Node): Fact[] => {
    const current = (facts: readonly Fact[]): Fact[] =>
      facts
        .filter((fact) => isUnchangedAt(node, fact, checker))
        .map((fact) => (fact.kind === "either" ? { ...fact, sides: fact.sides.map(current) } : fact));
    return current(preconditionsOf(node, checker).flatMap((precondition) => factsOf(precondition, checker)));
  }),
);

function factsOf(precondition: Precondition, checker: ts.TypeChecker): Fact[] {
  if (precondition.kind === "statement") return factsOfStatement(precondition.statement, checker);
  const { expression: subject, holds } = precondition;
  if (precondition.kind === "test") return factsOfTest(subject, holds, checker);
  const sides = precondition.labels.map((label) => factsOfEquality(subject, label, holds));
  return holds && sides.length > 1 ? [{ kind: "either", subject, holds, sides }] : sides.flat();
}

/** A write to a part of the subject leaves the other kinds true. */
const SPEAKS_OF_PARTS = new Set<Fact["kind"]>(["hasKey", "parsed", "argument", "everyItem"]);

function isUnchangedAt(node: ts.Node, fact: Fact, checker: ts.TypeChecker): boolean {
  const { kind, subject } = fact;
  const file = node.getSourceFile();
  const path = referencePath(subject) ?? [];
  const [root] = path;
  if (subject.getSourceFile() !== file) return false;
  if (root === undefined) return true;
  const variableAt = (place: ts.Node): ts.Symbol | undefined =>
    root === "this" ? undefined : checker.resolveName(root, place, ts.SymbolFlags.Value, false);
  const variable = variableAt(node);
  // What a list is searched for may stand in a callback, which runs with the test.
  const owner = enclosingFunction(fact.kind === "item" ? fact.of : subject);
  // A loop around the node alone brings its later statements back in front of the node.
  let end = enclosingFunction(node) === owner ? node.pos : file.end;
  for (let outer = node; !contains(outer, subject); outer = outer.parent)
    if (ts.isIterationStatement(outer, false)) end = Math.max(end, outer.end);
  const comesBetween = (target: ts.Expression): boolean =>
    (root !== "this" && owner !== undefined && enclosingFunction(target) !== owner && contains(owner, target)) ||
    (target.pos >= subject.end && target.pos < end && !contains(withWrappers(target).parent, node));
  const changesSubject = (target: ts.Expression): boolean => {
    const written = knownPath(target);
    return startsWithPath(path, written) || (SPEAKS_OF_PARTS.has(kind) && startsWithPath(written, path));
  };
  const writes = writesByRoot(file).get(root) ?? [];
  return (
    variableAt(subject) === variable &&
    !writes.some((target) => changesSubject(target) && comesBetween(target) && variableAt(target) === variable)
  );
}

const writesByRoot = memoize((file: ts.SourceFile) =>
  groupBy(
    listsOfKind(file, (node) => ts.isIdentifier(node) || isAccess(node)).flatMap((list) => list.filter(isWritten)),
    (target) => knownPath(target)[0],
  ),
);

/** The path of a reference, up to its first computed key. */
function knownPath(reference: ts.Expression): string[] {
  const node = unwrap(reference);
  return referencePath(node) ?? (isAccess(node) ? knownPath(node.expression) : []);
}
