import { describe, expect, test } from "vitest";
import { caseFiles } from "../support/case-files.js";
import { applySuggestion, examples, verify } from "../support/fix-promise.js";

const rule = "no-unvalidated-cast";
const rules = { [rule]: undefined };
const throwing = { onMismatch: "throw" };
const user = "interface User { id: number; name: string; tags: string[] }\n";
const refused = (cause, code, more) => ({ message: `Not fixed: ${cause}`, code: user + code, ...more });
const throws = (...calls) =>
  `import assert from "node:assert/strict";\nimport { read } from "./main.js";\n${calls.map((call) => `assert.throws(() => ${call}, TypeError);`).join("\n")}`;

caseFiles(rule);

describe("not reported", () => {
  examples(rule, {
    "membership tests of every usual form": {
      code: `
        type Mode = "on" | "off";
        enum Level { Low = "low" }
        const MODES: string[] = ["on", "off"];
        const TABLE = { on: 1, off: 0 };
        export function read(text: string): unknown {
          const known = MODES.indexOf(text) !== -1;
          if (known) return text as Mode;
          if (MODES.some((mode) => mode === text)) return text as Mode;
          if (text in TABLE) return text as keyof typeof TABLE;
          if (Object.values(Level).includes(text as Level)) return text as Level;
          return text === "low" && (text as Level);
        }`,
    },
    "typeof tests that cover the target": {
      code: `
        export function read(input: any, thing: unknown): unknown {
          if (Number.isInteger(input[0])) return input[0] as number;
          if (typeof input.size === "number") return input.size as number;
          if (typeof input.x === "number" && typeof input.y === "string") return input as { x: number; y: string };
          return typeof thing === "object" && thing !== null && (thing as Record<string, unknown>);
        }`,
    },
    "a search with a callback, for a variable that changes afterwards": {
      code: `
        export function read(text: string): void {
          if (["on", "off"].some((mode) => mode === text)) console.log(text as "on" | "off");
          text = text.trim();
        }`,
    },
    "a test in any spelling: turned round, as a switch, or kept in constants": {
      code: `
        type Mode = "on" | "off";
        export function read(input: any, text: string): unknown {
          if ("number" === typeof input.size) return input as { size: number };
          const isOn = text === "on";
          const isKnown = isOn || "off" === text;
          if (isKnown) return text as Mode;
          switch (typeof input.name) {
            case "string":
              input.seen = true;
              return input as { name: string };
          }
          return undefined;
        }`,
    },
    "an object's own keys, in loops too": {
      code: `
        const size = { width: 1, height: 2 };
        for (const key in size) console.log(size[key as keyof typeof size]);
        Object.keys(size).forEach((key) => console.log(key as "width" | "height"));
        console.log(Object.entries(size) as [keyof typeof size, number][]);`,
    },
    "type arguments of a generic value": {
      code: "export class Box<T> { put?: (item: T) => void; loose() { return this as Box<unknown>; } }",
    },
    "unresolved types": {
      rejected: true,
      code: 'import { load, type Gone } from "./missing.js";\nexport const a = [JSON.parse("") as Gone, load() as string, "" as Gone[]];',
    },
    "a schema's verdict, destructured or from Valibot": {
      code: `
        import * as v from "valibot";
        import { z } from "zod";
        const A = z.object({ id: z.number() });
        const B = v.object({ id: v.number() });
        export function read(input: unknown): { id: number } {
          const { success } = A.safeParse(input);
          if (success) return input as { id: number };
          v.parse(B, input);
          return input as { id: number };
        }`,
    },
  });
});

