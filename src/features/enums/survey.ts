import ts from "typescript";
import { inEachProject } from "../../analysis/retyping/hazards.js";
import { claimOnType } from "../../analysis/retyping/outside-data.js";
import { spelledInTemplate } from "../../analysis/retyping/templates.js";
import { once, uniqueBy } from "../../collections.js";
import { editKey, mergeEdits, type Edit } from "../../edits/edit.js";
import { refuse, type Refusal } from "../../edits/refusal.js";
import type { Session } from "../../proof/session.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { contains } from "../../syntax/walk.js";
import { isAligned } from "../../workspace/components.js";
import { isPublished, isPublishedByProject } from "../../workspace/references/published.js";
import { isExported, usesOf, type Extent } from "../../workspace/references/uses.js";
import { classifyUse, type EnumUse } from "./classify-uses.js";
import { castNumbers, computesValues, hasSay, holdsFlags } from "./plain-numbers.js";
import { restoreWidening, type Widenings } from "./restore-widening.js";
import { isNumeric, type ValuedMember } from "./values.js";

/** What the code does with an enum. */
export interface Survey {
  readonly kind: "survey";
  readonly uses: readonly EnumUse[];
  /** Sums and steps are values of it, so its honest type is `number`. */
  readonly takesAnyNumber: boolean;
  /** Whether an error in that file may come from a number that the enum took in silence, and that is a reason to allow any. */
  readonly needsAnyNumber: (failedIn: ts.SourceFile, editsOtherFiles: boolean) => boolean;
  /** Of the plain numbers that stand for members. */
  readonly casts: (editsOtherFiles: boolean) => readonly Edit[];
  /** Code outside the workspace may use its members as types. */
  readonly isPublished: boolean;
  /** Whether outside data is given its type, and so may hold anything in a member's place. */
  readonly isClaimed: () => boolean;
  readonly widenings: (editsOtherFiles: boolean) => Widenings;
}

export function surveyFile(
  declaration: ts.EnumDeclaration,
  members: readonly ValuedMember[],
  program: ts.Program,
  { workspace }: Session,
): Survey {
  const uses = usesOfEnum(declaration, members, program, "file");
  return {
    kind: "survey",
    uses,
    takesAnyNumber: false,
    isPublished: isExported(declaration.name) && isPublishedByProject(declaration, program, workspace),
    needsAnyNumber: () => false,
    casts: () => [],
    isClaimed: () => false,
    widenings: () => restoreWidening(declaration, uses, program, undefined, false),
  };
}

/** The projects are searched one after another, and the edits must allow for the uses in all of them. */
export function surveyWorkspace(
  declaration: ts.EnumDeclaration,
  members: readonly ValuedMember[],
  program: ts.Program,
  session: Session,
): Survey | Refusal {
  const { searches } = session;
  const found: { node: ts.EnumDeclaration; project: ts.Program; uses: EnumUse[] }[] = [];
  for (const { node, program: project } of inEachProject(declaration, program, session)) {
    if (!ts.isEnumDeclaration(node)) continue;
    const uses = usesOfEnum(node, members, project, isNumeric(members) ? "all" : "names");
    const refusal =
      mergedElsewhere(node, project) ??
      whyUsesNeedEnum(members, uses) ??
      whyTemplateNeedsEnum(node, members, uses, project, session);
    if (refusal) return refusal;
    // A component that ESLint lints is in two programs, at different positions.
    const isCopy = (file: ts.SourceFile): boolean =>
      file === node.getSourceFile() && isAligned(file) && !isAligned(declaration.getSourceFile());
    found.push({ node, project, uses: uses.filter((use) => !isCopy(use.node.getSourceFile())) });
  }
  const isClaimed = once(() => found.some(({ node, project }) => claimOnType(node, project, searches)));
  // Data from outside may hold any sum of flags.
  const takesAnyNumber =
    isNumeric(members) &&
    found.some(
      ({ node, project }) =>
        computesValues(node, project, searches) || (holdsFlags(node, project, searches) && isClaimed()),
    );
  const given = once(() => found.map(({ node, project }) => castNumbers(node, project, searches)));
  const casts = (): Edit[] => given().flatMap(({ edits }) => edits);
  const isOwn = ({ fileName }: ts.SourceFile): boolean => fileName === declaration.getSourceFile().fileName;
  const awaitsCast = (failedIn: ts.SourceFile): boolean =>
    !isOwn(failedIn) && casts().some(({ file }) => file.fileName === failedIn.fileName);
  return {
    kind: "survey",
    uses: uniqueBy(
      found.flatMap(({ uses }) => uses),
      ({ kind, node }) => `${kind} ${node.getSourceFile().fileName} ${String(node.pos)}`,
    ),
    takesAnyNumber,
    isPublished: isExported(declaration.name) && isPublished(declaration, program, session.workspace),
    needsAnyNumber: (failedIn, editsOtherFiles) =>
      given().some(({ leavesNumbers }) => leavesNumbers) ||
      (hasSay(failedIn, declaration, program) && (editsOtherFiles || !awaitsCast(failedIn))),
    casts: (editsOtherFiles) => uniqueBy(casts(), editKey).filter(({ file }) => editsOtherFiles || isOwn(file)),
    isClaimed,
    widenings(editsOtherFiles) {
      const all = found.map(({ node, project, uses }) =>
        restoreWidening(node, uses, project, searches, editsOtherFiles),
      );
      return {
        needed: mergeEdits(all.map(({ needed }) => needed)),
        optional: mergeEdits(all.map(({ optional }) => optional)),
        unrestored: all.flatMap(({ unrestored }) => unrestored),
      };
    },
  };
}

