import { intersectionConstituents, isObjectType, unionConstituents } from "ts-api-utils";
import ts from "typescript";
import type { Name } from "../../syntax/name-index.js";
import { mentionsOfMember } from "../../workspace/references/member-search.js";
import type { Candidate } from "./candidates.js";

export function mentionsOf(name: string, { node }: Candidate, program: ts.Program): readonly Name[] {
  return mentionsOfMember(name, node, program);
}

/** Whether values of the type are values of the candidate. A `Partial` or `Pick` of it is another thing. */
export function isOfType(type: ts.Type, { fields }: Candidate, checker: ts.TypeChecker): boolean {
  return unionConstituents(checker.getBaseConstraintOfType(type) ?? type).some((member) =>
    intersectionConstituents(member).some((part) => {
      const isMapped = isObjectType(part) && (part.objectFlags & ts.ObjectFlags.Mapped) !== 0;
      if (isMapped && part.aliasSymbol?.name !== "Readonly") return false;
      const [inner] = isMapped ? (part.aliasTypeArguments ?? []) : [part];
      return (
        inner !== undefined &&
        !(inner.getSymbol()?.declarations?.some(ts.isObjectLiteralExpression) ?? false) &&
        hasFields(inner, fields)
      );
    }),
  );
}

export function hasFields(type: ts.Type, fields: Candidate["fields"]): boolean {
  return fields.every(({ name, node }) => type.getProperty(name)?.declarations?.includes(node));
}
