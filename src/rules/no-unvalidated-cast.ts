import type ts from "typescript";
import type { Cast, Scope } from "../casts/find.js";
import { findCastFaults, planRepairs, repairsIn, type CastDraft } from "../casts/plan.js";
import type { StaleCheck } from "../casts/stale-checks.js";
import { alternativesFor, type Alternative } from "../casts/suggestions.js";
import { textWithoutComments } from "../casts/type-names.js";
import { writeRepairs } from "../casts/write-repairs.js";
import { firstLineOf } from "../edits/edit.js";
import { abbreviate } from "../edits/prose.js";
import { autofixOption, createRule } from "./support/create-rule.js";
import { report, type Finding } from "./support/report.js";
import { onTypedFile, typedFileOf } from "./support/typed-file.js";

type MessageId = Cast["form"] | Alternative["kind"] | "notInJson" | "stale" | "addCheck" | "rewriteCheck";

interface Options {
  readonly autofix: boolean;
  readonly scope: Scope;
}

interface CastFinding extends Finding<MessageId> {
  readonly draft: CastDraft;
}

const defaults: Options = { autofix: true, scope: "all" };

export default createRule<[Partial<Options>], MessageId>({
  name: "no-unvalidated-cast",
  meta: {
    type: "problem",
    docs: { description: "Disallow type assertions that nothing has checked at run time", requiresTypeChecking: true },
    fixable: "code",
    hasSuggestions: true,
    defaultOptions: [defaults],
    schema: [
      {
        type: "object",
        additionalProperties: false,
        properties: {
          autofix: autofixOption,
          scope: {
            type: "string",
            enum: ["all", "untrusted"],
            description: "With `untrusted`, report only casts from `any` and `unknown`, double casts and hidden ones.",
          },
        },
      },
    ],
    messages: {
      untrusted: "Nothing has checked that `{{value}}` is `{{type}}`. Check it at run time.{{notFixed}}",
      narrowing:
        "The type of `{{value}}` does not show that it is `{{type}}`. Test the value, or correct the types.{{notFixed}}",
      toAny: "`as any` turns off type checking for `{{value}}`. Use `unknown` and narrow it, or correct the types.",
      double:
        "This double cast forces `{{value}}` to be `{{type}}` without any check. Check it at run time, or correct the types.{{notFixed}}",
      hidden:
        "The annotation takes `{{value}}` to be `{{type}}`, and nothing has checked that. Check it at run time.{{notFixed}}",
      notInJson:
        "`{{type}}` holds a `{{what}}`, which JSON can't hold, so this is a bug. Type the data as it arrives, and convert it.",
      stale: "`{{type}}` has changed since its check `{{value}}` was generated. Generate the check again.{{notFixed}}",
      addCheck: "Check at run time that it is `{{type}}`.",
      rewriteCheck: "Generate the checks in this region again, replacing what is there.",
      useUnknown: "Cast to `unknown` instead.",
      useSchema: "Use what `{{name}}` parses, which may differ from the original value.",
      testInstance: "Test it with `instanceof {{name}}`.",
      testTag: "Test its `{{name}}`.",
    },
  },
  create(context, [given]) {
    const { autofix, scope } = { ...defaults, ...given };
    if (autofix) typedFileOf(context)?.fixingRules.add("no-unvalidated-cast");
    return onTypedFile(context, (typed) => {
      const { program, file } = typed;
      const plans = planRepairs(file, program, scope, autofix);
      const findings = findCastFaults(file, program, scope).map((fault): CastFinding => {
        const { draft } = fault;
        const plan = draft.kind === "refused" ? draft : plans.get(draft);
        return fault.kind === "cast"
          ? { ...castFinding(fault.cast, draft, program), draft, fix: plan && { plan, suggestAs: "addCheck" } }
          : { ...staleFinding(fault.stale), draft, fix: plan && { plan, suggestAs: "rewriteCheck" } };
      });
      report(context, typed, findings, {
        autofix,
        keepsTypes: true,
        combine: (group) => writeRepairs(repairsIn(group), program),
      });
    });
  },
});

function castFinding(cast: Cast, draft: CastDraft, program: ts.Program): Finding<MessageId> {
  const type = cast.typeNode ? textWithoutComments(cast.typeNode) : program.getTypeChecker().typeToString(cast.target);
  return {
    node: cast.node,
    span: firstLineOf(cast.node),
    messageId: draft.kind === "notInJson" ? "notInJson" : cast.form,
    data: {
      value: abbreviate(cast.operand.getText(), 40),
      type: abbreviate(type),
      what: draft.kind === "notInJson" ? draft.what : "",
    },
    suggestions: alternativesFor(cast, program).map(({ kind, name, edits }) => ({
      messageId: kind,
      data: { name },
      edits,
    })),
  };
}

function staleFinding({ entry: { name, type } }: StaleCheck): Finding<MessageId> {
  return { node: name, messageId: "stale", data: { value: name.text, type: abbreviate(type.getText()) } };
}
