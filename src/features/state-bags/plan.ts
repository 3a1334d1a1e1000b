import ts from "typescript";
import { inEachProject } from "../../analysis/retyping/hazards.js";
import { firstDefined, once } from "../../collections.js";
import { mergeEdits, type Edit } from "../../edits/edit.js";
import { refuse, type Refusal } from "../../edits/refusal.js";
import { NARROWING, type Attempt, type Conflicts, type Plan } from "../../proof/draft.js";
import type { Session } from "../../proof/session.js";
import { hasModifier, isAmbient } from "../../syntax/declarations.js";
import { findInEach } from "../../syntax/types/compiler-failure.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { isJavaScript } from "../../workspace/files.js";
import { isExported } from "../../workspace/references/uses.js";
import { addStatusTag } from "./add-status.js";
import { findBuilders } from "./builders.js";
import { findCandidates, type Field } from "./candidates.js";
import { findBags } from "./find.js";
import { builderOfNoOneState, hazardOf } from "./hazards.js";
import { referencesTo } from "./mentions.js";
import { readsOfMember } from "./readers.js";
import { dropAssertions, keepTagsLiteral, repairsOfReferences, type UseRepair } from "./repair-uses.js";
import { stateMembersOf, type Bag, type FieldMode, type State } from "./states.js";
import { tagMember, withoutRepeats, type VariantMember } from "./variants.js";
import { writeUnion } from "./write-union.js";

export interface BagOptions {
  /** Whether `no-enum` may convert a tag's enum in the same run. */
  readonly enumsMayGo: boolean;
}

export function planUnions(
  file: ts.SourceFile,
  program: ts.Program,
  session: Session,
  options: BagOptions,
): Map<Bag, Plan> {
  return new Map(
    findInEach(findBags(file, program), (bag) => [[bag, planUnion(bag, program, session, options)] as const]),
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

function planUnion(bag: Bag, program: ts.Program, session: Session, options: BagOptions): Plan {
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
  const edits = once(() => [unionEdit(loosened, program, options)]);
  const isOwn = ({ file }: Edit): boolean => file.fileName === node.getSourceFile().fileName;
  const repairs = once(() => repairsOfUses(bag, program, session));

  // Strictest first.
  const attemptsWith = (isWanted: (edit: Edit) => boolean): Attempt[] | Refusal => {
    const found = repairs();
    if ("cause" in found) return found;
    const doubt = whyStatesAreUnsure(bag, program);
    if (doubt) return { ...doubt, unproven: edits() };
    const outOfReach = found.find((repair) => !repair.edits?.every(isWanted));
    if (outOfReach) return outOfReach.refusal;
    const isUnused = name && !isExported(name) && referencesTo(name, program).length === 0;
    const tagged = isUnused ? addStatusTag(bag, program) : undefined;
    if (tagged) return [{ edits: tagged }];
    const literals = keepTagsLiteral(bag, program);
    const atUses = mergeEdits([...found.map((repair) => repair.edits ?? []), literals.filter(isWanted)]);
    const unions = looserForms(loosened).map((form) => ({ edits: [unionEdit(form, program, options), ...atUses] }));
    const needless = dropAssertions(loosened, program).filter(isWanted);
    return needless.length > 0 ? [{ edits: [...edits(), ...atUses, ...needless] }, ...unions] : unions;
  };
  return {
    kind: "draft",
    subject: node,
    retypes: { losesValues: true },
    sketch: edits,
    attempts: once(() => attemptsWith(isOwn)),
    acrossFiles: once(() => {
      const attempts = attemptsWith(({ file }) => !isJavaScript(file));
      return "cause" in attempts ? [] : attempts;
    }),
    conflicts: () => conflictsOfBag(bag, program),
    explain: (refusal) => builderOfNoOneState(bag) ?? refusal,
  };
}

/** Those of all projects, unless a use has none. */
function repairsOfUses(bag: Bag, program: ts.Program, session: Session): UseRepair[] | Refusal {
  const members = stateMembersOf(bag).map((member) => member.name);
  const repairs: UseRepair[] = [];
  for (const { node, program: project } of inEachProject(bag.candidate.node, program, session)) {
    const parts = project === program ? bag : inProject(bag, node, project);
    if (!parts) continue;
    repairs.push(...repairsOfReferences(parts.candidate.name, members, project));
    const refusal = repairs.find((repair) => !repair.edits)?.refusal ?? hazardOf(parts, project, session.searches);
    if (refusal) return refusal;
  }
  return repairs;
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
  if (tag?.isOpen && tag.node.questionToken) return refuse("the tag may be missing", advice, tag.node);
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
