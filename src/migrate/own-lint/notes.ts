import { groupBy } from "../../collections.js";
import { abbreviate, firstItems, listInProse } from "../../edits/prose.js";
import { relativeName } from "../../engine/explain.js";
import type { FileChange } from "../source-texts.js";
import { FOR_ENUMS } from "./disable-comments.js";
import { UNUSED_DIRECTIVE, type Report } from "./lint-file.js";

export interface LintedChange extends FileChange {
  /** The added reports that stay. */
  readonly left: readonly Report[];
  readonly failure: string | undefined;
}

/** What makes a rule accept code of a form that the repairs need. */
const ADVICE: readonly (readonly [rule: RegExp, advice: string])[] = [
  [
    /(^|\/)no-redeclare$/,
    "Turn it off for TypeScript files, where the compiler reports a name that is declared twice.",
  ],
  [/\/no-namespace$/, "Give it `allowDeclarations: true`."],
  [/(^|\/)no-use-before-define$/, "Checks are hoisted, and stand below their calls. Give it `functions: false`."],
  [/\/naming-convention$/, "Let it allow constants and their keys the formats of enums and their members."],
  [new RegExp(`^${UNUSED_DIRECTIVE}$`), "Delete the comments."],
];

function adviceOn(rule: string): string | undefined {
  return ADVICE.find(([pattern]) => pattern.test(rule))?.[1];
}

export function lintNotes(files: readonly LintedChange[], againstSharing: ReadonlySet<string>, cwd: string): string[] {
  const left = files.flatMap(({ fileName, left: own }) =>
    own.map((report) => ({ ...report, place: `${relativeName(fileName, cwd)}:${String(report.line)}` })),
  );
  const ofReports = [...groupBy(left, ({ rule }) => rule)].map(([rule, own]) => {
    const places = firstItems(own.map(({ place }) => place)).join(", ");
    const advice = adviceOn(rule) ?? "Fix that by hand, or with `eslint --fix` where it can.";
    return `Your ESLint config has new reports of ${rule} at ${places} (${abbreviate(own[0]?.message ?? "", 120)}). ${advice}`;
  });
  const ofEnums = [...new Set(files.flatMap(disabledForEnums))].map(
    (rule) => `Converted enums have a comment that disables ${rule}. To do without: ${adviceOn(rule) ?? ""}`,
  );
  const ofFailures = [...groupBy(files, ({ failure }) => failure)].flatMap(([failure, own]) => {
    const names = firstItems(own.map(({ fileName }) => relativeName(fileName, cwd))).join(", ");
    return failure === undefined
      ? []
      : `On ${names}, ${abbreviate(failure, 200)}. Run your lint to see what it reports.`;
  });
  const ofSharing =
    againstSharing.size === 0
      ? []
      : `Some files keep their own checks and helpers, as ${listInProse([...againstSharing])} forbids them the shared module. Set \`checksModule\` in settings["type-safety"] to a file that all may import.`;
  return [ofSharing, ofEnums, ofReports, ofFailures].flat();
}

function disabledForEnums({ text, before }: FileChange): string[] {
  const commentsOf = (own: string): RegExpExecArray[] => [
    ...own.matchAll(new RegExp(`eslint-disable-next-line (.+) -- ${FOR_ENUMS}`, "g")),
  ];
  const comments = commentsOf(text);
  const hasMore = comments.length > commentsOf(before?.text ?? "").length;
  return hasMore ? comments.flatMap(([, rules = ""]) => rules.split(", ")) : [];
}
