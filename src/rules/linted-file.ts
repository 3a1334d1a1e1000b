import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import { spanOf } from "../edits/edit.js";
import { refuse, type Refusal, type Verdict } from "../edits/plan.js";
import type { Finder, Finding } from "../engine/finding.js";
import type { SharedOptions } from "../engine/options.js";
import type { Draft } from "../proof/draft.js";
import { prove } from "../proof/prove.js";
import { unlessCompilerFails } from "../syntax/types/compiler-failure.js";
import { isGenerated } from "../workspace/file-kinds.js";
import { isDisabledAt } from "../engine/disable-comments.js";
import { currentHost } from "./host.js";
import { noteMissingTypes } from "./missing-types.js";
import { positionsOf, type Positions } from "./positions.js";

export type Context<MessageId extends string = string> = Readonly<TSESLint.RuleContext<MessageId, readonly unknown[]>>;

interface RuleRun {
  readonly id: string;
  readonly autofix: boolean;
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
  private provenDrafts: ReadonlyMap<Draft, Verdict> | undefined;

  private constructor(
    private readonly sourceCode: Readonly<TSESLint.SourceCode>,
    program: ts.Program,
    file: ts.SourceFile,
  ) {
    const { workspace } = this.host.session;
    ({ program: this.program, file: this.file } = this.host.needsEdits
      ? workspace.texts.update(program, file)
      : { program, file });
    this.positions = positionsOf(sourceCode, this.file);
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
    const findingsIn = memoize((file: ts.SourceFile): readonly Finding[] => {
      if (!options.checkGenerated && isGenerated(file)) return [];
      const namesOf = (some: readonly RuleRun[]): Set<string> => new Set(some.map((run) => run.id.replace(/.*\//, "")));
      const [enabledRules, fixingRules] = [namesOf(runs), namesOf(runs.filter(({ autofix }) => autofix))];
      const key = JSON.stringify([id, options, [...enabledRules], [...fixingRules], file.fileName]);
      // Each finding is guarded where it is found. This is for the questions that belong to no single one.
      const findings =
        searchedAhead(program).get(key) ??
        unlessCompilerFails(
          () => finder.find(file, { program, session: this.host.session, options, enabledRules, fixingRules }),
          () => [],
        );
      if (file === this.file) searchedAhead(program).delete(key);
      else searchedAhead(program).set(key, findings);
      return file === this.file ? findings.filter((finding) => this.locate(finding)) : findings;
    });
    runs.push({ id, autofix: options.autofix, findingsIn });
    // The key of a cached search names its rule, so the messages are that rule's.
    return () => findingsIn(this.file) as readonly Finding<MessageId>[];
  }

  /** Nothing for a draft that is not to be applied, because autofix is off or a comment disables its finding. */
  verdictOn(draft: Draft): Verdict | undefined {
    this.provenDrafts ??= this.proveAll();
    return this.provenDrafts.get(draft);
  }

  private proveAll(): Map<Draft, Verdict> {
    const { program, file, host, positions } = this;
    const fixing = this.runs.filter(({ autofix }) => autofix);
    const drafts = fixing.flatMap(({ id, findingsIn }) =>
      draftsOf(
        findingsIn(file).filter((finding) => {
          const start = finding.fix && this.locate(finding)?.start;
          return start && !isDisabledAt(this.sourceCode, id, start);
        }),
      ),
    );
    const fits = (draft: Draft): boolean => draft.attempts().every(({ edits }) => positions.fix(edits));
    // Someone who types in a file has no use for the others.
    const upcoming = (other: ts.SourceFile): Draft[] => fixing.flatMap(({ findingsIn }) => draftsOf(findingsIn(other)));
    const isAgain = host.lastFileName === file.fileName;
    host.lastFileName = file.fileName;
    const verdicts = unlessCompilerFails(
      () => prove(drafts.filter(fits), program, host.session, isAgain ? undefined : upcoming),
      () =>
        new Map(
          drafts.map((draft): [Draft, Verdict] => [
            draft,
            refuse("a failure of the compiler", "Make the change by hand.", draft.subject),
          ]),
        ),
    );
    return new Map(
      drafts.map((draft) => [
        draft,
        verdicts.get(draft) ??
          refuse(
            "the new code does not fit into this script block",
            "Move this code to a `.ts` file, or make the change by hand.",
            draft.subject,
          ),
      ]),
    );
  }
}

function draftsOf(findings: readonly Finding[]): Draft[] {
  return findings.flatMap(({ fix }) => (fix?.plan.kind === "draft" ? [fix.plan] : []));
}
