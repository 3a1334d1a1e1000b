import ts from "typescript";
import { findAll } from "./walk.js";

export function hasModifier(node: ts.Node, kind: ts.ModifierSyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (ts.getModifiers(node)?.some((modifier) => modifier.kind === kind) ?? false);
}

/** Whether the node only describes code that is somewhere else. */
export function isAmbient(node: ts.Node): boolean {
  return (
    node.getSourceFile().isDeclarationFile ||
    ts.findAncestor(node, (ancestor) => hasModifier(ancestor, ts.SyntaxKind.DeclareKeyword)) !== undefined
  );
}

export type FunctionWithBody = ts.FunctionLikeDeclaration & { readonly body: ts.ConciseBody };

export function isFunctionWithBody(node: ts.Node): node is FunctionWithBody {
  return ts.isFunctionLike(node) && "body" in node && node.body !== undefined;
}

export function enclosingFunction(node: ts.Node): FunctionWithBody | undefined {
  return ts.findAncestor(node.parent, isFunctionWithBody);
}

/** The function whose result the expression is. */
export function returningFunction(node: ts.Node): FunctionWithBody | undefined {
  const { parent } = node;
  const isResult = ts.isReturnStatement(parent) || (ts.isArrowFunction(parent) && parent.body === node);
  return isResult ? enclosingFunction(node) : undefined;
}

export function returnedExpressions({ body }: FunctionWithBody): ts.Expression[] {
  return ts.isBlock(body)
    ? findAll(body, ts.isReturnStatement, ts.isFunctionLike).flatMap(({ expression }) => expression ?? [])
    : [body];
}

/** The first parameter of a function that is written as the call's first argument. */
export function callbackParameter({ arguments: [callback] }: ts.CallExpression): ts.ParameterDeclaration | undefined {
  return callback && isFunctionWithBody(callback) ? callback.parameters[0] : undefined;
}

export type StatementList = ts.SourceFile | ts.Block | ts.ModuleBlock | ts.CaseOrDefaultClause;

export function isStatementList(node: ts.Node): node is StatementList {
  return ts.isSourceFile(node) || ts.isBlock(node) || ts.isModuleBlock(node) || ts.isCaseOrDefaultClause(node);
}

export function isConstant(node: ts.Node): node is ts.VariableDeclaration & { readonly initializer: ts.Expression } {
  return (
    ts.isVariableDeclaration(node) && node.initializer !== undefined && (node.parent.flags & ts.NodeFlags.Const) !== 0
  );
}

/** False for a hole in an array pattern, which on the native backend is a binding element without a name. */
export function isNamedElement(node: ts.Node): node is ts.BindingElement {
  return ts.isBindingElement(node) && ts.getNameOfDeclaration(node) !== undefined;
}

export function boundNames(name: ts.BindingName): ts.Identifier[] {
  if (ts.isIdentifier(name)) return [name];
  return name.elements.flatMap((element) => (isNamedElement(element) ? boundNames(element.name) : []));
}

/** The names that a statement adds to its scope. Imports are left out. */
export function declaredIdentifiers(statement: ts.Node): ts.Identifier[] {
  if (ts.isVariableStatement(statement))
    return statement.declarationList.declarations.flatMap(({ name }) => boundNames(name));
  const named =
    ts.isFunctionDeclaration(statement) ||
    ts.isClassDeclaration(statement) ||
    ts.isInterfaceDeclaration(statement) ||
    ts.isTypeAliasDeclaration(statement) ||
    ts.isEnumDeclaration(statement) ||
    ts.isModuleDeclaration(statement) ||
    ts.isImportEqualsDeclaration(statement);
  return named && statement.name && ts.isIdentifier(statement.name) ? [statement.name] : [];
}

export function declaredNames(statement: ts.Node): string[] {
  return declaredIdentifiers(statement).map(({ text }) => text);
}

/** The names of the declarations that are or hold the node, from the outside in. */
export function namesAround(node: ts.Node): string[] {
  if (ts.isSourceFile(node)) return [];
  const name = node.forEachChild((child) => "name" in node && child === node.name && child.getText());
  return [...namesAround(node.parent), ...(name && !ts.isExpression(node) ? [name] : [])];
}

/** Whether the name stands after a dot or as a key, and so is not looked up in a scope. */
export function isPropertyPosition(name: ts.Node): boolean {
  const { parent } = name;
  if (ts.isQualifiedName(parent)) return parent.right === name;
  if (ts.isBindingElement(parent)) return parent.propertyName === name;
  if (ts.isPropertyAccessExpression(parent) || ts.isJsxAttribute(parent)) return parent.name === name;
  const isMember = ts.isClassElement(parent) || ts.isTypeElement(parent) || ts.isEnumMember(parent);
  return (isMember || ts.isPropertyAssignment(parent)) && parent.name === name;
}

/** Whether the node is part of a type, and so is gone at run time. */
export function isInType(node: ts.Node): boolean {
  const isErased = (ancestor: ts.Node): boolean | "quit" => {
    if (ts.isHeritageClause(ancestor)) {
      return ancestor.token === ts.SyntaxKind.ImplementsKeyword || ts.isInterfaceDeclaration(ancestor.parent);
    }
    if (ts.isInterfaceDeclaration(ancestor) || ts.isTypeAliasDeclaration(ancestor)) return true;
    if (ts.isTypeNode(ancestor) && !ts.isExpressionWithTypeArguments(ancestor)) return true;
    return ts.isBlock(ancestor) ? "quit" : false;
  };
  return ts.findAncestor(node, isErased) !== undefined;
}

export function skipTypeParentheses(type: ts.TypeNode): ts.TypeNode {
  while (ts.isParenthesizedTypeNode(type)) type = type.type;
  return type;
}

export function lastName(name: ts.EntityName): string {
  return ts.isIdentifier(name) ? name.text : name.right.text;
}

/** `"use client"` and the like. */
export function isDirective(statement: ts.Statement): boolean {
  return ts.isExpressionStatement(statement) && ts.isStringLiteral(statement.expression);
}

/** `declare global`, or `declare module "name"`. */
export function isAugmentation(node: ts.Node): node is ts.ModuleDeclaration {
  return ts.isModuleDeclaration(node) && (ts.isStringLiteral(node.name) || node.name.text === "global");
}

/** The installed package that has the declaration, or else the empty string. */
export function declaringPackage(node: ts.Node | undefined): string {
  return /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)\//.exec(node?.getSourceFile().fileName ?? "")?.[1] ?? "";
}

export function isTypeDeclaration(node: ts.Node): boolean {
  return ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
}
