import type ts from "typescript";
import type { Cast } from "../casts/cast.js";
import { planCasts, type CastOptions, type Remedy } from "../casts/plan.js";
import type { OutdatedCheck } from "../casts/stored-checks.js";
import { alternativesFor, type Alternative } from "../casts/suggestions.js";
import { writeRepairs } from "../casts/write-repairs.js";
import type { Mode } from "../checks/entry.js";
import { textWithoutComments } from "../checks/type-text.js";
import { firstLineOf } from "../edits/edit.js";
import { abbreviate } from "../edits/prose.js";
import { createRule } from "./support/create-rule.js";
import type { Finder, Finding, Suggestion } from "./support/finding.js";
import { autofix, checkGenerated, type SharedOptions } from "./support/options.js";
import { reportFindings } from "./support/report.js";

type MessageId =
  Cast["form"] | Alternative["kind"] | OutdatedCheck["kind"] | Mode | "notInJson" | "rewriteCheck" | "makeThrow";

const defaults: CastOptions = { checkTests: false, onMismatch: "warn", scope: "all" };

const find: Finder<MessageId, CastOptions> = (file, { program, options }) =>
  planCasts(file, program, options).map(([fault, plan]) => {
    if (fault.kind === "cast")
      return {
        ...castFinding(fault.cast, fault.remedy, program),
        fix: plan && { plan, suggestAs: options.onMismatch },
      };
    const { kind, entry } = fault.check;
    return {
      node: entry.name,
      messageId: kind,
      data: { value: entry.name.text, type: abbreviate(entry.type.getText()) },
      fix: plan && { plan, suggestAs: kind === "stale" ? "rewriteCheck" : "makeThrow" },
    };
  });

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
      narrowing: "`{{value}}` is cast to `{{type}}`, but {{gap}}.{{notFixed}}",
      toAny: "`as any` turns off type checking for `{{value}}`.{{notFixed}}",
      double: "This double cast forces `{{value}}` to be `{{type}}` without any check.{{notFixed}}",
      hidden:
        "The annotation takes `{{value}}` to be `{{type}}`, and nothing has checked that. Check it at run time.{{notFixed}}",
      notInJson:
        "`{{type}}` holds a `{{what}}`, which JSON can't hold, so this is a bug and no check could pass. Type the data as it arrives, and convert it.",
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
  create: (context, [given]) => reportFindings(context, { ...defaults, ...given }, find),
});

function castFinding(cast: Cast, remedy: Remedy, program: ts.Program): Finding<MessageId> {
  const type = abbreviate(
    cast.typeNode ? textWithoutComments(cast.typeNode) : program.getTypeChecker().typeToString(cast.target),
  );
  const other =
    remedy.kind === "check" && remedy.mode === "warn"
      ? ({ ...remedy, mode: "throw" } as const)
      : remedy.kind === "refused" && remedy.instead;
  const otherMode = (): Suggestion<MessageId>[] =>
    other ? [{ messageId: other.mode, data: { type }, edits: writeRepairs([other], program) }] : [];
  return {
    node: cast.node,
    span: firstLineOf(cast.node),
    messageId: remedy.kind === "notInJson" ? "notInJson" : cast.form,
    data: {
      value: abbreviate(cast.operand.getText(), 40),
      type,
      what: remedy.kind === "notInJson" ? remedy.what : "",
      gap: remedy.kind === "typed" ? remedy.gap : "nothing has checked that it is one of those values",
    },
    suggestions: () => [
      ...otherMode(),
      ...alternativesFor(cast, program).map(({ kind, name, edits }) => ({ messageId: kind, data: { name }, edits })),
    ],
  };
}
