import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { getOrCreate, memoize, once } from "../collections.js";
import { spanOf } from "../edits/edit.js";
import { refuse, type Refusal } from "../edits/refusal.js";
import { hasDirectiveFor, isDisabledAt } from "../engine/disable-comments.js";
import type { Finder, Finding } from "../engine/finding.js";
import type { SharedOptions } from "../engine/options.js";
import { Review, type Proposal } from "../engine/review.js";
import type { Draft, Verdict } from "../proof/draft.js";
import { unlessCompilerFails } from "../syntax/types/compiler-failure.js";
import { isGenerated } from "../workspace/file-kinds.js";
import type { PlannedReport, ProvenRepair } from "./fix-plan.js";
import { currentHost } from "./host.js";
import { noteMissingTypes } from "./missing-types.js";
import { positionsOf, type Positions } from "./positions.js";

export type Context<MessageId extends string = string> = Readonly<TSESLint.RuleContext<MessageId, readonly unknown[]>>;

interface RuleRun {
  readonly id: string;
  readonly options: SharedOptions;
  readonly findingsIn: (file: ts.SourceFile) => readonly Finding[];
}

const lintedFiles = new WeakMap<object, LintedFile>();
const filesLintedIn = memoize<ts.Program, Set<ts.SourceFile>>(() => new Set());

/** The findings of files that have been searched ahead of their turn. */
const searchedAhead = memoize<ts.Program, Map<string, readonly Finding[]>>(() => new Map());

/** One pass of ESLint over one file. All rules of this plugin share it, so that their fixes are proven together. */
export class LintedFile {
  readonly host = currentHost();
  readonly program: ts.Program;
  readonly file: ts.SourceFile;
  readonly positions: Positions;
  private readonly runs: RuleRun[] = [];
  private readonly review: Review;
  private readonly proposals = once(() => new Map(this.proposalsIn(this.file).map((own) => [own.draft, own])));
  private readonly verdicts = once(() => this.decideAll());
  /** All of the file's repairs as one fix, with just their reports, where ESLint is certain to apply it and to lint again. */
  readonly wholeFix = once(() => {
    const ruleIds = this.runs.map(({ id }) => id);
    // ESLint would remove a disable comment whose report it does not get.
    if (!this.host.fixPlan || !this.isFirstPass || hasDirectiveFor(this.sourceCode, ruleIds)) return undefined;
    if (!this.plannedFix()) this.verdicts();
    return this.plannedFix();
  });
  private readonly isFirstPass: boolean;

  private constructor(
    private readonly sourceCode: Readonly<TSESLint.SourceCode>,
    program: ts.Program,
    file: ts.SourceFile,
  ) {
    const { workspace } = this.host.session;
    // This also tells a component's source, which the texts take note of.
    const positions = positionsOf(sourceCode, file);
    ({ program: this.program, file: this.file } = this.host.needsEdits
      ? workspace.texts.update(program, file)
      : { program, file });
    this.positions = this.file === file ? positions : positionsOf(sourceCode, this.file);
    this.host.fixPlan?.note(this.file);
    this.isFirstPass = !this.host.lintedNames.has(file.fileName);
    this.host.lintedNames.add(file.fileName);
    this.review = new Review(this.program, this.host.session, {
      writesOtherFiles: false,
      whyNotToWrite: (edits, subject) =>
        subject.getSourceFile() === this.file && !this.positions.fix(edits)
          ? refuse("the new code has no place in the linted text", "Make the change by hand.", subject)
          : undefined,
    });
    // The program has not changed, so whoever lints the file again may have changed something else.
    if (filesLintedIn(this.program).has(this.file)) workspace.refresh();
    filesLintedIn(this.program).add(this.file);
  }

  /** Nothing for a file without type information. */
  static of(context: Context): LintedFile | undefined {
    const { sourceCode, filename } = context;
    const { program, esTreeNodeToTSNodeMap } = sourceCode.parserServices ?? {};
    // The root of a Svelte file is not the compiler's.
    const file = esTreeNodeToTSNodeMap?.get(sourceCode.ast) ?? program?.getSourceFile(filename);
    if (program && file) return getOrCreate(lintedFiles, sourceCode, () => new LintedFile(sourceCode, program, file));
    noteMissingTypes(context);
    return undefined;
  }

  /** Nothing for a finding in code that a component's parser wrote. */
  locate({ span, node }: Finding): TSESTree.SourceLocation | undefined {
    return this.positions.location(span ?? spanOf(node));
  }

