import ts from "typescript";
import { firstDefined, groupBy } from "../collections.js";
import { literalText } from "../edits/literals.js";
import { refuse, type Refusal } from "../edits/plan.js";
import { draftOf, type Conflicts, type Plan } from "../proof/draft.js";
import { whyNoProof } from "../proof/prove.js";
import type { Session } from "../proof/session.js";
import { isFlagsEnum } from "../references/flags.js";
import { isExported, usesOf, type Extent } from "../references/uses.js";
import { hazardInAnyProject, refuseExported, whyNotToRetype } from "../retyping/hazards.js";
import { isAmbient, isStatementList } from "../syntax/declarations.js";
import { accessedKey } from "../syntax/expressions.js";
import { contains, findAll } from "../syntax/walk.js";
import { findInEach } from "../types/compiler-failure.js";
import { classifyUse, type EnumUse } from "./classify-uses.js";
import { convertEnum } from "./convert.js";
import { hazardOfUses, isNumeric, mergedValue, metadataHazard } from "./hazards.js";
import { readBeforeDeclaration } from "./inlining-hazards.js";
import { canMove } from "./move-up.js";
import { refusePlainNumber } from "./numeric-hazards.js";
import { restoreWidening, type Widenings } from "./restore-widening.js";
import { membersOf, type Member } from "./values.js";

export interface EnumOptions {
  /** Without it, the plan looks at the enum's own file only. */
  readonly autofix: boolean;
  readonly fixExported: boolean;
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
  const values = mergedValue(declaration, checker) ?? membersOf(declaration, checker);
  if (values.kind === "refused") return values;
  const { members } = values;

  const isHeldBack = !options.fixExported && isExported(declaration.name);
  const obstacle = isHeldBack ? refuseExported(declaration) : whyNoProof(declaration, program);
  if (!options.autofix || obstacle) {
    const uses = usesOfEnum(declaration, members, program, "file");
    const edits = convertEnum(
      declaration,
      members,
      uses,
      restoreWidening(declaration, uses, program, undefined),
      program,
    );
    return options.autofix && obstacle ? { ...obstacle, unproven: edits } : draftOf(declaration, edits);
  }

  // The projects are searched one after another, and the edits must allow for the uses in all of them.
  const found: { uses: EnumUse[]; widenings: Widenings; program: ts.Program }[] = [];
  const hazardsOfUses = new Set<Refusal | undefined>();
  const hazard = hazardInAnyProject(declaration, program, session, (same, project) => {
    if (!ts.isEnumDeclaration(same)) return undefined;
    const uses = usesOfEnum(same, members, project, isNumeric(members) ? "all" : "names");
    const byUse = mergedValue(same, project.getTypeChecker()) ?? hazardOfUses(same, members, uses, project, session);
    if (byUse) {
      hazardsOfUses.add(byUse);
      return byUse;
    }
    const widenings = restoreWidening(same, uses, project, session.searches);
    found.push({ uses, widenings, program: project });
    const retyping = {
      declaration: same,
      narrowsType: isFlagsEnum(same, project),
      narrowedValues: widenings.unrestored,
    };
    return whyNotToRetype(retyping, project, session);
  });
  const [home, ...others] = found;
  if (!home || hazardsOfUses.has(hazard))
    return hazard ?? refuse("a use that can't be followed", "Name the exports that are needed there.", declaration);
  const { fileName } = declaration.getSourceFile();
  const uses = [
    ...home.uses,
    ...others.flatMap((other) => other.uses).filter(({ node }) => node.getSourceFile().fileName !== fileName),
  ];

  // The compiler inlines the members of a const enum, and esbuild those of any enum. An object must be there to be read.
  const early = readBeforeDeclaration(declaration);
  // An enum that is not inlined is `undefined` until then, which these uses can tell.
  const seesAbsence = uses.some(({ kind, node }) => kind === "whole" || ts.isOptionalChain(node));
  if (early && (seesAbsence || !canMove(declaration, early.statement)))
    return refuse("read before its declaration runs", "Move the enum to a module of its own.", early.read);
  const edits = convertEnum(declaration, members, uses, home.widenings, program, early?.statement);
  if (hazard) return { ...hazard, unproven: edits };
  const own = uses.filter(({ node }) => node.getSourceFile().fileName === fileName);
  const { optional } = home.widenings;
  return (
    firstDefined(found, (project) => metadataHazard(edits, own, project.program)) ?? {
      ...draftOf(declaration, edits, ...(optional.length > 0 ? [[...edits, ...optional]] : [])),
      conflicts: () => conflictsOf(declaration, members, uses),
      explain: (refusal) => withPlainCause(refusal, declaration),
    }
  );
}

function usesOfEnum(
  declaration: ts.EnumDeclaration,
  members: readonly Member[],
  program: ts.Program,
  extent: Extent,
): EnumUse[] {
  const names = new Set(members.map(({ name }) => name));
  return usesOf(declaration.name, program, extent)
    .filter(({ node }) => !contains(declaration, node))
    .map((use) => classifyUse(use, names));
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

/** The compiler's errors for a number that an enum took and a union does not, and for a member that no longer widens. */
function withPlainCause(refusal: Refusal, declaration: ts.EnumDeclaration): Refusal {
  const detail = refusal.detail ?? "";
  if (/[Tt]ype 'number' is not assignable/.test(detail))
    return { ...refusePlainNumber(declaration), place: refusal.place };
  return /is not assignable to (parameter of )?type '(SetStateAction<)?\(?("|-?\d)/.test(detail)
    ? {
        ...refusal,
        advice: `Annotate the variable, field or list with \`${declaration.name.text}\`, and run \`--fix\` again.`,
      }
    : refusal;
}
