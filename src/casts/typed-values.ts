import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { compareText } from "../collections.js";
import { refuse, type Refusal } from "../edits/plan.js";
import { listInProse } from "../edits/prose.js";
import { unwrap } from "../syntax/expressions.js";
import { canBe, isArrayOrTuple, isOptional, NULLISH } from "../types/questions.js";
import { referencedSymbol } from "../types/symbols.js";
import { isProjectFile } from "../workspace/files.js";
import type { Cast } from "./cast.js";

/* A cast of a value that has a type already gets no check. This says what the types leave open, and what to do. */

export interface TypedValue {
  readonly kind: "typed";
  /** Completes "… is cast to `T`, but". */
  readonly gap: string;
  readonly refusal: Refusal;
}

export function describeTypedValue(cast: Cast, program: ts.Program): TypedValue {
  const checker = program.getTypeChecker();
  const value = unwrap(cast.operand);
  if (cast.form === "toAny") {
    const advice = "Use `unknown` and narrow it, or correct the types.";
    return { kind: "typed", gap: "", refusal: refuse("no type to check it against", advice, cast.node) };
  }
  const [gap, advice] = gapOf(cast, checker);
  if (ts.isObjectLiteralExpression(value) || ts.isArrayLiteralExpression(value)) {
    const complete = "Make it fit the type, and use an annotation in place of the cast.";
    return { kind: "typed", gap, refusal: refuse("the value is built here", complete, value) };
  }
  const declaration = ts.isIdentifier(value) ? referencedSymbol(value, checker)?.valueDeclaration : undefined;
  const place = declaration && isProjectFile(declaration.getSourceFile(), program) ? declaration : value;
  return { kind: "typed", gap, refusal: refuse("the value has a type of its own", advice, place) };
}

function gapOf({ source, target }: Cast, checker: ts.TypeChecker): [gap: string, advice: string] {
  const [present, claimed] = [checker.getNonNullableType(source), checker.getNonNullableType(target)];
  if (canBe(source, NULLISH) && checker.isTypeAssignableTo(present, target))
    return [`it may be ${canBe(source, ts.TypeFlags.Null) ? "`null`" : "`undefined`"}`, "Handle that case first."];
  const parts = unionConstituents(present);
  if (parts.length > 1 && unionConstituents(claimed).every((part) => parts.includes(part)))
    return ["it may be another member of its union", "Test its tag, its `typeof` or its class first."];
  const isObject = (type: ts.Type): boolean =>
    (type.flags & ts.TypeFlags.Object) !== 0 && !isArrayOrTuple(type, checker);
  const lacking = (isObject(present) && isObject(claimed) ? claimed.getProperties() : [])
    .filter(
      (property) => !isOptional(property) && !/^(__@|__#|#)/.test(property.name) && !present.getProperty(property.name),
    )
    .map(({ name }) => `\`${name}\``);
  return lacking.length > 0
    ? [
        `its type has no ${listInProse(lacking.sort(compareText))}`,
        "Test it with `instanceof` or a guard, or correct that type.",
      ]
    : ["its type allows other values", "Test it with a guard, or correct that type."];
}
