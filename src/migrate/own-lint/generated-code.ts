import type ts from "typescript";
import { spanOfGenerated } from "../../checks/leftovers.js";
import { markerFor, storedIn, type StoredPart } from "../../checks/stored.js";
import { memoize } from "../../collections.js";
import { applyEdits } from "../../edits/edit.js";
import { parse } from "../parse.js";

export type Generated = Pick<StoredPart, "declaration" | "name" | "marker" | "isEdited">;

/** The declarations that have a marker. */
export const markedIn = memoize((file: ts.SourceFile): Generated[] => {
  const { checks, parts } = storedIn(file);
  return [
    ...checks.flatMap((check) => (check.format.kind === "marked" ? { ...check, marker: check.format.marker } : [])),
    ...parts,
  ];
});

/** One that somebody has edited is theirs. */
export function generatedIn(file: ts.SourceFile): Generated[] {
  return markedIn(file).filter(({ isEdited }) => !isEdited);
}

const generatedSpans = memoize((file: ts.SourceFile) =>
  generatedIn(file).map(({ declaration }) => spanOfGenerated(declaration)),
);

export function isInGenerated(file: ts.SourceFile, position: number): boolean {
  return generatedSpans(file).some(({ start, end }) => start <= position && position <= end);
}

/** The fixed text, in which no declaration counts as edited that did not in the file. */
export function stampedAgain(file: ts.SourceFile, text: string): string {
  const fixed = parse(file.fileName, text);
  const untouched = new Set(generatedIn(file).map(({ marker }) => marker.text));
  const edits = markedIn(fixed)
    .filter(({ isEdited, marker }) => isEdited && untouched.has(marker.text))
    .map(({ marker, declaration }) => {
      const subject = marker.text.replace(/^.*?: | \(v\d.*/g, "");
      return { ...marker, file: fixed, text: markerFor(subject, [declaration.getText()]) };
    });
  return applyEdits(text, edits);
}
