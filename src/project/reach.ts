import ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import type { Edit } from "../edits/edit.js";
import { declaredIdentifiers, hasModifier, isPropertyPosition } from "../syntax/declarations.js";
import { accessedKey, isAccess, keyText } from "../syntax/expressions.js";
import { namesIn, type Name } from "../syntax/name-index.js";
import { nodeAround } from "../syntax/walk.js";
import { referencedSymbol } from "../types/symbols.js";
import { innerUnits, showsInSignature, unitOf } from "./code-units.js";
import { isJavaScript, isModule, projectFiles } from "./files.js";
import { defaultImportName, dependentsOf, importsInto, namespaceName } from "./import-graph.js";
import type { Scope } from "./scope.js";

/** A name to follow, and which of its spellings can meet the changed type. */
interface Lead {
  readonly name: string;
  /** `value` leaves out uses as a type, and `whole` those that only qualify another name. */
  readonly spelling: "any" | "member" | "value" | "whole";
  /** Known for everything but members, whose owner only a type check could tell. */
  readonly symbol?: ts.Symbol;
}

/**
 * Follows a change of types through the program by its names, without a type check, and so errs towards too much. A type gets into an
 * expression only through some declaration whose signature holds it, so whatever spells the name of such a declaration is
 * reached, and passes the change on if that shows in its own signature.
 */
export function reachFrom(changed: readonly ts.Node[], program: ts.Program): Scope {
  const local = new Tracer(program, false).trace(changed);
  return local.touchesGlobals ? new Tracer(program, true).trace(changed).reach : local.reach;
}

/** The same, or nothing once the change is seen to reach more than a few places. */
export function smallReachFrom(changed: readonly ts.Node[], program: ts.Program): Scope | undefined {
  const { reach, touchesGlobals, isCutShort } = new Tracer(program, false).trace(changed, FEW_PLACES);
  return touchesGlobals || isCutShort ? undefined : reach;
}

