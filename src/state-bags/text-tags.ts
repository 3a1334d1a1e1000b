import ts from "typescript";
import { uniqueBy } from "../collections.js";
import { referencesInFile } from "../references/uses.js";
import { asComparison, isAccess, keyText, unwrap, withWrappers } from "../syntax/expressions.js";
import type { Name } from "../syntax/name-index.js";
import { literalUnit } from "../types/units.js";
import { tagValuesOf, type Tag } from "./candidates.js";
import type { Evidence } from "./evidence.js";
import { readsOfMember } from "./readers.js";

/** The tag that a `type: string` is, where readers compare it with several literals. Builders may know of more. */
export function tagFromText(evidence: Evidence): Tag | undefined {
  const { candidate, program, checker } = evidence;
  const node = candidate.textTag;
  const name = keyText(node?.name);
  if (!node || name === undefined) return undefined;
  const literalsAt = ({ parent }: Name): ts.StringLiteralLike[] => {
    const isVariable = ts.isBindingElement(parent) && ts.isIdentifier(parent.name);
    return (isVariable ? referencesInFile(parent.name, checker) : isAccess(parent) ? [parent] : []).flatMap(
      comparedWith,
    );
  };
  const mayCompare = (mention: Name): boolean => !isAccess(mention.parent) || literalsAt(mention).length > 0;
  const compared = readsOfMember(name, candidate, program, mayCompare).flatMap(literalsAt);
  if (new Set(compared.map(({ text }) => text)).size < 2) return undefined;
  const built = evidence.builders.flatMap(({ node: { properties } }) =>
    properties
      .filter(ts.isPropertyAssignment)
      .flatMap((own) => (keyText(own.name) === name ? [unwrap(own.initializer)] : [])),
  );
  const literals = uniqueBy([...compared, ...built.filter(ts.isStringLiteralLike)], ({ text }) => text);
  return {
    name,
    node,
    values: tagValuesOf(literals.map(({ text }) => literalUnit(text))),
    isProgressFlag: false,
    isOpen: true,
  };
}

function comparedWith(read: ts.Expression): ts.StringLiteralLike[] {
  const { parent } = withWrappers(read);
  const comparison = asComparison(parent);
  const labels = ts.isSwitchStatement(parent)
    ? parent.caseBlock.clauses.filter(ts.isCaseClause).map(({ expression }) => expression)
    : [];
  return (comparison ? [comparison.left, comparison.right] : labels).filter(ts.isStringLiteralLike);
}
