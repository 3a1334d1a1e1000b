import { expect, test } from "vitest";
import { caseFiles } from "../support/case-files.js";
import { applySuggestion, examples } from "../support/fix-promise.js";

const rule = "no-falsy-member";
const belt = "export enum Belt { White, Yellow }\n";

caseFiles(rule);

examples(rule, {
  "an object that an enum has become": {
    message: /`Belt.White` is 0/,
    code: `export const Belt = { White: 0, Yellow: 1 } as const;
export type Belt = (typeof Belt)[keyof typeof Belt];
export const has = (belt?: Belt) => !belt; // report`,
  },
  "an optional field without strictNullChecks": {
    compilerOptions: { strictNullChecks: false },
    code: `${belt}export const has = (pupil: { belt?: Belt; next: Belt }) => [!pupil.next,\n!pupil.belt]; // report`,
  },
  "not where the condition also compares it": {
    code: `${belt}export const has = (belt?: Belt) => (belt || belt === Belt.White ? "yes" : "no");`,
  },
});

test.each([
  ["belt || Belt.Yellow", "belt ?? Belt.Yellow"],
  ["belt || Date.now() || 3", "(belt ?? Date.now()) || 3"],
  ["(belt ? 1 : 2)", "(belt !== undefined ? 1 : 2)"],
  ["!belt", "belt === undefined"],
  ["!!belt", "belt !== undefined"],
])("suggests a test for presence in place of %s", async (before, after) => {
  const code = `${belt}export const use = (belt?: Belt) => ${before};`;
  expect(await applySuggestion(rule, { code }, /is there/)).toContain(after);
});
