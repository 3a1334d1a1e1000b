import { isObjectType } from "ts-api-utils";
import ts from "typescript";
import { memoize } from "../../collections.js";
import { hasModifier, isAugmentation, isFunctionWithBody, returnedExpressions } from "../../syntax/declarations.js";
import { choicesOf, isSpread } from "../../syntax/expressions.js";
import { typeArgumentsOf } from "../../syntax/types/questions.js";
import { referencedSymbol, resolveAlias } from "../../syntax/types/symbols.js";
import { isEntryPoint } from "../entry-points.js";
import { isTestFile } from "../file-kinds.js";
import { isModule, realNameOf, workspaceFiles } from "../files.js";
import type { Layout } from "../layout.js";
import type { Workspace } from "../workspace.js";
import { projectsReached, sameNodeIn } from "./other-projects.js";

/* What the users of a package can reach: the exports of its entry points, and all that their types lead to. */

/** Whether some package of the workspace publishes the declaration or type. */
export function isPublished(node: ts.Node, program: ts.Program, workspace: Workspace): boolean {
  if (isPublishedByProject(node, program, workspace)) return true;
  const { layout } = workspace.around(program);
  return projectsReached([node], false, program, workspace).some((view) => {
    const same = sameNodeIn(node, view.program);
    return layout && same && surfaceFinder(layout)(view.program).has(same);
  });
}

/** It looks only at the entry points that this program has, and so loads no other. */
export function isPublishedByProject(node: ts.Node, program: ts.Program, workspace: Workspace): boolean {
  const { layout } = workspace.around(program);
  return layout !== undefined && surfaceFinder(layout)(program).has(node);
}

const surfaceFinder = memoize((layout: Layout) =>
  memoize((program: ts.Program) => {
    const isEntry = (file: ts.SourceFile): boolean => isEntryPoint(realNameOf(file), layout, isTestFile(file, program));
    return new Surface(workspaceFiles(program).filter(isEntry), program);
  }),
);

/** A generic function can give a new type each time that its result is looked into. */
const MOST_NESTED_INSTANCES = 2;

/** The nodes that declaration files would show. Inferring types is costly, so it goes only as far as a question needs. */
class Surface {
  private readonly nodes: Set<ts.Node>;
  private readonly unvisited: Iterator<ts.Node, undefined>;
  private readonly types = new Set<ts.Type>();
  private readonly files: ReadonlySet<ts.SourceFile>;
  private readonly checker: ts.TypeChecker;

  constructor(entries: readonly ts.SourceFile[], program: ts.Program) {
    this.nodes = new Set(entries);
    this.unvisited = this.nodes.values();
    this.files = new Set(workspaceFiles(program));
    this.checker = program.getTypeChecker();
  }

  has(wanted: ts.Node): boolean {
    while (!this.nodes.has(wanted)) {
      const { value: node } = this.unvisited.next();
      if (!node) return false;
      this.visit(node);
    }
    return true;
  }

  private visit(node: ts.Node): void {
    if (ts.isSourceFile(node) || ts.isModuleDeclaration(node)) {
      this.addExports(node);
      return;
    }
    if (ts.isEnumMember(node)) this.nodes.add(node.parent);
    if (ts.isTypeReferenceNode(node)) this.addNamed(node.typeName);
    else if (ts.isTypeQueryNode(node)) this.addNamed(node.exprName);
    else if (ts.isImportTypeNode(node)) this.addNamed(node.qualifier ?? node);
    else if (ts.isExpressionWithTypeArguments(node)) this.addValue(node.expression);
    else this.addInferred(node);
    node.forEachChild((child) => {
      if (isShown(child)) this.nodes.add(child);
    });
  }

  private addExports(holder: ts.SourceFile | ts.ModuleDeclaration): void {
    const symbol = this.checker.getSymbolAtLocation(ts.isSourceFile(holder) ? holder : holder.name);
    for (const member of symbol ? this.checker.getExportsOfModule(symbol) : []) this.addSymbol(member);
    if (!ts.isSourceFile(holder)) return;
    for (const statement of holder.statements) {
      if (ts.isVariableStatement(statement) && !isModule(holder))
        for (const declaration of statement.declarationList.declarations) this.nodes.add(declaration);
      else if (!isModule(holder) || isAugmentation(statement) || ts.isExportAssignment(statement))
        this.nodes.add(statement);
    }
  }

  private addNamed(name: ts.Node): void {
    this.addSymbol(referencedSymbol(name, this.checker));
  }

