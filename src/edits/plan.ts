import type ts from "typescript";
import type { Edit } from "./edit.js";

export interface Place {
  readonly fileName: string;
  /** Counted from 1. */
  readonly line: number;
  /** In the compiler's text, if the place comes from there. */
  readonly position?: number;
}

export interface Repair {
  readonly kind: "edits";
  readonly edits: readonly Edit[];
}

export interface Refusal {
  readonly kind: "refused";
  /** A short noun phrase without names from the code, so that refusals can be counted by cause. */
  readonly cause: string;
  /** What to do about it, as a sentence. */
  readonly advice: string;
  readonly place: Place;
  /** The compiler's own words, for a new error. */
  readonly detail?: string;
  /** Edits that a person may still want, although they can't be shown safe. */
  readonly unproven?: readonly Edit[];
  /** What a repair takes that only the command can do. */
  readonly needs?: "other files" | "own module";
}

/** Which files a repair may change beside its own. ESLint's may change none. */
export type MayEdit = (file: ts.SourceFile) => boolean;

/** Edits that come with new files. No proof takes those, so the command compiles the result. */
export interface Restructuring {
  readonly edits: readonly Edit[];
  readonly newFiles: ReadonlyMap<string, string>;
}

/** What a proof makes of a draft. */
export type Verdict = Repair | Refusal;

export function repair(edits: readonly Edit[]): Repair {
  return { kind: "edits", edits };
}

export function placeAt(file: ts.SourceFile, position: number): Place {
  return { fileName: file.fileName, line: file.getLineAndCharacterOfPosition(position).line + 1, position };
}

export function refuse(cause: string, advice: string, node: ts.Node, unproven?: readonly Edit[]): Refusal {
  return { kind: "refused", cause, advice, place: placeAt(node.getSourceFile(), node.getStart()), unproven };
}
