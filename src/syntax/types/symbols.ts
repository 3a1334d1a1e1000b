import ts from "typescript";
import { isConstant, isFunctionWithBody, type FunctionWithBody } from "../declarations.js";
import { accessedKey, boundKey, isAccess, unwrap } from "../expressions.js";

export function resolveAlias(symbol: ts.Symbol, checker: ts.TypeChecker): ts.Symbol {
  return checker.getExportSymbolOfSymbol(
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
  );
}

/** What a name refers to, through imports. In `{ name }` that is the variable, not the property. */
export function referencedSymbol(name: ts.Node, checker: ts.TypeChecker): ts.Symbol | undefined {
  const symbol =
    ts.isShorthandPropertyAssignment(name.parent) && name.parent.name === name
      ? checker.getShorthandAssignmentValueSymbol(name.parent)
      : checker.getSymbolAtLocation(name);
  return symbol && resolveAlias(symbol, checker);
}

/** The initializer of the `const` that the expression names. */
export function constantInitializer(expression: ts.Expression, checker: ts.TypeChecker): ts.Expression | undefined {
  const declaration = referencedSymbol(unwrap(expression), checker)?.valueDeclaration;
  return declaration && isConstant(declaration) ? declaration.initializer : undefined;
}

/** The declaration of the variable or parameter, where the expression is just its name. */
export function variableBehind(expression: ts.Expression, checker: ts.TypeChecker): ts.Declaration | undefined {
  return ts.isIdentifier(expression) ? referencedSymbol(expression, checker)?.valueDeclaration : undefined;
}

/** The function expression whose first parameter the expression names. */
export function callbackThatGets(value: ts.Expression, checker: ts.TypeChecker): ts.Expression | undefined {
  const parameter = variableBehind(value, checker);
  const owner = parameter && ts.isParameter(parameter) ? parameter.parent : undefined;
  return owner && owner.parameters[0] === parameter && ts.isExpression(owner) ? owner : undefined;
}

/** The member that the expression reads: itself, or as a variable that it was put or destructured into. */
export function memberBehind(
  expression: ts.Expression,
  checker: ts.TypeChecker,
): { key: string | undefined; object: ts.Expression | undefined; pattern?: ts.BindingPattern } | undefined {
  const node = unwrap(expression);
  const variable = variableBehind(node, checker);
  if (variable && ts.isBindingElement(variable))
    return { key: boundKey(variable), object: variable.parent.parent.initializer, pattern: variable.parent };
  const read = variable && isConstant(variable) ? unwrap(variable.initializer) : node;
  return isAccess(read) ? { key: accessedKey(read), object: read.expression } : undefined;
}

/** The function that the expression is or names, where the program has its code. */
export function functionBehind(expression: ts.Expression, checker: ts.TypeChecker): FunctionWithBody | undefined {
  const node = unwrap(expression);
  const declarations: readonly ts.Node[] = isFunctionWithBody(node)
    ? [node]
    : (referencedSymbol(node, checker)?.declarations ?? []);
  return declarations
    .map((own) => (isConstant(own) || ts.isPropertyAssignment(own) ? unwrap(own.initializer) : own))
    .find(isFunctionWithBody);
}

/** The `T` of a function that returns `value is T` of its parameter at the index. */
export function guardedType(guard: ts.Expression, checker: ts.TypeChecker, index = 0): ts.Type | undefined {
  const [signature] = checker.getTypeAtLocation(guard).getCallSignatures();
  const predicate = signature && checker.getTypePredicateOfSignature(signature);
  return predicate?.parameterIndex === index ? predicate.type : undefined;
}

export function isFromDefaultLibrary(symbol: ts.Symbol | undefined, program: ts.Program): boolean {
  return symbol?.declarations?.some((node) => program.isSourceFileDefaultLibrary(node.getSourceFile())) ?? false;
}

/** The compiler's default for `strict` is on from TypeScript 6. */
export function isStrictFlagOn(options: ts.CompilerOptions, flag: string): boolean {
  return (options[flag] ?? options.strict ?? Number.parseInt(ts.versionMajorMinor) >= 6) === true;
}
