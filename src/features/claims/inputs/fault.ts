import type ts from "typescript";
import type { InputClaim } from "../../../analysis/outside/claims.js";
import type { Refusal } from "../../../edits/plan.js";
import type { Cast, ClaimedType } from "../casts/cast.js";

/** An unchecked claim about outside data. */
export interface InputFault {
  readonly kind: InputClaim["kind"];
  /** Where the type is claimed. */
  readonly node: ts.Node;
  /** What the message calls the value. */
  readonly subject: ts.Node;
  readonly claim: ClaimedType;
  /** The places that each get a check. Those of a named result get theirs all or none. */
  readonly casts: readonly Cast[];
  /** Why there is no such place. */
  readonly refusal?: Refusal;
}
