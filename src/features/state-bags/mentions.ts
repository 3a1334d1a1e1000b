import { intersectionConstituents, isObjectType, unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { usesOf } from "../../workspace/references/uses.js";
import type { BagCandidate } from "./candidates.js";

export function referencesTo(name: ts.Identifier | undefined, program: ts.Program): ts.Node[] {
  return (name ? usesOf(name, program, "names") : [])
    .filter(({ kind }) => kind === "reference")
    .map(({ node }) => node);
}

/** Whether values of the type are values of the candidate. A `Partial` or `Pick` of it is another thing. */
export function isOfType(type: ts.Type, { fields }: BagCandidate, checker: ts.TypeChecker): boolean {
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

export function hasFields(type: ts.Type, fields: BagCandidate["fields"]): boolean {
  return fields.every(({ name, node }) => type.getProperty(name)?.declarations?.includes(node));
}
