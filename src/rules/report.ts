import type { TSESLint } from "@typescript-eslint/utils";
import type { Edit } from "../edits/edit.js";
import type { Refusal } from "../edits/refusal.js";
import { explainRefusal } from "../engine/explain.js";
import type { Finder, Finding, Suggestion } from "../engine/finding.js";
import { sharedOptions, type SharedOptions } from "../engine/options.js";
import { whyExportStays } from "../engine/write-policy.js";
import { editsOf } from "../proof/change.js";
import { sketchOf, type Draft, type Verdict } from "../proof/draft.js";
import { unlessCompilerFails } from "../syntax/types/compiler-failure.js";
import { bundleFixes } from "./bundle-fixes.js";
import type { PlannedReport } from "./fix-plan.js";
import { LintedFile, type Context } from "./linted-file.js";

const BY_HAND = "Make the change by hand.";
const BY_COMMAND = " `type-safety-migrate` may repair it.";

/** The one adapter to ESLint: a proven draft becomes a fix, any other a suggestion, and a refusal the `{{notFixed}}` of the message. */
export function reportFindings<MessageId extends string, Options extends object>(
  context: Context<MessageId>,
  given: Options & Partial<SharedOptions>,
  finder: Finder<MessageId, Options>,
): TSESLint.RuleListener {
  const shared = sharedOptions(context.settings, given);
  const options = { ...given, ...shared, autofix: shared.autofix && finder.meta.fixable !== undefined };
  const linted = LintedFile.of(context);
  const findings = linted?.addRule(context.id, options, finder);
  if (!linted || !findings) return {};
  return {
    "Program:exit"(): void {
      const whole = linted.wholeFix();
      if (whole) reportPlanned(context, linted, whole.reports, whole.fix, finder.meta.messages);
      else if (linted.host.needsEdits) reportWithEdits(context, linted, findings(), options.autofix);
      else reportWithoutEdits(context, linted, findings(), options);
    },
  };
}

/** ESLint applies the fix once, and skips its copies. */
function reportPlanned<MessageId extends string>(
  context: Context<MessageId>,
  linted: LintedFile,
  reports: readonly PlannedReport[],
  fix: TSESLint.RuleFix,
  messages: Readonly<Record<MessageId, string>>,
): void {
  const isOwn = (messageId: string): messageId is MessageId => messageId in messages;
  for (const { ruleId, span, messageId, data } of reports) {
    const loc = linted.positions.location(span);
    if (loc && ruleId === context.id && isOwn(messageId))
      context.report({ loc, messageId, data: { ...data, notFixed: "" }, fix: () => fix });
  }
}

/**
 * It drafts nothing, so it names only the refusals that come with the finding. ESLint's closing line counts the reports
 * that have a fix, so one that may get a fix has an edit that changes nothing.
 */
function reportWithoutEdits<MessageId extends string>(
  context: Context<MessageId>,
  linted: LintedFile,
  findings: readonly Finding<MessageId>[],
  options: SharedOptions,
): void {
  for (const finding of findings) {
    const plan = finding.fix?.plan;
    const refusal = plan?.kind === "draft" ? (options.autofix ? whyExportStays(plan, options) : undefined) : plan;
    context.report({
      ...describe(finding, refusal, linted, context.cwd),
      fix: plan && options.autofix && !refusal ? (fixer) => fixer.replaceTextRange([0, 0], "") : undefined,
    });
  }
}

function reportWithEdits<MessageId extends string>(
  context: Context<MessageId>,
  linted: LintedFile,
  findings: readonly Finding<MessageId>[],
  autofix: boolean,
): void {
  const toFix =
    (edits: readonly Edit[]): TSESLint.ReportFixFunction =>
    () =>
      linted.positions.fix(edits) ?? null;
  const verdictOf = ({ fix }: Finding<MessageId>): Verdict | undefined =>
    fix?.plan.kind === "draft" ? (autofix ? linted.verdictOn(fix.plan) : undefined) : fix?.plan;
  const proven = new Map<Draft, readonly Edit[]>();
  for (const finding of findings) {
    const verdict = verdictOf(finding);
    if (verdict?.kind === "proven" && finding.fix?.plan.kind === "draft") proven.set(finding.fix.plan, verdict.edits);
  }
  const fixes = bundleFixes(proven, (drafts) =>
    editsOf(drafts.map((draft) => ({ draft, edits: proven.get(draft) ?? [] }))),
  );
  for (const finding of findings) {
    const verdict = verdictOf(finding);
    const plan = finding.fix?.plan;
    const edits = plan?.kind === "draft" ? fixes.get(plan) : undefined;
    const suggestions = unlessCompilerFails(
      () => suggestionsFor(finding, verdict),
      () => [],
    );
    const refusal = verdict?.kind === "refused" ? verdict : undefined;
    // ESLint drops a suggestion that has no place in its text.
    const isEmptyPromise =
      refusal?.advice.includes("suggestion") && !suggestions.some(({ edits: own }) => linted.positions.fix(own));
    context.report({
      ...describe(finding, refusal && isEmptyPromise ? { ...refusal, advice: BY_HAND } : refusal, linted, context.cwd),
      fix: edits && toFix(edits),
      suggest: suggestions.map(({ messageId, data, edits: own }) => ({ messageId, data, fix: toFix(own) })),
    });
  }
}

function suggestionsFor<MessageId extends string>(
  { fix, data, suggestions }: Finding<MessageId>,
  verdict: Verdict | undefined,
): Suggestion<MessageId>[] {
  const unproven = verdict
    ? verdict.kind === "refused" && verdict.unproven
    : fix?.plan.kind === "draft" && sketchOf(fix.plan);
  return [
    ...(fix && unproven ? [{ messageId: fix.suggestAs, data, edits: unproven }] : []),
    ...(suggestions?.(verdict) ?? []),
  ];
}

function describe<MessageId extends string>(
  finding: Finding<MessageId>,
  refusal: Refusal | undefined,
  linted: LintedFile,
  cwd: string,
): TSESLint.ReportDescriptor<MessageId> {
  const plan = finding.fix?.plan;
  const hint =
    refusal && linted.host.needsEdits && plan?.kind === "draft" && linted.mayCommandRepair(plan) ? BY_COMMAND : "";
  return {
    loc: linted.locate(finding) ?? { line: 1, column: 0 },
    messageId: finding.messageId,
    data: {
      ...finding.data,
      notFixed: refusal ? explainRefusal(linted.inOwnLines(refusal), cwd) + hint : "",
    },
  };
}
