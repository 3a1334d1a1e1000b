import ts from "typescript";
import { memoize } from "../collections.js";
import { placeAt, refuse, repair, type Plan, type Refusal } from "../edits/plan.js";
import { areRivals, collide, editsOf, inBatches, keyOf, meet, scopeOf, type Attempts, type Change } from "./change.js";
import { isIsolated, isNative, projectFiles } from "./files.js";
import { isRebuilt } from "./isolated-pass.js";
import { judge } from "./judge.js";
import { outsideImporter } from "./outside-importers.js";
import { recall, remember } from "./proof-memory.js";
import { COSTLY_SCOPE, joinScopes, overlap, sizeOf, sizeOfProject, type Scope } from "./scope.js";
import { runTrial, type CompilerError } from "./trial.js";
import { isInExportedDeclaration } from "./uses.js";

/** The repairs that a planner would attempt in another file. A trial costs much the same with them in it. */
export type Lookahead = (file: ts.SourceFile) => readonly Attempts[];

/** Why nothing can be proven in this program or file, if that is so. */
export function whyNoProof(subject: ts.Node, program: ts.Program): Refusal | undefined {
  if (isNative(program)) return refuse("no trial compilation on the native TypeScript backend", subject);
  if (isIsolated(program) || (isRebuilt(program) && isVisibleToImporters(subject)))
    return refuse("the parser's isolated one-file program hides the project", subject);
  const [syntaxError] = program.getSyntacticDiagnostics(subject.getSourceFile());
  return (
    syntaxError && {
      kind: "refused",
      cause: "a syntax error",
      place: placeAt(subject.getSourceFile(), syntaxError.start),
    }
  );
}

function isVisibleToImporters(subject: ts.Node): boolean {
  return !ts.isExpression(subject) && !ts.isSwitchStatement(subject) && isInExportedDeclaration(subject);
}

/** For each list, the first attempt that adds no compiler error beside the others, or else the refusal of its first. */
export function prove(lists: readonly Attempts[], program: ts.Program, lookahead?: Lookahead): (Plan | undefined)[] {
  const prover = proverOf(program);
  prover.settle(lists, lookahead);
  const accepted: Change[] = [];
  return lists.map((attempts) => {
    const verdictOf = (attempt: Change): Plan | undefined => prover.verdicts.get(keyOf(attempt));
    const passed = attempts.find((attempt) => verdictOf(attempt)?.kind === "edits");
    if (!passed) return attempts.map(verdictOf)[0];
    // These were proven apart, and will be applied in one pass.
    const rivals = accepted.filter(
      (other) =>
        areRivals(other, passed, program) || (!prover.sharedTrial(other, passed) && meet(other, passed, program)),
    );
    const error = rivals.length > 0 ? errorTogether(rivals, [passed], program) : undefined;
    if (error) return refusalFor(error, passed);
    accepted.push(passed);
    return verdictOf(passed);
  });
}

export function proveOne(change: Change, program: ts.Program): Plan {
  return prove([[change]], program)[0] ?? refuse("no proof", change.subject);
}

/** An error that appears only when ESLint applies two sets of proven changes in the same pass. */
export function errorTogether(
  earlier: readonly Change[],
  later: readonly Change[],
  program: ts.Program,
): CompilerError | undefined {
  const changes: Change[] = [];
  for (const change of [...later, ...earlier])
    if (!changes.some((other) => collide(change, other))) changes.push(change);
  if (!changes[0] || !earlier.some((change) => changes.includes(change))) return undefined;
  const joint = {
    subject: changes[0].subject,
    edits: editsOf(changes),
    keepsTypes: changes.every(({ keepsTypes }) => keepsTypes),
  };
  const recollection = recall(joint, program);
  if (recollection?.kind === "failed") return recollection.error;
  if (recollection?.scope.size === 0) return undefined;
  const shared = overlap(scopeOf(earlier, program), scopeOf(later, program));
  const scope = recollection?.kind === "passed" ? overlap(shared, recollection.scope) : shared;
  const [error] = scope.size === 0 ? [] : runTrial(program, joint.edits, scope, false).added;
  remember(
    error ? { passed: [], failures: new Map([[joint, error]]) } : { passed: [joint], failures: new Map() },
    program,
  );
  return error;
}

/** After this many trials, the program is being linted as a whole. */
const TRIALS_BEFORE_LOOKAHEAD = 2;

const proverOf = memoize((program: ts.Program) => new Prover(program));

class Prover {
  readonly verdicts = new Map<string, Plan>();
  /** What is left to try after each attempt. */
  private readonly fallbacks = new WeakMap<Change, Attempts>();
  private readonly batches = new Map<string, readonly Change[]>();
  private readonly trialCounts = new Map<ts.SyntaxKind | undefined, number>();

  constructor(private readonly program: ts.Program) {}

