import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { caseFiles } from "../support/case-files.js";
import { applySuggestion, examples, verify } from "../support/fix-promise.js";

const rule = "exhaustive-switch";
const TODO = "// TODO(exhaustive-switch): handle this case";

caseFiles(rule);

examples(rule, {
  "braces on lines of their own are followed": {
    fix: "yes",
    code: `
      export function show(side: "in" | "out"): void {
        switch (side) { // report
          case "in":
            {
              console.log(side);
            }
            break;
        }
      }`,
    output: `    case "out": ${TODO}\n      {\n        break;\n      }\n  }`,
  },
  "names the members in their declared order": {
    fix: "yes",
    message: 'Switch on `order.state` misses "shipped" and "refunded".',
    code: `
      type State = "paid" | "shipped" | "refunded";
      export function show(order: { state: State }): void {
        switch (order.state) { // report
          case "paid": {
            console.log("paid");
          }
        }
      }`,
    output: `      console.log("paid");\n      break;\n    }\n    case "shipped": ${TODO}\n    case "refunded": { ${TODO}\n      break;\n    }\n  }`,
  },
  "reports the marked cases once, wherever their comments have moved to": {
    message: /^`case 1`, `case 2` and `case 3` are still to be handled/,
    code: `
      export function show(size: 1 | 2 | 3 | 4): void {
        switch (size) {
          case 1: ${TODO} // report
            break;
          ${TODO}
          case 2:
            break;
          case 3:
            ${TODO}
            break;
          case 4:
            console.log("${TODO}");
        }
      }`,
  },
  "leaves switch (true), never and unresolved types alone": {
    rejected: true,
    code: `
      import { Kind, kind } from "./missing.js";
      export function show(size: 1 | 2, gone: never, typo: Nope): void {
        switch (true) { case size > 1: break; }
        switch (gone) {}
        switch (typo) { case 1: break; }
        switch (typeof kind) { case "string": break; }
        switch (size) { case Kind.One: break; }
      }`,
  },
  "an alias of a member covers it": {
    code: `
      enum Level { Low = 1, Least = 1, High = 2 }
      export function show(level: Level): void {
        switch (level) { case Level.Least: case Level.High: break; }
      }`,
  },
  "spells unique symbols and sibling constants": {
    fix: "yes",
    code: `
      const on = Symbol(), off = Symbol();
      const ADD = "add", DROP = "drop";
      export function show(state: typeof on | typeof off, action: typeof ADD | typeof DROP): void {
        switch (state) { case on: break; } // report
        switch (action) { case ADD: break; } // report
      }`,
    output: ["case off:", "case DROP:"],
  },
  "turns one name of a type-only import into a value, where the module runs anyway": {
    fix: "yes",
    files: { "lock.ts": 'export enum Lock { Open, Shut }\nexport type Key = string;\nexport const key = "k";' },
    code: `
      import type { Key, Lock } from "./lock.js";
      import { key } from "./lock.js";
      export function show(lock: Lock, other: Key = key): void {
        switch (lock) {} // report
        switch (lock) {} // report
      }`,
    output: 'import { type Key, Lock } from "./lock.js";',
  },
  "imports an enum under another name where its own is hidden": {
    fix: "yes",
    files: { "lock.ts": "export enum Lock { Open }\nexport const lock = (): Lock => Lock.Open;" },
    code: `
      import { lock } from "./lock.js";
      const Lock = "taken";
      switch (lock()) {} // report
      console.log(Lock);`,
    output: ["{ lock, Lock as Lock2 }", "case Lock2.Open:"],
  },
  "refuses a member that is not exported": {
    message: /Not fixed: a member that can't be named here/,
    files: { "lock.ts": "enum Lock { Open, Shut }\nexport const lock = (): Lock => Lock.Open;" },
    code: 'import { lock } from "./lock.js";\nswitch (lock()) {} // report',
  },
  "refuses where a variable label may match a missing member": {
    options: { considerDefaultExhaustiveForUnions: false },
    message: /Not fixed: a label that may match the missing members at main.ts:4/,
    code: `
      export function show(size: 1 | 2, chosen: 1 | 2): void {
        switch (size) { // report
          default: break;
          case chosen: console.log("chosen");
        }
      }`,
  },
  "throws in both switches that one missing return needs, and not in a third": {
    fix: "yes",
    rejected: "cured",
    code: `
      function price(big: boolean, size: "s" | "m", wrap: "paper" | "foil"): number {
        switch (wrap) { case "paper": console.log("paper"); } // report
        if (big) {
          switch (size) { case "s": return 3; } // report
        } else {
          switch (size) { case "s": return 1; } // report
        }
      }
      console.log(price(true, "s", "foil"), price(false, "s", "paper"));`,
  },
  "throws where a variable was left unassigned": {
    fix: "yes",
    rejected: "cured",
    code: `
      export function price(size: "s" | "m"): number {
        let cents: number;
        switch (size) { case "s": cents = 1; break; } // report
        return cents;
      }`,
    output: 'throw new Error("Unhandled case: m");',
  },
  "does not throw because of an unrelated error": {
    fix: "yes",
    rejected: true,
    code: `
      function show(size: "s" | "m"): void {
        const wrong: number = "text";
        switch (size) { case "s": console.log(wrong); } // report
      }
      show("m");`,
    without: "throw",
  },
  "a case that falls into a never default does not fall into the throw": {
    fix: "yes",
    rejected: true,
    code: `
      function show(size: "s" | "m" | "l"): void {
        switch (size) { // report
          case "s":
            console.log("small");
          default:
            size satisfies never;
        }
      }
      show("s");`,
  },
  "a default that deals with the rest before asserting never is complete": {
    code: `
      export function show(size: "s" | "m"): void {
        switch (size) {
          case "s": break;
          default:
            if (size === "m") break;
            size satisfies never;
        }
      }`,
  },
  "a cast to never is no excuse, and its default still runs": {
    fix: "yes",
    code: `
      const stray = (value: never): void => console.log("stray", value);
      function show(size: "s" | "m"): void {
        switch (size) { case "s": break; default: stray(size as never); } // report
      }
      show("m");`,
  },
  "takes a custom closing comment": {
    options: { defaultCaseCommentPattern: "^skip" },
    fix: "yes",
    code: `
      export function show(size: "s" | "m"): void {
        switch (size) {
          case "s": break;
          // skip the rest
        }
        switch (size) { // report
          case "s": break;
          // no default
        }
      }`,
    output: "break;\n    // no default",
  },
  "puts a guard into a plain default, and accepts one after the switch": {
    options: { requireNeverGuard: true, allowDefaultCaseForExhaustiveSwitch: false },
    fix: "yes",
    left: false,
    code: `
      export function first(job: { size: "s" | "m" }): number {
        switch (job.size) { // report
          case "s": return 1;
          case "m": return 2;
          default: throw new Error("stray");
        }
      }
      export function second(size: "s"): number {
        switch (size) { case "s": return 1; }
        return size satisfies never;
      }`,
    output: "job.size satisfies never;",
  },
  "asks for no guard while marked cases share the default, whose comment stays with it": {
    options: { requireNeverGuard: true, considerDefaultExhaustiveForUnions: false },
    fix: "yes",
    code: 'export function one(size: "s" | "m") {\n  switch (size) { // report\n    case "s": return 1;\n    // The rest.\n    default: return 2;\n  }\n}',
    output: `case "m": ${TODO}\n    // The rest.\n    default: return 2;`,
  },
  "says where a case falls into the default that needs a guard": {
    options: { requireNeverGuard: true },
    message: "Not fixed: a case falls into the default",
    code: 'export function one(size: "s") { switch (size) { case "s": default: return 2; } } // report',
  },
  "guards a variable that is called type": {
    options: { requireNeverGuard: true },
    fix: "yes",
    left: false,
    code: 'export function one(type: "s"): void { switch (type) { case "s": break; } } // report',
    output: "(type) satisfies never",
  },
  "does not read a getter or call again for a guard": {
    options: { requireNeverGuard: true },
    message: /Not fixed/,
    code: `
      class Job { get size(): "s" | "m" { return "s"; } }
      export function show(job: Job, size: () => "s"): void {
        switch (job.size) { case "s": case "m": break; } // report
        switch (size()) { case "s": break; } // report
      }`,
  },
});

