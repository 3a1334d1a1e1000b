import { isObjectType, unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { firstDefined } from "../../collections.js";
import { refuse, type Refusal } from "../../edits/refusal.js";
import { isOptional } from "../../syntax/types/questions.js";
import { mentionsOfMember } from "../../workspace/references/member-search.js";
import type { SearchCache } from "../../workspace/references/search-reach.js";
import { valueIn, type Builder } from "./builders.js";
import type { BagCandidate } from "./candidates.js";
import { referencesTo } from "./mentions.js";
import { refuseUtility } from "./repair-uses.js";
import { computesTag, stateMembersOf, type Bag, type StateMember } from "./states.js";
import { declares, findWrite } from "./writes.js";

/** What a union could not express, or would be false about although it compiles. */
export function hazardOf(
  { candidate, tag, fields, builders }: Pick<Bag, "candidate" | "tag" | "fields" | "builders">,
  program: ts.Program,
  cache: SearchCache,
): Refusal | undefined {
  const members = stateMembersOf({ tag, fields });
  const write = findWrite(members, candidate, program, cache);
  if (write) return refuse("a state's field is assigned in place", "Assign a whole state there.", write);
  const merge = firstDefined(builders, (builder) => builder.merge);
  const byPart = merge ? refusePartial(merge) : hazardOfPart(members, candidate, program);
  if (byPart) return byPart;
  // The compiler would take any state's word for an untyped tag.
  const checker = program.getTypeChecker();
  const isUntyped = ({ node }: Builder): boolean => {
    const value = tag && valueIn(node, tag.name);
    const parts = [
      ...(value ? [value] : []),
      ...node.properties.filter(ts.isSpreadAssignment).map(({ expression }) => expression),
    ];
    return parts.some((part) => checker.getTypeAtLocation(part).flags & ts.TypeFlags.Any);
  };
  return builderOfNoOneState({ tag, fields, builders: builders.filter(isUntyped) });
}

/** A builder that does not say which state it makes. The compiler can often tell that it fits anyway. */
export function builderOfNoOneState({
  tag,
  fields,
  builders,
}: Pick<Bag, "tag" | "fields" | "builders">): Refusal | undefined {
  return firstDefined(builders, (builder) => {
    if (tag && computesTag(builder, tag, fields))
      return refuse("the tag is computed at run time", "Build each state in a branch of its own.", builder.node);
    const keepsTag = tag && !builder.tagValues(tag) && fields.some((field) => builder.presence(field) !== "carried");
    return keepsTag
      ? refuse("a spread changes a state's field and keeps its tag", "Write the tag there too.", builder.node)
      : undefined;
  });
}

function refusePartial(node: ts.Node): Refusal {
  return refuse("a Partial is merged into it", "Build a whole state there.", node);
}

/** An argument such as that of `setState({ data })`, which is some of the members for the callee to merge in. */
function hazardOfPart(
  members: readonly StateMember[],
  candidate: BagCandidate,
  program: ts.Program,
): Refusal | undefined {
  const checker = program.getTypeChecker();
  return firstDefined(members, (member) =>
    firstDefined(mentionsOfMember(member.name, candidate.node, program), (mention) => {
      const literal = mention.parent.parent;
      if (!ts.isObjectLiteralExpression(literal) || !ts.isCallExpression(literal.parent)) return undefined;
      const expected = checker.getContextualType(literal);
      const isPart = (type: ts.Type): boolean =>
        isObjectType(type) &&
        (type.objectFlags & ts.ObjectFlags.Mapped) !== 0 &&
        type.aliasSymbol?.name !== "Readonly" &&
        declares(type, member, checker);
      const part = expected && unionConstituents(expected).find(isPart);
      if (!part) return undefined;
      const name = part.aliasSymbol?.name;
      // One that is spelled with the type's name is made distributive.
      const isSpelled = ({ parent }: ts.Node): boolean => parent.parent.getText().startsWith("Omit<");
      if (name === "Omit" && referencesTo(candidate.name, program).some(isSpelled)) return undefined;
      if (name === "Omit" || name === "Pick") return refuseUtility(name, mention);
      const isPartial = name === "Partial" || part.getProperties().every(isOptional);
      return isPartial ? refusePartial(mention) : refuseUtility("a mapped type", mention);
    }),
  );
}
