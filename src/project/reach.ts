import ts from "typescript";
import { getOrCreate } from "../collections.js";
import type { Edit } from "../edits/edit.js";
import { declaredNames, hasModifier, isPropertyPosition } from "../syntax/declarations.js";
import { isAccess, keyText } from "../syntax/expressions.js";
import { namesIn, type Name } from "../syntax/name-index.js";
import { nodeAround } from "../syntax/walk.js";
import { innerUnits, showsInSignature, unitOf } from "./code-units.js";
import { isJavaScript, isModule, projectFiles } from "./files.js";
import type { Scope } from "./scope.js";
import { defaultImportName, dependentsOf, importsInto, namespaceName } from "./import-graph.js";

/** Which spellings of a name can meet the changed type. */
type Spelling = "any" | "member" | "value" | "whole";

/**
 * Follows a change of types through the program by names alone, and so errs towards too much. A type gets into an
 * expression only through some declaration whose signature holds it, so whatever spells the name of such a declaration is
 * reached, and passes the change on if that shows in its own signature.
 */
export function reachFrom(changed: readonly ts.Node[], program: ts.Program): Scope {
  const local = new Tracer(program, false).trace(changed);
  return local.touchesGlobals ? new Tracer(program, true).trace(changed).reach : local.reach;
}

/** The innermost nodes that the edits change. Text added between units changes none. */
export function editedNodes(edits: readonly Edit[]): ts.Node[] {
  return edits.flatMap(({ file, start, end }) => {
    const node = nodeAround(file, start, end);
    if (!ts.isSourceFile(node) && !ts.isModuleBlock(node)) return [node];
    return node.statements.filter((statement) => statement.getStart() < end && start < statement.end);
  });
}

class Tracer {
  readonly reach = new Map<ts.SourceFile, Set<ts.Node>>();
  touchesGlobals = false;
  private files: readonly ts.SourceFile[] | undefined;
  private origins: readonly ts.Node[] = [];
  private readonly pending = new Set<ts.Node>();
  private readonly exposed = new Set<ts.Node>();
  private readonly followed = new Set<string>();

  constructor(
    private readonly program: ts.Program,
    private readonly everywhere: boolean,
  ) {}

  trace(changed: readonly ts.Node[]): this {
    this.origins = changed;
    for (const node of changed) this.pending.add(node);
    for (const node of this.pending) this.visit(node);
    return this;
  }

  private include(unit: ts.Node): void {
    getOrCreate(this.reach, unit.getSourceFile(), () => new Set()).add(unit);
  }

  private visit(node: ts.Node): void {
    const unit = unitOf(node);
    this.include(unit);
    if (ts.isImportDeclaration(unit) || ts.isExportDeclaration(unit)) {
      this.followRename(node);
    } else if (!this.exposed.has(unit) && showsInSignature(node, unit)) {
      this.exposed.add(unit);
      if (ts.isClassElement(unit) && ts.isClassDeclaration(unit.parent)) this.exposeMember(unit, unit.parent);
      else this.exposeStatement(unit, "any");
    }
  }

  private followRename({ parent }: ts.Node): void {
    if (!(ts.isImportSpecifier(parent) || ts.isExportSpecifier(parent))) return;
    if (ts.isExportSpecifier(parent)) this.exportName(parent.name.text, "any", parent.getSourceFile());
    else if (parent.propertyName) this.follow(parent.name.text, "any", parent.getSourceFile());
  }

  private exposeMember(member: ts.ClassElement, owner: ts.ClassDeclaration): void {
    // Overrides are compared with their base when the class is checked.
    if (owner.heritageClauses) this.include(owner);
    const isConstructor = ts.isConstructorDeclaration(member);
    const names = isConstructor
      ? member.parameters.filter((parameter) => parameter.modifiers).map(({ name }) => keyText(name))
      : [keyText(member.name)];
    for (const name of names) {
      if (name === undefined) this.include(owner);
      else if (isPrivate(member) && !isConstructor) this.follow(name, "member", member.getSourceFile());
      else this.exportName(name, "member", member.getSourceFile());
    }
    // Nothing else is assignable to a class with a private member, so its members are met only by name.
    const isNominal = owner.members.some(hidesState) && !names.includes(undefined);
    if (isConstructor) this.include(owner);
    if (!isNominal) this.exposeStatement(owner, "any");
    else if (isConstructor || hasModifier(member, ts.SyntaxKind.StaticKeyword)) this.exposeStatement(owner, "value");
  }

