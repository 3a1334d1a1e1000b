import ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import { declaredIdentifiers, hasModifier, isPropertyPosition } from "../syntax/declarations.js";
import { accessedKey, isAccess, keyText } from "../syntax/expressions.js";
import type { Name } from "../syntax/name-index.js";
import { findAll } from "../syntax/walk.js";
import { referencedSymbol } from "../types/symbols.js";
import { heirAt, isHidden, isOverride, isPrivate, mayRead, picksMember, type Member } from "./class-members.js";
import { innerUnits, showsInSignature, unitOf, untypedFields } from "./code-units.js";
import { isJavaScript, isModule, projectFiles } from "./files.js";
import { defaultImportName, dependentsOfAll, importsInto } from "./import-graph.js";
import { narrowedAfter, placesOf, type Lead, type Spelling } from "./leads.js";
import { barrelsOf, wholeUsesOf } from "./module-objects.js";
import { namesInProject } from "./name-search.js";

/** One trace of `reachFrom`. With `everywhere`, it also looks in files that don't import the changed ones. */
export class Tracer {
  readonly reach = new Map<ts.SourceFile, Set<ts.Node>>();
  touchesGlobals = false;
  isCutShort = false;
  private readonly checker: ts.TypeChecker;
  private dependents: ReadonlySet<ts.SourceFile> | undefined;
  private homes: ReadonlySet<ts.SourceFile> = new Set();
  private readonly unsearchedJavaScript: ts.SourceFile[];
  private readonly pending = new Set<ts.Node>();
  private readonly exposed = new Set<ts.Node>();
  private readonly exposedModules = new Set<ts.SourceFile>();
  private readonly followed = new Map<ts.Symbol | undefined, Set<string>>();

  constructor(
    private readonly program: ts.Program,
    private readonly everywhere: boolean,
  ) {
    this.checker = program.getTypeChecker();
    this.unsearchedJavaScript = [...javaScriptFiles(program)];
  }

