import ts from "typescript";
import { getOrCreate, memoize } from "../../collections.js";
import {
  declaredIdentifiers,
  hasModifier,
  isAugmentation,
  isPropertyPosition,
  isTypeDeclaration,
} from "../../syntax/declarations.js";
import { accessedKey, isAccess, keyText } from "../../syntax/expressions.js";
import type { Name } from "../../syntax/name-index.js";
import { innerSections, sectionOf, showsInSignature, untypedFields } from "../../syntax/sections.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { findAll } from "../../syntax/walk.js";
import { isEmbeddedScript, isJavaScript, isModule, projectFiles } from "../files.js";
import { defaultImportName, dependentsOf, importsInto } from "../modules/import-graph.js";
import { componentsIn } from "../templates/templates.js";
import { heirAt, isNonPublic, isOverride, isPrivate, mayRead, picksMember, type ClassMember } from "./class-members.js";
import { narrowedAfter, placesOfName, type FollowedName, type UseFilter } from "./followed-names.js";
import { barrelsOf, wholeUsesOf } from "./module-objects.js";
import { namesInProject } from "./name-search.js";

/** Where a change shows next. */
export interface TraceStep {
  /** The sections that meet the changed type. */
  readonly reached: Set<ts.Node>;
  /** Those of them in whose own signature it shows. */
  readonly exposed: Set<ts.Node>;
  /** The statements and members that declare something of another type. */
  readonly retyped: Set<ts.Node>;
  global?: ts.Node;
}

export function firstStep(changed: Iterable<ts.Node>): TraceStep {
  const step: TraceStep = { reached: new Set(), exposed: new Set(), retyped: new Set() };
  for (const node of changed) addPlace(node, step);
  return step;
}

const stepFinder = memoize((program: ts.Program) =>
  memoize((section: ts.Node) => new Tracer(program).stepFrom(section)),
);

/** Where a change of the section's signature shows next. */
export function stepFrom(section: ts.Node, program: ts.Program): TraceStep {
  return stepFinder(program)(section);
}

function addPlace(node: ts.Node, { reached, exposed }: TraceStep): void {
  const section = sectionOf(node);
  reached.add(section);
  const isLink = ts.isImportDeclaration(section) || ts.isExportDeclaration(section);
  if (!isLink && !exposed.has(section) && showsInSignature(node, section)) exposed.add(section);
  // Its template can read the name, and show it in the component's props and slots.
  if (isEmbeddedScript(section.getSourceFile())) exposed.add(section.getSourceFile());
}

class Tracer {
  private readonly step = firstStep([]);
  private readonly checker: ts.TypeChecker;
  private readonly exposedModules = new Set<ts.SourceFile>();
  private readonly followed = new Map<ts.Symbol | undefined, Set<string>>();

  constructor(private readonly program: ts.Program) {
    this.checker = program.getTypeChecker();
  }

  stepFrom(section: ts.Node): TraceStep {
    if (ts.isClassElement(section) && ts.isClassDeclaration(section.parent)) this.exposeMember(section, section.parent);
    else if (ts.isSourceFile(section) && isEmbeddedScript(section)) this.exposeComponent(section);
    else this.exposeStatement(section, "any");
    return this.step;
  }

  private exposeComponent(file: ts.SourceFile): void {
    this.step.retyped.add(file);
    for (const { node } of importsInto(file, this.program)) addPlace(node, this.step);
    this.followDefault(file, "any");
    this.exposeModule(file, true);
  }

  private exposeMember(member: ClassMember, owner: ts.ClassDeclaration): void {
    if (ts.isConstructorDeclaration(member)) {
      for (const parameter of member.parameters)
        if (ts.isParameterPropertyDeclaration(parameter, member)) this.exposeMember(parameter, owner);
      for (const field of untypedFields(owner)) addPlace(field, this.step);
      this.exposeStatement(owner, "value");
      return;
    }
    const name = keyText(member.name);
    const isStatic = hasModifier(member, ts.SyntaxKind.StaticKeyword);
    // An instance takes its public members wherever it goes: into a spread, a mapped type, or any shape that it fits.
    // The template of a class, and of each heir, also reads those that are protected.
    const isOpen = !isNonPublic(member) || (!isPrivate(member) && componentsIn(this.program).size > 0);
    if (name === undefined || (isOpen && !isStatic)) {
      addPlace(owner, this.step);
      return;
    }
    if (isOverride(member, owner, this.checker)) this.step.reached.add(owner);
    this.step.retyped.add(member);
    if (!isNonPublic(member)) this.exposeStatement(owner, "value");
    this.followMember(name, owner.getSourceFile(), member);
  }

