import type ts from "typescript";
import type { Edit } from "./edit.js";

export interface Place {
  readonly fileName: string;
  /** Counted from 1. */
  readonly line: number;
  /** In the compiler's text, if the place comes from there. */
  readonly position?: number;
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
}

export function placeAt(file: ts.SourceFile, position: number): Place {
  return { fileName: file.fileName, line: file.getLineAndCharacterOfPosition(position).line + 1, position };
}

export function refuse(cause: string, advice: string, node: ts.Node, unproven?: readonly Edit[]): Refusal {
  return { kind: "refused", cause, advice, place: placeAt(node.getSourceFile(), node.getStart()), unproven };
}
