import ts from "typescript";
import { getOrCreate, memoize, uniqueBy } from "../collections.js";
import type { Edit } from "../edits/edit.js";
import { declaredIdentifiers, hasModifier, isPropertyPosition } from "../syntax/declarations.js";
import { accessedKey, isAccess, keyText } from "../syntax/expressions.js";
import { identifiersIn, namesIn, type Name } from "../syntax/name-index.js";
import { findAll, nodeAround } from "../syntax/walk.js";
import { referencedSymbol } from "../types/symbols.js";
import { heirAt, isHidden, isOverride, isPrivate, mayRead, picksMember, type Member } from "./class-members.js";
import { innerUnits, showsInSignature, unitOf, untypedFields } from "./code-units.js";
import { isJavaScript, isModule, projectFiles } from "./files.js";
import { defaultImportName, dependentsOfAll, filesThatCanName, importsInto } from "./import-graph.js";
import { barrelsOf, isUsedWhole, wholeUsesOf } from "./module-objects.js";
import { namesInProject, namesMeaning } from "./name-search.js";
import type { Scope } from "./scope.js";

/** `value` leaves out uses as a type, and `whole` those that only qualify another name. */
type Spelling = "any" | "value" | "whole";

/** A declared name to follow, and which of its spellings can meet the changed type. */
interface Lead {
  readonly name: string;
  readonly spelling: Spelling;
  /** Missing for a name such as `default`, which is followed by its text. */
  readonly symbol?: ts.Symbol;
  readonly home: ts.SourceFile;
  /** Who can spell it. `module` is an addition to another module, and a `global` is also a member of `window`. */
  readonly audience: "home" | "importers" | "module" | "global";
}

/**
 * Follows a change of types through the program by its names, without a type check, and so errs towards too much. A type gets into an
 * expression only through some declaration whose signature holds it, so whatever spells the name of such a declaration is
 * reached, and passes the change on if that shows in its own signature.
 */
export function reachFrom(changed: readonly ts.Node[], program: ts.Program): Scope {
  return getOrCreate(reaches(program), keyOf(changed), () => {
    const local = new Tracer(program, false).trace(changed);
    return local.touchesGlobals ? new Tracer(program, true).trace(changed).reach : local.reach;
  });
}

const reaches = memoize<ts.Program, Map<string, Scope>>(() => new Map());

/** Hazards and proofs start from different nodes of the same declaration. */
function keyOf(changed: readonly ts.Node[]): string {
  const keys = changed.map((node) => {
    const unit = unitOf(node);
    return [unit.getSourceFile().fileName, unit.kind, unit.pos, showsInSignature(node, unit)].join();
  });
  return [...new Set(keys)].join("\n");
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

  /** A statement of the file can narrow or assign a variable for the ones after it. */
  private followFlow(statement: ts.Node): void {
    const { parent } = statement;
    if (!ts.isSourceFile(parent) && !ts.isModuleBlock(parent)) return;
    const names = findAll(statement, ts.isIdentifier, ts.isFunctionLike).filter((name) => !isPropertyPosition(name));
    for (const { text } of uniqueBy(names, (name) => name.text)) {
      const later = identifiersIn(statement.getSourceFile(), text).filter(
        (name) => statement.end <= name.pos && name.end <= parent.end && !isPropertyPosition(name),
      );
      for (const name of later) if (mayBeNarrowed(name, this.checker)) this.pending.add(name);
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
    for (const name of declaredIdentifiers(statement)) this.followName(name, spelling, audience);
    if (declaredIdentifiers(statement).length === 0) this.followFlow(statement);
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
      const local =
        defaultImportName(entry) ?? (ts.isImportEqualsDeclaration(entry.node) ? entry.node.name : undefined);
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
    for (const found of this.placesOf(lead)) {
      if (!isSpelled(found, lead.spelling)) continue;
      this.pending.add(found);
      if (ts.isImportOrExportSpecifier(found.parent)) this.followAlias(found.parent, lead.spelling);
    }
  }

  /** A member of a module that has gone elsewhere as a value is reached through that value. */
  private placesOf({ name, symbol, home, audience }: Lead): readonly Name[] {
    const { program } = this;
    const files =
      audience === "home" ? [home] : audience === "importers" ? filesThatCanName(home, program) : projectFiles(program);
    if (!symbol) return files.flatMap((file) => namesIn(file, name));
    return namesMeaning(audience === "global" ? [symbol, "member"] : [symbol], name, files, program);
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

function isSpelled(name: Name, spelling: Spelling): boolean {
  const { parent } = name;
  switch (spelling) {
    case "any":
      return true;
    case "value":
      return !ts.isTypeReferenceNode(parent) && !ts.isClassDeclaration(parent);
    case "whole":
      return isUsedWhole(name);
    default:
      return spelling satisfies never;
  }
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

function mayBeNarrowed(name: ts.Identifier, checker: ts.TypeChecker): boolean {
  const isInFlow = !ts.findAncestor(name, (node) => ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node));
  const isCalled = ts.isCallOrNewExpression(name.parent) && name.parent.expression === name;
  const declaration = isInFlow && !isCalled ? referencedSymbol(name, checker)?.valueDeclaration : undefined;
  // `console` or `process` is no variable of the program.
  return (
    declaration !== undefined &&
    (ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration)) &&
    !declaration.getSourceFile().isDeclarationFile
  );
}

function isAugmentation(node: ts.Node): node is ts.ModuleDeclaration {
  return ts.isModuleDeclaration(node) && (ts.isStringLiteral(node.name) || node.name.text === "global");
}
