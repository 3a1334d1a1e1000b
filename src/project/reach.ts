import ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import type { Edit } from "../edits/edit.js";
import { declaredIdentifiers, hasModifier, isPropertyPosition } from "../syntax/declarations.js";
import { accessedKey, isAccess, keyText } from "../syntax/expressions.js";
import { namesIn, type Name } from "../syntax/name-index.js";
import { findAll, nodeAround } from "../syntax/walk.js";
import { referencedSymbol } from "../types/symbols.js";
import { innerUnits, showsInSignature, unitOf, untypedFields } from "./code-units.js";
import { isJavaScript, isModule, projectFiles } from "./files.js";
import { defaultImportName, dependentsOfAll, importsInto } from "./import-graph.js";
import { barrelsOf, isUsedWhole, wholeUsesOf } from "./module-objects.js";
import { meaningOf, namesInProject, namesMeaning, type Meaning } from "./name-search.js";
import { isNominal, isOverride, isPrivate, isTakenApart, mayMeetMember } from "./nominal-classes.js";
import type { Scope } from "./scope.js";

/** `value` leaves out uses as a type, `whole` those that only qualify another name, and `parts` all but mapped types. */
type Spelling = "any" | "value" | "whole" | "parts";

/** A declared name to follow, and which of its spellings can meet the changed type. */
interface Lead {
  readonly name: string;
  readonly spelling: Spelling;
  /** Missing for a name such as `default`, which is followed by its text. */
  readonly symbol?: ts.Symbol;
  /** A global is also a member of `window`. */
  readonly isGlobal?: boolean;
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

  private exposeMember(member: ts.ClassElement, owner: ts.ClassDeclaration): void {
    const isConstructor = ts.isConstructorDeclaration(member);
    const names = isConstructor
      ? member.parameters.filter((parameter) => parameter.modifiers).map(({ name }) => keyText(name))
      : [keyText(member.name)];
    if (!isNominal(owner) || names.includes(undefined)) {
      this.pending.add(owner);
      return;
    }
    if (isOverride(member, owner, this.checker)) this.include(owner);
    for (const name of names) if (name !== undefined) this.followMember(name, member);
    if (isConstructor) for (const field of untypedFields(owner)) this.pending.add(field);
    this.exposeStatement(owner, "parts");
    if (isConstructor || hasModifier(member, ts.SyntaxKind.StaticKeyword)) this.exposeStatement(owner, "value");
  }

  /** The checker is asked only about the places that would pass the change on. */
  private followMember(name: string, member?: ts.ClassElement): void {
    const isLocal = member && isPrivate(member) && !ts.isConstructorDeclaration(member);
    const places = isLocal ? namesIn(member.getSourceFile(), name) : namesInProject(name, this.program);
    for (const found of places) {
      if (this.pending.has(found) || !isMemberName(found)) continue;
      const unit = unitOf(found);
      if (this.exposed.has(unit) || !this.canGetTo(unit.getSourceFile())) continue;
      if (!member || !showsInSignature(found, unit) || mayMeetMember(found, member, this.program))
        this.pending.add(found);
      else if (ts.isObjectLiteralElementLike(found.parent)) this.include(unit);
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
    for (const name of declaredIdentifiers(statement)) {
      this.follow(
        { name: name.text, spelling, symbol: referencedSymbol(name, this.checker), isGlobal },
        isShared ? undefined : file,
      );
    }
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
      if (local)
        this.follow({ name: local.text, spelling, symbol: referencedSymbol(local, this.checker) }, entry.importer);
      // With `export =`, a named import is a property of the exported value.
      const { node, importer } = entry;
      const named = isWholeExport && ts.isImportDeclaration(node) ? findAll(node, ts.isImportSpecifier) : [];
      for (const specifier of named) this.followAlias(specifier, spelling);
      this.follow({ name: "default", spelling }, importer);
    }
  }

  private follow(lead: Lead, only: ts.SourceFile | undefined): void {
    const followed = getOrCreate(this.followed, lead.symbol, () => new Set<string>());
    const key = `${lead.spelling} ${lead.name} ${only?.fileName ?? ""}`;
    if (followed.has(key)) return;
    followed.add(key);
    for (const found of this.placesOf(lead, only)) {
      if (!isSpelled(found, lead.spelling)) continue;
      this.pending.add(found);
      if (ts.isImportOrExportSpecifier(found.parent)) this.followAlias(found.parent, lead.spelling);
    }
  }

  /** A member of a module that has gone elsewhere as a value is reached through that value. */
  private placesOf({ name, symbol, isGlobal }: Lead, only: ts.SourceFile | undefined): readonly Name[] {
    const { program, checker } = this;
    if (only) return namesIn(only, name).filter((found) => !symbol || meaningOf(found, checker) === symbol);
    if (!symbol) return namesInProject(name, program);
    const meanings: Meaning[] = isGlobal ? [symbol, "member"] : [symbol];
    return meanings.flatMap((meaning) => namesMeaning(meaning, name, program));
  }

  private followAlias(specifier: ts.ImportOrExportSpecifier, spelling: Spelling): void {
    const { name } = specifier;
    const file = specifier.getSourceFile();
    if (ts.isExportSpecifier(specifier)) this.exposeModule(file, !ts.isTypeOnlyExportDeclaration(specifier));
    if (name.text === "default") this.followDefault(file, spelling);
    else
      this.follow(
        { name: name.text, spelling, symbol: referencedSymbol(name, this.checker) },
        ts.isImportSpecifier(specifier) ? file : undefined,
      );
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
    case "parts":
      return ts.isImportOrExportSpecifier(parent) || isTakenApart(name);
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

function isAugmentation(node: ts.Node): node is ts.ModuleDeclaration {
  return ts.isModuleDeclaration(node) && (ts.isStringLiteral(node.name) || node.name.text === "global");
}
