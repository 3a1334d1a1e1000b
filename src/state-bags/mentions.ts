import { intersectionConstituents, isObjectType, unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import { filesInReachOf } from "../project/import-graph.js";
import { smallReachFrom } from "../project/reach.js";
import { isWithin } from "../project/scope.js";
import { namesIn, type Name } from "../syntax/name-index.js";
import type { Candidate } from "./candidates.js";

const mentionCache = memoize<ts.Program, Map<string, Name[]>>(() => new Map());

/** The places that spell the name, in the files that a value of the type can get to. */
export function mentionsOf(name: string, { node }: Candidate, program: ts.Program): Name[] {
  const home = node.getSourceFile();
  return getOrCreate(mentionCache(program), `${home.fileName}\0${name}`, () =>
    filesInReachOf(home, program).flatMap((file) => namesIn(file, name)),
  );
}

const MANY_PLACES = 100;

const reachFinder = memoize((program: ts.Program) => memoize((node: ts.Node) => smallReachFrom([node], program)));

/** Drops the places that no value of the type can get to. Tracing that pays only where it spares the checker many questions. */
export function withinReach<Item>(
  items: readonly Item[],
  nodeOf: (item: Item) => ts.Node,
  { node }: Candidate,
  program: ts.Program,
): readonly Item[] {
  const reach = items.length > MANY_PLACES ? reachFinder(program)(node) : undefined;
  return reach ? items.filter((item) => isWithin(nodeOf(item), reach)) : items;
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
