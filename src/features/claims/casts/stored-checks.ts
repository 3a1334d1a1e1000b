import ts from "typescript";
import { hiddenClaim, type Claim } from "../../../analysis/outside/claim.js";
import { adviceFor, describeType, UNRESOLVED } from "../../../checks/describe-type.js";
import type { Entry, MismatchMode } from "../../../checks/entry.js";
import type { CurrentRegion } from "../../../checks/region-writer.js";
import { regionsIn, type Region, type StoredEntry } from "../../../checks/region.js";
import { fingerprint } from "../../../checks/shape.js";
import { textOnOneLine } from "../../../checks/type-text.js";
import { firstDefined, memoize } from "../../../collections.js";
import { refuse, type Refusal } from "../../../edits/refusal.js";
import { declaredIdentifiers } from "../../../syntax/declarations.js";
import { isAccess } from "../../../syntax/expressions.js";
import { isPlainJson } from "../../../syntax/types/json-source.js";
import { referencesInFile, usesOf } from "../../../workspace/references/uses.js";
import { whatJsonCannotHold } from "./json-limits.js";
import { whyNotToThrow, whyTypeIsWrong } from "./refusals.js";

/** A check in the file whose type has changed since it was written, or that warns where the team has asked it to throw. */
export interface OutdatedCheck {
  readonly kind: "stale" | "onlyWarns";
  readonly region: StoredRegion;
  readonly entry: StoredEntry;
}

export interface StoredRegion extends CurrentRegion {
  readonly stale: readonly StoredEntry[];
  /** Those of the stale ones that are left out when it is written again. */
  readonly orphans: readonly StoredEntry[];
  /** Why it must not be written again. With `isWritable`, a person may still want that. */
  readonly obstacle: Refusal | undefined;
  readonly isWritable: boolean;
}

export function storedRegions(file: ts.SourceFile, program: ts.Program): readonly StoredRegion[] {
  return regionsIn(file).map(regionReader(program));
}

export function findOutdatedChecks(file: ts.SourceFile, mode: MismatchMode, program: ts.Program): OutdatedCheck[] {
  return storedRegions(file, program).flatMap((region) =>
    region.region.entries.flatMap((entry): OutdatedCheck[] => {
      if (region.stale.includes(entry)) return [{ kind: "stale", region, entry }];
      return entry.mode === "warn" && mode === "throw" ? [{ kind: "onlyWarns", region, entry }] : [];
    }),
  );
}

/** Each call of the check meets the refusals that a cast in its place would. */
export function whyNotToRewrite(entry: StoredEntry, mode: MismatchMode, program: ts.Program): Refusal | undefined {
  return firstDefined(
    callsOf(entry, program),
    (call) => whyTypeIsWrong(call, program) ?? (mode === "throw" ? whyNotToThrow(call, program) : undefined),
  );
}

const regionReader = memoize((program: ts.Program) =>
  memoize((region: Region): StoredRegion => {
    const read = region.entries.map((stored) => ({ stored, now: currentEntry(stored, program) }));
    // Its type has been deleted, along with its last call.
    const orphans = read
      .filter(({ stored, now }) => "cause" in now && now.cause === UNRESOLVED && isUnused(stored, program))
      .map(({ stored }) => stored);
    const stale = read
      .filter(({ stored, now }) => orphans.includes(stored) || isStale(stored, now))
      .map(({ stored }) => stored);
    const entries = read.flatMap(({ now }) => ("cause" in now ? [] : [now]));
    const uncheckable = firstDefined(read, ({ stored, now }) =>
      "cause" in now && !orphans.includes(stored) ? now : undefined,
    );
    const edit = region.isEdited
      ? (region.entries[0]?.name ?? region.container)
      : helperUsedOutside(region, program.getTypeChecker());
    const obstacle =
      uncheckable ??
      (edit &&
        refuse(
          "the generated code was edited, or other code calls its helpers",
          "Take the suggestion, or delete the region's comments to own the code.",
          edit,
        )) ??
      firstDefined(stale, (entry) => whyNotToRewrite(entry, entry.mode, program));
    return { region, entries, stale, orphans, obstacle, isWritable: !uncheckable };
  }),
);

function isUnused({ name }: StoredEntry, program: ts.Program): boolean {
  return usesOf(name, program, "names").length === 0;
}

function isStale({ source }: StoredEntry, now: Entry | Refusal): boolean {
  if ("cause" in now) return now.cause !== UNRESOLVED;
  return (
    source.kind === "generated" &&
    now.source.kind === "generated" &&
    fingerprint(now.source.shape) !== source.fingerprint
  );
}

function currentEntry(stored: StoredEntry, program: ts.Program): Entry | Refusal {
  const checker = program.getTypeChecker();
  const { name, type, source, mode, path, directives } = stored;
  const entry = { functionName: name.text, typeText: textOnOneLine(type), path, mode, directives };
  if (source.kind !== "generated") return { ...entry, source };
  const target = checker.getTypeFromTypeNode(type);
  const impossible = whatJsonCannotHold(target, program);
  if (impossible !== undefined && callsOf(stored, program).some(({ operand }) => isPlainJson(operand, checker)))
    return refuse(
      `its input is JSON, which can't hold a ${impossible}`,
      "Type the data as it arrives, and convert it.",
      type,
    );
  const description = describeType(target, program);
  return description.kind === "shape"
    ? { ...entry, source: { kind: "generated", shape: description.shape, mayBeCyclic: source.mayBeCyclic } }
    : refuse(description.cause, adviceFor(description.cause), type);
}

function callsOf({ name, type }: StoredEntry, program: ts.Program): Claim[] {
  const checker = program.getTypeChecker();
  const target = checker.getTypeFromTypeNode(type);
  return usesOf(name, program, "names").flatMap(({ node: reference }): Claim[] => {
    const node = reference.parent;
    if (!ts.isCallExpression(node)) return [];
    const isPromised = node.expression !== reference;
    const operand = !isPromised
      ? node.arguments[0]
      : isAccess(node.expression)
        ? node.expression.expression
        : undefined;
    return operand ? [{ ...hiddenClaim(node, target, checker), operand, isPromised }] : [];
  });
}

/** A helper may be gone, or have another name, once the region is written again. */
function helperUsedOutside({ statements, entries, start, end }: Region, checker: ts.TypeChecker): ts.Node | undefined {
  return statements
    .flatMap(declaredIdentifiers)
    .filter((name) => !entries.some((entry) => entry.name === name))
    .flatMap((name) => referencesInFile(name, checker))
    .find((use) => use.end < start || end < use.end);
}
