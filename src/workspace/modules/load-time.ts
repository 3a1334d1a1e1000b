import ts from "typescript";
import { closureOf, memoize } from "../../collections.js";
import { hasModifier, isPropertyPosition, isStatementList } from "../../syntax/declarations.js";
import { calleePath } from "../../syntax/expressions.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { contains, findAll, walk } from "../../syntax/walk.js";

/* What code does at the moment its statements run, as opposed to later, when its functions are called. */

/** These run none of the program's functions. */
const SELF_CONTAINED_CALL =
  /^(Symbol(\.for)?|Object\.(freeze|keys|values|entries)|Math\.\w+|(Weak)?(Map|Set)|RegExp|\w+Array)$/;

function isErased(node: ts.Node): boolean {
  if (ts.isExpressionWithTypeArguments(node)) return false;
  return (
    hasModifier(node, ts.SyntaxKind.DeclareKeyword) ||
    (ts.isHeritageClause(node) && node.token === ts.SyntaxKind.ImplementsKeyword) ||
    ts.isTypeNode(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isImportDeclaration(node) ||
    ts.isExportDeclaration(node)
  );
}

function runsLater(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isFunctionLike(parent)) return ts.isParameter(node) || ("body" in parent && node === parent.body);
  return (
    ts.isPropertyDeclaration(parent) && node === parent.initializer && !hasModifier(parent, ts.SyntaxKind.StaticKeyword)
  );
}

export function nodesRunAtOnce(root: ts.Node): ts.Node[] {
  const nodes: ts.Node[] = [];
  walk(root, (node) => {
    if (isErased(node) || (node !== root && runsLater(node))) return "skip";
    nodes.push(node);
    return undefined;
  });
  return nodes;
}

function callsUnknownCode(node: ts.Node): boolean {
  if (ts.isCallOrNewExpression(node)) return !SELF_CONTAINED_CALL.test(calleePath(node) ?? "");
  return ts.isTaggedTemplateExpression(node) || ts.isDecorator(node) || ts.isAwaitExpression(node);
}

export function isValueRead(node: ts.Node): node is ts.Identifier {
  if (!ts.isIdentifier(node) || isPropertyPosition(node)) return false;
  const { parent } = node;
  if (ts.isLabeledStatement(parent) || ts.isBreakOrContinueStatement(parent)) return false;
  return ts.isShorthandPropertyAssignment(parent) || !("name" in parent && parent.name === node);
}

/** The statements that declare what some code reads, apart from its own variables. */
const declarationFinder = memoize((program: ts.Program) =>
  memoize((code: ts.Node): ts.Node[] => {
    const checker = program.getTypeChecker();
    const symbolAt = (name: ts.Node): ts.Symbol | undefined => {
      const symbol = referencedSymbol(name, checker);
      const isNamespace = symbol?.flags === ts.SymbolFlags.ValueModule && ts.isPropertyAccessExpression(name.parent);
      return isNamespace ? symbolAt(name.parent) : symbol;
    };
    return findAll(code, isValueRead, isErased).flatMap((read) =>
      (symbolAt(read)?.declarations ?? []).map(statementOf).filter((statement) => !contains(statement, read)),
    );
  }),
);

function statementOf(node: ts.Node): ts.Node {
  return ts.isSourceFile(node) || isStatementList(node.parent) ? node : statementOf(node.parent);
}

/** The code, and every statement of these files that its names lead to. */
export function codeReachedFrom(
  roots: readonly ts.Node[],
  files: ReadonlySet<ts.SourceFile>,
  program: ts.Program,
): Set<ts.Node> {
  return closureOf(roots, (code) => declarationFinder(program)(code).filter((node) => files.has(node.getSourceFile())));
}

/** Tells whether a place may run while the statements do: as a part of them, or in a function of these files. */
export function runsDuring(
  statements: readonly ts.Statement[],
  files: ReadonlySet<ts.SourceFile>,
  program: ts.Program,
): (place: ts.Node) => boolean {
  const atOnce = new Set(statements.flatMap(nodesRunAtOnce));
  const passesOn = (node: ts.Node): boolean =>
    callsUnknownCode(node) || ts.isReturnStatement(node) || ts.isJsxOpeningLikeElement(node);
  const reached = codeReachedFrom([...atOnce].filter(passesOn), files, program);
  return (place) => {
    const deferred = ts.findAncestor(place, (node) => !ts.isSourceFile(node) && runsLater(node));
    return atOnce.has(place) || ts.findAncestor(deferred, (node) => reached.has(node)) !== undefined;
  };
}
