import { intersectionConstituents, isObjectType, unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import { isModule, projectFiles } from "../project/files.js";
import { dependentsOf } from "../project/import-graph.js";
import { namesIn, type Name } from "../syntax/name-index.js";
import type { Candidate } from "./candidates.js";

const mentionCache = memoize<ts.Program, Map<string, Name[]>>(() => new Map());

/** The places that spell the name, in the files that a value of the type can get to. */
export function mentionsOf(name: string, { node }: Candidate, program: ts.Program): Name[] {
  const home = node.getSourceFile();
  return getOrCreate(mentionCache(program), `${home.fileName}\0${name}`, () =>
    [...(isModule(home) ? dependentsOf(home, program) : projectFiles(program))].flatMap((file) => namesIn(file, name)),
  );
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
