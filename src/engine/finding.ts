import type { TSESLint } from "@typescript-eslint/utils";
import type ts from "typescript";
import type { Edit, Span } from "../edits/edit.js";
import type { Draft, Plan, Verdict } from "../proof/draft.js";
import type { Session } from "../proof/session.js";
import type { SharedOptions } from "./options.js";

export interface Suggestion<MessageId extends string> {
  readonly messageId: MessageId;
  readonly data?: Readonly<Record<string, string>>;
  readonly edits: readonly Edit[];
}

export interface Finding<MessageId extends string = string> {
  readonly node: ts.Node;
  /** The squiggle, where it is less than the node. */
  readonly span?: Span;
  readonly messageId: MessageId;
  readonly data?: Readonly<Record<string, string>>;
  /** `suggestAs` labels the plan's edits where they are offered as a suggestion. */
  readonly fix?: { readonly plan: Plan; readonly suggestAs: MessageId };
  /** Asked for only where someone can see them. */
  readonly suggestions?: (verdict: Verdict | undefined) => readonly Suggestion<MessageId>[];
}

export interface Search<Options> {
  readonly program: ts.Program;
  readonly session: Session;
  /** The rule's own options, and the settings. */
  readonly options: Options & SharedOptions;
  /** False where only the reports are shown. A draft then need not have attempts. */
  readonly needsEdits: boolean;
  readonly enabledRules: ReadonlySet<string>;
  /** The rules whose autofix is on. */
  readonly fixingRules: ReadonlySet<string>;
}

/** A rule as both hosts know it. */
export interface Finder<MessageId extends string = string, Options = object> {
  readonly name: string;
  readonly meta: Omit<TSESLint.RuleMetaData<MessageId>, "defaultOptions"> & {
    readonly docs: { readonly description: string };
    readonly defaultOptions: [Options];
  };
  /** It is also asked about files that ESLint has not come to yet, so that one trial can serve many. */
  find(file: ts.SourceFile, search: Search<Options>): readonly Finding<MessageId>[];
  /** Drafts that repair no fault, and clear up after fixes that had to stay within one file. Only the command asks. */
  readonly tidy?: (
    files: readonly ts.SourceFile[],
    program: ts.Program,
    session: Session,
    optionsOf: (file: ts.SourceFile) => SharedOptions | undefined,
  ) => readonly Draft[];
}
