import { isObjectType, unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { firstDefined } from "../collections.js";
import { refuse, type Refusal } from "../edits/plan.js";
import { type SearchCache } from "../references/search-reach.js";
import type { Candidate } from "./candidates.js";
import { mentionsOf } from "./mentions.js";
import { computesTag, type Bag } from "./states.js";

import { declares, findWrite, type Member } from "./writes.js";

/** What a union could not express, or would be false about although it compiles. */
export function hazardOf(
  { candidate, tag, fields, builders }: Pick<Bag, "candidate" | "tag" | "fields" | "builders">,
  references: readonly ts.Node[],
  program: ts.Program,
  cache: SearchCache,
): Refusal | undefined {
  const members = [...(tag ? [tag] : []), ...fields];
  const byReference = firstDefined(references, hazardOfReference);
  if (byReference) return byReference;
  const write = findWrite(members, candidate, program, cache);
  if (write) return refuse("a state's field is assigned in place", write);
  const merge = firstDefined(builders, (builder) => builder.merge) ?? findPatch(members, candidate, program);
  if (merge) return refuse("a Partial is merged into it", merge);
  return firstDefined(builders, (builder) => {
    if (tag && computesTag(builder, tag, fields)) return refuse("the tag is computed at run time", builder.node);
    const keepsTag = tag && !builder.tagValues(tag) && fields.some((field) => builder.presence(field) !== "carried");
    return keepsTag ? refuse("a spread changes a state's field and keeps its tag", builder.node) : undefined;
  });
}

function hazardOfReference(reference: ts.Node): Refusal | undefined {
  const { parent: holder } = reference.parent;
  if (ts.isHeritageClause(holder)) return refuse("a union can't be extended or implemented", reference);
  const utility = ts.isTypeReferenceNode(holder) ? holder.typeName.getText() : "";
  if (utility === "Omit") return refuse("Omit would merge the states again", reference);
  return utility === "Required" ? refuse("Required would rule out every state", reference) : undefined;
}

/** An argument such as that of `setState({ data })`, which is some of the members for the callee to merge in. */
function findPatch(members: readonly Member[], candidate: Candidate, program: ts.Program): ts.Node | undefined {
  const checker = program.getTypeChecker();
  return firstDefined(members, (member) =>
    mentionsOf(member.name, candidate, program).find(({ parent: { parent: literal } }) => {
      if (!ts.isObjectLiteralExpression(literal) || !ts.isCallExpression(literal.parent)) return false;
      const expected = checker.getContextualType(literal);
      const isPart = (type: ts.Type): boolean =>
        isObjectType(type) &&
        (type.objectFlags & ts.ObjectFlags.Mapped) !== 0 &&
        type.aliasSymbol?.name !== "Readonly" &&
        declares(type, member, checker);
      return expected !== undefined && unionConstituents(expected).some(isPart);
    }),
  );
}
