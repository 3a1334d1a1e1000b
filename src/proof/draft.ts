import type ts from "typescript";
import type { Edit } from "../edits/edit.js";
import type { Refusal } from "../edits/refusal.js";
import type { NewRead } from "../workspace/modules/load-order.js";

/** A repair that has not been judged yet. */
export interface Draft {
  readonly kind: "draft";
  /** What the repair is about. */
  readonly subject: ts.Node;
  /** Ways to make it within the subject's file, the preferred one first, or why there is none. */
  readonly attempts: () => readonly Attempt[] | Refusal;
  /** Ways that are open to a host which writes any file, new ones included. They go before the others. */
  readonly acrossFiles?: () => readonly Attempt[];
  /** Edits to suggest where the attempts are not wanted, and would be costly to find. */
  readonly sketch?: () => readonly Edit[];
  /** Set where the subject is a declaration that gets another type. */
  readonly retypes?: { readonly losesValues: boolean };
  /**
   * Where trials are costly, a repair shares them with others, although a user may apply just one. Drafts that name the same
   * key could make up for each other's errors, so each is also tried without the other, at the places that the other
   * gives for that key. The subject stands for all that it reaches.
   */
  readonly conflicts?: () => Conflicts;
  /** For drafts that share generated code, and so can't be put side by side: from the edits of any attempts that have this function, those for all. */
  readonly join?: (attempts: readonly (readonly Edit[])[]) => readonly Edit[];
  /** Puts a refusal by the compiler in the feature's own terms. */
  readonly explain?: (refusal: Refusal) => Refusal;
}

export type Conflicts = ReadonlyMap<string, () => readonly ts.Node[]>;

/** The key of a repair that makes a type more exact. What is read from one such type can build another. */
export const NARROWING = "narrowing";

export interface Attempt {
  readonly edits: readonly Edit[];
  /** True where every existing declaration keeps its type, so that only the edited code needs a check. */
  readonly keepsTypes?: boolean;
  readonly reads?: readonly NewRead[];
  /** The values and annotations from which the compiler will infer less than it did. */
  readonly narrowedValues?: readonly ts.Node[];
  /** What a reviewer should know, and might not see in the diff. */
  readonly caveat?: string | undefined;
  /** Set for a last resort. It is tried only if it is meant for an error in the file where the last other attempt failed. */
  readonly isMeantFor?: ((failedIn: ts.SourceFile) => boolean) | undefined;
}

/** What a planner gives for a fault. */
export type Plan = Draft | Refusal;

/** What becomes of a draft. */
export type Verdict = (Attempt & { readonly kind: "proven" }) | Refusal;

export function draftOf(subject: ts.Node, ...attempts: readonly (readonly Edit[])[]): Draft {
  return { kind: "draft", subject, attempts: () => attempts.map((edits) => ({ edits })) };
}

export function attemptsOf(draft: Draft): readonly Attempt[] {
  const attempts = draft.attempts();
  return "cause" in attempts ? [] : attempts;
}

/** What a person can start from. */
export function sketchOf(draft: Draft): readonly Edit[] | undefined {
  return draft.sketch?.() ?? attemptsOf(draft)[0]?.edits;
}
