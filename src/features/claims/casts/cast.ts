import ts from "typescript";
import type { Edit } from "../../../edits/edit.js";
import { canBe, isAlways, itemOfArray, NULLISH } from "../../../syntax/types/questions.js";
import { finiteUnits } from "../../../syntax/types/units.js";
import { leavesUntyped } from "../../../syntax/types/untyped.js";

/** A value that is given a type: by a cast, or by the call of a check that has replaced one. */
export interface Claim {
  /** The expression that has the type. */
  readonly node: ts.Expression;
  /** The value before any cast. */
  readonly operand: ts.Expression;
  readonly target: ts.Type;
  /** True for `response.json()` without `await`: the claim is about what it resolves to. */
  readonly isPromised: boolean;
  /** The name that gets the value, where a pattern takes it out of `node`. */
  readonly boundTo?: ts.Identifier;
}

export interface Cast extends Claim {
  /** `untrusted` is a cast from `any` or `unknown`, or from a type that holds one. `hidden` is a claim without a cast. */
  readonly form: "untrusted" | "narrowing" | "toAny" | "double" | "hidden";
  readonly source: ts.Type;
  /** How the code spells the target, or with `fullType` the part of it inside lists and beside `null`. */
  readonly typeNode: ts.TypeNode | undefined;
  /** The target, where the file does not spell it whole. The checker does not know this node. */
  readonly fullType?: ts.TypeNode;
  /** The edits that call a check, where it takes more than putting the call around `node`. */
  readonly rewrite?: (call: CheckCall) => Edit[];
}

export type ClaimedType = Pick<Cast, "target" | "typeNode" | "fullType">;

/** The text before and after a value that is checked. */
export interface CheckCall {
  readonly before: string;
  readonly after: string;
  /** True where the type's text, comments included, has gone into an alias. */
  readonly movesType: boolean;
}

/** `any` or `unknown`, or strings or numbers that are said to be some literals. */
export function isOutsideData({ form, source, target }: Cast, checker: ts.TypeChecker): boolean {
  if (form !== "narrowing") return form === "double" ? leavesUntyped(source, target, checker) : form !== "toAny";
  const [item, claimedItem] = [source, target].map((type) => itemOfArray(checker.getNonNullableType(type), checker));
  const [given, claimed] = item && claimedItem ? [item, claimedItem] : [source, target];
  const isWide =
    canBe(given, ts.TypeFlags.String | ts.TypeFlags.Number) &&
    isAlways(given, ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike | NULLISH);
  return isWide && (finiteUnits(claimed, checker)?.length ?? 0) > 0;
}
