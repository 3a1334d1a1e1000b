import type ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import { placeAt, refuse, type Place, type Refusal } from "../edits/refusal.js";
import { isAligned } from "../workspace/components.js";
import { isIsolated, isSecondCopy } from "../workspace/files.js";
import { projectsReached } from "../workspace/references/other-projects.js";
import type { ProjectView } from "../workspace/workspace.js";
import type { Blamed } from "./blame.js";
import { changedNodes, changesOf, withoutCollisions, type Change } from "./change.js";
import { causeOf, COMPILER_FAILURE } from "./compiler.js";
import type { Draft, Verdict } from "./draft.js";
import { draftsAhead, type Upcoming } from "./lookahead.js";
import { ProjectTrials } from "./project-trials.js";
import type { Session } from "./session.js";
import type { CompilerError } from "./trial.js";
import { cachedVerdict } from "./verdict-cache.js";

const BY_HAND = "Make the change by hand.";

/** Why nothing can be proven in the node's file, if that is so. */
export function whyNoProof(subject: ts.Node, program: ts.Program): Refusal | undefined {
  if (isIsolated(program))
    return refuse(
      "the parser's isolated one-file program hides the project",
      "Use `projectService`, or run `--fix` again.",
      subject,
    );
  const file = subject.getSourceFile();
  if (isSecondCopy(file, program))
    return refuse("the file is a link to another file of the project", "Fix that one.", subject);
  const [syntaxError] = program.getSyntacticDiagnostics(file);
  return (
    syntaxError && {
      kind: "refused",
      cause: "a syntax error",
      advice: "Correct that first.",
      place: placeAt(file, syntaxError.start),
    }
  );
}

/**
 * Gives each draft its verdict. The repairs add no compiler error to any project of the workspace, together or alone.
 * Where two can't both be made, the earlier one is. `upcoming` gives the drafts that the host will bring for other files, of
 * which the proven ones get a verdict too.
 */
export function prove(
  drafts: readonly Draft[],
  program: ts.Program,
  session: Session,
  upcoming?: Upcoming,
): Map<Draft, Verdict> {
  if (drafts.length > 0) session.noteTemplates(program);
  const ahead = upcoming ? draftsAhead(drafts, upcoming, program, session) : [];
  const { passed, failures } = settle([...drafts, ...ahead], program, session);
  const own = new Set(drafts);
  return new Map(
    [...drafts, ...ahead].flatMap((draft): [Draft, Verdict][] => {
      const changes = changesOf(draft);
      const proven = changes.find((change) => passed.has(change));
      if (proven) return [[draft, { ...proven, kind: "proven" }]];
      if (!own.has(draft)) return [];
      const [first] = changes;
      const failure = first && changes.every((change) => failures.has(change)) ? failures.get(first) : undefined;
      const refusal = first && failure ? refusalFor(failure.error, first) : refuseUntilLater(draft.subject);
      const withEdits = { ...refusal, unproven: first?.edits };
      return [[draft, failure && draft.explain ? draft.explain(withEdits) : withEdits]];
    }),
  );
}

export function refuseUntilLater(subject: ts.Node): Refusal {
  return refuse("another fix of the same code must be applied first", "`--fix` tries again after that one.", subject);
}

export function refuseForCompiler(subject: ts.Node): Refusal {
  return refuse("a failure of the compiler", BY_HAND, subject);
}

/** Tries each draft's first attempt that has not failed, until none fails in any project. */
function settle(
  drafts: readonly Draft[],
  program: ts.Program,
  session: Session,
): { passed: Set<Change>; failures: Map<Change, Blamed> } {
  const failures = new Map<Change, Blamed>();
  const trialsOf = memoize((view: ProjectView) => new ProjectTrials(view, session));
  const viewsOf = memoize((change: Change) =>
    isStillProven(change, program, session)
      ? [session.workspace.around(program).own]
      : projectsReached(changedNodes(change), change.keepsTypes === true, program, session.workspace),
  );
  for (;;) {
    const standing = withoutCollisions(drafts.flatMap((draft) => nextChange(draft, failures) ?? []));
    const byProject = new Map<ProjectTrials, Change[]>();
    for (const change of standing)
      for (const view of viewsOf(change)) getOrCreate(byProject, trialsOf(view), (): Change[] => []).push(change);
    // Most changes that fail do so in every project, so a later project gets only those that the earlier ones pass.
    const findsFailures = (step: "failuresApart" | "failuresTogether"): boolean =>
      [...byProject].some(([trials, changes]) => {
        const found = trials[step](changes);
        for (const [change, failure] of found) failures.set(change, failure);
        return found.size > 0;
      });
    if (findsFailures("failuresApart") || findsFailures("failuresTogether")) continue;
    for (const [trials, changes] of byProject) trials.accept(changes);
    return { passed: new Set(standing), failures };
  }
}

/** Other projects need not be loaded again for a change that has passed in all, and feels no fix that was made since. */
function isStillProven(change: Change, program: ts.Program, { isOneRun, verdicts }: Session): boolean {
  const verdict = isOneRun && change.keepsTypes ? cachedVerdict(change, program, verdicts) : undefined;
  return verdict?.kind === "passed" && verdict.unchecked.size === 0;
}

/** A last resort that is passed over shares the failure before it. None is meant for a template, which a person can mend with one cast. */
function nextChange(draft: Draft, failures: Map<Change, Blamed>): Change | undefined {
  let last: Blamed | undefined;
  for (const change of changesOf(draft)) {
    const isSpared =
      last && change.isMeantFor && (last.error.isInTemplate === true || !change.isMeantFor(last.error.file));
    if (last && isSpared) failures.set(change, last);
    if (!failures.has(change)) return change;
    if (!change.isMeantFor) last = failures.get(change);
  }
  return undefined;
}

function refusalFor({ file, position, code, message }: CompilerError, { draft, edits }: Change): Refusal {
  if (code === COMPILER_FAILURE) return refuseForCompiler(draft.subject);
  const cause = causeOf(code);
  const detail = message.replace(/import\("[^"]*"\)\./g, "").replace(/\s+/g, " ");
  // New lines are nowhere in the user's code yet.
  const isInNewLines = edits.some(
    ({ file: { fileName }, start, end, text }) =>
      fileName === file.fileName && start === position && end === position && text.includes("\n"),
  );
  return isInNewLines
    ? { ...refuse(cause, `The error is in the new code. ${BY_HAND}`, draft.subject), detail }
    : {
        kind: "refused",
        cause,
        advice: "Adapt that code, and run `--fix` again.",
        place: placeInSource(file, position),
        detail,
      };
}

/** ESLint's parser has other positions for a component, so it gets just the line. */
function placeInSource(file: ts.SourceFile, position: number): Place {
  const { fileName, line } = placeAt(file, position);
  return isAligned(file) ? { fileName, line } : { fileName, line, position };
}
