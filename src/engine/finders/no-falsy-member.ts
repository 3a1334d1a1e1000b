import { abbreviate } from "../../edits/prose.js";
import { findLostZeros } from "../../features/falsy-members/lost-zeros.js";
import type { Finder } from "../finding.js";
import { checkGenerated } from "../options.js";

export const noFalsyMember: Finder<"lostZero" | "testPresence"> = {
  name: "no-falsy-member",
  meta: {
    type: "problem",
    docs: { description: "Disallow tests for truth that take an enum's member `0` for a missing value" },
    hasSuggestions: true,
    defaultOptions: [{}],
    schema: [{ type: "object", additionalProperties: false, properties: { checkGenerated } }],
    messages: {
      lostZero: "`{{member}}` is 0, so this test takes it for a missing `{{value}}`. Test for `null` or `undefined`.",
      testPresence: "Test whether the value is there.",
    },
  },
  find: (file, { program }) =>
    findLostZeros(file, program).map(({ value, member, edits }) => ({
      node: value,
      messageId: "lostZero",
      data: { member: abbreviate(member), value: abbreviate(value.getText(), 40) },
      suggestions: () => (edits ? [{ messageId: "testPresence", edits }] : []),
    })),
};
