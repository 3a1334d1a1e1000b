import ts from "typescript";
import { refuseExported } from "../../analysis/retyping/hazards.js";
import { firstDefined, groupBy, uniqueBy } from "../../collections.js";
import { editKey, type Edit } from "../../edits/edit.js";
import { literalText } from "../../edits/literals.js";
import { refuse, type MayEdit, type Refusal } from "../../edits/plan.js";
import { draftOf, type Conflicts, type Plan } from "../../proof/draft.js";
import { whyNoProof } from "../../proof/prove.js";
import type { Session } from "../../proof/session.js";
import { isAmbient, isStatementList } from "../../syntax/declarations.js";
import { accessedKey } from "../../syntax/expressions.js";
import { findInEach } from "../../syntax/types/compiler-failure.js";
import { findAll } from "../../syntax/walk.js";
import { isJavaScript } from "../../workspace/files.js";
import { isExported } from "../../workspace/references/uses.js";
import type { EnumUse } from "./classify-uses.js";
import { convertEnum, type Conversion } from "./convert.js";
import { canNameType, isNumeric, metadataHazard, refuseEarlyRead, seesAbsence } from "./hazards.js";
import { readBeforeDeclaration } from "./inlining-hazards.js";
import { companionsOf, planJoin } from "./merged.js";
import { canMove } from "./move-up.js";
import { keptEntries, refuseUnknownUse, tableOfNames, whyReverseEntries, type Reversal } from "./reverse-entries.js";
import { surveyFile, surveyWorkspace, type Survey } from "./survey.js";
import { isTakenFromOtherFile, membersOf, type Member } from "./values.js";

export interface EnumOptions {
  /** Without it, the plan looks at the enum's own file only. */
  readonly autofix: boolean;
  readonly fixExported: boolean;
  readonly mayEdit?: MayEdit | undefined;
}

export function planEnums(
  file: ts.SourceFile,
  program: ts.Program,
  session: Session,
  options: EnumOptions,
): Map<ts.EnumDeclaration, Plan> {
  const enums = /\benum\s/.test(file.text)
    ? findAll(file, ts.isEnumDeclaration).filter((node) => !isAmbient(node))
    : [];
  return new Map(
    findInEach(enums, (declaration) => [[declaration, planEnum(declaration, program, session, options)] as const]),
  );
}

function planEnum(declaration: ts.EnumDeclaration, program: ts.Program, session: Session, options: EnumOptions): Plan {
  const checker = program.getTypeChecker();
  if (!isStatementList(declaration.parent))
    return refuse("a declaration outside a block", "Put braces around it.", declaration);
  const values = planJoin(declaration, checker) ?? membersOf(declaration, program);
  if (values.kind !== "members") return values;
  const companions = companionsOf(declaration, checker);
  if (companions.kind === "refused") return companions;
  const { members } = values;
  const { fileName } = declaration.getSourceFile();
  const isEditable: MayEdit = (file) =>
    file.fileName === fileName || (!isJavaScript(file) && options.mayEdit?.(file) === true);
  const conversionOf = (survey: Survey, reversal?: Reversal, reader?: ts.Statement): Conversion => ({
    ...survey,
    declaration,
    members,
    companions,
    reversal,
    reader,
    isEditable,
  });

  const isHeldBack = !options.fixExported && isExported(declaration.name);
  const obstacle = isHeldBack ? refuseExported(declaration) : whyNoProof(declaration, program);
  if (!options.autofix || obstacle) {
    const survey = surveyFile(declaration, members, program, isEditable);
    const edits = convertEnum(conversionOf(survey, reversalsOf(declaration, members, survey)[0]), checker);
    return options.autofix && obstacle ? { ...obstacle, unproven: edits } : draftOf(declaration, edits);
  }

  // Its source can be converted only afterwards, when `--fix` may have passed that file.
  const borrowing = options.mayEdit ? undefined : members.find((member) => isTakenFromOtherFile(member, program));
  if (borrowing)
    return {
      ...refuse("it takes a value from an enum in another file", "Convert the two together.", borrowing.node),
      needs: "other files",
    };
  const survey = surveyWorkspace(declaration, members, program, session, isEditable);
  if (survey.kind === "refused") return survey;
  const { uses, hazard } = survey;
  // The compiler inlines the members of a const enum, and esbuild those of any enum. An object must be there to be read.
  const early = readBeforeDeclaration(declaration);
  if (early && (seesAbsence(uses) || !canMove(declaration, early.statement)))
    return refuseEarlyRead(early.read, declaration, uses);
  const reserved = uses.find(
    (use) => use.kind === "memberType" && !isEditable(use.node.getSourceFile()) && !canNameType(use.member),
  );
  if (reserved)
    return {
      ...refuse(
        "a member whose name no type alias can have is used as a type",
        "Put `typeof` before it.",
        reserved.node,
      ),
      needs: "other files",
    };

  const attemptsOf = (found: Survey): Edit[][] => {
    // ESLint does not settle for the entries where the command could write a table.
    const reversals = reversalsOf(declaration, members, found);
    const [best] = reversals;
    return (
      options.mayEdit || best?.addsKeys || best?.edits.every(({ file }) => isEditable(file)) !== false ? reversals : []
    )
      .filter((reversal) => reversal?.edits.every(({ file }) => isEditable(file)) !== false)
      .flatMap((reversal) =>
        withWidenings(convertEnum(conversionOf(found, reversal, early?.statement), checker), found),
      );
  };
  const attempts = attemptsOf(survey);
  const [edits] = attempts;
  const reversed =
    firstDefined(
      uses.filter(({ node }) => !isEditable(node.getSourceFile())),
      whyReverseEntries,
    ) ?? firstDefined(uses, whyReverseEntries);
  if (!edits) return { ...(reversed ?? refuseUnknownUse(declaration)), needs: "other files" };
  if (hazard) return { ...hazard, unproven: edits };
  // A number that an enum took in silence shows only as an error of the union.
  const asNumber = isNumeric(members) && !survey.takesAnyNumber ? attemptsOf({ ...survey, takesAnyNumber: true }) : [];
  const own = uses.filter(({ node }) => node.getSourceFile().fileName === fileName);
  const isSafe = (attempt: readonly Edit[]): boolean =>
    !survey.programs.some((project) => metadataHazard(attempt, own, project));
  return (
    firstDefined(survey.programs, (project) => metadataHazard(edits, own, project)) ?? {
      ...draftOf(declaration, ...[...attempts, ...asNumber].filter(isSafe)),
      conflicts: () => conflictsOf(declaration, members, uses),
      explain: (refusal) => withPlainCause(refusal, declaration),
    }
  );
}

