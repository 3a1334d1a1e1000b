import ts from "typescript";
import { firstDefined, getOrCreate, groupBy, memoize } from "../collections.js";
import type { Edit } from "../edits/edit.js";
import { refuse, repair, type Plan, type Refusal } from "../edits/plan.js";
import type { Attempts, Change } from "../project/change.js";
import { isFlagsEnum } from "../project/flags.js";
import { prove, whyNoProof } from "../project/proof.js";
import { editedNodes } from "../project/reach.js";
import { whereSentAsText } from "../project/sent-as-text.js";
import { isExported, usesOf } from "../project/uses.js";
import { whyNotToRetype } from "../retyping/hazards.js";
import { isAmbient, isStatementList } from "../syntax/declarations.js";
import { accessedKey } from "../syntax/expressions.js";
import { findAll } from "../syntax/walk.js";
import { findInEach } from "../types/compiler-failure.js";
import { referencedSymbol } from "../types/symbols.js";
import { classifyUse, type EnumUse } from "./classify-uses.js";
import { importHazard, readBeforeDeclaration, readInImportCycle } from "./inlining-hazards.js";
import { canMove, moveUp } from "./move-up.js";
import { numericHazard } from "./numeric-hazards.js";
import { dropConstAssertion, repairMemberType } from "./repair-uses.js";
import { restoreWidening } from "./restore-widening.js";
import { rewriteDeclaration } from "./rewrite-declaration.js";
import { isConstEnum, membersOf, type Member } from "./values.js";

export interface EnumOptions {
  /** Without it, the plan looks at the enum's own file only and is not compiled. */
  readonly autofix: boolean;
  readonly fixExported: boolean;
}

interface Draft {
  readonly kind: "draft";
  /** The plainest edits first. */
  readonly attempts: readonly [readonly Edit[], ...(readonly Edit[])[]];
  readonly values: Change["values"];
}

function findEnums(file: ts.SourceFile): ts.EnumDeclaration[] {
  if (!/\benum\s/.test(file.text)) return [];
  return findAll(file, ts.isEnumDeclaration).filter((declaration) => !isAmbient(declaration));
}

const draftCache = memoize<ts.Program, Map<string, Map<ts.EnumDeclaration, Draft | Refusal>>>(() => new Map());

function draftsIn(
  file: ts.SourceFile,
  program: ts.Program,
  options: EnumOptions,
): Map<ts.EnumDeclaration, Draft | Refusal> {
  return getOrCreate(
    draftCache(program),
    JSON.stringify([file.fileName, options]),
    () =>
      new Map(
        findInEach(findEnums(file), (declaration) => [
          [declaration, draftEnum(declaration, program, options)] as const,
        ]),
      ),
  );
}

export function planEnums(
  file: ts.SourceFile,
  program: ts.Program,
  options: EnumOptions,
): Map<ts.EnumDeclaration, Plan> {
  // Enums of one name are assignable to each other, but not once just one of them is an object.
  const attemptsIn = (source: ts.SourceFile): Attempts[] =>
    [...draftsIn(source, program, options)].map(([subject, draft]) =>
      draft.kind === "draft"
        ? draft.attempts.map((edits) => ({ subject, edits, rivalry: subject.name.text, values: draft.values }))
        : [],
    );
  const proven = options.autofix ? prove(attemptsIn(file), program, attemptsIn) : [];
  return new Map(
    [...draftsIn(file, program, options)].map(([declaration, draft], index) => [
      declaration,
      draft.kind === "draft" ? withPlainCause(proven[index] ?? repair(draft.attempts[0])) : draft,
    ]),
  );
}

