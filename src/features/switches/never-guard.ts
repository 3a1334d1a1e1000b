import ts from "typescript";
import { isStatementList } from "../../syntax/declarations.js";
import { referencePath } from "../../syntax/expressions.js";
import { findAll } from "../../syntax/walk.js";

/** The value that the node asserts to be `never`: by `satisfies`, by a `never` variable, or by a `never` parameter. */
function assertedValue(node: ts.Node, checker: ts.TypeChecker): ts.Expression | undefined {
  if (ts.isSatisfiesExpression(node))
    return node.type.kind === ts.SyntaxKind.NeverKeyword ? node.expression : undefined;
  if (ts.isVariableDeclaration(node))
    return node.type?.kind === ts.SyntaxKind.NeverKeyword ? node.initializer : undefined;
  if (!ts.isCallOrNewExpression(node)) return undefined;
  const references =
    node.arguments?.filter((argument) => referencePath(argument) ?? ts.isTypeOfExpression(argument)) ?? [];
  if (references.length === 0) return undefined;
  const callee = checker.getTypeAtLocation(node.expression);
  const declared = ts.isNewExpression(node) ? callee.getConstructSignatures() : callee.getCallSignatures();
  // `mustBe<never>(value)`
  const given = node.typeArguments && checker.getResolvedSignature(node);
  const signatures = given ? [given] : declared;
  return references.find((argument) => {
    const index = node.arguments?.indexOf(argument) ?? 0;
    return signatures.length > 0 && signatures.every(({ parameters }) => takesOnlyNever(parameters[index], checker));
  });
}

export function takesOnlyNever(parameter: ts.Symbol | undefined, checker: ts.TypeChecker): boolean {
  if (!parameter) return false;
  const type = checker.getTypeOfSymbol(parameter);
  return ((checker.getBaseConstraintOfType(type) ?? type).flags & ts.TypeFlags.Never) !== 0;
}

/** The value that the statements assert to be `never`. A guard of an inner switch is that switch's own. */
export function neverGuardIn(statements: readonly ts.Statement[], checker: ts.TypeChecker): ts.Expression | undefined {
  const isOwnScope = (node: ts.Node): boolean => ts.isFunctionLike(node) || ts.isSwitchStatement(node);
  const isCandidate = (node: ts.Node): node is ts.Expression | ts.VariableDeclaration =>
    ts.isSatisfiesExpression(node) || ts.isVariableDeclaration(node) || ts.isCallOrNewExpression(node);
  for (const statement of statements.filter((node) => !isOwnScope(node))) {
    for (const node of findAll(statement, isCandidate, isOwnScope)) {
      const value = assertedValue(node, checker);
      if (value) return value;
    }
  }
  return undefined;
}

/** Whether the statement right after the switch asserts `never`, which guards it as well as a default would. */
export function isGuardedAfterwards(statement: ts.SwitchStatement, checker: ts.TypeChecker): boolean {
  if (!isStatementList(statement.parent)) return false;
  const { statements } = statement.parent;
  const index = statements.indexOf(statement);
  return neverGuardIn(statements.slice(index + 1, index + 2), checker) !== undefined;
}