describe("reported although something was checked", () => {
  examples(rule, {
    "a guard of another argument, and a tested field or a guarded value that has changed since": {
      options: { autofix: false },
      code: `
        declare function isSecond(first: unknown, second: unknown): second is string;
        declare function isSized(value: unknown): value is { size: number };
        export function read(input: any, other: any, key: string): void {
          if (isSecond(input, other)) console.log(input as string); // report
          if (typeof input.size !== "number") return;
          input[key] = "";
          console.log(input as { size: number }); // report
          if (!isSized(other.box)) return;
          (other.box as { size: unknown }).size = "";
          console.log(other["box" as string] && (other.box as unknown as { size: number })); // report
        }`,
    },
    "a list with more values, another variable, and a loop that changes the value": {
      fix: "yes",
      left: false,
      code: `
        type Mode = "on" | "off";
        export function read(text: string, other: string): void {
          if (["on", "dim"].includes(text)) console.log(text as Mode); // report
          if (["on"].includes(other)) console.log(text as Mode); // report
          if (!["on"].includes(other)) return;
          for (const next of "ab") { console.log(other as Mode); other = next; } // report
        }`,
    },
  });
});

describe("refused", () => {
  examples(rule, {
    "a fallback that lacks required fields": refused(
      "the fallback value would fail the check",
      'export const read = (text?: string) => JSON.parse(text ?? "{}") as User; // report',
    ),
    "a default for a required field": refused(
      "the code goes on to test the value",
      'export function read(input: unknown) { const { name = "" } = input as User; return name; } // report',
    ),
    "a spread over defaults": refused(
      "the code goes on to test the value",
      "export const read = (base: User, input: unknown) => ({ ...base, ...(input as User) }); // report",
    ),
    "an optional chain, where the type allows only null": refused(
      "the value may be absent",
      "export const read = (cache?: Map<string, any>) => (cache?.get('') as User | null) ?? 1; // report",
    ),
    "a child that is cast on its way into the same function": refused(
      "a check would walk the rest of the tree at each level",
      "interface Tree { kids: Tree[] }\nexport function read(node: any): void { for (const kid of node.kids) read(kid as Tree); } // report",
    ),
    "a value that goes where undefined may": refused(
      "the value may be absent",
      "export const read = (cache: Map<string, any>): User | undefined => cache.get('') as User; // report",
    ),
    "a required field that JSON drops": refused(
      "JSON leaves out",
      "export const read = (text: string) => JSON.parse(text) as { note: string | undefined }; // report",
    ),
    "a rejection's reason": refused(
      "a caught error",
      "export const read = (job: Promise<void>) => job.catch((reason) => reason as User); // report",
    ),
    "a probe, which works on arrays and functions too": refused(
      "the cast only probes a property",
      "export const read = (input: unknown) => (input as { toJSON?: unknown }).toJSON; // report",
    ),
    "a copy through JSON that is yet to be completed": refused(
      "the value is built here",
      "export const copy = (user: Partial<User>) => JSON.parse(JSON.stringify(user)) as User; // report",
    ),
    "a merge over defaults": refused(
      "the code goes on to test the value",
      "export const read = (base: User, text: string) => Object.assign({}, base, JSON.parse(text) as User); // report",
    ),
    "an array-like": refused(
      "the type holds an array-like",
      "export const read = (input: unknown) => input as ArrayLike<number>; // report",
    ),
    "a callback that runs in a browser": refused(
      "the function is sent to run elsewhere",
      "export const read = (page: any) => page.evaluate(() => JSON.parse('') as User); // report",
    ),
    flags: refused(
      "the type holds an enum of flags",
      "enum Access { Read = 1, Write = 2, Run = 4 }\nexport const read = (input: unknown) => input as Access; // report",
    ),
    "a guard that is set after the cast runs": refused(
      "read before its declaration runs",
      "export const first = JSON.parse('{}') as User; // report\nconst isUser = (value: unknown): value is User => value !== null;",
    ),
    "a guard that leads back to the cast": refused(
      "the guard leads back to the cast",
      "function idOf(input: unknown) { return (input as User).id; } // report\nexport function isUser(value: unknown): value is User { return idOf(value) > 0; }",
    ),
    "a default in a part of the schema from another file": refused(
      "the schema changes its input at part.ts:2.",
      'import * as v from "valibot";\nimport { Page } from "./part.js";\nconst Query = v.object({ page: Page });\nexport const read = (input: unknown) => input as v.InferOutput<typeof Query>; // report',
      { files: { "part.ts": 'import * as v from "valibot";\nexport const Page = v.optional(v.number(), 1);' } },
    ),
    "a type that expands without end": refused(
      "the type nests too deeply",
      "type Nest<T> = { inner: Nest<T[]> };\nexport const read = (input: unknown) => input as Nest<1>; // report",
    ),
    "more than 100 properties": refused(
      "the type has more than 100 properties",
      `export const read = (input: unknown) => input as { ${Array.from({ length: 101 }, (_, index) => `k${index}: 1`).join("; ")} }; // report`,
    ),
  });
});

