import ts from "typescript";
import { hiddenClaim, type Claim } from "../../../analysis/outside/claim.js";
import type { CheckWriter } from "../../../checks/check-writer.js";
import { adviceFor, describeType, UNRESOLVED } from "../../../checks/describe-type.js";
import type { CheckSettings, Entry, MismatchMode } from "../../../checks/entry.js";
import { fingerprint } from "../../../checks/shape.js";
import { objectsReadBy, storedIn, type StoredCheck } from "../../../checks/stored.js";
import { textOnOneLine } from "../../../checks/type-text.js";
import { firstDefined, memoize } from "../../../collections.js";
import { refuse, type Refusal } from "../../../edits/refusal.js";
import { isAccess } from "../../../syntax/expressions.js";
import { isPlainJson } from "../../../syntax/types/json-source.js";
import { usesOf } from "../../../workspace/references/uses.js";
import { whatJsonCannotHold } from "./json-limits.js";
import { whyNotToThrow, whyTypeIsWrong } from "./refusals.js";

/** A stored check, and what its type makes of it today. */
export interface CurrentCheck {
  readonly stored: StoredCheck;
  /** `orphan`: its type has been deleted, along with its last call. */
  readonly state: "fresh" | "stale" | "orphan";
  /** The check as it would be written now, or why it can't be. Missing for a validator's that has a marker. */
  readonly entry: Entry | Refusal | undefined;
}

/** A check in the file whose type has changed since it was written, or that warns where the team has asked it to throw. */
export interface OutdatedCheck {
  readonly kind: "stale" | "onlyWarns";
  readonly check: CurrentCheck;
  readonly settings: CheckSettings;
}

export function currentChecks(file: ts.SourceFile, program: ts.Program): readonly CurrentCheck[] {
  return storedIn(file).checks.map(checkReader(program));
}

export function findOutdatedChecks(file: ts.SourceFile, settings: CheckSettings, program: ts.Program): OutdatedCheck[] {
  return currentChecks(file, program).flatMap((check): OutdatedCheck[] => {
    if (check.state !== "fresh") return [{ kind: "stale", check, settings }];
    return check.stored.mode === "warn" && settings.onMismatch === "throw"
      ? [{ kind: "onlyWarns", check, settings }]
      : [];
  });
}

/** The checks that are written again together with this one: all those of its region. */
export function checksTiedTo(check: CurrentCheck, program: ts.Program): readonly CurrentCheck[] {
  const { format, name } = check.stored;
  if (format.kind === "marked") return [check];
  return currentChecks(name.getSourceFile(), program).filter(
    ({ stored }) => stored.format.kind === "region" && stored.format.region === format.region,
  );
}

export function whyNotWritable(check: CurrentCheck, program: ts.Program): Refusal | undefined {
  return firstDefined(checksTiedTo(check, program), ({ state, entry }) =>
    entry && "cause" in entry && state !== "orphan" ? entry : undefined,
  );
}

/** Why it must not be written again, although a person may still want that. */
export function whyNotToRewrite(check: CurrentCheck, mode: MismatchMode, program: ts.Program): Refusal | undefined {
  const { name, isEdited, format } = check.stored;
  const hasEditedShape =
    format.kind === "marked" &&
    storedIn(name.getSourceFile()).parts.some((part) => part.role === "shape" && part.isEdited);
  if (isEdited || hasEditedShape)
    return refuse(
      "the generated code was edited",
      "Take the suggestion, or delete its marker comment to own the code.",
      name,
    );
  // Each call of the check meets the refusals that a cast in its place would.
  return firstDefined(checksTiedTo(check, program), (own) => {
    const wanted = own === check ? mode : own.stored.mode;
    const calls = own.state === "fresh" && wanted === own.stored.mode ? [] : callsOf(own.stored, program);
    return firstDefined(
      calls,
      (call) => whyTypeIsWrong(call, program) ?? (wanted === "throw" ? whyNotToThrow(call, program) : undefined),
    );
  });
}

/** Has the writer write the check again, unless its type is gone. */
export function rewriteCheck({ stored, entry }: CurrentCheck, mode: MismatchMode, writer: CheckWriter): void {
  if (entry && "cause" in entry) writer.remove(stored);
  else if (entry) writer.rewrite(stored, { ...entry, mode });
  else writer.makeThrow(stored);
}

const checkReader = memoize((program: ts.Program) =>
  memoize((stored: StoredCheck): CurrentCheck => {
    const entry = currentEntry(stored, program);
    if (entry && "cause" in entry) {
      const isOrphan = entry.cause === UNRESOLVED && usesOf(stored.name, program, "names").length === 0;
      return { stored, entry, state: isOrphan ? "orphan" : entry.cause === UNRESOLVED ? "fresh" : "stale" };
    }
    const byObject = objectsReadBy(stored.declaration, program.getTypeChecker());
    const isStale =
      entry?.source.kind === "generated" && fingerprint(entry.source.shape, byObject) !== stored.fingerprint;
    return { stored, entry, state: isStale ? "stale" : "fresh" };
  }),
);

function currentEntry(stored: StoredCheck, program: ts.Program): CurrentCheck["entry"] {
  const checker = program.getTypeChecker();
  const { name, type, mode, path, format } = stored;
  const entry = { functionName: name.text, typeText: textOnOneLine(type), path, mode };
  if (format.kind === "region" && format.entry.source.kind !== "generated")
    return { ...entry, source: format.entry.source };
  if (stored.fingerprint === undefined) return undefined;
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
    ? { ...entry, source: { kind: "generated", shape: description.shape } }
    : refuse(description.cause, adviceFor(description.cause), type);
}

function callsOf({ name, type }: StoredCheck, program: ts.Program): Claim[] {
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