test("suggests the project's own assertNever where only a throwing guard compiles", async () => {
  const files = {
    "never.ts": "export function unreachable(value: never): never {\n  throw new Error(String(value));\n}",
  };
  const code = 'export function one(size: "s") {\n  switch (size) {\n    case "s":\n      return 1;\n  }\n}\n';
  const output = await applySuggestion(rule, { files, code, options: { requireNeverGuard: true } }, /never/);
  expect(output).toContain('import { unreachable } from "./never.js";');
  expect(output).toContain("default:\n      return unreachable(size);");
});

test("suggests removing a needless default, and keeps its comment", async () => {
  const code =
    'export function one(size: "s"): void {\n  switch (size) {\n    case "s":\n      break;\n    default: // stray\n      throw size;\n  }\n}\n';
  const output = await applySuggestion(
    rule,
    { code, options: { allowDefaultCaseForExhaustiveSwitch: false } },
    /Remove/,
  );
  expect(output).toContain("break;\n    // stray\n  }");
});

describe("a never guard that would change more than its switch", () => {
  const refused = (cause, code) => ({ options: { requireNeverGuard: true }, message: `Not fixed: ${cause}`, code });
  examples(rule, {
    "a field that the constructor assigns in it": refused(
      "new compiler error TS2564",
      `export class Box {
        px: number;
        constructor(size: "s" | "l") {
          switch (size) { case "s": this.px = 1; break; case "l": this.px = 2; break; } // report
        }
      }`,
    ),
    "a function expression that never returns": refused(
      "new compiler error TS2322",
      `const die = (why: "a" | "b") => {
        switch (why) { case "a": throw new Error("a"); case "b": throw new Error("b"); } // report
      };
      export const name = (given?: string): string => given ?? die("a");`,
    ),
    "a variable of the file": refused(
      "new compiler error TS2454",
      `declare const size: "s" | "l";
      let px: number;
      switch (size) { case "s": px = 1; break; case "l": px = 2; break; } // report
      export const twice: number = px * 2;`,
    ),
    "a getter, which it would run again": refused(
      "a discriminant that the compiler can't narrow",
      `export class Lamp {
        get mode(): "on" | "off" { return "on"; }
        show(): void {
          switch (this.mode) { case "on": break; case "off": break; } // report
        }
      }`,
    ),
  });
});