function whyUsesNeedEnum(members: readonly ValuedMember[], uses: readonly EnumUse[]): Refusal | undefined {
  const borrower = uses.find(({ node }) => ts.findAncestor(node, ts.isEnumMember));
  if (borrower) return refuse("another enum takes a value from it", "Write the value out there.", borrower.node);
  const brand = uses.find(({ kind, node }) => kind === "type" && ts.isIntersectionTypeNode(node.parent.parent));
  return brand && members.length <= 1
    ? refuse("it serves as a brand", "Use a `unique symbol` for that.", brand.node)
    : undefined;
}

/** A template may walk a numeric enum or look up a name, and its tool lets both pass without the reverse entries. */
function whyTemplateNeedsEnum(
  declaration: ts.EnumDeclaration,
  members: readonly ValuedMember[],
  uses: readonly EnumUse[],
  program: ts.Program,
  session: Session,
): Refusal | undefined {
  if (!isNumeric(members)) return undefined;
  const aliases = uses.flatMap(({ node }) =>
    ts.isImportSpecifier(node) || ts.isImportClause(node) ? [node.name] : [],
  );
  const names = new Set([declaration.name, ...aliases].flatMap((name) => name?.text ?? []));
  const isWhole = (before: string, after: string): boolean => {
    const member = /^\s*\??\.\s*([\p{ID_Continue}$]+)/u.exec(after)?.[1];
    return !members.some(({ name }) => name === member) && !/\bas\s+$/.test(before.slice(-20));
  };
  const place = spelledInTemplate(names, isWhole, program, session);
  const advice = "Move that code to the script, or name the members there.";
  return place && { kind: "refused", cause: "a template walks it, or looks up a name", advice, place };
}

function usesOfEnum(
  declaration: ts.EnumDeclaration,
  members: readonly ValuedMember[],
  program: ts.Program,
  extent: Extent,
): EnumUse[] {
  const names = new Set(members.map(({ name }) => name));
  // What a namespace adds is read like a member, and has no reverse entry.
  const checker = program.getTypeChecker();
  const symbol = referencedSymbol(declaration.name, checker);
  const added =
    symbol && symbol.flags & ts.SymbolFlags.ValueModule
      ? checker.getExportsOfModule(symbol).map(({ name }) => name)
      : [];
  const isAdded = ({ parent }: ts.Node): boolean =>
    ts.isPropertyAccessExpression(parent) && !names.has(parent.name.text) && added.includes(parent.name.text);
  return usesOf(declaration.name, program, extent)
    .filter(({ node }) => !contains(declaration, node))
    .map((use): EnumUse =>
      isAdded(use.node) ? { kind: "destructuring", node: use.node, program } : { ...classifyUse(use, names), program },
    );
}

/** Another project may add to the enum from a file that this one lacks. */
function mergedElsewhere(declaration: ts.EnumDeclaration, program: ts.Program): Refusal | undefined {
  const symbol = referencedSymbol(declaration.name, program.getTypeChecker());
  const holdsValues = ((symbol?.flags ?? 0) & ts.SymbolFlags.ValueModule) !== 0;
  const other = symbol?.declarations?.find(
    (own) => own.getSourceFile() !== declaration.getSourceFile() && (ts.isEnumDeclaration(own) || holdsValues),
  );
  return other && refuse("merged with a declaration in another file", "Join the two.", other);
}
