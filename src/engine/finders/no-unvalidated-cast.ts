import type ts from "typescript";
import { certaintyOf } from "../../analysis/outside/certainty.js";
import type { Claim } from "../../analysis/outside/claim.js";
import type { MismatchMode } from "../../checks/entry.js";
import { firstLineOf } from "../../edits/edit.js";
import { abbreviate } from "../../edits/prose.js";
import { findCasts, type CastScope } from "../../features/claims/casts/find.js";
import type { PlainRepair } from "../../features/claims/casts/plain-repairs.js";
import { outlineCast, planCast, type CastFault } from "../../features/claims/casts/plan.js";
import { alternativesFor, type Alternative } from "../../features/claims/casts/suggestions.js";
import { gapOf } from "../../features/claims/casts/typed-values.js";
import { draftFolds } from "../../features/claims/sharing/fold-checks.js";
import { textAsWritten } from "../../syntax/parser-code.js";
import { findInEach } from "../../syntax/types/compiler-failure.js";
import { isTestFile } from "../../workspace/file-kinds.js";
import type { Finder, Finding } from "../finding.js";
import {
  CHECK_DEFAULTS,
  CHECK_MESSAGES,
  CHECK_OPTIONS,
  claimedType,
  otherMode,
  outdatedFindings,
  type CheckMessageId,
  type CheckOptions,
} from "./check-options.js";
import { isIgnored } from "./ignored-types.js";

type MessageId = Claim["form"] | Alternative["kind"] | PlainRepair["means"] | CheckMessageId;

interface Options extends CheckOptions {
  readonly scope: CastScope;
}

const defaults: Options = { ...CHECK_DEFAULTS, scope: "all" };

export const noUnvalidatedCast: Finder<MessageId, Options> = {
  name: "no-unvalidated-cast",
  meta: {
    type: "problem",
    docs: { description: "Disallow type assertions that nothing has checked at run time" },
    fixable: "code",
    hasSuggestions: true,
    defaultOptions: [defaults],
    schema: [
      {
        type: "object",
        additionalProperties: false,
        properties: {
          ...CHECK_OPTIONS,
          scope: {
            type: "string",
            enum: ["all", "untrusted"],
            description:
              "With `untrusted`, report only casts from `any` and `unknown`, double casts, and parsed JSON under an annotation.",
          },
        },
      },
    ],
    messages: {
      untrusted: "Nothing has checked that `{{value}}` is `{{type}}`. Check it at run time.{{notFixed}}",
      narrowing: "`{{value}}` is cast to `{{type}}`, but {{gap}}.{{notFixed}}",
      toAny: "`as {{type}}` turns off type checking for `{{value}}`.{{notFixed}}",
      double: "This double cast forces `{{value}}` to be `{{type}}` without any check.{{notFixed}}",
      hidden:
        "The annotation takes `{{value}}` to be `{{type}}`, and nothing has checked that. Check it at run time.{{notFixed}}",
      ...CHECK_MESSAGES,
      drop: "Remove the cast.",
      annotate: "Use an annotation in place of the cast.",
      giveTypeArgument: "Use a type argument in place of the cast.",
      useSatisfies: "Use `satisfies`, so that the compiler checks it.",
      castOnce: "Keep one cast, which only widens the type.",
      useUnknown: "Cast to `unknown` instead.",
      useSchema: "Use what `{{name}}` parses, which may differ from the original value.",
      testInstance: "Test it with `instanceof {{name}}`.",
      testTag: "Test its `{{name}}`.",
    },
  },
  find: (file, { program, options, needsEdits }) => {
    const { checkTests, ignoreTypes, onMismatch, scope } = options;
    if (!checkTests && isTestFile(file, program)) return [];
    const plan = needsEdits ? planCast : outlineCast;
    return [
      ...findInEach(findCasts(file, program, scope), (cast) =>
        isIgnored(cast, ignoreTypes, program) ? [] : [castFinding(plan(cast, options, program), onMismatch, program)],
      ),
      ...outdatedFindings(file, options, program),
    ];
  },
  tidy: draftFolds,
};

function castFinding(
  { cast, plain, remedy, plan }: CastFault,
  mode: MismatchMode,
  program: ts.Program,
): Finding<MessageId> {
  const checker = program.getTypeChecker();
  const type = claimedType(cast, program);
  const isTyped = cast.form === "narrowing" && certaintyOf(cast, checker) !== "surely";
  return {
    node: cast.node,
    span: firstLineOf(cast.node),
    messageId: remedy?.kind === "notInJson" ? "notInJson" : cast.form,
    data: {
      value: abbreviate((cast.isPromised ? "await " : "") + textAsWritten(cast.operand), 40),
      type,
      what: remedy?.kind === "notInJson" ? remedy.what : "",
      gap: isTyped ? gapOf(cast, checker)[0] : "nothing has checked that it is one of those values",
    },
    fix: plan && { plan, suggestAs: plain?.means ?? mode },
    suggestions: (verdict) => [
      ...otherMode(remedy ? [remedy] : [], verdict, type, program),
      ...alternativesFor(cast, program).map(({ kind, name, edits }) => ({ messageId: kind, data: { name }, edits })),
    ],
  };
}