  /** The checker is asked only about the places that would pass the change on. */
  private followMember(name: string, home: ts.SourceFile, member?: ClassMember): void {
    // Other files can only say `value["name"]` to a private member.
    const isOutOfSight = (found: Name): boolean =>
      member !== undefined &&
      isPrivate(member) &&
      ts.isMemberName(found) &&
      found.getSourceFile() !== member.getSourceFile();
    for (const found of namesInProject(name, this.program)) {
      const file = found.getSourceFile();
      if (isOutOfSight(found) || (file !== home && !dependentsOf(home, this.program).has(file))) continue;
      const section = sectionOf(found);
      const heir = found.parent === member ? undefined : heirAt(found);
      if (heir) this.step.reached.add(sectionOf(heir));
      const isMet = member
        ? picksMember(found) && (!showsInSignature(found, section) || mayRead(found, member, this.checker))
        : isMemberName(found);
      if (isMet) addPlace(found, this.step);
    }
  }

  private exposeStatement(statement: ts.Node, filter: UseFilter): void {
    const file = statement.getSourceFile();
    const namespace = ts.isSourceFile(statement)
      ? undefined
      : ts.findAncestor(statement.parent, ts.isModuleDeclaration);
    if (!isModule(file) || ts.findAncestor(statement, isAugmentation)) {
      this.step.global = statement;
      return;
    }
    this.step.retyped.add(statement);
    const isShared = namespace !== undefined || hasModifier(statement, ts.SyntaxKind.ExportKeyword);
    const audience = isShared ? "importers" : "home";
    const declared = declaredIdentifiers(statement);
    for (const name of declared) this.followName(name, filter, audience);
    if (declared.length === 0) for (const name of narrowedAfter(statement, this.checker)) addPlace(name, this.step);
    // `fn.property = value` declares a property.
    const target =
      ts.isExpressionStatement(statement) && ts.isBinaryExpression(statement.expression)
        ? statement.expression.left
        : undefined;
    const property = target && isAccess(target) ? accessedKey(target) : undefined;
    if (property !== undefined) {
      this.followMember(property, file);
      // Other projects meet it through whatever the file exports.
      this.step.retyped.add(file);
    }
    if (ts.isExportAssignment(statement) || hasModifier(statement, ts.SyntaxKind.DefaultKeyword))
      this.followDefault(file, filter);
    if (namespace) this.exposeStatement(namespace, "whole");
    else if (isShared || ts.isExportAssignment(statement)) this.exposeModule(file, !isTypeDeclaration(statement));
  }

  private exposeModule(file: ts.SourceFile, holdsValue: boolean): void {
    // JSDoc types are not in the name index.
    for (const other of javaScriptFiles(this.program).filter((script) => dependentsOf(file, this.program).has(script)))
      for (const section of innerSections(other)) addPlace(section, this.step);
    if (!holdsValue || this.exposedModules.has(file)) return;
    this.exposedModules.add(file);
    for (const use of wholeUsesOf(file, this.program)) addPlace(use, this.step);
    for (const barrel of barrelsOf(file, this.program)) this.exposeModule(barrel, true);
  }

  private followDefault(file: ts.SourceFile, filter: UseFilter): void {
    const isWholeExport = file.statements.some((node) => ts.isExportAssignment(node) && node.isExportEquals);
    for (const entry of importsInto(file, this.program)) {
      const local = defaultImportName(entry);
      if (local) this.followName(local, filter, "home");
      // With `export =`, a named import is a property of the exported value.
      const { node, importer } = entry;
      const named = isWholeExport && ts.isImportDeclaration(node) ? findAll(node, ts.isImportSpecifier) : [];
      for (const specifier of named) this.followAlias(specifier, filter);
      this.follow({ name: "default", filter, home: importer, audience: "home" });
    }
  }

  private followName(
    name: ts.Identifier | ts.StringLiteral,
    filter: UseFilter,
    audience: FollowedName["audience"],
  ): void {
    const symbol = referencedSymbol(name, this.checker);
    this.follow({ name: name.text, filter, symbol, home: name.getSourceFile(), audience });
  }

  private follow(followed: FollowedName): void {
    const keys = getOrCreate(this.followed, followed.symbol, () => new Set<string>());
    const key = `${followed.filter} ${followed.name} ${followed.audience} ${followed.home.fileName}`;
    if (keys.has(key)) return;
    keys.add(key);
    for (const found of placesOfName(followed, this.program)) {
      addPlace(found, this.step);
      if (ts.isImportOrExportSpecifier(found.parent)) this.followAlias(found.parent, followed.filter);
    }
  }

  private followAlias(specifier: ts.ImportOrExportSpecifier, filter: UseFilter): void {
    const { name } = specifier;
    const file = specifier.getSourceFile();
    if (ts.isExportSpecifier(specifier)) this.exposeModule(file, !ts.isTypeOnlyExportDeclaration(specifier));
    if (name.text === "default") this.followDefault(file, filter);
    else this.followName(name, filter, ts.isImportSpecifier(specifier) ? "home" : "importers");
  }
}

const javaScriptFiles = memoize((program: ts.Program) =>
  projectFiles(program).filter((file) => isJavaScript(file) && file.text.includes("/**")),
);

function isMemberName(name: Name): boolean {
  const { parent } = name;
  return (
    !ts.isIdentifier(name) ||
    isPropertyPosition(name) ||
    ts.isShorthandPropertyAssignment(parent) ||
    ts.isBindingElement(parent)
  );
}
