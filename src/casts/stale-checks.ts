import type ts from "typescript";
import { describeType, UNRESOLVED, type Description } from "../checks/describe-type.js";
import { regionsIn, type Region, type StoredEntry } from "../checks/region.js";
import { fingerprint } from "../checks/shape.js";

/** A generated check whose type has changed since it was written. */
export interface StaleCheck {
  readonly kind: "stale";
  readonly region: Region;
  readonly entry: StoredEntry;
}

export function describeEntry({ type }: StoredEntry, program: ts.Program): Description {
  return describeType(program.getTypeChecker().getTypeFromTypeNode(type), program);
}

export function findStaleChecks(file: ts.SourceFile, program: ts.Program): StaleCheck[] {
  return regionsIn(file).flatMap((region) =>
    region.entries.flatMap((entry): StaleCheck[] => {
      const description = describeEntry(entry, program);
      const isStale =
        description.kind === "shape"
          ? fingerprint(description.shape) !== entry.fingerprint
          : description.cause !== UNRESOLVED;
      return isStale ? [{ kind: "stale", region, entry }] : [];
    }),
  );
}