function draftEnum(declaration: ts.EnumDeclaration, program: ts.Program, options: EnumOptions): Draft | Refusal {
  const checker = program.getTypeChecker();
  const file = declaration.getSourceFile();
  if (!isStatementList(declaration.parent)) return refuse("a declaration outside a block", declaration);
  const merged = mergedValue(declaration, checker);
  if (merged) return merged;
  const values = membersOf(declaration, checker);
  if (values.kind === "refused") return values;

  const isHeldBack = !options.fixExported && isExported(declaration.name);
  const obstacle = !options.autofix
    ? undefined
    : isHeldBack
      ? refuse("exported, and fixExported is off", declaration)
      : whyNoProof(declaration, program);
  const looksElsewhere = options.autofix && !obstacle;
  const names = new Set(values.members.map(({ name }) => name));
  const uses = usesOf(declaration.name, program, !looksElsewhere ? "file" : isNumeric(values.members) ? "all" : "names")
    .filter(({ node }) => node.getSourceFile() !== file || node.end <= declaration.pos || node.pos >= declaration.end)
    .map((use) => classifyUse(use, names));
  const hazard = looksElsewhere ? hazardOf(declaration, values.members, uses, program) : undefined;
  if (hazard) return hazard;
  // The compiler inlines the members of a const enum, and esbuild those of any enum. An object must be there to be read.
  const early = looksElsewhere ? readBeforeDeclaration(declaration) : undefined;
  // An enum that is not inlined is `undefined` until then, which these uses can tell.
  const seesAbsence = uses.some(({ kind, node }) => kind === "whole" || ts.isOptionalChain(node));
  if (early && (seesAbsence || !canMove(declaration, early.statement)))
    return refuse("read before its declaration runs", early.read);

  const own = uses.filter(({ node }) => node.getSourceFile() === file);
  const typesElsewhere = new Set(
    uses.flatMap((use) => (use.kind === "memberType" && !own.includes(use) ? [use.member] : [])),
  );
  const { needed, optional, unrestored } = restoreWidening(declaration, uses, program, looksElsewhere);
  const memberTypes = [...names].filter((name) => typesElsewhere.has(name));
  const rewritten = rewriteDeclaration(declaration, values.members, memberTypes, checker);
  const edits = [
    ...(early ? moveUp(declaration, rewritten, early.statement) : rewritten),
    ...own.flatMap((use) =>
      use.kind === "memberType" && !typesElsewhere.has(use.member) ? repairMemberType(use.node) : [],
    ),
    ...own.flatMap((use) => (use.kind === "member" ? dropConstAssertion(use.node) : [])),
    ...needed,
  ];
  if (obstacle) return { ...obstacle, unproven: edits };
  const retyping = {
    declaration,
    narrowsType: looksElsewhere && isFlagsEnum(declaration, program),
    narrowedValues: unrestored,
  };
  const unsafe = looksElsewhere ? whyNotToRetype(retyping, program) : undefined;
  if (unsafe) return { ...unsafe, unproven: edits };
  // swc writes `String` or `Number` for an enum of the same file, from the syntax alone.
  const decorated = program.getCompilerOptions().emitDecoratorMetadata
    ? [...editedNodes(edits), ...own.filter(({ kind }) => kind === "type").map(({ node }) => node)].find(
        isInDecoratedSignature,
      )
    : undefined;
  if (decorated) return refuse("decorator metadata would change", decorated);
  const spellings = groupBy(uses, (use) =>
    use.kind === "member" ? accessedKey(use.node) : use.kind === "memberType" ? use.member : undefined,
  );
  const places = [...groupBy(values.members, ({ value }) => value)].map(
    ([value, members]) =>
      [value, members.flatMap(({ name }) => spellings.get(name) ?? []).map(({ node }) => node)] as const,
  );
  return {
    kind: "draft",
    values: new Map(places),
    attempts: optional.length > 0 ? [edits, [...edits, ...optional]] : [edits],
  };
}

function isNumeric(members: readonly Member[]): boolean {
  return members.some(({ value }) => typeof value === "number");
}

function isInDecoratedSignature(node: ts.Node): boolean {
  const member = ts.findAncestor(node, (outer) => (ts.isBlock(outer) ? "quit" : ts.isClassElement(outer)));
  const holder = member && ts.isConstructorDeclaration(member) ? member.parent : member;
  return holder !== undefined && findAll(holder, ts.isDecorator, ts.isBlock).length > 0;
}

function canNameType(name: string): boolean {
  const token = ts.createScanner(ts.ScriptTarget.Latest, true, undefined, name).scan();
  const isReserved = ts.SyntaxKind.FirstReservedWord <= token && token <= ts.SyntaxKind.LastFutureReservedWord;
  return !isReserved && !/^(any|unknown|never|number|bigint|boolean|string|symbol|object|undefined)$/.test(name);
}

/** The compiler's error for a number that an enum took and a union does not. */
function withPlainCause(plan: Plan): Plan {
  const isNumber = plan.kind === "refused" && /[Tt]ype 'number' is not assignable/.test(plan.detail ?? "");
  return isNumber ? { ...plan, cause: "a plain number flows into it", detail: undefined, unproven: undefined } : plan;
}

function mergedValue(declaration: ts.EnumDeclaration, checker: ts.TypeChecker): Refusal | undefined {
  const symbol = referencedSymbol(declaration.name, checker);
  return firstDefined(symbol?.declarations ?? [], (other) => {
    if (ts.isEnumDeclaration(other) && other !== declaration) return refuse("merged with another enum", other);
    const holdsValues = ts.isModuleDeclaration(other) && (symbol?.flags ?? 0) & ts.SymbolFlags.ValueModule;
    return holdsValues ? refuse("merged with a namespace of values", other) : undefined;
  });
}

/** What would change at run time, or stop being true, without any compiler error to show it. */
function hazardOf(
  declaration: ts.EnumDeclaration,
  members: readonly Member[],
  uses: readonly EnumUse[],
  program: ts.Program,
): Refusal | undefined {
  const borrower = uses.find(({ node }) => ts.findAncestor(node, ts.isEnumMember));
  if (borrower) return refuse("another enum takes a value from it", borrower.node);
  const brand =
    members.length > 1
      ? undefined
      : uses.find(({ kind, node }) => kind === "type" && ts.isIntersectionTypeNode(node.parent.parent));
  if (brand) return refuse("it serves as a brand", brand.node);
  const reserved = uses.find(
    (use) =>
      use.kind === "memberType" && use.node.getSourceFile() !== declaration.getSourceFile() && !canNameType(use.member),
  );
  if (reserved) return refuse("a member whose name no type alias can have is used as a type", reserved.node);
  const early = readInImportCycle(declaration, uses, program);
  if (early) return refuse("read before its declaration runs", early);
  const sender = firstDefined(uses, ({ kind, node }) =>
    kind === "member" ? whereSentAsText(node, program) : undefined,
  );
  if (sender) return refuse("a function that reads it is sent to run elsewhere", sender);
  return (
    (isNumeric(members) ? numericHazard(declaration, uses, program) : undefined) ??
    (isConstEnum(declaration) ? importHazard(declaration, uses, program) : undefined)
  );
}