  private exposeStatement(statement: ts.Node, spelling: Spelling): void {
    const file = statement.getSourceFile();
    const names = declaredNames(statement);
    const isNested = !ts.isSourceFile(statement) && !ts.isSourceFile(statement.parent);
    const isGlobal = !isModule(file) || ts.findAncestor(statement, isAugmentation) !== undefined;
    if (isGlobal) {
      this.touchesGlobals = true;
      // `window.flag` meets an addition to `Window` without naming it.
      if (ts.isInterfaceDeclaration(statement))
        names.push(...statement.members.flatMap(({ name }) => keyText(name) ?? []));
    }
    const isExported = hasModifier(statement, ts.SyntaxKind.ExportKeyword);
    for (const name of names) {
      if (isGlobal || isNested || isExported) this.exportName(name, spelling, file);
      else this.follow(name, spelling, file);
    }
    if (ts.isExportAssignment(statement) || hasModifier(statement, ts.SyntaxKind.DefaultKeyword)) {
      this.exportName("default", spelling, file);
    }
    const namespace = ts.isSourceFile(statement)
      ? undefined
      : ts.findAncestor(statement.parent, ts.isModuleDeclaration);
    if (namespace) this.exposeStatement(namespace, "whole");
    if (ts.isExpressionStatement(statement) && ts.isBinaryExpression(statement.expression)) {
      // `fn.property = value` declares a property.
      const { left } = statement.expression;
      if (ts.isPropertyAccessExpression(left)) this.exportName(left.name.text, "member", file);
    }
  }

  private exportName(name: string, spelling: Spelling, file: ts.SourceFile): void {
    if (name === "default") {
      for (const entry of importsInto(file, this.program)) {
        const local =
          defaultImportName(entry) ?? (ts.isImportEqualsDeclaration(entry.node) ? entry.node.name : undefined);
        if (local) this.follow(local.text, spelling, entry.importer);
      }
    }
    this.follow(name, spelling, undefined);
  }

  private follow(name: string, spelling: Spelling, only: ts.SourceFile | undefined): void {
    const key = `${spelling} ${name} ${only?.fileName ?? ""}`;
    if (this.followed.has(key)) return;
    this.followed.add(key);
    for (const file of only ? [only] : this.searchedFiles()) {
      for (const found of namesIn(file, name)) if (isSpelled(found, spelling)) this.pending.add(found);
    }
  }

  private searchedFiles(): readonly ts.SourceFile[] {
    if (this.files) return this.files;
    const origins = new Set(this.origins.map((node) => node.getSourceFile()));
    this.files = this.everywhere
      ? projectFiles(this.program)
      : [...new Set([...origins].flatMap((file) => [...dependentsOf(file, this.program)]))];
    for (const file of this.files) this.followUnnamedRoutes(file);
    return this.files;
  }

  /** A module taken whole holds the type without any name to follow, and JSDoc types are not in the name index. */
  private followUnnamedRoutes(file: ts.SourceFile): void {
    if (isJavaScript(file)) for (const statement of innerUnits(file)) this.pending.add(statement);
    for (const entry of importsInto(file, this.program)) {
      const name = namespaceName(entry);
      if (name) this.follow(name.text, "whole", ts.isExportDeclaration(entry.node) ? undefined : entry.importer);
      else if (ts.isCallExpression(entry.node) || (ts.isImportTypeNode(entry.node) && !entry.node.qualifier)) {
        this.pending.add(entry.node);
      }
    }
  }
}

function isSpelled(name: Name, spelling: Spelling): boolean {
  const { parent } = name;
  switch (spelling) {
    case "any":
      return true;
    case "member":
      return (
        !ts.isIdentifier(name) ||
        isPropertyPosition(name) ||
        ts.isShorthandPropertyAssignment(parent) ||
        ts.isBindingElement(parent)
      );
    case "value":
      return !ts.isTypeReferenceNode(parent) && !ts.isClassDeclaration(parent);
    case "whole": {
      const isQualifier = ts.isQualifiedName(parent)
        ? parent.left === name
        : ts.isPropertyAccessExpression(parent) && parent.expression === name;
      const isType = ts.isTypeReferenceNode(ts.isQualifiedName(parent) ? parent.parent : parent);
      return (
        ts.isIdentifier(name) &&
        !isQualifier &&
        !isType &&
        !ts.isModuleDeclaration(parent) &&
        !(isAccess(parent) && isAccess(parent.parent) && isPropertyPosition(name))
      );
    }
    default:
      return spelling satisfies never;
  }
}

function isAugmentation(node: ts.Node): boolean {
  return ts.isModuleDeclaration(node) && (ts.isStringLiteral(node.name) || node.name.text === "global");
}

function isPrivate(member: ts.ClassElement | ts.ParameterDeclaration): boolean {
  return (
    hasModifier(member, ts.SyntaxKind.PrivateKeyword) ||
    (member.name !== undefined && ts.isPrivateIdentifier(member.name))
  );
}

function hidesState(member: ts.ClassElement | ts.ParameterDeclaration): boolean {
  if (ts.isConstructorDeclaration(member)) return member.parameters.some(hidesState);
  if (hasModifier(member, ts.SyntaxKind.StaticKeyword)) return false;
  return isPrivate(member) || hasModifier(member, ts.SyntaxKind.ProtectedKeyword);
}
