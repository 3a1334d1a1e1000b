import ts from "typescript";
import { groupBy, once } from "../../collections.js";
import { literalText } from "../../edits/literals.js";
import { refuse, type Refusal } from "../../edits/refusal.js";
import type { Conflicts, Plan } from "../../proof/draft.js";
import type { Session } from "../../proof/session.js";
import { isAmbient, isStatementList } from "../../syntax/declarations.js";
import { accessedKey } from "../../syntax/expressions.js";
import { findInEach } from "../../syntax/types/compiler-failure.js";
import { nodesOfKind } from "../../syntax/walk.js";
import { attemptsAcrossFiles, attemptsInFile, sketchConversion } from "./attempts.js";
import type { EnumUse } from "./classify-uses.js";
import { namespaceValuesOf, planJoin } from "./merged.js";
import { surveyFile, surveyWorkspace } from "./survey.js";
import { isTakenFromOtherFile, membersOf, type ValuedMember } from "./values.js";

export function planEnums(file: ts.SourceFile, program: ts.Program, session: Session): Map<ts.EnumDeclaration, Plan> {
  const enums = nodesOfKind(file, ts.isEnumDeclaration).filter((node) => !isAmbient(node));
  return new Map(findInEach(enums, (declaration) => [[declaration, planEnum(declaration, program, session)] as const]));
}

function planEnum(declaration: ts.EnumDeclaration, program: ts.Program, session: Session): Plan {
  const checker = program.getTypeChecker();
  if (!isStatementList(declaration.parent))
    return refuse("a declaration outside a block", "Put braces around it.", declaration);
  const values = planJoin(declaration, checker) ?? membersOf(declaration, program);
  if (values.kind !== "members") return values;
  const namespaceValues = namespaceValuesOf(declaration, checker);
  if (namespaceValues.kind === "refused") return namespaceValues;
  const { members } = values;
  const parts = { declaration, members, namespaceValues, program };
  const survey = once(() => surveyWorkspace(declaration, members, program, session));
  return {
    kind: "draft",
    subject: declaration,
    retypes: { losesValues: false },
    sketch: () => sketchConversion(parts, surveyFile(declaration, members, program, session)),
    attempts: once(() => {
      // Its source can be converted only afterwards, when `--fix` may have passed that file.
      const borrowing = members.find((member) => isTakenFromOtherFile(member, program));
      if (borrowing)
        return refuse("it takes a value from an enum in another file", "Convert the two together.", borrowing.node);
      const found = survey();
      return found.kind === "refused" ? found : attemptsInFile(parts, found);
    }),
    acrossFiles: once(() => {
      const found = survey();
      return found.kind === "refused" ? [] : attemptsAcrossFiles(parts, found, session.workspace);
    }),
    conflicts() {
      const found = survey();
      return conflictsOfEnum(declaration, members, found.kind === "refused" ? [] : found.uses);
    },
    explain: (refusal) => withPlainCause(refusal, declaration),
  };
}

/**
 * Enums of one name are assignable to each other, but not once just one of them is an object. Members with the same
 * string are different types until both are plain literals, whereas a number fits either enum all along.
 */
function conflictsOfEnum(
  declaration: ts.EnumDeclaration,
  members: readonly ValuedMember[],
  uses: readonly EnumUse[],
): Conflicts {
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
  return { ...refusal, advice: `Annotate the variable, field or list with \`${declaration.name.text}\`.` };
}
