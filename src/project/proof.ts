import ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import { editKey, editsCollide, mergeEdits, type Edit } from "../edits/edit.js";
import { placeAt, refuse, repair, type Plan, type Refusal } from "../edits/plan.js";
import { nodeAround } from "../syntax/walk.js";
import { unitOf } from "./code-units.js";
import { isIsolated, isNative } from "./files.js";
import { outsideImporter } from "./outside-importers.js";
import { editedNodes, reachFrom, type Reach } from "./reach.js";
import { runTrial, type CompilerError } from "./trial.js";

/** The edits of one repair, waiting for proof. */
export interface Change {
  /** What the repair is about. */
  readonly subject: ts.Node;
  readonly edits: readonly Edit[];
  /** True where every existing declaration keeps its type, so that only the edited code needs a check. */
  readonly keepsTypes?: boolean;
  /** Changes with the same key can make up for each other's errors, so they never share a trial. */
  readonly rivalry?: string;
  /** True where any change that reaches the same code could do so. */
  readonly standsAlone?: boolean;
}

/** Why nothing can be proven in this program or file, if that is so. */
export function whyNoProof(subject: ts.Node, program: ts.Program): Refusal | undefined {
  if (isNative(program)) return refuse("no trial compilation on the native TypeScript backend", subject);
  if (isIsolated(program)) return refuse("the parser's isolated one-file program hides the project", subject);
  const file = subject.getSourceFile();
  const [syntaxError] = program.getSyntacticDiagnostics(file);
  return syntaxError && { kind: "refused", cause: "a syntax error", place: placeAt(file, syntaxError.start) };
}

const verdictsOf = memoize<ts.Program, Map<string, Plan>>(() => new Map());

function keyOf({ edits }: Change): string {
  return edits.map(editKey).join("\n");
}

/** Turns each change into a repair if it adds no compiler error beside the others, and into a refusal if it does. */
export function prove(changes: readonly Change[], program: ts.Program): (change: Change) => Plan {
  const verdicts = verdictsOf(program);
  const open: Change[] = [];
  for (const change of changes.filter((candidate) => !verdicts.has(keyOf(candidate)))) {
    const refusal =
      whyNoProof(change.subject, program) ?? outsideImporter(change.subject, reachOf(change, program), program);
    if (refusal) verdicts.set(keyOf(change), { ...refusal, unproven: change.edits });
    else open.push(change);
  }
  const areRivals = (a: Change, b: Change): boolean =>
    (a.rivalry !== undefined && a.rivalry === b.rivalry) ||
    (a.standsAlone === true && overlap(reachOf(a, program), reachOf(b, program)).size > 0);
  for (const batch of inBatches(open, areRivals)) {
    const failures = failuresOf(batch, program);
    for (const change of batch) {
      const error = failures.get(change);
      verdicts.set(keyOf(change), error ? refusalFor(error, change) : repair(change.edits));
    }
  }
  return (change) => verdicts.get(keyOf(change)) ?? proveOne(change, program);
}

export function proveOne(change: Change, program: ts.Program): Plan {
  return prove([change], program)(change);
}

/** The first attempt of each list that can be proven, or else the refusal of its first. */
export function proveFirstOf(lists: readonly (readonly Change[])[], program: ts.Program): (Plan | undefined)[] {
  const plans: (Plan | undefined)[] = lists.map(() => undefined);
  for (let round = 0; ; round++) {
    const attempts = lists.map((list, index) => (plans[index]?.kind === "edits" ? undefined : list[round]));
    if (attempts.every((attempt) => !attempt)) return plans;
    const planOf = prove(
      attempts.filter((attempt) => attempt !== undefined),
      program,
    );
    attempts.forEach((attempt, index) => {
      const plan = attempt && planOf(attempt);
      if (plan?.kind === "edits" || round === 0) plans[index] = plan;
    });
  }
}

/** An error that appears only when ESLint applies two sets of proven changes in the same pass. */
export function errorTogether(
  earlier: readonly Change[],
  later: readonly Change[],
  program: ts.Program,
): CompilerError | undefined {
  const others = earlier.filter(({ edits }) => !later.some((change) => editsCollide(edits, change.edits)));
  const [batch = []] = inBatches(later);
  const shared = overlap(scopeOf(others, program), scopeOf(batch, program));
  if (others.length === 0 || batch.length === 0) return undefined;
  return runTrial(program, editsOf([...(inBatches(others)[0] ?? []), ...batch]), shared).added[0];
}

