import path from "node:path";
import type { TSESLint } from "@typescript-eslint/utils";
import type ts from "typescript";
import { applyEdits, extentOf, mergeEdits, spanOf, type Edit, type Span } from "../../edits/edit.js";
import { refuse, type Plan, type Refusal } from "../../edits/plan.js";
import { abbreviate } from "../../edits/prose.js";
import type { Change } from "../../project/change.js";
import { errorTogether } from "../../project/proof.js";
import { COSTLY_SCOPE, sizeOfProject } from "../../project/scope.js";
import { bundleFixes, overlapping, withoutCollisions } from "./bundle-fixes.js";
import { isDisabledAt } from "./disable-comments.js";
import { positionsOf, type Positions } from "./positions.js";
import type { Context, TypedFile } from "./typed-file.js";

export interface Suggestion<MessageId extends string> {
  readonly messageId: MessageId;
  readonly data?: Readonly<Record<string, string>>;
  readonly edits: readonly Edit[];
}

export interface Finding<MessageId extends string> {
  readonly node: ts.Node;
  /** The squiggle, where it is less than the node. */
  readonly span?: Span;
  readonly messageId: MessageId;
  readonly data?: Readonly<Record<string, string>>;
  /** `suggestAs` labels the plan's edits where they are offered as a suggestion. */
  readonly fix?: { readonly plan: Plan; readonly suggestAs: MessageId };
  readonly suggestions?: readonly Suggestion<MessageId>[];
}

export interface FixSettings<Item> {
  readonly autofix: boolean;
  readonly keepsTypes?: boolean;
  /** For fixes that share generated code, and so can't just be put side by side. */
  readonly combine?: (findings: readonly Item[]) => readonly Edit[];
}

/** The one adapter from plans to ESLint: a repair becomes a fix or a suggestion, and a refusal the `{{notFixed}}` of the message. */
export function report<MessageId extends string, Item extends Finding<MessageId>>(
  context: Context<MessageId>,
  typed: TypedFile,
  findings: readonly Item[],
  settings: FixSettings<Item>,
): void {
  if (findings.length === 0) return;
  const positions = positionsOf(context.sourceCode, typed.file);
  const { fixes, refusals } = settings.autofix ? chooseFixes(context, typed, findings, settings, positions) : {};
  const toFix = (edits: readonly Edit[]): TSESLint.ReportFixFunction => {
    const extent = extentOf(edits);
    return (fixer) =>
      positions.agree(extent)
        ? fixer.replaceTextRange(
            [positions.index(extent.start), positions.index(extent.end)],
            applyEdits(typed.file.text, edits, extent),
          )
        : null;
  };
  for (const finding of findings) {
    const { messageId, data, fix } = finding;
    const plan = refusals?.get(finding) ?? fix?.plan;
    const edits = fixes?.get(finding);
    const offered = edits ? undefined : plan?.kind === "edits" ? plan.edits : plan?.unproven;
    const suggestions = [
      ...(fix && offered ? [{ messageId: fix.suggestAs, data, edits: offered }] : []),
      ...(finding.suggestions ?? []),
    ];
    context.report({
      loc: positions.location(finding.span ?? spanOf(finding.node)),
      messageId,
      data: { ...data, notFixed: plan?.kind === "refused" ? explain(plan, context.cwd) : "" },
      fix: edits && toFix(edits),
      suggest: suggestions.map((suggestion) => ({
        messageId: suggestion.messageId,
        data: suggestion.data,
        fix: toFix(suggestion.edits),
      })),
    });
  }
}

function chooseFixes<MessageId extends string, Item extends Finding<MessageId>>(
  context: Context<MessageId>,
  typed: TypedFile,
  findings: readonly Item[],
  { keepsTypes, combine }: FixSettings<Item>,
  positions: Positions,
): { fixes?: Map<Item, readonly Edit[]>; refusals?: Map<Item, Refusal> } {
  const own = new Map<Item, readonly Edit[]>();
  const silenced = new Map<Item, readonly Edit[]>();
  const refusals = new Map<Item, Refusal>();
  for (const finding of findings) {
    const plan = finding.fix?.plan;
    if (plan?.kind !== "edits") continue;
    // A silenced finding must not be repaired as part of another one's fix.
    const isSilenced = isDisabledAt(
      context.sourceCode,
      context.id,
      positions.location(finding.span ?? spanOf(finding.node)).start,
    );
    if (positions.agree(extentOf(plan.edits))) (isSilenced ? silenced : own).set(finding, plan.edits);
    else refusals.set(finding, refuse("the edit would span two script blocks", finding.node));
  }
  const join =
    combine ?? ((items: readonly Item[]) => mergeEdits(withoutCollisions(items.map((item) => own.get(item) ?? []))));
  const [first] = own.keys();
  if (!first) return { fixes: silenced, refusals };
  const changes: Change[] = combine
    ? [{ subject: first.node, edits: combine([...own.keys()]), keepsTypes }]
    : [...own].map(([{ node }, edits]) => ({ subject: node, edits, keepsTypes }));
  const earlier = typed.offered.flatMap(({ edits }) => edits);
  const takesTurns = earlier.length > 0 && prefersAnotherPass(context, typed.program);
  if (!takesTurns && errorTogether(typed.offered, changes, typed.program)) {
    for (const [finding, edits] of own)
      refusals.set(finding, refuse("another rule's fix must be applied first", finding.node, edits));
    return { refusals };
  }
  typed.offered.push(...changes);
  const fixes = takesTurns ? overlapping(own, join, earlier) : bundleFixes(own, join);
  return { fixes: new Map([...fixes, ...silenced]), refusals };
}

/** In a large program a joint trial is too costly for a mere lint. Only the project service gives a later pass the real program. */
function prefersAnotherPass({ languageOptions }: Context, program: ts.Program): boolean {
  return Boolean(languageOptions.parserOptions.projectService) && sizeOfProject(program) > COSTLY_SCOPE;
}

function explain({ cause, place, detail }: Refusal, cwd: string): string {
  const fileName = path.relative(cwd, place.fileName).replaceAll(path.sep, "/");
  return ` Not fixed: ${cause} at ${fileName}:${String(place.line)}.${detail ? ` (${abbreviate(detail, 120)})` : ""}`;
}