  settle(lists: readonly Attempts[], lookahead: Lookahead | undefined): void {
    let all = lists;
    for (let open = this.nextAttempts(all); open.length > 0; open = this.nextAttempts(all)) {
      const unproven = this.withoutRecalled(open.filter((change) => !this.isRefusedOutright(change)));
      const [first] = unproven;
      if (first && lookahead && all === lists) {
        all = [...lists, ...this.filesAhead(unproven, first).flatMap(lookahead)];
        unproven.push(
          ...this.nextAttempts(all.slice(lists.length)).filter((change) => !this.isRefusedOutright(change)),
        );
      }
      for (const batch of inBatches(unproven, this.program)) this.judge(batch, scopeOf(batch, this.program));
    }
  }

  sharedTrial(a: Change, b: Change): boolean {
    return this.batches.get(keyOf(a)) === this.batches.get(keyOf(b));
  }

  private pass(changes: readonly Change[]): void {
    for (const change of changes) {
      this.verdicts.set(keyOf(change), repair(change.edits));
      this.batches.set(keyOf(change), changes);
    }
  }

  private nextAttempts(lists: readonly Attempts[]): Change[] {
    return lists.flatMap((attempts) => {
      const next = attempts.find((attempt) => this.verdicts.get(keyOf(attempt))?.kind !== "refused");
      if (next) this.fallbacks.set(next, attempts.slice(attempts.indexOf(next) + 1));
      return next && !this.verdicts.has(keyOf(next)) ? [next] : [];
    });
  }

  private isRefusedOutright(change: Change): boolean {
    const refusal = whyNoProof(change.subject, this.program) ?? outsideImporter(change, this.program);
    if (refusal) this.verdicts.set(keyOf(change), { ...refusal, unproven: change.edits });
    return refusal !== undefined;
  }

  /** Settles what earlier trials still vouch for, and returns the rest. */
  private withoutRecalled(changes: readonly Change[]): Change[] {
    const { program } = this;
    const passed = new Map<Change, Scope>();
    for (const change of changes) {
      const recollection = recall(change, program);
      if (recollection?.kind === "passed") passed.set(change, recollection.scope);
      const [again] =
        recollection?.kind === "doubtful" ? runTrial(program, change.edits, recollection.scope, false).added : [];
      const error = recollection?.kind === "failed" ? recollection.error : again;
      if (error) this.verdicts.set(keyOf(change), refusalFor(error, change));
    }
    const open = changes.filter((change) => !this.verdicts.has(keyOf(change)));
    // A new change has to be tried together with the others of its file.
    if (!open.every((change) => passed.has(change))) return open;
    const scope = joinScopes(...passed.values());
    if (sizeOf(scope) > COSTLY_SCOPE) return open;
    for (const batch of inBatches(open, program)) {
      const stillPasses = scope.size === 0 || runTrial(program, editsOf(batch), scope, false).added.length === 0;
      if (!stillPasses) this.judge(batch, scope);
      else {
        this.pass(batch);
        // Or each keystroke would check all that was typed since the first proof.
        if (scope.size > 0) remember({ passed: batch, failures: new Map() }, program);
      }
    }
    return [];
  }

  /** All other files for a costly trial. For cheap ones, a stretch of the files that come next, which grows with each trial. */
  private filesAhead(changes: readonly Change[], { subject, keepsTypes, standsAlone }: Change): ts.SourceFile[] {
    const file = subject.getSourceFile();
    const family = keepsTypes ? undefined : subject.kind;
    const count = (this.trialCounts.get(family) ?? 0) + 1;
    this.trialCounts.set(family, count);
    const others = projectFiles(this.program).filter((other) => other !== file && !other.isDeclarationFile);
    const size = keepsTypes ? 0 : sizeOf(scopeOf(changes, this.program));
    // Finding every file's bags is worth it only beside a check of much of the program.
    if (size > COSTLY_SCOPE) return standsAlone && size < sizeOfProject(this.program) / 4 ? [] : others;
    return count <= TRIALS_BEFORE_LOOKAHEAD
      ? []
      : others.filter(({ fileName }) => fileName > file.fileName).slice(0, 4 ** count);
  }

  private judge(batch: readonly Change[], scope: Scope): void {
    const judgement = judge(
      batch.map((change) => [change, ...(this.fallbacks.get(change) ?? [])]),
      scope,
      this.program,
    );
    remember(judgement, this.program);
    this.pass(judgement.passed);
    for (const [change, error] of judgement.failures) this.verdicts.set(keyOf(change), refusalFor(error, change));
  }
}

function refusalFor({ file, position, code, message }: CompilerError, { edits }: Change): Refusal {
  return {
    kind: "refused",
    cause: code === 0 ? "a failure of the compiler" : `new compiler error TS${String(code)}`,
    place: placeAt(file, position),
    detail: message.replace(/import\("[^"]*"\)\./g, ""),
    unproven: edits,
  };
}
