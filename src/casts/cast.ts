import ts from "typescript";
import { canBe, isAlways, isAnyOrUnknown, NULLISH } from "../types/questions.js";
import { finiteUnits } from "../types/units.js";

/** A value that is given a type: by a cast, or by the call of a check that has replaced one. */
export interface Claim {
  /** The expression that has the type. */
  readonly node: ts.Expression;
  /** The value before any cast. */
  readonly operand: ts.Expression;
  readonly target: ts.Type;
  /** True for `response.json()` without `await`: the claim is about what it resolves to. */
  readonly isPromised: boolean;
}

export interface Cast extends Claim {
  /** `untrusted` is a cast from `any` or `unknown`, and `hidden` is parsed JSON under an annotation. */
  readonly form: "untrusted" | "narrowing" | "toAny" | "double" | "hidden";
  readonly source: ts.Type;
  /** How the code spells the target. Missing where an async function's result is not written as `Promise<T>`. */
  readonly typeNode: ts.TypeNode | undefined;
}

/** `any` or `unknown`, or a string or number that is said to be one of some literals. */
export function isOutsideData({ form, source, target }: Cast, checker: ts.TypeChecker): boolean {
  if (form !== "narrowing") return form === "double" ? isAnyOrUnknown(source) : form !== "toAny";
  const isWide =
    canBe(source, ts.TypeFlags.String | ts.TypeFlags.Number) &&
    isAlways(source, ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike | NULLISH);
  return isWide && (finiteUnits(target, checker)?.length ?? 0) > 0;
}
