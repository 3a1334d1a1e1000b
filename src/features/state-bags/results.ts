import ts from "typescript";
import { isFunctionWithBody, returnedExpressions } from "../../syntax/declarations.js";
import { choicesOf, unwrap } from "../../syntax/expressions.js";
import { constantInitializer, functionBehind } from "../../syntax/types/symbols.js";
import { describeBuilder, type Builder } from "./builders.js";
import type { BagCandidate } from "./candidates.js";

/** Where the type is written as a function's result: the builders of the other functions whose results it passes on. */
export function findDelegatedBuilders(candidate: BagCandidate, program: ts.Program): Builder[] {
  const checker = program.getTypeChecker();
  const { parent } = candidate.node;
  const isPromised = ts.isTypeReferenceNode(parent) && parent.typeName.getText() === "Promise";
  const result = isPromised ? parent : candidate.node;
  const owner = result.parent;
  if (!isFunctionWithBody(owner) || owner.type !== result) return [];

  const seen = new Set<ts.Node>([owner]);
  const literalsOf = (expression: ts.Expression): ts.ObjectLiteralExpression[] =>
    choicesOf(expression).flatMap((choice) => {
      const node = unwrap(choice);
      if (ts.isObjectLiteralExpression(node)) return [node];
      if (ts.isAwaitExpression(node)) return literalsOf(node.expression);
      const origin = ts.isCallExpression(node)
        ? functionBehind(node.expression, checker)
        : constantInitializer(node, checker);
      if (!origin || seen.has(origin)) return [];
      seen.add(origin);
      return (isFunctionWithBody(origin) ? returnedExpressions(origin) : [origin]).flatMap(literalsOf);
    });
  return returnedExpressions(owner)
    .flatMap(literalsOf)
    .filter((literal) => !ts.findAncestor(literal, (outer) => outer === owner))
    .map((literal) => ({ ...describeBuilder(literal, candidate, program), returnedBy: owner }));
}
