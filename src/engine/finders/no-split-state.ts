import { firstLineOf } from "../../edits/edit.js";
import { abbreviate } from "../../edits/prose.js";
import { findStaleErrors } from "../../features/split-state/stale-errors.js";
import { findStuckFlags } from "../../features/split-state/stuck-flags.js";
import { isTestFile } from "../../workspace/file-kinds.js";
import type { Finder, Finding } from "../finding.js";
import { checkGenerated } from "../options.js";

type MessageId = "stuckFlag" | "staleError" | "lowerFinally";

export const noSplitState: Finder<MessageId> = {
  name: "no-split-state",
  meta: {
    type: "problem",
    docs: { description: "Disallow a busy flag that a failure leaves up, and an error that a success leaves standing" },
    hasSuggestions: true,
    defaultOptions: [{}],
    schema: [{ type: "object", additionalProperties: false, properties: { checkGenerated } }],
    messages: {
      stuckFlag: "If `{{request}}` fails, `{{flag}}` stays true. Set it back in a `finally`.",
      staleError:
        "Nothing ever clears `{{error}}`, so after one failure it stays beside each new `{{result}}`. Clear it here.",
      lowerFinally: "Put the code in between into a `try`, and set the flag back in its `finally`.",
    },
  },
  find(file, { program }) {
    if (isTestFile(file, program)) return [];
    const checker = program.getTypeChecker();
    return [
      ...findStuckFlags(file, checker).map(({ raise, request, edits }): Finding<MessageId> => ({
        node: raise.node,
        messageId: "stuckFlag",
        data: { flag: abbreviate(raise.name), request: abbreviate(request.expression.getText(), 40) },
        suggestions: () => (edits ? [{ messageId: "lowerFinally", edits }] : []),
      })),
      ...findStaleErrors(file, checker).map(({ error, result }): Finding<MessageId> => ({
        node: result.node,
        span: firstLineOf(result.node),
        messageId: "staleError",
        data: { error: abbreviate(error.name), result: abbreviate(result.name) },
      })),
    ];
  },
};
