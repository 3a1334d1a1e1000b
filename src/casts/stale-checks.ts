import ts from "typescript";
import { describeType, UNRESOLVED, type Description } from "../checks/describe-type.js";
import { regionsIn, type Region, type StoredEntry } from "../checks/region.js";
import { fingerprint } from "../checks/shape.js";
import { referencesInFile } from "../project/uses.js";
import { whatJsonCannotHold } from "./json-limits.js";
import { isPlainJson } from "./json-source.js";

/** A generated check whose type has changed since it was written. */
export interface StaleCheck {
  readonly kind: "stale";
  readonly region: Region;
  readonly entry: StoredEntry;
}

export function describeEntry({ name, type }: StoredEntry, program: ts.Program): Description {
  const checker = program.getTypeChecker();
  const target = checker.getTypeFromTypeNode(type);
  const impossible = whatJsonCannotHold(target, program);
  const getsJson = ({ parent }: ts.Identifier): boolean =>
    ts.isCallExpression(parent) &&
    [...parent.arguments, parent.expression].some((argument) => isPlainJson(argument, checker));
  if (impossible === undefined || !referencesInFile(name, checker).some(getsJson)) return describeType(target, program);
  return { kind: "uncheckable", cause: `its input is JSON, which can't hold a ${impossible}`, declaration: undefined };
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
