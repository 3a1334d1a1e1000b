import type ts from "typescript";
import { firstDefined, uniqueBy } from "../../collections.js";
import { editKey, type Edit } from "../../edits/edit.js";
import { refuse, type Refusal } from "../../edits/refusal.js";
import type { Attempt } from "../../proof/draft.js";
import { whyLoadOrderChanges } from "../../workspace/modules/load-order.js";
import type { Workspace } from "../../workspace/workspace.js";
import { isEditable } from "./classify-uses.js";
import { convertEnum, type Conversion } from "./convert.js";
import { canLeaveModule, canMove } from "./move-up.js";
import { importDirectly, inModule, moveToOwnModule, type Placement } from "./own-module.js";
import { earlyReader, readsOfObject, readsOfValues, seesAbsence } from "./reads.js";
import type { Widenings } from "./restore-widening.js";
import { keptEntries, refuseUnknownUse, tableOfNames, whyReverseEntries, type Reversal } from "./reverse-entries.js";
import type { Survey } from "./survey.js";
import { canNameType, isNumeric } from "./values.js";

/* The ways to convert an enum, from the one that reads best to the one that is likeliest to compile. */

export type EnumParts = Pick<Conversion, "declaration" | "members" | "namespaceValues"> & {
  readonly program: ts.Program;
};

const TAKES_ANY_NUMBER =
  "These now have the type `number`, as the code computes their values, or gives them many plain numbers. Check those numbers, and then make the type a union.";

export function sketchConversion(parts: EnumParts, survey: Survey): Edit[] {
  const [reversal] = reversalsOf(parts, survey);
  const form = { reversal, reader: undefined, editsOtherFiles: false, moves: false };
  return convertEnum(
    { ...parts, ...survey, ...form, widenings: survey.widenings(false) },
    parts.program.getTypeChecker(),
  );
}

export function attemptsInFile(parts: EnumParts, survey: Survey): readonly Attempt[] | Refusal {
  const { declaration } = parts;
  const isOwn = ({ file }: Edit): boolean => file.fileName === declaration.getSourceFile().fileName;
  const elsewhere = survey.uses.filter(({ node }) => !isEditable(node, declaration, false));
  const reserved = elsewhere.find((use) => use.kind === "memberType" && !canNameType(use.member));
  if (reserved)
    return refuse(
      "a member whose name no type alias can have is used as a type",
      "Put `typeof` before it.",
      reserved.node,
    );
  // The entries are not settled for where the command could write a table.
  const [best] = reversalsOf(parts, survey);
  const attempts =
    best && !best.addsKeys && !best.edits.every(isOwn)
      ? []
      : attemptsWith(parts, survey, inPlace(parts, survey), survey.widenings(false), false).filter(({ edits }) =>
          edits.every(isOwn),
        );
  if (attempts.length > 0) return attempts;
  return firstDefined([...elsewhere, ...survey.uses], whyReverseEntries) ?? refuseUnknownUse(declaration);
}

export function attemptsAcrossFiles(parts: EnumParts, survey: Survey, workspace: Workspace): Attempt[] {
  const { declaration, namespaceValues, program } = parts;
  const { uses } = survey;
  const standing = inPlace(parts, survey);
  const ifSound = (own: Placement | undefined): Placement | undefined =>
    own?.reads.some(whyLoadOrderChanges) ? undefined : own;
  const mayMove = canLeaveModule(declaration) && namespaceValues.edits.length === 0 && !seesAbsence(uses);
  const placement = {
    ...standing,
    ...(ifSound(standing) ??
      ifSound(importDirectly(declaration, standing.reads)) ??
      ifSound(mayMove ? moveToOwnModule(declaration, standing.reads, uses, program, workspace) : undefined)),
  };
  const widenings = survey.widenings(true);
  // A file that uses members as types may be one that can't be written.
  return [true, false].flatMap((editsOtherFiles) => attemptsWith(parts, survey, placement, widenings, editsOtherFiles));
}

type Position = Placement & Pick<Conversion, "reader">;

/** In its own file, above any statement that reads it. */
function inPlace({ declaration, members, program }: EnumParts, { uses }: Survey): Position {
  const early = earlyReader(declaration, uses, program);
  const reader = early && !seesAbsence(uses) && canMove(declaration, early) ? early : undefined;
  const reads = [
    ...readsOfObject(declaration, uses, reader?.pos ?? declaration.end),
    ...readsOfValues(members, program),
  ];
  return { reads, reader, edits: [] };
}

function attemptsWith(
  parts: EnumParts,
  survey: Survey,
  { reads, edits: atImports, module, reader }: Position,
  widenings: Widenings,
  editsOtherFiles: boolean,
): Attempt[] {
  const { declaration, members, program } = parts;
  const form = { widenings, editsOtherFiles, reader: module ? undefined : reader, moves: module !== undefined };
  const { optional, unrestored: narrowedValues } = widenings;
  // The edits alone, then with annotations and type arguments, and last with casts too.
  const annotations = optional.filter(({ text }) => /^(<|: [\w$.]+(\[\])?$)/.test(text));
  const additions = uniqueBy([[], annotations, optional], (more) => more.map(editKey).join());
  // A number that an enum took in silence shows only as an error of the union.
  const surveys =
    isNumeric(members) && !survey.takesAnyNumber ? [survey, { ...survey, takesAnyNumber: true }] : [survey];
  return surveys.flatMap((found) =>
    reversalsOf(parts, found)
      // A table comes with edits of the imports, and with a name of its own.
      .filter((reversal) => atImports.length === 0 || !reversal?.lines.length)
      .flatMap((reversal) => {
        const converted = convertEnum({ ...parts, ...found, ...form, reversal }, program.getTypeChecker());
        const casts = isNumeric(members) && !found.takesAnyNumber ? found.casts(editsOtherFiles) : [];
        const edits = [...(module ? inModule(declaration, converted, module) : converted), ...atImports, ...casts];
        const isMeantFor =
          found === survey ? undefined : (file: ts.SourceFile) => survey.needsAnyNumber(file, editsOtherFiles);
        const caveat = found.takesAnyNumber ? TAKES_ANY_NUMBER : undefined;
        return additions.map((more) => ({ edits: [...edits, ...more], reads, narrowedValues, isMeantFor, caveat }));
      }),
  );
}

/** The ways to keep the names of a numeric enum's values, the one that reads best first. */
function reversalsOf(
  { declaration, members }: EnumParts,
  { uses, takesAnyNumber, isClaimed }: Survey,
): (Reversal | undefined)[] {
  if (!isNumeric(members) || !uses.some(whyReverseEntries)) return [undefined];
  const table = tableOfNames(declaration, members, uses, takesAnyNumber);
  return [
    // Outside data may hold a member's name, which the enum answers with its number.
    ...(table && !isClaimed() ? [table] : []),
    ...[false, true].flatMap((widensNames) => keptEntries(declaration, members, uses, takesAnyNumber, widensNames)),
  ];
}
