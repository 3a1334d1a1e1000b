import ts from "typescript";
import { firstDefined, memoize } from "../collections.js";
import type { Edit } from "../edits/edit.js";
import { refuse, repair, type Plan, type Refusal } from "../edits/plan.js";
import type { Attempts, Change } from "../project/change.js";
import { prove } from "../project/proof.js";
import { isExported, isInExportedDeclaration, usesOf } from "../project/uses.js";
import { whyNotToRetype } from "../retyping/hazards.js";
import { hasModifier } from "../syntax/declarations.js";
import { findInEach } from "../types/compiler-failure.js";
import { referencedSymbol } from "../types/symbols.js";
import { addStatusTag } from "./add-status.js";
import { findBags } from "./find.js";
import { hazardOf } from "./hazards.js";
import { readsOfMember } from "./readers.js";
import { type Bag, type Mode, type State } from "./states.js";
import { fieldMember, tagMember, withoutRepeats } from "./variants.js";
import { writeUnion } from "./write-union.js";

export interface BagOptions {
  readonly autofix: boolean;
  readonly fixExported: boolean;
  /** Whether `no-enum` may convert a tag's enum in the same run. */
  readonly enumsMayGo: boolean;
}

export function planUnions(file: ts.SourceFile, program: ts.Program, options: BagOptions): Map<Bag, Plan> {
  const draftsIn = memoize((source: ts.SourceFile) =>
    findInEach(findBags(source, program), (bag) => [{ bag, draft: draftUnion(bag, program, options) }]),
  );
  // Where one bag is assigned to another, the second compiles only together with the first.
  const attemptsIn = (source: ts.SourceFile): Attempts[] =>
    draftsIn(source).map(({ bag, draft }) =>
      Array.isArray(draft)
        ? draft.map((edits) => ({
            subject: bag.candidate.node,
            edits,
            standsAlone: true,
            narrowing: narrowingOf(bag, program),
          }))
        : [],
    );
  const proven = options.autofix ? prove(attemptsIn(file), program, attemptsIn) : [];
  return new Map(
    draftsIn(file).map(({ bag, draft }, index) => [
      bag,
      Array.isArray(draft) ? (proven[index] ?? repair(draft[0] ?? [])) : draft,
    ]),
  );
}

function narrowingOf({ candidate, tag, fields }: Bag, program: ts.Program): Change["narrowing"] {
  const names = fields.map(({ name }) => name);
  return {
    marks: [
      ...names,
      ...(tag?.values.map(({ unit }) => `${tag.name} ${unit.kind === "literal" ? unit.key : ""}`) ?? []),
    ],
    findReads: () => [...names, ...(tag ? [tag.name] : [])].flatMap((name) => readsOfMember(name, candidate, program)),
  };
}

/** The edits to try, strictest first. */
function draftUnion(bag: Bag, program: ts.Program, options: BagOptions): Edit[][] | Refusal {
  const { node, name } = bag.candidate;
  const merged =
    name &&
    referencedSymbol(name, program.getTypeChecker())?.declarations?.find(
      (other) => other !== node && (ts.isInterfaceDeclaration(other) || ts.isClassDeclaration(other)),
    );
  if (merged) return refuse("merged with another declaration", merged);
  if (hasModifier(node, ts.SyntaxKind.DefaultKeyword)) return refuse("a type alias can't be a default export", node);
  const loosened = allowCarriedFields(bag);
  if ("cause" in loosened) return loosened;
  const write = (states: readonly State[]): Edit[] => [unionEdit({ ...bag, states }, program, options)];
  const edits = write(loosened.states);
  if (!options.autofix) return [edits];

  const references = name
    ? usesOf(name, program, "names")
        .filter(({ kind }) => kind === "reference")
        .map((use) => use.node)
    : [];
  const refusal = hazardOf(bag, references, program);
  if (refusal) return refusal;
  if (!options.fixExported && isInExportedDeclaration(node))
    return refuse("exported, and fixExported is off", node, edits);
  const hazard = whyNotToRetype({ declaration: node, narrowsType: true, narrowedValues: [] }, program);
  if (hazard) return { ...hazard, unproven: edits };
  const tagged = name && references.length === 0 && !isExported(name) ? addStatusTag(bag, program) : undefined;
  if (tagged) return [tagged];
  // An empty literal spells no field, so it is not among the builders.
  const hasTag = bag.tag !== undefined && !bag.tag.isProgressFlag;
  const empty: State = {
    values: bag.tag?.values.slice(1) ?? [],
    builders: [],
    modes: new Map(bag.fields.map((field) => [field, "absent"])),
  };
  const isEmpty = ({ modes, values }: State): boolean =>
    [...modes.values()].every((mode) => mode === "absent") && values[0] === empty.values[0];
  return hasTag || bag.states.some(isEmpty) ? [edits] : [edits, write([empty, ...loosened.states])];
}

function unionEdit(bag: Bag, program: ts.Program, { enumsMayGo }: BagOptions): Edit {
  const { candidate, tag, fields } = bag;
  const variants = withoutRepeats(bag).map((state) => [
    ...(tag ? [tagMember(tag, state, candidate, program.getTypeChecker(), enumsMayGo)] : []),
    ...fields.map((field) => fieldMember(field, state.modes.get(field), program.getCompilerOptions())),
  ]);
  return writeUnion(
    candidate.node,
    variants,
    [...fields, ...(tag ? [tag] : [])].map(({ node }) => node),
  );
}

/** A spread can bring a field into a state that has no use for it. The type must allow that, or it would be false. */
function allowCarriedFields(bag: Bag): Bag | Refusal {
  const states: State[] = [];
  for (const state of bag.states) {
    const carrier = (field: Bag["fields"][number]): ts.Node | undefined =>
      state.modes.get(field) === "absent"
        ? state.builders.find((builder) => builder.presence(field) === "carried")?.node
        : undefined;
    const spread = firstDefined(bag.fields, carrier);
    // Where only its fields tell a state from the others, a stale one leaves nothing to tell it by.
    const isToldByFields = !bag.tag || (bag.tag.isProgressFlag && state.values[0] !== bag.tag.values[0]);
    if (spread && isToldByFields) return refuse("a spread may carry a stale field along", spread);
    states.push({
      ...state,
      modes: new Map(
        [...state.modes].map(([field, mode]): [typeof field, Mode] => [field, carrier(field) ? "optional" : mode]),
      ),
    });
  }
  return { ...bag, states };
}
