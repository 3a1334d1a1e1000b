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
  "not a class's own field": { code: `${belt}export class Pupil { belt?: Belt; has() { return !this.belt; } }` },
  "not where the code falls back on that member, or decides nothing": {
    code: `${belt}export function first(belt?: Belt) { if (!belt) return Belt.White; return belt; }
export function second(belt?: Belt) { if (belt) return belt; return Belt.White; }
export const third = (pupil?: { belt?: Belt }) => (!!pupil && !!pupil.belt ? pupil.belt : Belt.White);
export const classes = (belt?: Belt) => [belt && String(belt), belt && belt > Belt.White ? 1 : 2];`,
  },
  "not where the condition also compares it": {
    code: `${belt}export const has = (belt?: Belt) => (belt || belt === Belt.White ? "yes" : "no");`,
  },
});

test.each([
  ["belt || Belt.Yellow", "belt ?? Belt.Yellow"],
  ["belt || [Belt.Yellow].at(1) || 3", "belt ?? [Belt.Yellow].at(1) ?? 3"],
  ["(belt ? 1 : 2)", "(belt !== undefined ? 1 : 2)"],
  ["!belt", "belt === undefined"],
  ["!!belt", "belt !== undefined"],
])("suggests a test for presence in place of %s", async (before, after) => {
  const code = `${belt}export const use = (belt?: Belt) => ${before};`;
  expect(await applySuggestion(rule, { code }, /is there/)).toContain(after);
});