test("the stored form of the marker is still reported", async () => {
  const code = fs.readFileSync(new URL("../stored/marked-cases.txt", import.meta.url), "utf8");
  const { messages } = await verify({ [rule]: undefined }, { code, unmarked: true });
  expect(messages.map(({ line, messageId }) => `${line} ${messageId}`)).toEqual([
    "6 unhandledCases",
    "16 unhandledCase",
  ]);
});

describe("a switch that picks a few of very many", () => {
  const keys = Array.from({ length: 40 }, (_, index) => index);
  const code = (handled) =>
    `export function on(key: ${keys.join(" | ")}): void {\n  switch (key) { // report\n${keys
      .slice(0, handled)
      .map((key) => `    case ${key}:\n`)
      .join("")}      console.log(key);\n  }\n}\n`;

  test("is offered a default, and gets no cases", async () => {
    const example = { code: code(3), message: /too many missing cases to list at main.ts:2\. Add a default/ };
    await verify({ [rule]: undefined }, example);
    expect(await applySuggestion(rule, example, /default/)).toContain("      break;\n    default:\n      break;");
    expect(await applySuggestion(rule, example, /missing cases/)).toContain("case 39:");
  });

  test("differs from one that handles many, whose new cases make one report", async () => {
    const { project } = await verify({ [rule]: undefined }, { code: code(15), fix: "yes" });
    expect((await project.lint({ [rule]: undefined })).messages).toMatchObject([
      { message: expect.stringContaining("`case 29` and 10 more are still to be handled") },
    ]);
  });
});

examples(rule, {
  "names members as code does": {
    fix: "yes",
    message: /misses A\.B\.D and A\.B\["a-b"\]\./,
    code: `
      namespace A { export enum B { C, D, "a-b" } }
      export function show(value: A.B): void {
        switch (value) { // report
          case A.B.C:
        }
      }`,
  },
  "names the values of a const object as its neighbours do": {
    fix: "yes",
    message: /misses Cup\.Large\./,
    code: `
      const Cup = { Small: "s", Large: "l" } as const;
      export function show(value: "s" | "l"): void {
        switch (value) { // report
          case Cup.Small:
        }
      }`,
  },
  "names members as code does where the switch has no name for them": {
    message: /misses A\.B\["a-b"\]\. Not fixed/,
    files: {
      "lib.ts":
        'namespace A { export enum B { "a-b" = "x", "c" = "y" } }\nexport declare const value: Exclude<A.B, A.B.c>;',
    },
    code: 'import { value } from "./lib.js";\nswitch (value) {} // report',
  },
});
