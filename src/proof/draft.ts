import type ts from "typescript";
import type { Edit } from "../edits/edit.js";
import type { Refusal } from "../edits/plan.js";

/** A repair that has not been proven. Its edits may be in any files of the program. */
export interface Draft {
  readonly kind: "draft";
  /** What the repair is about. */
  readonly subject: ts.Node;
  /** Ways to make it, the preferred one first. They are asked for only where the edits are needed. */
  readonly attempts: () => readonly Attempt[];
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
}

/** What a planner gives for a fault. */
export type Plan = Draft | Refusal;

export function draftOf(subject: ts.Node, ...attempts: readonly (readonly Edit[])[]): Draft {
  return { kind: "draft", subject, attempts: () => attempts.map((edits) => ({ edits })) };
}