const FEW_PLACES = 100;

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
  isCutShort = false;
  private readonly checker: ts.TypeChecker;
  private files: readonly ts.SourceFile[] | undefined;
  private origins: readonly ts.Node[] = [];
  private readonly pending = new Set<ts.Node>();
  private readonly exposed = new Set<ts.Node>();
  private readonly followed = new Map<ts.Symbol | undefined, Set<string>>();

  constructor(
    private readonly program: ts.Program,
    private readonly everywhere: boolean,
  ) {
    this.checker = program.getTypeChecker();
  }

  trace(changed: readonly ts.Node[], mostPlaces = Infinity): this {
    this.origins = changed;
    for (const node of changed) this.pending.add(node);
    for (const node of this.pending) {
      this.isCutShort = this.pending.size > mostPlaces;
      if (this.isCutShort) break;
      this.visit(node);
    }
    return this;
  }

  private include(unit: ts.Node): void {
    getOrCreate(this.reach, unit.getSourceFile(), () => new Set()).add(unit);
  }

  private visit(node: ts.Node): void {
    const unit = unitOf(node);
    this.include(unit);
    if (
      ts.isImportDeclaration(unit) ||
      ts.isExportDeclaration(unit) ||
      this.exposed.has(unit) ||
      !showsInSignature(node, unit)
    )
      return;
    this.exposed.add(unit);
    if (ts.isClassElement(unit) && ts.isClassDeclaration(unit.parent)) this.exposeMember(unit, unit.parent);
    else this.exposeStatement(unit, "any");
  }

  private exposeMember(member: ts.ClassElement, owner: ts.ClassDeclaration): void {
    const isConstructor = ts.isConstructorDeclaration(member);
    const names = isConstructor
      ? member.parameters.filter((parameter) => parameter.modifiers).map(({ name }) => keyText(name))
      : [keyText(member.name)];
    if (names.includes(undefined) || this.isOverride(member, owner)) this.include(owner);
    for (const name of names)
      if (name !== undefined)
        this.follow(
          { name, spelling: "member" },
          isPrivate(member) && !isConstructor ? member.getSourceFile() : undefined,
        );
    // Nothing else is assignable to a class with a private member, so its members are met only by name.
    const isNominal = owner.members.some(hidesState) && !names.includes(undefined);
    if (!isNominal) this.exposeStatement(owner, "any");
    else if (isConstructor || hasModifier(member, ts.SyntaxKind.StaticKeyword)) this.exposeStatement(owner, "value");
  }

  /** A member is compared with that of a base or an interface when its class is checked. */
  private isOverride(member: ts.ClassElement, owner: ts.ClassDeclaration): boolean {
    const bases = owner.heritageClauses?.flatMap(({ types }) => [...types]) ?? [];
    if (ts.isConstructorDeclaration(member) || hasModifier(member, ts.SyntaxKind.StaticKeyword))
      return bases.length > 0;
    return bases.some((base) => {
      const type = this.checker.getTypeAtLocation(base);
      return type.getProperty(keyText(member.name) ?? "") ?? type.getStringIndexType();
    });
  }

  private exposeStatement(statement: ts.Node, spelling: Lead["spelling"]): void {
    const file = statement.getSourceFile();
    const namespace = ts.isSourceFile(statement)
      ? undefined
      : ts.findAncestor(statement.parent, ts.isModuleDeclaration);
    const isGlobal = !isModule(file) || ts.findAncestor(statement, isAugmentation) !== undefined;
    this.touchesGlobals ||= isGlobal;
    const isShared = isGlobal || namespace !== undefined || hasModifier(statement, ts.SyntaxKind.ExportKeyword);
    for (const name of declaredIdentifiers(statement)) {
      this.follow(
        { name: name.text, spelling, symbol: referencedSymbol(name, this.checker) },
        isShared ? undefined : file,
      );
    }
    // `window.flag` meets an addition to `Window` without naming it.
    const added =
      isGlobal && ts.isInterfaceDeclaration(statement) ? statement.members.map(({ name }) => keyText(name)) : [];
    // `fn.property = value` declares a property.
    const target =
      ts.isExpressionStatement(statement) && ts.isBinaryExpression(statement.expression)
        ? statement.expression.left
        : undefined;
    for (const name of [...added, target && isAccess(target) ? accessedKey(target) : undefined])
      if (name !== undefined) this.follow({ name, spelling: "member" }, undefined);
    if (ts.isExportAssignment(statement) || hasModifier(statement, ts.SyntaxKind.DefaultKeyword))
      this.followDefault(file, spelling);
    if (namespace) this.exposeStatement(namespace, "whole");
  }

  private followDefault(file: ts.SourceFile, spelling: Lead["spelling"]): void {
    for (const entry of importsInto(file, this.program)) {
      const local =
        defaultImportName(entry) ?? (ts.isImportEqualsDeclaration(entry.node) ? entry.node.name : undefined);
      if (local)
        this.follow({ name: local.text, spelling, symbol: referencedSymbol(local, this.checker) }, entry.importer);
      this.follow({ name: "default", spelling }, entry.importer);
    }
  }

  private follow(lead: Lead, only: ts.SourceFile | undefined): void {
    const followed = getOrCreate(this.followed, lead.symbol, () => new Set<string>());
    const key = `${lead.spelling} ${lead.name} ${only?.fileName ?? ""}`;
    if (followed.has(key)) return;
    followed.add(key);
    for (const file of only ? [only] : this.searchedFiles()) {
      for (const found of namesIn(file, lead.name)) {
        if (!isSpelled(found, lead.spelling) || (lead.symbol && !this.mayRefer(found, lead.symbol))) continue;
        this.pending.add(found);
        if (ts.isImportOrExportSpecifier(found.parent)) this.followAlias(found.parent, lead.spelling);
      }
    }
  }

  private followAlias(specifier: ts.ImportOrExportSpecifier, spelling: Lead["spelling"]): void {
    const { name } = specifier;
    const file = specifier.getSourceFile();
    if (name.text === "default") this.followDefault(file, spelling);
    else
      this.follow(
        { name: name.text, spelling, symbol: referencedSymbol(name, this.checker) },
        ts.isImportSpecifier(specifier) ? file : undefined,
      );
  }

  /** Resolves only what takes no type check. A member of a module that has gone elsewhere as a value is reached through that value. */
  private mayRefer(name: Name, symbol: ts.Symbol): boolean {
    const { parent } = name;
    if (isAccess(parent) && parent.expression !== name) {
      const owner = parent.expression;
      const isQualifier = (node: ts.Expression): boolean =>
        (ts.isIdentifier(node) || (ts.isPropertyAccessExpression(node) && isQualifier(node.expression))) &&
        (node.getText() === "globalThis" ||
          ((referencedSymbol(node, this.checker)?.flags ?? 0) & ts.SymbolFlags.Module) !== 0);
      return isQualifier(owner) ? referencedSymbol(name, this.checker) === symbol : this.everywhere;
    }
    if (ts.isBindingElement(parent)) return (parent.propertyName ?? parent.name) === name;
    if (!ts.isIdentifier(name) && !ts.isImportOrExportSpecifier(parent)) return ts.isLiteralTypeNode(parent);
    return (!isPropertyPosition(name) || ts.isQualifiedName(parent)) && referencedSymbol(name, this.checker) === symbol;
  }

  private searchedFiles(): readonly ts.SourceFile[] {
    if (this.files) return this.files;
    const origins = new Set(this.origins.map((node) => node.getSourceFile()));
    this.files = this.everywhere
      ? projectFiles(this.program)
      : [...new Set([...origins].flatMap((file) => [...dependentsOf(file, this.program)]))];
    for (const file of this.files) for (const node of unnamedRoutes(this.program)(file)) this.pending.add(node);
    return this.files;
  }
}

/** A module that is taken whole holds the type without any name to follow, and JSDoc types are not in the name index. */
const unnamedRoutes = memoize((program: ts.Program) =>
  memoize((file: ts.SourceFile): readonly ts.Node[] => {
    const checker = program.getTypeChecker();
    const wholeUses = importsInto(file, program).flatMap((entry): readonly ts.Node[] => {
      const name = namespaceName(entry);
      if (!name)
        return ts.isCallExpression(entry.node) || (ts.isImportTypeNode(entry.node) && !entry.node.qualifier)
          ? [entry.node]
          : [];
      const users = ts.isExportDeclaration(entry.node) ? [...dependentsOf(entry.importer, program)] : [entry.importer];
      const isModuleObject = (use: Name): boolean =>
        isSpelled(use, "whole") &&
        !ts.isImportOrExportSpecifier(use.parent) &&
        use !== name &&
        referencedSymbol(use, checker) === referencedSymbol(name, checker);
      return users.flatMap((user) => namesIn(user, name.text)).filter(isModuleObject);
    });
    return isJavaScript(file) ? [...innerUnits(file), ...wholeUses] : wholeUses;
  }),
);

function isSpelled(name: Name, spelling: Lead["spelling"]): boolean {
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
      const whole =
        isPropertyPosition(name) && (ts.isQualifiedName(parent) || ts.isPropertyAccessExpression(parent))
          ? parent
          : name;
      const holder = whole.parent;
      return (
        ts.isIdentifier(name) &&
        !ts.isQualifiedName(holder) &&
        !ts.isPropertyAccessExpression(holder) &&
        !ts.isTypeReferenceNode(holder) &&
        !ts.isModuleDeclaration(holder)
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
