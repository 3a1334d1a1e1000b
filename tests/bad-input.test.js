import fc from "fast-check";
import { describe, expect, test } from "vitest";
import plugin from "../src/index.js";
import { readCases } from "./support/case-files.js";
import { prepare } from "./support/fix-promise.js";
import { Project } from "./support/project.js";

const allRules = Object.fromEntries(
  Object.entries(plugin.configs.strict.rules).map(([id, entry]) => [
    id.replace("type-safety/", ""),
    Array.isArray(entry) ? entry[1] : undefined,
  ]),
);
const cases = Object.keys(plugin.rules)
  .flatMap(readCases)
  .filter(({ files }) => !/node:|Response|"zod|"valibot|"react|<\/|process\.|Window/.test(Object.values(files).join()));
const range = (length, item) => Array.from({ length }, (_, index) => item(index));

/** Fixes the project with every rule. Nothing may crash, no message may be long, and no compiler error may be added. */
async function survives(files, compilerOptions) {
  const project = new Project(files, compilerOptions);
  const known = project.compile().errors.map((error) => error.split(" ", 2).join(" "));
  const { messages, changed } = await project.lint(allRules, { fix: true });
  for (const { message, fatal } of messages) if (!fatal) expect(message.length).toBeLessThan(450);
  if (!changed) return messages;
  const added = project.compile().errors.filter((error) => {
    const index = known.indexOf(error.split(" ", 2).join(" "));
    return index < 0 || known.splice(index, 1).length === 0;
  });
  expect(added, JSON.stringify(files)).toEqual([]);
  return messages;
}

describe("code in the middle of an edit", () => {
  const damage = fc.record({ pick: fc.nat(), at: fc.nat(), kind: fc.constantFrom("line", "line", "end") });
  const damages = fc.sample(damage, { seed: 20_261_220, numRuns: cases.length });
  test.each(cases.map((example, index) => ({ ...example, ...damages[index] })))(
    "$name without a $kind",
    async (example) => {
      const { files } = prepare(example);
      const name = Object.keys(files)[example.pick % Object.keys(files).length];
      const lines = files[name].split("\n");
      const at = example.at % lines.length;
      // A cut is closed with braces, or else the parser would give up before any rule runs.
      const kept = example.kind === "line" ? lines.toSpliced(at, 1).join("\n") : lines.slice(0, at).join("\n");
      const closing = "}".repeat(Math.max(0, kept.split("{").length - kept.split("}").length));
      await survives({ ...files, [name]: `${kept}\n${closing}` }, example.compilerOptions);
    },
  );

  test("circular aliases, duplicates and unresolved names", async () => {
    const code = `
      import { Gone } from "./gone.js";
      type A = B; type B = A;
      interface Loop extends Loop { status: A; data?: B; error?: Gone }
      enum Twice { X, X } const Twice = 1;
      enum Self { X = Self.Y, Y = Self.X }
      interface Same { a: 1 } type Same = 2; interface Same { a: 2 }
      const a = b, b = a;
      export function all(input: unknown, kind: A, table: Gone) {
        switch (kind) {} switch (a) { case b: }
        return [input as A, input as Loop, input as { x: Gone }, a as Same, input as typeof b];
      }`;
    const messages = await survives({ "main.ts": code });
    expect(messages.filter(({ ruleId }) => /switch|union/.test(ruleId))).toEqual([]);
  });
});

describe("huge types", () => {
  test("5,000 members in a union and in an enum", async () => {
    const code = `type Big = ${range(5000, (index) => `"m${index}"`).join(" | ")};
      export enum Huge { ${range(5000, (index) => `M${index}`).join(", ")} }
      export interface Bag { kind: Big; data?: 1; error?: 2 }
      export function all(text: string, big: Big, huge: Huge) { switch (big) {} switch (huge) {} return text as Big; }`;
    const messages = await survives({ "main.ts": code });
    expect(messages.map(({ message }) => message).join("\n")).toMatch(
      /and 4985 more\. Not fixed: too many missing cases[^]*more than 500 members/,
    );
  });

  test("a type nested 200 deep", async () => {
    const code = `type Deep = ${"{ inner: ".repeat(200)}1${" }".repeat(200)};\nexport const read = (input: unknown) => input as Deep;`;
    expect((await survives({ "main.ts": code })).at(-1).message).toContain("Not fixed: the type nests too deeply");
  });
});

test("a byte-order mark, CRLF, tabs and non-ASCII names change nothing", async () => {
  const code = `enum Stage {\n  Open = "open",\n  Shut = "shut",\n}\nexport interface Reply {\n  ok: boolean;\n  data?: number;\n  error?: string;\n}
export function read(text: string): void {\n  switch (JSON.parse(text) as Stage) {\n    case Stage.Open:\n      break;\n  }\n}\n`;
  const outcome = async (convert) => {
    const project = new Project({ "main.ts": convert(code) });
    const { messages } = await project.lint(allRules);
    await project.lint(allRules, { fix: true });
    return {
      reports: messages.map(({ ruleId, line }) => `${ruleId}:${line}`),
      text: project.read("main.ts").replace(/\(v3 \w+\)/g, ""),
    };
  };
  const clean = await outcome((text) => text);
  const conversions = [
    (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`,
    (text) => text.replace(/^( {2})+/gm, (spaces) => "\t".repeat(spaces.length / 2)),
    (text) => text.replaceAll("Stage", "Étape段").replaceAll("Reply", "Réponse"),
  ];
  for (const convert of conversions)
    expect(await outcome(convert)).toEqual({ reports: clean.reports, text: convert(clean.text) });
});