describe("generated checks", () => {
  examples(
    rule,
    {
      "a value with cycles passes": {
        fix: "yes",
        code: `
        interface Item { name: string; parent?: Item; children: Item[] }
        export const read = (input: unknown) => input as Item; // report
        const root: Item = { name: "root", children: [] };
        root.children.push({ name: "leaf", parent: root, children: [] });
        console.log(read(root).children.length);`,
        after: throws('read({ name: "", children: [{ name: 1, children: [] }] })'),
      },
      "an untagged recursive union": {
        fix: "yes",
        code: `
        type Rule = { all: Rule[] } | { any: Rule[] } | string;
        export const read = (input: unknown) => input as Rule; // report
        console.log(read({ any: [{ all: ["a"] }, "b"] }));`,
        after: throws("read({ any: [{ all: [1] }] })", "read({})"),
      },
      "built-in classes where the operand is not JSON": {
        fix: "yes",
        code: `
        export const read = (input: unknown) => input as { at: Date; seen: Set<string>; index: Map<unknown, number> }; // report
        console.log(read({ at: new Date(0), seen: new Set("a"), index: new Map([[1, 2]]) }).seen);`,
        after: throws(
          'read({ at: "", seen: new Set(), index: new Map() })',
          "read({ at: new Date(), seen: new Set([1]), index: new Map() })",
        ),
      },
      "keys that every object inherits": {
        fix: "yes",
        code: `
        export const read = (text: string) => JSON.parse(text) as { constructor?: string; __proto__: number }; // report
        console.log(read('{"__proto__":1}'));`,
        after: throws(`read('{}')`, `read('{"__proto__":1,"constructor":2}')`),
      },
      "null passes everywhere without strictNullChecks": {
        fix: "yes",
        compilerOptions: { strict: false },
        code: `${user}export const read = (text: string) => JSON.parse(text) as User; // report\nconsole.log(read('{"id":null,"name":"","tags":[null]}'), read("null"));`,
        after: throws(`read('{"id":"","name":"","tags":[]}')`),
      },
      "a type declared in a function is checked there": {
        fix: "yes",
        code: `
        export function read(text: string) {
          interface Local { id: number }
          return JSON.parse(text) as Local; // report
        }
        console.log(read('{"id":1}'));`,
        output: "\n  function checkedLocal(value: unknown): Local {",
        after: throws('read("{}")'),
      },
      "globals that the file hides": {
        fix: "yes",
        code: `${user}const Array = 1, TypeError = 2;\nexport const read = (text: string) => JSON.parse(text) as User; // report\nconsole.log(Array, TypeError, read('{"id":1,"name":"","tags":[]}'));`,
        after: throws('read("[]")'),
      },
      "a body that is returned without await": {
        fix: "yes",
        code: `${user}export function read(reply: Response): Promise<User> {\n  return reply.json(); // report\n}\nexport const also = (reply: Response) => reply.json() as Promise<User>; // report`,
        output: ["return reply.json().then(checkedUser);", "=> reply.json().then(checkedUser);"],
      },
      "operands that need their parentheses": {
        fix: "yes",
        code: `
        export function read(a: unknown, b: unknown) {
          return<string>(console.log(a), b); // report
        }
        export const size = (input: unknown) => (
          input as string // report
        ).length;
        console.log(read(1, "b"), size("abc"));`,
        output: [
          'return checkedString((console.log(a), b), "read");',
          '=> checkedString(input, "input in size").length;',
        ],
      },
      "a guard that asks for more than its type is not used": {
        fix: "yes",
        code: `${user}export const isAdmin = (value: unknown): value is User => value === 0;
export const isPort = (value: unknown): value is number => value === 80;
export const read = (text?: string): User | null => text ? JSON.parse(text) : null; // report
export const both = (a: unknown) => a as User; // report
console.log(both({ id: 1, name: "", tags: [] }), JSON.parse("0") as number); // report`,
      },
      "an assertion function, and a guard that takes a string": {
        fix: "yes",
        code: `
        type Mode = "on" | "off";
        type Port = { port: number };
        const isMode = (text: string): text is Mode => text === "on";
        function assertPort(value: unknown): asserts value is Port { if (!value) throw new TypeError(); }
        export const read = (text: string, input: unknown) => [
          text as Mode, // report
          input as Port, // report
        ];
        console.log(read("on", 1));`,
        checks: "validator",
        after: throws('read("off", 1)', 'read("on", 0)'),
      },
    },
    throwing,
  );

  test("a silenced cast is not repaired along with the others", async () => {
    const code = `${user}export const a = (x: unknown) => x as User; // report
// eslint-disable-next-line type-safety/no-unvalidated-cast -- trusted
export const b = (y: unknown) => y as User;
export const c = (z: unknown) => z as User; // report`;
    await verify(rules, { code, fix: "yes", output: ["checkedUser(x)", "y as User", "checkedUser(z)"] });
  });
});