function refusalFor({ file, position, code }: CompilerError, { edits }: Change): Refusal {
  return {
    kind: "refused",
    cause: `new compiler error TS${String(code)}`,
    place: placeAt(file, position),
    unproven: edits,
  };
}

function inBatches(changes: readonly Change[], areRivals?: (a: Change, b: Change) => boolean): Change[][] {
  const batches: Change[][] = [];
  const clash = (a: Change, b: Change): boolean =>
    (a.edits[0]?.file === b.edits[0]?.file && editsCollide(a.edits, b.edits)) || (areRivals?.(a, b) ?? false);
  for (const change of changes) {
    const batch = batches.find((members) => !members.some((member) => clash(member, change)));
    if (batch) batch.push(change);
    else batches.push([change]);
  }
  return batches;
}

function failuresOf(batch: readonly Change[], program: ts.Program): Map<Change, CompilerError> {
  const failures = new Map<Change, CompilerError>();
  let scope = scopeOf(batch, program);
  for (let rest = batch; rest.length > 0;) {
    const { added } = runTrial(program, editsOf(rest), scope, rest === batch);
    if (added.length === 0) break;
    const culprits = blame(rest, added, program);
    for (const [change, error] of culprits) failures.set(change, error);
    rest = rest.filter((change) => !culprits.has(change));
    // Taking changes out can alter the result only where they reached.
    scope = overlap(scopeOf([...culprits.keys()], program), scopeOf(rest, program));
    for (const [file, units] of placesOf(added))
      scope = new Map(scope).set(file, new Set([...(scope.get(file) ?? []), ...units]));
  }
  return failures;
}

/** Finds changes that cause the errors, at least one, by halving. Only the places of the errors are checked again. */
function blame(
  changes: readonly Change[],
  errors: readonly CompilerError[],
  program: ts.Program,
): Map<Change, CompilerError> {
  const [first] = errors;
  const last = changes.at(-1);
  if (!first || !last) return new Map();
  if (changes.length === 1) return new Map([[last, first]]);
  const middle = Math.ceil(changes.length / 2);
  const culprits = new Map<Change, CompilerError>();
  for (const half of [changes.slice(0, middle), changes.slice(middle)]) {
    const scope = overlap(placesOf(errors), scopeOf(half, program));
    if (scope.size === 0) continue;
    for (const [change, error] of blame(half, runTrial(program, editsOf(half), scope, false).added, program))
      culprits.set(change, error);
  }
  // Neither half fails by itself, so the later change gives way.
  return culprits.size > 0 ? culprits : new Map([[last, first]]);
}

function placesOf(errors: readonly CompilerError[]): Reach {
  const places = new Map<ts.SourceFile, Set<ts.Node>>();
  for (const { file, position } of errors) {
    getOrCreate(places, file, () => new Set()).add(unitOf(nodeAround(file, position, position + 1)));
  }
  return places;
}

function editsOf(changes: readonly Change[]): Edit[] {
  return mergeEdits(changes.map(({ edits }) => edits));
}

const reachCache = memoize<ts.Program, Map<string, Reach>>(() => new Map());

function reachOf(change: Change, program: ts.Program): Reach {
  return getOrCreate(reachCache(program), keyOf(change), () => {
    const nodes = [change.subject, ...editedNodes(change.edits)];
    return change.keepsTypes
      ? new Map([[change.subject.getSourceFile(), new Set(nodes.map(unitOf))]])
      : reachFrom(nodes, program);
  });
}

function scopeOf(changes: readonly Change[], program: ts.Program): Reach {
  const scope = new Map<ts.SourceFile, Set<ts.Node>>();
  for (const change of changes) {
    for (const [file, units] of reachOf(change, program)) {
      const known = getOrCreate(scope, file, () => new Set());
      for (const unit of units) known.add(unit);
    }
  }
  return scope;
}

/** The code in both scopes, where a class or namespace stands for all that is in it. */
function overlap(a: Reach, b: Reach): Reach {
  const within = (units: ReadonlySet<ts.Node>, others: ReadonlySet<ts.Node>): ts.Node[] =>
    [...units].filter((unit) => ts.findAncestor(unit, (outer) => others.has(outer)));
  const shared = new Map<ts.SourceFile, Set<ts.Node>>();
  for (const [file, units] of a) {
    const others = b.get(file) ?? new Set();
    const both = new Set([...within(units, others), ...within(others, units)]);
    if (both.size > 0) shared.set(file, both);
  }
  return shared;
}
