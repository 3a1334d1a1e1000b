import { expect, test } from "vitest";
import { caseFiles } from "../support/case-files.js";
import { applySuggestion, examples } from "../support/fix-promise.js";
import { Project } from "../support/project.js";

const rule = "require-literal-discriminant";

caseFiles(rule);

examples(rule, {
  "a fixed value that is no tag": {
    code: 'export type Link = { href: string; target: "_blank" } | { onClick(): void; target: string };',
  },
  "a class among plain objects": {
    code: 'declare class Concern { level: string }\nexport type ConcernLike = Concern | { level: "local" | "majority" };',
  },
  "numbers, booleans and enums, also beside a shared part": {
    code: `
      enum Kind { A = "a" }
      export type A = { code: 200; body: string } | { code: number; reason: string }; // report
      export type B = { id: 1 } & ({ ok: true; data: 1 } | { ok: boolean; error: 1 }); // report
      export type C = { kind: Kind.A } | { kind: string; more: 1 } | null; // report`,
  },
  "names the tag and the variant": {
    message: "`type` is any `string` in `Other`, so testing it does not narrow `Event`.",
    code: 'interface Other { type: string }\nexport type Event = { type: "a" } | Other; // report',
  },
  "variants that several properties tell apart together": {
    code: "export type Query = { busy: boolean; data: undefined } | { busy: false; data: string; stale: true } | { busy: boolean; data: string; stale: false };",
  },
  "a wide flag beside a real tag that two variants share": {
    code: 'export type Query = { status: "pending"; busy: true } | { status: "pending"; busy: boolean } | { status: "done"; busy: false };',
  },
  "a variant with a tag of its own, which another part of the union lacks": {
    code: 'export type Key = { _tag: "Rsa"; name: string } | { _tag: "Ec"; name: "p256" } | { name: "aes"; bits: number };',
  },
  "variants that a never marker tells apart": {
    code: 'export type A = { kind: "a"; size?: never } | { kind: string; size: number };',
  },
  "a property that some variant lacks, or of another type": {
    code: 'export type A = { id: "a" } | { id: string } | { name: 1 };\nexport type B = { id: "a" } | { id: number };',
  },
  "a union that only includes a faulty one": {
    code: 'type A = { kind: "a" } | { kind: string; size: 1 }; // report\nexport type B = A | { kind: 1 };',
  },
  "unresolved variants": { rejected: true, code: 'export type A = { kind: "a" } | Gone | { kind: Lost };' },
});

test.each([
  'interface Base { type: string }\ninterface X extends Base { type: "x" }\ninterface Y extends Base { y: 1 }\nexport type A = X | Y;',
  "export type A = { code: 200 } | { code: 404 } | { code: number };",
])("has nothing to suggest for %s", async (code) => {
  const { messages } = await new Project({ "main.ts": code }).lint({ [rule]: undefined });
  expect(messages.map(({ suggestions = [] }) => suggestions)).toEqual([[]]);
});

test.each([
  [
    'interface B { by: string }\nexport type A = { by: "a" } | B;\nexport const b: B = { by: "bee" };',
    'B { by: "bee" }',
  ],
  ['interface BankWire { by: string }\nexport type A = { by: "card" } | BankWire;', 'BankWire { by: "bank-wire" }'],
  ["export type A = { ok: true } | { ok: boolean; error: 1 };", "{ ok: false; error: 1 }"],
])("suggests a literal for %s", async (code, expected) => {
  expect(await applySuggestion(rule, { code }, /Change/)).toContain(expected);
});
