import ts from "typescript";
import { hazardInAnyProject, refuseExported, whyNotToRetype } from "../../analysis/retyping/hazards.js";
import { firstDefined, once } from "../../collections.js";
import { mergeEdits, type Edit } from "../../edits/edit.js";
import { whyDirectiveIsLost } from "../../edits/line-directives.js";
import { refuse, type MayEdit, type Refusal } from "../../edits/plan.js";
import { draftOf, NARROWING, type Conflicts, type Plan } from "../../proof/draft.js";
import type { Session } from "../../proof/session.js";
import { hasModifier, isAmbient } from "../../syntax/declarations.js";
import { findInEach } from "../../syntax/types/compiler-failure.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { isExported, isInExportedDeclaration } from "../../workspace/references/uses.js";
import { addStatusTag } from "./add-status.js";
import { findBuilders } from "./builders.js";
import { findCandidates, type Field } from "./candidates.js";
import { findBags } from "./find.js";
import { builderOfNoOneState, hazardOf } from "./hazards.js";
import { referencesTo } from "./mentions.js";
import { readsOfMember } from "./readers.js";
import { dropAssertions, repairsOfReferences, type UseRepair } from "./repair-uses.js";
import type { Bag, FieldMode, State } from "./states.js";
import { tagMember, withoutRepeats, type VariantMember } from "./variants.js";
import { writeUnion } from "./write-union.js";

export interface BagOptions {
  readonly autofix: boolean;
  readonly fixExported: boolean;
  /** Whether `no-enum` may convert a tag's enum in the same run. */
  readonly enumsMayGo: boolean;
  readonly mayEdit?: MayEdit | undefined;
}

export function planUnions(
  file: ts.SourceFile,
  program: ts.Program,
  session: Session,
  options: BagOptions,
): Map<Bag, Plan> {
  return new Map(
    findInEach(findBags(file, program), (bag): [Bag, Plan][] => {
      const attempts = attemptsFor(bag, program, session, options);
      if (!Array.isArray(attempts)) return [[bag, attempts]];
      const explain = (refusal: Refusal): Refusal => builderOfNoOneState(bag) ?? refusal;
      return [
        [bag, { ...draftOf(bag.candidate.node, ...attempts), conflicts: () => conflictsOfBag(bag, program), explain }],
      ];
    }),
  );
}

/**
 * Where one bag is assigned to a like one, the second compiles only together with the first. A tag that is an enum's
 * member no longer widens once that enum is an object.
 */
function conflictsOfBag({ candidate, tag, fields }: Bag, program: ts.Program): Conflicts {
  const names = fields.map(({ name }) => name);
  const units = tag?.values.flatMap(({ unit }) => (unit.kind === "literal" ? [unit] : [])) ?? [];
  const marks = [...names, ...units.map(({ key }) => `${tag?.name ?? ""} ${key}`)];
  const reads = once(() =>
    [...names, ...(tag ? [tag.name] : [])].flatMap((name) => readsOfMember(name, candidate, program)),
  );
  return new Map<string, () => readonly ts.Node[]>([
    [NARROWING, reads],
    ...marks.map((mark) => [`bag with ${mark}`, () => [candidate.node]] as const),
    ...units.filter(({ member }) => member).map(({ key }) => [`member ${key}`, () => []] as const),
  ]);
}

/** The bag's own parts as another project has them, with the builders there. */
function inProject(bag: Bag, node: ts.Node, program: ts.Program): Parameters<typeof hazardOf>[0] | undefined {
  const candidate = findCandidates(node.getSourceFile(), program.getTypeChecker()).find((other) => other.node === node);
  return (
    candidate && {
      candidate,
      tag: candidate.tags.find(({ name }) => name === bag.tag?.name),
      fields: candidate.fields.filter(({ name }) => bag.fields.some((field) => field.name === name)),
      builders: findBuilders(candidate, program),
    }
  );
}

