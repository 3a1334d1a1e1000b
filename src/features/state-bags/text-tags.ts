import ts from "typescript";
import { asComparison, isAccess, keyText, withWrappers } from "../../syntax/expressions.js";
import type { Name } from "../../syntax/name-index.js";
import { literalUnit } from "../../syntax/types/units.js";
import { mayBeBuiltApart, valueIn } from "./builders.js";
import { tagValuesOf, type Tag } from "./candidates.js";
import type { Evidence } from "./evidence.js";
import { expressionsFor, readsOfMember } from "./readers.js";

/** More values than this, of which no reader tests one, are the names in a table. */
const MOST_UNTESTED_KINDS = 16;

/** The tag that a `type: string` is, where readers compare it with several literals, or every builder spells one. */
export function tagFromText(evidence: Evidence): Tag | undefined {
  const { candidate, program, checker } = evidence;
  const node = candidate.textTag;
  const name = keyText(node?.name);
  if (!node || name === undefined) return undefined;
  const literalsAt = (mention: Name): ts.StringLiteralLike[] => expressionsFor(mention, checker).flatMap(comparedWith);
  const mayCompare = (mention: Name): boolean => !isAccess(mention.parent) || literalsAt(mention).length > 0;
  const compared = readsOfMember(name, candidate, program, mayCompare).flatMap(literalsAt);
  const textsOf = (some: readonly ts.StringLiteralLike[]): string[] => [...new Set(some.map(({ text }) => text))];
  const isCompared = textsOf(compared).length > 1;
  if (!isCompared && (node.questionToken || !mayBeBuiltApart(candidate, { name }, program))) return undefined;
  const given = evidence.builders().map((builder) => valueIn(builder.node, name));
  const built = given.filter((value) => value !== undefined && ts.isStringLiteralLike(value));
  const { length } = textsOf(built);
  if (!isCompared && (built.length < given.length || length < 2 || length > MOST_UNTESTED_KINDS)) return undefined;
  return {
    name,
    node,
    values: tagValuesOf(textsOf([...compared, ...built]).map((text) => literalUnit(text))),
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
