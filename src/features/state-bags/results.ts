import ts from "typescript";
import { isFunctionWithBody, returnedExpressions } from "../../syntax/declarations.js";
import { choicesOf, unwrap } from "../../syntax/expressions.js";
import { constantInitializer, functionBehind, variableBehind } from "../../syntax/types/symbols.js";
import { contains, findAll } from "../../syntax/walk.js";
import { describeBuilder, findBuilders, type Builder } from "./builders.js";
import { findCandidates, type BagCandidate } from "./candidates.js";

/** Where the type is written as a function's result: the builders of the results and variables that it passes on. */
export function findDelegatedBuilders(candidate: BagCandidate, program: ts.Program): Builder[] {
  const checker = program.getTypeChecker();
  const isHolder = (node: ts.Node): boolean =>
    ts.isArrayTypeNode(node) || (ts.isTypeReferenceNode(node) && /^(Promise|Array)$/.test(node.typeName.getText()));
  const result = ts.findAncestor(candidate.node, ({ parent }) => !isHolder(parent)) ?? candidate.node;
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
  const textOf = (node: ts.Node): string => node.getText().replace(/[\s;,]/g, "");
  const literalsOfTwin = (expression: ts.Expression): ts.ObjectLiteralExpression[] => {
    const variable = variableBehind(expression, checker);
    const types =
      variable && ts.isVariableDeclaration(variable) && variable.type
        ? findAll(variable.type, ts.isTypeLiteralNode)
        : [];
    const node = types.find((own) => textOf(own) === textOf(candidate.node));
    const twin = node && findCandidates(node.getSourceFile(), checker).find((other) => other.node === node);
    return twin ? findBuilders(twin, program).map((builder) => builder.node) : [];
  };
  const returned = returnedExpressions(owner);
  return [
    ...returned.flatMap(literalsOf).filter((literal) => !contains(owner, literal)),
    ...returned.flatMap(literalsOfTwin),
  ].map((literal) => ({ ...describeBuilder(literal, candidate, program), returnedBy: owner }));
}
