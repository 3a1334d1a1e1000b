import ts from "typescript";
import { firstDefined, memoize } from "../collections.js";
import { mayGetTo, mentionsOfMember } from "../project/member-search.js";
import {
  asComparison,
  isAccess,
  isCondition,
  isNegation,
  isNullish,
  isWritten,
  sameReference,
} from "../syntax/expressions.js";
import { findAll } from "../syntax/walk.js";
import { canBe, isAlways, isAnyOrUnknown, isOptional, NULLISH } from "../types/questions.js";
import { isProbeInGuard } from "./exemptions.js";

/** A place anywhere in the program that allows for one of these required fields to be missing. Real data then lacks it. */
export function doubtedField(properties: readonly ts.Symbol[], program: ts.Program): ts.Node | undefined {
  return firstDefined(properties, doubtFinder(program));
}

const doubtFinder = memoize((program: ts.Program) =>
  memoize((property: ts.Symbol): ts.Node | undefined => {
    const checker = program.getTypeChecker();
    const type = checker.getTypeOfSymbol(property);
    const declaration = property.declarations?.[0];
    if (!declaration || isOptional(property) || canBe(type, NULLISH) || isAnyOrUnknown(type)) return undefined;
    const isObject = isAlways(type, ts.TypeFlags.Object | ts.TypeFlags.Intersection);
    return mentionsOfMember(property.name, declaration, program).find(({ parent: read }) => {
      if (
        !ts.isPropertyAccessExpression(read) ||
        read.name.text !== property.name ||
        !allowsForAbsence(read, isObject) ||
        !mayGetTo(read, declaration, program)
      )
        return false;
      const isSame =
        checker.getTypeAtLocation(read.expression).getProperty(property.name)?.declarations?.[0] === declaration;
      // Where the owner may be missing or is partial, the test is about that.
      return isSame && !canBe(checker.getTypeAtLocation(read), NULLISH) && !isProbeInGuard(read);
    });
  }),
);

/** Testing a string or number for truth may be about an empty one, unless the code then fills the field in. */
function allowsForAbsence(read: ts.PropertyAccessExpression, isObject: boolean): boolean {
  const { parent } = read;
  const comparison = asComparison(parent);
  if (comparison) return [comparison.left, comparison.right].some(isNullish);
  if (ts.isOptionalChain(parent))
    return parent.expression === read && "questionDotToken" in parent && parent.questionDotToken !== undefined;
  const operator = ts.isBinaryExpression(parent) && parent.left === read ? parent.operatorToken.getText() : "";
  if (/^(\?\?=?|\|\|=)$/.test(operator)) return true;
  if (isObject) return operator === "||" || isCondition(read);
  const branch = isNegation(parent) && ts.isIfStatement(parent.parent) ? parent.parent.thenStatement : undefined;
  return (
    branch !== undefined && findAll(branch, isAccess).some((access) => isWritten(access) && sameReference(access, read))
  );
}