  /** In a component, the compiler's lines are not the file's. */
  inOwnLines(refusal: Refusal): Refusal {
    const { fileName, position, line } = refusal.place;
    if (fileName !== this.file.fileName || position === undefined) return refusal;
    const location = this.positions.location({ start: position, end: position });
    return {
      ...refusal,
      place: { fileName, line: location?.start.line ?? Math.min(line, this.sourceCode.lines.length) },
    };
  }

  /** The result gives the rule's findings in this file. It is to be called once every rule has been added. */
  addRule<MessageId extends string, Options>(
    id: string,
    options: Options & SharedOptions,
    finder: Finder<MessageId, Options>,
  ): () => readonly Finding<MessageId>[] {
    const { program, runs } = this;
    const { session, needsEdits } = this.host;
    session.workspace.ignoreProjects(options.ignoreProjects);
    const findingsIn = memoize((file: ts.SourceFile): readonly Finding[] => {
      if (!options.checkGenerated && isGenerated(file)) return [];
      const namesOf = (some: readonly RuleRun[]): Set<string> => new Set(some.map((run) => run.id.replace(/.*\//, "")));
      const [enabledRules, fixingRules] = [namesOf(runs), namesOf(runs.filter((run) => run.options.autofix))];
      const key = JSON.stringify([id, options, [...enabledRules], [...fixingRules], file.fileName]);
      // Each finding is guarded where it is found. This is for the questions that belong to no single one.
      const findings =
        searchedAhead(program).get(key) ??
        unlessCompilerFails(
          () => finder.find(file, { program, session, needsEdits, options, enabledRules, fixingRules }),
          () => [],
        );
      if (file === this.file) searchedAhead(program).delete(key);
      else searchedAhead(program).set(key, findings);
      return file === this.file ? findings.filter((finding) => this.locate(finding)) : findings;
    });
    runs.push({ id, options, findingsIn });
    // The key of a cached search names its rule, so the messages are that rule's.
    return () => findingsIn(this.file) as readonly Finding<MessageId>[];
  }

  verdictOn(draft: Draft): Verdict {
    // Its report shows only where ESLint is told to ignore comments, which a rule can't see.
    return this.verdicts().get(draft) ?? refuse("a comment disables the rule", "Remove the comment.", draft.subject);
  }

  mayCommandRepair(draft: Draft): boolean {
    const proposal = this.proposals().get(draft);
    return proposal !== undefined && this.review.hasMoreAcrossFiles(proposal);
  }

  private get rulesKey(): string {
    return JSON.stringify(this.runs.map(({ id, options }) => [id, options]));
  }

  private plannedFix(): { reports: readonly PlannedReport[]; fix: TSESLint.RuleFix } | undefined {
    const { file, sourceCode } = this;
    const planned = file.text === sourceCode.text ? this.host.fixPlan?.fixFor(file, this.rulesKey) : undefined;
    const fix = planned && this.positions.fix(planned.edits.map((edit) => ({ ...edit, file })));
    return fix && { reports: planned.reports, fix };
  }

  private proposalsIn(file: ts.SourceFile): (Proposal & Pick<ProvenRepair, "report">)[] {
    return this.runs.flatMap(({ id, options, findingsIn }) =>
      (options.autofix ? findingsIn(file) : []).flatMap((finding) => {
        const draft = finding.fix?.plan;
        const start = draft && file === this.file ? this.locate(finding)?.start : undefined;
        if (draft?.kind !== "draft" || (start && isDisabledAt(this.sourceCode, id, start))) return [];
        const { messageId, data, node, span = spanOf(node) } = finding;
        return [{ draft, options, report: { ruleId: id, messageId, data, span } }];
      }),
    );
  }

  private decideAll(): Map<Draft, Verdict> {
    const { file, host } = this;
    // Someone who types in a file has no use for the others.
    const isAgain = host.lastFileName === file.fileName;
    host.lastFileName = file.fileName;
    const own = [...this.proposals().values()];
    const ahead = new Map<ts.SourceFile, typeof own>();
    const upcoming = (other: ts.SourceFile): typeof own => getOrCreate(ahead, other, () => this.proposalsIn(other));
    const verdicts = this.review.decide(own, isAgain ? undefined : upcoming);
    const proven = [...own, ...[...ahead.values()].flat()].flatMap((proposal): ProvenRepair[] => {
      const verdict = verdicts.get(proposal.draft);
      return verdict?.kind === "proven" ? [{ ...proposal, edits: verdict.edits }] : [];
    });
    if (proven.some(({ draft }) => draft.subject.getSourceFile() !== file))
      host.fixPlan?.replace(proven, this.rulesKey);
    return verdicts;
  }
}
