import type ts from "typescript";
import type { Edit } from "../../edits/edit.js";

/** A place that gives a value a type which the compiler has not checked. */
export interface Claim {
  /**
   * `untrusted` is a cast from `any` or `unknown`, or from a type that holds one. `hidden` is a claim without a cast.
   * `narrowing` is any other that the code spells.
   */
  readonly form: "untrusted" | "narrowing" | "toAny" | "double" | "hidden";
  /** The expression that has the type. */
  readonly node: ts.Expression;
  /** The value before any cast. */
  readonly operand: ts.Expression;
  readonly source: ts.Type;
  readonly target: ts.Type;
  /** True for `response.json()` without `await`: the claim is about what it resolves to. */
  readonly isPromised?: boolean;
  /** How the code spells the target, or with `fullType` the part of it inside lists and beside `null`. */
  readonly typeNode?: ts.TypeNode;
  /** The target, where the file does not spell it whole. The checker does not know this node. */
  readonly fullType?: ts.TypeNode;
  /** The name that gets the value, where a pattern takes it out of `node`. */
  readonly boundTo?: ts.Identifier;
  /** An export of a package that those edits spell. It must be one that does nothing when it loads. */
  readonly needs?: { readonly specifier: string; readonly name: string };
  /** The edits that call a check, where it takes more than putting the call around `node`. */
  readonly rewrite?: (call: CheckCall) => Edit[];
}

/** The text before and after a value that is checked. */
export interface CheckCall {
  readonly before: string;
  readonly after: string;
  /** True where the type's text, comments included, has gone into an alias. */
  readonly movesType: boolean;
  /** The file's name for what the claim `needs`. */
  readonly needed?: string | undefined;
}

export function hiddenClaim(node: ts.Expression, target: ts.Type, checker: ts.TypeChecker): Claim {
  return { form: "hidden", node, operand: node, source: checker.getAnyType(), target };
}