  private addSymbol(symbol: ts.Symbol | undefined): void {
    for (const declaration of (symbol && resolveAlias(symbol, this.checker).declarations) ?? [])
      if (this.files.has(declaration.getSourceFile())) this.nodes.add(declaration);
  }

  private addInferred(node: ts.Node): void {
    const { checker } = this;
    if (ts.isExportAssignment(node)) this.addValue(node.expression);
    else if (isFunctionWithBody(node) && !node.type) {
      const signature = checker.getSignatureFromDeclaration(node);
      if (signature) this.addType(signature.getReturnType());
      for (const result of returnedExpressions(node)) this.addVariablesIn(result);
    } else if (ts.isBindingElement(node) || ts.isShorthandPropertyAssignment(node))
      this.addType(checker.getTypeAtLocation(node));
    else if (isInferredFromInitializer(node)) {
      this.addType(checker.getTypeAtLocation(node));
      if (node.initializer) this.addVariablesIn(node.initializer);
    }
  }

  private addValue(value: ts.Expression): void {
    this.addType(this.checker.getTypeAtLocation(value));
    this.addVariablesIn(value);
  }

  /** A variable that is passed on as it is gives its type, which does not show where it came from. */
  private addVariablesIn(value: ts.Expression): void {
    for (const choice of choicesOf(value)) {
      const symbol = ts.isIdentifier(choice) ? referencedSymbol(choice, this.checker) : undefined;
      if (symbol && symbol.flags & ts.SymbolFlags.Variable) this.addSymbol(symbol);
      for (const part of partsOfLiteral(choice)) this.addVariablesIn(part);
    }
  }

  private addType(type: ts.Type, around: readonly (ts.Symbol | undefined)[] = []): void {
    const { checker } = this;
    const symbol = type.aliasSymbol ?? type.getSymbol();
    const isAnonymous =
      !type.aliasSymbol &&
      isObjectType(type) &&
      (type.objectFlags & (ts.ObjectFlags.Anonymous | ts.ObjectFlags.Mapped)) !== 0 &&
      !((symbol?.flags ?? 0) & (ts.SymbolFlags.Class | ts.SymbolFlags.Enum | ts.SymbolFlags.Module));
    const isEndless = isAnonymous && around.filter((outer) => outer === symbol).length >= MOST_NESTED_INSTANCES;
    if (this.types.has(type) || isEndless) return;
    this.types.add(type);
    this.addSymbol(symbol);
    const inner = [
      ...(type.aliasTypeArguments ?? []),
      ...typeArgumentsOf(type, checker),
      ...(type.isUnionOrIntersection() ? type.types : []),
      ...(isAnonymous ? memberTypesOf(type, checker) : []),
    ];
    for (const part of inner) this.addType(part, [...around, symbol]);
  }
}

/** Code that runs is not, nor is a private member. */
function isShown(node: ts.Node): boolean {
  if (ts.isClassElement(node))
    return !hasModifier(node, ts.SyntaxKind.PrivateKeyword) && !(node.name && ts.isPrivateIdentifier(node.name));
  return (
    ts.isTypeNode(node) ||
    ts.isTypeElement(node) ||
    ts.isParameter(node) ||
    ts.isTypeParameterDeclaration(node) ||
    ts.isHeritageClause(node)
  );
}

function isInferredFromInitializer(node: ts.Node): node is ts.Node & { readonly initializer?: ts.Expression } {
  const mayHaveType = ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node) || ts.isParameter(node);
  return mayHaveType ? !node.type : ts.isPropertyAssignment(node);
}

function partsOfLiteral(literal: ts.Expression): ts.Expression[] {
  if (ts.isArrayLiteralExpression(literal))
    return literal.elements.map((element) => (isSpread(element) ? element.expression : element));
  return (ts.isObjectLiteralExpression(literal) ? [...literal.properties] : []).flatMap((property) => {
    if (ts.isPropertyAssignment(property)) return property.initializer;
    if (ts.isShorthandPropertyAssignment(property)) return property.name;
    return isSpread(property) ? property.expression : [];
  });
}

function memberTypesOf(type: ts.Type, checker: ts.TypeChecker): ts.Type[] {
  const signatures = [...type.getCallSignatures(), ...type.getConstructSignatures()];
  const members = [...type.getProperties(), ...signatures.flatMap(({ parameters }) => parameters)];
  return [
    ...members.map((member) => checker.getTypeOfSymbol(member)),
    ...signatures.map((signature) => signature.getReturnType()),
    ...checker.getIndexInfosOfType(type).map((info) => info.type),
  ];
}