describe("suggestions", () => {
  test.each([
    [/unknown/, "export const read = (id: number) => id as any;", "id as unknown"],
    [
      /instanceof Error/,
      "try {} catch (error) {\n  console.log((error as Error).message);\n}\nexport {};",
      "if (!(error instanceof Error)) throw error;\n  console.log(error.message);",
    ],
    [
      /instanceof HTMLInputElement/,
      'export const input = document.querySelector("#a") as HTMLInputElement;',
      '= asHTMLInputElement(document.querySelector("#a"));',
    ],
    [
      /Test its `kind`/,
      'type A = { kind: "a"; size: number };\nexport function read(item: A | { kind: "b" }) {\n  return (item as A).size;\n}',
      'if (item.kind !== "a") throw new TypeError("Expected kind to be a");\n  return item.size;',
    ],
    [
      /parses/,
      'import { z } from "zod";\nconst Page = z.coerce.number();\nexport const read = (input: unknown) => input as z.infer<typeof Page>;',
      "Page.parse(input)",
    ],
    [
      /and throw/,
      `${user}export const read = (text: string) => JSON.parse(text) as unknown as User;`,
      "throwOnMismatch(",
    ],
  ])("%s", async (label, code, expected) => {
    expect(await applySuggestion(rule, { code }, label)).toContain(expected);
  });
});

test("an inline union with leading bars keeps its layout in the alias", () =>
  verify(rules, {
    fix: "yes",
    code: `
      export function readLimit(text: string) {
        return JSON.parse(text) as // report
          | { most: number }
          | null;
      }`,
    output: "type Limit =\n  | { most: number }\n  | null;",
  }));

test("a short type that a formatter broke up gets no alias", () =>
  verify(rules, {
    fix: "yes",
    code: "export const read = (text: string) => JSON.parse(text) as Record< // report\n  string,\n  number\n>;",
    output: "function checkedNumberRecord(value: unknown, path: string): Record<string, number> {",
  }));
