import type { Builder } from "./builders.js";
import type { Field, Tag, TagValue } from "./candidates.js";
import type { Evidence } from "./evidence.js";
import { presenceAt } from "./readers.js";
import { allowsShapeEvidence, resultAndError } from "./shape-evidence.js";
import { buildersOf, modeFrom, writes, type Bag, type Mode, type State } from "./states.js";

/** The states of a bag that has no tag, or only a progress flag: one for each of the fields that exclude each other. */
export function splitOnFields(evidence: Evidence): Bag | undefined {
  const { candidate } = evidence;
  const flag = candidate.tags.find(({ isProgressFlag }) => isProgressFlag);
  const byReaders = alternativesOfReaders(evidence);
  const leads = alternativesByShape(evidence, flag) ?? byReaders;
  if (!leads) return undefined;
  const builders = evidence.builders.filter((builder) => !builder.merge);
  if (builders.some((builder) => areWrittenTogether(builder, leads))) return undefined;

  const [busy, settled] = flag?.values ?? [];
  const whileBusy = flag && busy ? buildersOf(busy, flag, builders, leads) : [];
  const atRest = flag && settled ? buildersOf(settled, flag, builders, leads) : builders;
  const restValues: TagValue[] = settled ? [settled] : [];
  const groups = leads.map((lead) => ({ lead, builders: atRest.filter((builder) => writes(builder, lead)) }));
  const leadOf = (field: Field): Field | undefined =>
    leads.includes(field) ? field : groups.find((group) => travelsWith(field, group.builders, builders))?.lead;
  const fields = candidate.fields.filter(leadOf);
  const modes = (modeOf: (field: Field) => Mode): Map<Field, Mode> =>
    new Map(fields.map((field) => [field, modeOf(field)]));

  const empty = atRest.filter(
    (builder) => !leads.some((lead) => builder.presence(lead) === "present" || builder.presence(lead) === "carried"),
  );
  // Values from outside may be empty, unless a reader counts on one field where the other is missing.
  const mayBeEmpty = empty.length > 0 || (builders.length === 0 && !byReaders);
  const states: State[] = [
    ...(busy
      ? [
          {
            values: [busy],
            builders: whileBusy,
            modes: modes((field) => (whileBusy.length > 0 ? modeFrom(whileBusy, field) : "absent")),
          },
        ]
      : []),
    ...(mayBeEmpty
      ? [
          {
            values: restValues,
            builders: empty.filter((builder) => !leads.some((lead) => writes(builder, lead))),
            modes: modes(() => "absent"),
          },
        ]
      : []),
    ...groups.map(({ lead, builders: own }) => ({
      values: restValues,
      builders: own,
      modes: modes((field) => (leadOf(field) === lead ? "required" : "absent")),
    })),
  ];
  return { candidate, tag: flag, fields, states, builders: evidence.builders };
}

function areWrittenTogether(builder: Builder, leads: readonly Field[]): boolean {
  return leads.filter((lead) => writes(builder, lead)).length > 1;
}

function travelsWith(field: Field, group: readonly Builder[], all: readonly Builder[]): boolean {
  const isElsewhere = all.some((builder) => !group.includes(builder) && writes(builder, field));
  return group.length > 1 && !isElsewhere && modeFrom(group, field) === "required";
}

function alternativesByShape(evidence: Evidence, flag: Tag | undefined): Field[] | undefined {
  const { candidate } = evidence;
  const { result, error, isResultNamed } = resultAndError(candidate);
  // A list of errors usually comes with partial data.
  if (!result || !error || !allowsShapeEvidence(candidate) || /errors$/i.test(error.name)) return undefined;
  const isBuiltApart = (): boolean =>
    [result, error].every((field) => evidence.builders.some((builder) => builder.presence(field) === "present"));
  // A tag that says nothing about these fields shows that the type is about something else.
  const hasOwnOutcome = candidate.tags.some(
    (tag) => !tag.isProgressFlag && tag.values.some(({ outcome }) => outcome === "failure"),
  );
  if (hasOwnOutcome) return undefined;
  return isResultNamed || flag || isBuiltApart() ? [result, error] : undefined;
}

/** `if (value.a) … else value.b!` relies on one of the two being there. */
function alternativesOfReaders({ assertions, candidate, checker }: Evidence): Field[] | undefined {
  const linked = assertions.flatMap((reader) => {
    if (presenceAt(reader, reader.field, checker) === true) return [];
    const missing = candidate.fields.filter(
      (field) => field !== reader.field && presenceAt(reader, field, checker) === false,
    );
    return missing.length > 0 ? [reader.field, ...missing] : [];
  });
  return linked.length > 0 ? candidate.fields.filter((field) => linked.includes(field)) : undefined;
}