/** The edits to try, strictest first. */
function attemptsFor(bag: Bag, program: ts.Program, session: Session, options: BagOptions): Edit[][] | Refusal {
  const { node, name } = bag.candidate;
  const merged =
    name &&
    referencedSymbol(name, program.getTypeChecker())?.declarations?.find(
      (other) => other !== node && (ts.isInterfaceDeclaration(other) || ts.isClassDeclaration(other)),
    );
  if (merged) return refuse("merged with another declaration", "Join the declarations.", merged);
  if (hasModifier(node, ts.SyntaxKind.DefaultKeyword))
    return refuse("a type alias can't be a default export", "Export it by name.", node);
  const loosened = allowCarriedFields(bag);
  if ("cause" in loosened) return loosened;
  const edits = [unionEdit(loosened, program, options)];
  if (!options.autofix) return [edits];

  const isEditable: MayEdit = (file) =>
    file.fileName === node.getSourceFile().fileName || options.mayEdit?.(file) === true;
  const members = [...(bag.tag ? [bag.tag] : []), ...bag.fields].map((member) => member.name);
  const repairs: UseRepair[] = [];
  const refusal = hazardInAnyProject(node, program, session, (same, project) => {
    const parts = project === program ? bag : inProject(bag, same, project);
    repairs.push(...(parts ? repairsOfReferences(parts.candidate.name, members, project) : []));
    const byUse =
      repairs.find((repair) => !repair.edits)?.refusal ?? (parts && hazardOf(parts, project, session.searches));
    if (byUse) return byUse;
    if (!options.fixExported && isInExportedDeclaration(node)) return refuseExported(node, edits);
    const hazard = whyNotToRetype({ declaration: same, narrowsType: true, narrowedValues: [] }, project, session);
    return hazard && { ...hazard, unproven: edits };
  });
  if (refusal) return refusal;
  const doubt = whyStatesAreUnsure(bag, program) ?? whyDirectiveIsLost(edits);
  if (doubt) return { ...doubt, unproven: edits };
  const outOfReach = repairs.find((repair) => !repair.edits?.every(({ file }) => isEditable(file)));
  if (outOfReach) return { ...outOfReach.refusal, needs: "other files" };
  const isUnused = name && !isExported(name) && referencesTo(name, program).length === 0;
  const tagged = isUnused ? addStatusTag(bag, program) : undefined;
  if (tagged) return [tagged];
  const atUses = mergeEdits(repairs.map((repair) => repair.edits ?? []));
  const unions = looserForms(loosened).map((form) => [unionEdit(form, program, options), ...atUses]);
  const needless = dropAssertions(loosened, program).filter(({ file }) => isEditable(file));
  return needless.length > 0 ? [[...edits, ...atUses, ...needless], ...unions] : unions;
}

/** The bag, and a form that allows more, in case some builder was not found. */
function looserForms(bag: Bag): Bag[] {
  // An empty literal spells no field, so it is not among the builders.
  const hasTag = bag.tag !== undefined && !bag.tag.isProgressFlag;
  const empty: State = {
    values: bag.tag?.values.slice(1) ?? [],
    builders: [],
    modes: new Map(bag.fields.map((field) => [field, "absent"])),
  };
  const isEmpty = ({ modes, values }: State): boolean =>
    [...modes.values()].every((mode) => mode === "absent") && values[0] === empty.values[0];
  const main = { ...bag, fields: bag.fields.filter((field) => !bag.details?.includes(field)) };
  const forms = bag.details?.length ? [bag, main] : [bag];
  return hasTag || bag.states.some(isEmpty) ? forms : [...forms, { ...main, states: [empty, ...bag.states] }];
}

/** The compiler holds only the program's own builders to the union. */
function whyStatesAreUnsure(
  { candidate, tag, fields, builders, isGuessedFromNames }: Bag,
  program: ts.Program,
): Refusal | undefined {
  const { node } = candidate;
  const advice = "Take the suggestion if whoever makes the value keeps to these states.";
  if (isAmbient(node)) return refuse("it describes code that is somewhere else", advice, node);
  if (builders.length > 0) return undefined;
  if (tag?.isOpen) return refuse("the tag is a plain string, and may have other values", advice, tag.node);
  const isRead = (): boolean => fields.some(({ name }) => readsOfMember(name, candidate, program).length > 0);
  return isGuessedFromNames && isRead()
    ? refuse("nothing builds it here, and only names speak for the states", advice, node)
    : undefined;
}

function unionEdit(bag: Bag, program: ts.Program, { enumsMayGo }: BagOptions): Edit {
  const { candidate, tag } = bag;
  const tagIn = (state: State): VariantMember | undefined =>
    tag && tagMember(tag, state, candidate, program.getTypeChecker(), enumsMayGo);
  return writeUnion({ ...bag, states: withoutRepeats(bag) }, tagIn, program.getCompilerOptions());
}

/** A spread can bring a field into a state that has no use for it. The type must allow that, or it would be false. */
function allowCarriedFields(bag: Bag): Bag | Refusal {
  const states: State[] = [];
  for (const state of bag.states) {
    const carrier = (field: Field): ts.Node | undefined =>
      state.modes.get(field) === "absent"
        ? state.builders.find((builder) => builder.presence(field) === "carried")?.node
        : undefined;
    const spread = firstDefined(bag.fields, carrier);
    // Where only its fields tell a state from the others, a stale one leaves nothing to tell it by.
    const isToldByFields = !bag.tag || (bag.tag.isProgressFlag && state.values[0] !== bag.tag.values[0]);
    if (spread && isToldByFields)
      return refuse("a spread may carry a stale field along", "Write that state's fields out.", spread);
    states.push({
      ...state,
      modes: new Map(
        [...state.modes].map(([field, mode]): [typeof field, FieldMode] => [field, carrier(field) ? "optional" : mode]),
      ),
    });
  }
  const differs = (field: Field): boolean => new Set(states.map(({ modes }) => modes.get(field))).size > 1;
  const [spread] = bag.builders.filter((builder) => bag.fields.some((field) => builder.presence(field) === "carried"));
  return spread && !bag.fields.some(differs)
    ? refuse("a spread may carry a stale field along", "Write that state's fields out.", spread.node)
    : { ...bag, states };
}