/** The ways to keep the names of a numeric enum's values, the one that reads best first. */
function reversalsOf(
  declaration: ts.EnumDeclaration,
  members: readonly Member[],
  { uses, takesAnyNumber }: Survey,
): (Reversal | undefined)[] {
  if (!isNumeric(members) || !uses.some(whyReverseEntries)) return [undefined];
  const table = tableOfNames(declaration, members, uses, takesAnyNumber);
  return [
    ...(table ? [table] : []),
    ...[false, true].map((widensNames) => keptEntries(declaration, members, uses, takesAnyNumber, widensNames)),
  ];
}

/** The edits alone, then with annotations and type arguments, and last with casts too. */
function withWidenings(edits: Edit[], { widenings: { optional } }: Survey): Edit[][] {
  const annotations = optional.filter(({ text }) => /^(<|: [\w$.]+(\[\])?$)/.test(text));
  return uniqueBy([[], annotations, optional], (more) => more.map(editKey).join()).map((more) => [...edits, ...more]);
}

/**
 * Enums of one name are assignable to each other, but not once just one of them is an object. Members with the same
 * string are different types until both are plain literals, whereas a number fits either enum all along.
 */
function conflictsOf(declaration: ts.EnumDeclaration, members: readonly Member[], uses: readonly EnumUse[]): Conflicts {
  const spellings = groupBy(uses, (use) =>
    use.kind === "member" ? accessedKey(use.node) : use.kind === "memberType" ? use.member : undefined,
  );
  return new Map([
    [`enum ${declaration.name.text}`, () => [declaration]],
    ...[
      ...groupBy(
        members.filter(({ value }) => typeof value === "string"),
        ({ value }) => literalText(value),
      ),
    ].map(
      ([key, alike]) =>
        [
          `member ${key}`,
          () => alike.flatMap(({ name }) => spellings.get(name) ?? []).map(({ node }) => node),
        ] as const,
    ),
  ]);
}

/** The compiler's error for a member that no longer widens. */
function withPlainCause(refusal: Refusal, declaration: ts.EnumDeclaration): Refusal {
  if (
    !/[Tt]ype '[^(][^']*' is not assignable to (parameter of )?type '(SetStateAction<)?\(?("|-?\d)/.test(
      refusal.detail ?? "",
    )
  )
    return refusal;
  return {
    ...refusal,
    advice: `Annotate the variable, field or list with \`${declaration.name.text}\`.`,
    needs: refusal.place.fileName === declaration.getSourceFile().fileName ? undefined : "other files",
  };
}
