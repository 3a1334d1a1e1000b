import ts from "typescript";
import { regionsIn } from "../checks/region.js";
import { firstDefined } from "../collections.js";
import { searchReach } from "../project/search-memory.js";
import { isCallable, someTypePart } from "../types/questions.js";
import { findCasts } from "./find.js";
import { draftCast } from "./plan.js";

/** A generated check that covers the declared type, or with `includesPlanned` a cast that `--fix` would give one. */
export function findRunTimeCheck(
  declaration: ts.Node,
  program: ts.Program,
  includesPlanned: boolean,
): ts.Node | undefined {
  const checker = program.getTypeChecker();
  const isDeclared = (part: ts.Type): boolean =>
    part.getSymbol()?.declarations?.some((node) => node === declaration) ?? false;
  const covers = (type: ts.Type): boolean =>
    someTypePart(type, checker, isDeclared, (object) => !isCallable(object) && !checker.isArrayLikeType(object));
  const checkIn = (file: ts.SourceFile): ts.Node | undefined => {
    const stored = regionsIn(file)
      .flatMap(({ entries }) => entries)
      .find(({ type }) => covers(checker.getTypeFromTypeNode(type)));
    if (stored || !includesPlanned) return stored?.name;
    return findCasts(file, program, "all").find((cast) => {
      const draft = covers(cast.target) ? draftCast(cast, program) : undefined;
      return draft?.kind === "check" && draft.source.kind === "generated";
    })?.node;
  };
  return searchReach(`check ${String(includesPlanned)}`, declaration, program, (scope) =>
    firstDefined(scope.keys(), checkIn),
  );
}
