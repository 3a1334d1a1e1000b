import ts from "typescript";
import { groupBy } from "../collections.js";
import { applyEdits, type Edit, type Span } from "../edits/edit.js";
import type { Finding } from "../engine/finding.js";
import { editsOf } from "../proof/change.js";
import type { Draft } from "../proof/draft.js";

/** A finding, without its nodes. */
export interface PlannedReport extends Pick<Finding, "messageId" | "data"> {
  readonly ruleId: string;
  readonly span: Span;
}

export interface ProvenRepair {
  readonly report: PlannedReport;
  readonly draft: Draft;
  readonly edits: readonly Edit[];
}

/** All of one file's repairs. It holds no program or node. */
export interface FileFix {
  readonly reports: readonly PlannedReport[];
  readonly edits: readonly Omit<Edit, "file">[];
}

/**
 * `eslint --fix` throws away the reports of a pass in which it fixes something. So a file whose repairs have been proven
 * with those of others gets them at its turn as one fix, without a new search. Any other change of the code ends the plan.
 */
export class FixPlan {
  private files = new Map<string, FileFix & { readonly before: string; readonly after: string }>();
  private rules = "";

  /** They were proven together. `rules` names the rules and options that found them. */
  replace(repairs: readonly ProvenRepair[], rules: string): void {
    this.rules = rules;
    this.files = new Map(
      [...groupBy(repairs, ({ draft }) => draft.subject.getSourceFile())].map(([{ fileName, text: before }, own]) => {
        const all = editsOf(own);
        const reports = own.map(({ report }) => report);
        const edits = all.map(({ start, end, text }) => ({ start, end, text }));
        return [fileName, { before, after: applyEdits(before, all), reports, edits }];
      }),
    );
  }

  /** To be told of each file that is linted. */
  note({ fileName, text }: ts.SourceFile): void {
    if (this.files.size === 0) return;
    const planned = this.files.get(fileName);
    if (text !== planned?.after && text !== planned?.before && text !== ts.sys.readFile(fileName)) this.files.clear();
  }

  fixFor({ fileName, text }: ts.SourceFile, rules: string): FileFix | undefined {
    const planned = this.files.get(fileName);
    return planned?.before === text && rules === this.rules ? planned : undefined;
  }
}
