import ts from "typescript";
import { abbreviate, listInProse } from "../../edits/prose.js";
import type { SwitchFault, SwitchOptions } from "../../features/switches/find.js";
import { picksFewOfMany } from "../../features/switches/plan-cases.js";
import { addEmptyDefault, removeDefault } from "../../features/switches/plan-default.js";
import { planSwitches } from "../../features/switches/plan.js";
import type { Plan } from "../../proof/draft.js";
import { unitLabel } from "../../syntax/types/units.js";
import type { Finder, Finding } from "../finding.js";
import { autofix, checkGenerated } from "../options.js";

type MessageId = SwitchFault["kind"] | "unhandledCases" | "addCases" | "addDefault" | "addGuard" | "removeDefault";

const defaults: SwitchOptions = {
  allowDefaultCaseForExhaustiveSwitch: true,
  considerDefaultExhaustiveForUnions: true,
  requireDefaultForNonUnion: false,
  requireNeverGuard: false,
};

const MOST_MEMBERS = 16;

export const exhaustiveSwitch: Finder<MessageId, SwitchOptions> = {
  name: "exhaustive-switch",
  meta: {
    type: "problem",
    docs: { description: "Require a `switch` on a finite type to handle every member" },
    fixable: "code",
    hasSuggestions: true,
    defaultOptions: [defaults],
    schema: [
      {
        type: "object",
        additionalProperties: false,
        properties: {
          allowDefaultCaseForExhaustiveSwitch: {
            type: "boolean",
            description: "Allow a plain `default` in a switch that handles every member.",
          },
          autofix,
          checkGenerated,
          considerDefaultExhaustiveForUnions: {
            type: "boolean",
            description: "Let a plain `default` stand for the missing members.",
          },
          defaultCaseCommentPattern: {
            type: "string",
            format: "regex",
            description:
              "A closing comment that matches counts as a `default`. Unset, it is `no default` in any letter case.",
          },
          requireDefaultForNonUnion: {
            type: "boolean",
            description: "Require a `default` in a switch on an open type.",
          },
          requireNeverGuard: { type: "boolean", description: "Require a complete switch to assert `never`." },
        },
      },
    ],
    messages: {
      missingCases: "Switch on `{{subject}}` misses {{members}}.{{notFixed}}",
      unhandledCase: "{{labels}} is still to be handled. Write what it should do, and remove its TODO comment.",
      unhandledCases: "{{labels}} are still to be handled. Write what each should do, and remove its TODO comment.",
      missingDefault: "Switch on `{{subject}}` can get values that no case lists. Add a default.{{notFixed}}",
      missingGuard:
        "Switch on `{{subject}}` is complete, but a new member would still compile. Assert `never` in its default.{{notFixed}}",
      needlessDefault:
        "Switch on `{{subject}}` handles every member, so its default would only hide a new one. Remove it, or assert `never` in it.",
      addCases: "Add the missing cases.",
      addDefault: "Add an empty default.",
      addGuard: "Add a default that asserts `never`.",
      removeDefault: "Remove the default.",
    },
  },
  find: (file, { program, session, options }) =>
    [...planSwitches(file, program, session, options)].map(([fault, plan]) => toFinding(fault, plan, program)),
};

function toFinding(fault: SwitchFault, plan: Plan | undefined, program: ts.Program): Finding<MessageId> {
  const node = fault.statement.expression;
  const data = { subject: abbreviate(node.getText()) };
  const base = { node, messageId: fault.kind, data };
  switch (fault.kind) {
    case "missingCases":
      return {
        ...base,
        data: { ...data, members: listInProse(fault.labels?.texts ?? fault.missing.map(unitLabel), MOST_MEMBERS) },
        fix: plan && { plan, suggestAs: "addCases" },
        suggestions: () =>
          picksFewOfMany(fault) && !fault.statement.caseBlock.clauses.some(ts.isDefaultClause)
            ? [{ messageId: "addDefault", edits: addEmptyDefault(fault.statement, program) }]
            : [],
      };
    case "missingDefault":
      return { ...base, fix: plan && { plan, suggestAs: "addDefault" } };
    case "missingGuard":
      return { ...base, fix: plan && { plan, suggestAs: "addGuard" } };
    case "needlessDefault": {
      const edits = removeDefault(fault.statement);
      return { ...base, span: fault.span, suggestions: () => (edits ? [{ messageId: "removeDefault", edits }] : []) };
    }
    case "unhandledCase": {
      const spans = fault.clauses.map((clause) => {
        const start = clause.getStart();
        return { start, end: ts.isCaseClause(clause) ? clause.expression.end : start + "default".length };
      });
      const labels = spans.map(
        ({ start, end }) => `\`${abbreviate(node.getSourceFile().text.slice(start, end), 50)}\``,
      );
      return {
        ...base,
        messageId: labels.length > 1 ? "unhandledCases" : "unhandledCase",
        span: spans[0],
        data: { labels: listInProse(labels, MOST_MEMBERS) },
      };
    }
    default:
      return fault satisfies never;
  }
}