  trace(changed: readonly ts.Node[], mostPlaces = Infinity): this {
    this.homes = new Set(changed.map((node) => node.getSourceFile()));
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

  private exposeMember(member: Member, owner: ts.ClassDeclaration): void {
    if (ts.isConstructorDeclaration(member)) {
      for (const parameter of member.parameters)
        if (ts.isParameterPropertyDeclaration(parameter, member)) this.exposeMember(parameter, owner);
      for (const field of untypedFields(owner)) this.pending.add(field);
      this.exposeStatement(owner, "value");
      return;
    }
    const name = keyText(member.name);
    const isStatic = hasModifier(member, ts.SyntaxKind.StaticKeyword);
    // An instance takes its public members wherever it goes: into a spread, a mapped type, or any shape that it fits.
    if (name === undefined || (!isHidden(member) && !isStatic)) {
      this.pending.add(owner);
      return;
    }
    if (isOverride(member, owner, this.checker)) this.include(owner);
    if (!isHidden(member)) this.exposeStatement(owner, "value");
    this.followMember(name, member);
  }

  /** The checker is asked only about the places that would pass the change on. */
  private followMember(name: string, member?: Member): void {
    // Other files can only say `value["name"]` to a private member.
    const isOutOfSight = (found: Name): boolean =>
      member !== undefined &&
      isPrivate(member) &&
      ts.isMemberName(found) &&
      found.getSourceFile() !== member.getSourceFile();
    for (const found of namesInProject(name, this.program)) {
      if (isOutOfSight(found) || this.pending.has(found)) continue;
      const unit = unitOf(found);
      if (this.exposed.has(unit) || !this.canGetTo(unit.getSourceFile())) continue;
      const heir = found.parent === member ? undefined : heirAt(found);
      if (heir) this.include(unitOf(heir));
      const isMet = member
        ? picksMember(found) && (!showsInSignature(found, unit) || mayRead(found, member, this.checker))
        : isMemberName(found);
      if (isMet) this.pending.add(found);
    }
  }

  private exposeStatement(statement: ts.Node, spelling: Spelling): void {
    const file = statement.getSourceFile();
    const namespace = ts.isSourceFile(statement)
      ? undefined
      : ts.findAncestor(statement.parent, ts.isModuleDeclaration);
    const augmentation = ts.findAncestor(statement, isAugmentation);
    const isGlobal = !isModule(file) || augmentation?.name.text === "global";
    const isAddition = isGlobal || augmentation !== undefined;
    this.touchesGlobals ||= isAddition;
    const isShared = isAddition || namespace !== undefined || hasModifier(statement, ts.SyntaxKind.ExportKeyword);
    const audience = isGlobal ? "global" : isAddition ? "module" : isShared ? "importers" : "home";
    const declared = declaredIdentifiers(statement);
    for (const name of declared) this.followName(name, spelling, audience);
    if (declared.length === 0) for (const name of narrowedAfter(statement, this.checker)) this.pending.add(name);
    // `window.flag` meets an addition to `Window` without naming it.
    const added =
      isAddition && ts.isInterfaceDeclaration(statement) ? statement.members.map(({ name }) => keyText(name)) : [];
    // `fn.property = value` declares a property.
    const target =
      ts.isExpressionStatement(statement) && ts.isBinaryExpression(statement.expression)
        ? statement.expression.left
        : undefined;
    for (const name of [...added, target && isAccess(target) ? accessedKey(target) : undefined])
      if (name !== undefined) this.followMember(name);
    if (ts.isExportAssignment(statement) || hasModifier(statement, ts.SyntaxKind.DefaultKeyword))
      this.followDefault(file, spelling);
    if (namespace) this.exposeStatement(namespace, "whole");
    else if (isShared || ts.isExportAssignment(statement)) this.exposeModule(file, !isTypeDeclaration(statement));
  }

  private exposeModule(file: ts.SourceFile, holdsValue: boolean): void {
    // JSDoc types are not in the name index.
    for (const other of this.unsearchedJavaScript.splice(0))
      for (const unit of this.canGetTo(other) ? innerUnits(other) : []) this.pending.add(unit);
    if (!holdsValue || this.exposedModules.has(file)) return;
    this.exposedModules.add(file);
    for (const use of wholeUsesOf(file, this.program)) this.pending.add(use);
    for (const barrel of barrelsOf(file, this.program)) this.exposeModule(barrel, true);
  }

  private followDefault(file: ts.SourceFile, spelling: Spelling): void {
    const isWholeExport = file.statements.some((node) => ts.isExportAssignment(node) && node.isExportEquals);
    for (const entry of importsInto(file, this.program)) {
      const local = defaultImportName(entry);
      if (local) this.followName(local, spelling, "home");
      // With `export =`, a named import is a property of the exported value.
      const { node, importer } = entry;
      const named = isWholeExport && ts.isImportDeclaration(node) ? findAll(node, ts.isImportSpecifier) : [];
      for (const specifier of named) this.followAlias(specifier, spelling);
      this.follow({ name: "default", spelling, home: importer, audience: "home" });
    }
  }

  private followName(name: ts.Identifier | ts.StringLiteral, spelling: Spelling, audience: Lead["audience"]): void {
    const symbol = referencedSymbol(name, this.checker);
    this.follow({ name: name.text, spelling, symbol, home: name.getSourceFile(), audience });
  }

  private follow(lead: Lead): void {
    const followed = getOrCreate(this.followed, lead.symbol, () => new Set<string>());
    const key = `${lead.spelling} ${lead.name} ${lead.audience} ${lead.home.fileName}`;
    if (followed.has(key)) return;
    followed.add(key);
    for (const found of placesOf(lead, this.program)) {
      this.pending.add(found);
      if (ts.isImportOrExportSpecifier(found.parent)) this.followAlias(found.parent, lead.spelling);
    }
  }

  private followAlias(specifier: ts.ImportOrExportSpecifier, spelling: Spelling): void {
    const { name } = specifier;
    const file = specifier.getSourceFile();
    if (ts.isExportSpecifier(specifier)) this.exposeModule(file, !ts.isTypeOnlyExportDeclaration(specifier));
    if (name.text === "default") this.followDefault(file, spelling);
    else this.followName(name, spelling, ts.isImportSpecifier(specifier) ? "home" : "importers");
  }

  private canGetTo(file: ts.SourceFile): boolean {
    if (this.everywhere || this.homes.has(file)) return true;
    this.dependents ??= dependentsOfAll([...this.homes], this.program);
    return this.dependents.has(file);
  }
}

const javaScriptFiles = memoize((program: ts.Program) => projectFiles(program).filter(isJavaScript));

function isTypeDeclaration(node: ts.Node): boolean {
  return ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
}

function isMemberName(name: Name): boolean {
  const { parent } = name;
  return (
    !ts.isIdentifier(name) ||
    isPropertyPosition(name) ||
    ts.isShorthandPropertyAssignment(parent) ||
    ts.isBindingElement(parent)
  );
}

function isAugmentation(node: ts.Node): node is ts.ModuleDeclaration {
  return ts.isModuleDeclaration(node) && (ts.isStringLiteral(node.name) || node.name.text === "global");
}
