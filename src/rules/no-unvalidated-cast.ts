import type ts from "typescript";
import type { Cast } from "../casts/cast.js";
import { findCastFaults, planRepairs, repairsIn, type CastDraft, type CastOptions } from "../casts/plan.js";
import type { OutdatedCheck } from "../casts/stored-checks.js";
import { alternativesFor, type Alternative } from "../casts/suggestions.js";
import { writeRepairs } from "../casts/write-repairs.js";
import type { Mode } from "../checks/entry.js";
import { textWithoutComments } from "../checks/type-text.js";
import { firstLineOf } from "../edits/edit.js";
import { abbreviate } from "../edits/prose.js";
import { createRule } from "./support/create-rule.js";
import { autofix, checkGenerated, type SharedOptions } from "./support/options.js";
import { report, type Finding, type Suggestion } from "./support/report.js";
import { onTypedFile } from "./support/typed-file.js";

type MessageId =
  Cast["form"] | Alternative["kind"] | OutdatedCheck["kind"] | Mode | "notInJson" | "rewriteCheck" | "makeThrow";

interface CastFinding extends Finding<MessageId> {
  readonly draft: CastDraft;
}

const defaults: Omit<CastOptions, "autofix"> = { checkTests: false, onMismatch: "warn", scope: "all" };

export default createRule<[Partial<CastOptions & SharedOptions>], MessageId>({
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
          autofix,
          checkGenerated,
          checkTests: { type: "boolean", description: "Also check tests, mocks, fixtures and stories." },
          onMismatch: {
            type: "string",
            enum: ["warn", "throw"],
            description:
              "What a new check does with a value that does not fit. With `throw`, checks that only warn are reported.",
          },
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
      onlyWarns: "`{{value}}` only warns about a value that is not `{{type}}`. Make it throw.{{notFixed}}",
      warn: "Check at run time, and warn if it is not `{{type}}`.",
      throw: "Check at run time, and throw if it is not `{{type}}`.",
      rewriteCheck: "Generate the checks in this region again, replacing what is there.",
      makeThrow: "Make it throw, and generate the checks in this region again.",
      useUnknown: "Cast to `unknown` instead.",
      useSchema: "Use what `{{name}}` parses, which may differ from the original value.",
      testInstance: "Test it with `instanceof {{name}}`.",
      testTag: "Test its `{{name}}`.",
    },
  },
  create(context, [given]) {
    return onTypedFile(context, given, (typed, shared) => {
      const { program, file } = typed;
      const options = { ...defaults, ...given, ...shared };
      const plans = planRepairs(file, program, options);
      const findings = findCastFaults(file, program, options).map((fault): CastFinding => {
        const { draft } = fault;
        const plan = draft.kind === "refused" ? draft : plans.get(draft);
        if (fault.kind === "cast")
          return {
            ...castFinding(fault.cast, draft, program),
            draft,
            fix: plan && { plan, suggestAs: options.onMismatch },
          };
        const { kind, entry } = fault.check;
        return {
          node: entry.name,
          messageId: kind,
          data: { value: entry.name.text, type: abbreviate(entry.type.getText()) },
          draft,
          fix: plan && { plan, suggestAs: kind === "stale" ? "rewriteCheck" : "makeThrow" },
        };
      });
      report(context, typed, findings, {
        autofix: options.autofix,
        keepsTypes: true,
        combine: (group) => writeRepairs(repairsIn(group), program),
      });
    });
  },
});

function castFinding(cast: Cast, draft: CastDraft, program: ts.Program): Finding<MessageId> {
  const type = abbreviate(
    cast.typeNode ? textWithoutComments(cast.typeNode) : program.getTypeChecker().typeToString(cast.target),
  );
  const other =
    draft.kind === "check" && draft.mode === "warn"
      ? ({ ...draft, mode: "throw" } as const)
      : draft.kind === "refused" && draft.instead;
  const otherMode: Suggestion<MessageId>[] = other
    ? [{ messageId: other.mode, data: { type }, edits: writeRepairs([other], program) }]
    : [];
  return {
    node: cast.node,
    span: firstLineOf(cast.node),
    messageId: draft.kind === "notInJson" ? "notInJson" : cast.form,
    data: { value: abbreviate(cast.operand.getText(), 40), type, what: draft.kind === "notInJson" ? draft.what : "" },
    suggestions: [
      ...otherMode,
      ...alternativesFor(cast, program).map(({ kind, name, edits }) => ({ messageId: kind, data: { name }, edits })),
    ],
  };
}
