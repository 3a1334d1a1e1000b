import ts from "typescript";
import { isFlagsEnum } from "../../analysis/flags.js";
import { hazardInAnyProject, whyNotToRetype } from "../../analysis/retyping/hazards.js";
import { claimOnType } from "../../analysis/retyping/outside-data.js";
import { uniqueBy } from "../../collections.js";
import { mergeEdits } from "../../edits/edit.js";
import { refuse, type MayEdit, type Refusal } from "../../edits/plan.js";
import type { Session } from "../../proof/session.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { contains } from "../../syntax/walk.js";
import { usesOf, type Extent } from "../../workspace/references/uses.js";
import { classifyUse, type EnumUse } from "./classify-uses.js";
import { hazardOfUses, isNumeric } from "./hazards.js";
import { takesPlainNumbers } from "./plain-numbers.js";
import { restoreWidening, type Widenings } from "./restore-widening.js";
import { refuseUnknownUse } from "./reverse-entries.js";
import type { Member } from "./values.js";

/** What the code does with an enum. */
export interface Survey {
  readonly uses: readonly EnumUse[];
  readonly widenings: Pick<Widenings, "needed" | "optional">;
  readonly takesAnyNumber: boolean;
}

export interface WorkspaceSurvey extends Survey {
  readonly kind: "survey";
  readonly programs: readonly ts.Program[];
  /** What keeps the conversion from being safe, although a person may still want it. */
  readonly hazard: Refusal | undefined;
}

export function surveyFile(
  declaration: ts.EnumDeclaration,
  members: readonly Member[],
  program: ts.Program,
  isEditable: MayEdit,
): Survey {
  const uses = usesOfEnum(declaration, members, program, "file");
  const widenings = restoreWidening(declaration, uses, program, undefined, isEditable);
  return { uses, widenings, takesAnyNumber: false };
}

/** The projects are searched one after another, and the edits must allow for the uses in all of them. */
export function surveyWorkspace(
  declaration: ts.EnumDeclaration,
  members: readonly Member[],
  program: ts.Program,
  session: Session,
  isEditable: MayEdit,
): WorkspaceSurvey | Refusal {
  const found: (Survey & { program: ts.Program })[] = [];
  const byUse: Refusal[] = [];
  const hazard = hazardInAnyProject(declaration, program, session, (same, project) => {
    if (!ts.isEnumDeclaration(same)) return undefined;
    const uses = usesOfEnum(same, members, project, isNumeric(members) ? "all" : "names");
    const refusal = mergedElsewhere(same, project) ?? hazardOfUses(same, members, uses, project);
    if (refusal) {
      byUse.push(refusal);
      return refusal;
    }
    const widenings = restoreWidening(same, uses, project, session.searches, isEditable);
    // Data from outside may hold any sum of flags.
    const isSentFlags = (): boolean =>
      isFlagsEnum(same, project) && claimOnType(same, project, session.searches) !== undefined;
    const takesAnyNumber = isNumeric(members) && (takesPlainNumbers(same, project, session.searches) || isSentFlags());
    found.push({ uses, widenings, takesAnyNumber, program: project });
    return whyNotToRetype(
      { declaration: same, narrowsType: false, narrowedValues: widenings.unrestored },
      project,
      session,
    );
  });
  if (byUse.length > 0 || found.length === 0) return hazard ?? refuseUnknownUse(declaration);
  return {
    kind: "survey",
    hazard,
    programs: found.map((own) => own.program),
    uses: uniqueBy(
      found.flatMap(({ uses }) => uses),
      ({ kind, node }) => `${kind} ${node.getSourceFile().fileName} ${String(node.pos)}`,
    ),
    widenings: {
      needed: mergeEdits(found.map(({ widenings }) => widenings.needed)),
      optional: mergeEdits(found.map(({ widenings }) => widenings.optional)),
    },
    takesAnyNumber: found.some(({ takesAnyNumber }) => takesAnyNumber),
  };
}

function usesOfEnum(
  declaration: ts.EnumDeclaration,
  members: readonly Member[],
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
