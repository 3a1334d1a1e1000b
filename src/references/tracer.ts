import ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import { defaultImportName, dependentsOfAll, importsInto } from "../modules/import-graph.js";
import { declaredIdentifiers, hasModifier, isAugmentation, isPropertyPosition } from "../syntax/declarations.js";
import { accessedKey, isAccess, keyText } from "../syntax/expressions.js";
import type { Name } from "../syntax/name-index.js";
import { innerSections, sectionOf, showsInSignature, untypedFields } from "../syntax/sections.js";
import { findAll } from "../syntax/walk.js";
import { referencedSymbol } from "../types/symbols.js";
import { isJavaScript, isModule, projectFiles } from "../workspace/files.js";
import { heirAt, isHidden, isOverride, isPrivate, mayRead, picksMember, type Member } from "./class-members.js";
import { narrowedAfter, spellingsOf, type FollowedName, type Spelling } from "./followed-names.js";
import { barrelsOf, wholeUsesOf } from "./module-objects.js";
import { namesInProject } from "./name-search.js";

/** One trace of `reachFrom`. It can stop after some places, and go on later. */
export class Tracer {
  readonly sections = new Map<ts.SourceFile, Set<ts.Node>>();
  readonly retyped = new Map<ts.SourceFile, Set<ts.Node>>();
  global: ts.Node | undefined;
  private readonly checker: ts.TypeChecker;
  private readonly homes: ReadonlySet<ts.SourceFile>;
  private dependents: ReadonlySet<ts.SourceFile> | undefined;
  private readonly unsearchedJavaScript: ts.SourceFile[];
  private readonly pending: Set<ts.Node>;
  private readonly unvisited: Iterator<ts.Node, undefined>;
  private readonly exposed = new Set<ts.Node>();
  private readonly exposedModules = new Set<ts.SourceFile>();
  private readonly followed = new Map<ts.Symbol | undefined, Set<string>>();

  constructor(
    changed: readonly ts.Node[],
    private readonly program: ts.Program,
  ) {
    this.checker = program.getTypeChecker();
    this.homes = new Set(changed.map((node) => node.getSourceFile()));
    this.unsearchedJavaScript = [...javaScriptFiles(program)];
    this.pending = new Set(changed);
    this.unvisited = this.pending.values();
  }

  get placeCount(): number {
    return this.pending.size;
  }

  trace(mostPlaces: number): this {
    while (!this.global && this.placeCount <= mostPlaces) {
      const { value: node } = this.unvisited.next();
      if (!node) break;
      this.visit(node);
    }
    return this;
  }

  private include(section: ts.Node): void {
    getOrCreate(this.sections, section.getSourceFile(), () => new Set()).add(section);
  }

  private visit(node: ts.Node): void {
    const section = sectionOf(node);
    this.include(section);
    if (
      ts.isImportDeclaration(section) ||
      ts.isExportDeclaration(section) ||
      this.exposed.has(section) ||
      !showsInSignature(node, section)
    )
      return;
    this.exposed.add(section);
    if (ts.isClassElement(section) && ts.isClassDeclaration(section.parent)) this.exposeMember(section, section.parent);
    else this.exposeStatement(section, "any");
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
    getOrCreate(this.retyped, owner.getSourceFile(), () => new Set()).add(member);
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
      const section = sectionOf(found);
      if (this.exposed.has(section) || !this.canGetTo(section.getSourceFile())) continue;
      const heir = found.parent === member ? undefined : heirAt(found);
      if (heir) this.include(sectionOf(heir));
      const isMet = member
        ? picksMember(found) && (!showsInSignature(found, section) || mayRead(found, member, this.checker))
        : isMemberName(found);
      if (isMet) this.pending.add(found);
    }
  }

  private exposeStatement(statement: ts.Node, spelling: Spelling): void {
    const file = statement.getSourceFile();
    const namespace = ts.isSourceFile(statement)
      ? undefined
      : ts.findAncestor(statement.parent, ts.isModuleDeclaration);
    if (!isModule(file) || ts.findAncestor(statement, isAugmentation)) {
      this.global = statement;
      return;
    }
    getOrCreate(this.retyped, file, () => new Set()).add(statement);
    const isShared = namespace !== undefined || hasModifier(statement, ts.SyntaxKind.ExportKeyword);
    const audience = isShared ? "importers" : "home";
    const declared = declaredIdentifiers(statement);
    for (const name of declared) this.followName(name, spelling, audience);
    if (declared.length === 0) for (const name of narrowedAfter(statement, this.checker)) this.pending.add(name);
    // `fn.property = value` declares a property.
    const target =
      ts.isExpressionStatement(statement) && ts.isBinaryExpression(statement.expression)
        ? statement.expression.left
        : undefined;
    const property = target && isAccess(target) ? accessedKey(target) : undefined;
    if (property !== undefined) {
      this.followMember(property);
      // Other projects meet it through whatever the file exports.
      this.retyped.get(file)?.add(file);
    }
    if (ts.isExportAssignment(statement) || hasModifier(statement, ts.SyntaxKind.DefaultKeyword))
      this.followDefault(file, spelling);
    if (namespace) this.exposeStatement(namespace, "whole");
    else if (isShared || ts.isExportAssignment(statement)) this.exposeModule(file, !isTypeDeclaration(statement));
  }

  private exposeModule(file: ts.SourceFile, holdsValue: boolean): void {
    // JSDoc types are not in the name index.
    for (const other of this.unsearchedJavaScript.splice(0))
      for (const section of this.canGetTo(other) ? innerSections(other) : []) this.pending.add(section);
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

  private followName(
    name: ts.Identifier | ts.StringLiteral,
    spelling: Spelling,
    audience: FollowedName["audience"],
  ): void {
    const symbol = referencedSymbol(name, this.checker);
    this.follow({ name: name.text, spelling, symbol, home: name.getSourceFile(), audience });
  }

  private follow(followed: FollowedName): void {
    const keys = getOrCreate(this.followed, followed.symbol, () => new Set<string>());
    const key = `${followed.spelling} ${followed.name} ${followed.audience} ${followed.home.fileName}`;
    if (keys.has(key)) return;
    keys.add(key);
    for (const found of spellingsOf(followed, this.program)) {
      this.pending.add(found);
      if (ts.isImportOrExportSpecifier(found.parent)) this.followAlias(found.parent, followed.spelling);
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
    if (this.homes.has(file)) return true;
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
