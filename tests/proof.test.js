import { describe, expect, test, vi } from "vitest";
import { draftOf } from "../src/proof/draft.ts";
import { prove } from "../src/proof/prove.ts";
import { Session } from "../src/proof/session.ts";
import { verify } from "./support/fix-promise.js";
import { Project } from "./support/project.js";

const rules = { "no-enum": undefined };
const mode = 'export enum Mode { On = "on", Off = "off" }\n';

describe("a proof that is remembered across edits", () => {
  const verdict = async (project) => {
    const [{ fix, message }] = (await project.lint(rules, { only: ["mode.ts"] })).messages;
    return fix ? "fixed" : /Not fixed: (.*?:\d+)\./.exec(message)[1];
  };
  const user = (body, result = ": Mode") =>
    `import { Mode } from "./mode.js";\nexport function first()${result} {\n${body}\nreturn Mode.On;\n}\nexport const off = (): Mode => Mode.Off;\n`;
  const main = 'import { first, off } from "./user.js";\nlet mode = first();\nmode = off();\n';

  test("follows a changed body there and back", async () => {
    const project = new Project({ "mode.ts": mode, "user.ts": user("") });
    expect(await verdict(project)).toBe("fixed");
    project.write({ "user.ts": user("let mode = Mode.On; mode = Mode.Off;") });
    expect(await verdict(project)).toBe("new compiler error TS2322 at user.ts:3");
    project.write({ "user.ts": `\n${user("let mode = Mode.On; mode = Mode.Off;")}` });
    expect(await verdict(project)).toBe("new compiler error TS2322 at user.ts:4");
    project.write({ "user.ts": user("let mode: Mode = Mode.On; mode = Mode.Off;") });
    expect(await verdict(project)).toBe("fixed");
  });

  test("follows a changed signature into a file that did not change", async () => {
    const project = new Project({ "mode.ts": mode, "user.ts": user(""), "main.ts": main });
    expect(await verdict(project)).toBe("fixed");
    project.write({ "user.ts": user("", "") });
    expect(await verdict(project)).toBe("new compiler error TS2322 at main.ts:3");
    project.write({ "user.ts": user("") });
    expect(await verdict(project)).toBe("fixed");
  });

  test("follows a new file, and a changed import", async () => {
    const project = new Project({
      "mode.ts": mode,
      "user.ts": user("", ""),
      "other.ts": 'export const first = () => "", off = first;',
    });
    expect(await verdict(project)).toBe("fixed");
    project.write({ "main.ts": main.replace("user", "other") });
    expect(await verdict(project)).toBe("fixed");
    project.write({ "main.ts": main });
    expect(await verdict(project)).toBe("new compiler error TS2322 at main.ts:3");
  });
});

test("a fix that compiles only beside another is not offered by itself", async () => {
  const code = `enum A { X = "x" }\nenum B { X = "x" }\nconst take = (b: B) => b;\nexport const pick = (value: A | B) => (value === B.X ? take(value) : 0);\n`;
  const { messages } = await new Project({ "main.ts": code }).lint(rules);
  for (const { fix } of messages.filter((message) => message.fix)) {
    const project = new Project({ "main.ts": code });
    project.apply("main.ts", fix);
    expect(project.compile().errors).toEqual([]);
  }
  expect(messages.map(({ fix }) => fix !== undefined)).toEqual([false, true]);
});

test("files that are proven ahead of their turn get their own verdicts", async () => {
  const files = Object.fromEntries(
    Array.from({ length: 8 }, (_, index) => [
      `m${index}.ts`,
      `export enum E${index} { A = "a${index}", B = "b${index}" } // report`,
    ]),
  );
  const code = 'import { E5 } from "./m5.js";\nlet value = E5.A;\nvalue = E5.B;\n';
  await verify(rules, { files, code, fix: "yes", left: true, output: ["enum E5", "const E4", "const E6", "const E7"] });
});

test("a draft that has failed with other edits sets off no search of other files", () => {
  const project = new Project({ "a.ts": "export type Id = string;", "b.ts": "export const one = 1;" });
  const [program, session] = [project.program(), new Session()];
  const file = program.getSourceFile(project.pathOf("a.ts"));
  const start = file.text.indexOf("string");
  const tryWith = (text) => {
    const draft = draftOf(file.statements[0], [{ file, start, end: start + "string".length, text }]);
    const upcoming = vi.fn(() => []);
    return [prove([draft], program, session, upcoming).get(draft).kind, upcoming.mock.calls.length > 0];
  };
  expect(["Missing", "AlsoMissing", "number"].map(tryWith)).toEqual([
    ["refused", true],
    ["refused", false],
    ["proven", false],
  ]);
});

test("a package that is installed twice does not stop a trial", async () => {
  const copy = (folder) => ({
    [`${folder}/node_modules/twice/package.json`]: '{ "name": "twice", "version": "1.0.0" }',
    [`${folder}/node_modules/twice/index.d.ts`]: "export declare const one: 1;",
    [`${folder}/use.ts`]: 'import type { one } from "twice";\nexport type One = typeof one;',
  });
  const project = new Project({ ...copy("a"), ...copy("b"), "mode.ts": mode });
  expect((await project.lint(rules, { only: ["mode.ts"] })).messages).toMatchObject([{ fix: {} }]);
});

test("two fixes of one file that are proven apart are also tried together", async () => {
  const code = `
    namespace A { export enum Mode { X = "x", Y = "a" } } // report
    namespace B { export enum Mode { X = "x", Z = "b" } } // report
    type Same<S, T> = [S] extends [T] ? ([T] extends [S] ? true : false) : false;
    export const same: Same<Uppercase<A.Mode.X>, Uppercase<B.Mode.X>> = true;
    export const apart: Same<{ [K in A.Mode]: K }["x"], { [K in B.Mode]: K }["x"]> = false;`;
  await verify(rules, { code, fix: "yes", left: true });
});

describe("the fixes of two rules in one file", () => {
  const both = { ...rules, "no-unvalidated-cast": undefined };
  const casts = (name) => `export const ${name} = (text: string) => JSON.parse(text) as { ${name}: Mode };\n`;

  test.each([
    ["after", mode + casts("a") + casts("b")],
    ["before", casts("a") + casts("b") + mode],
    ["around", casts("a") + mode + casts("b")],
  ])("compile alone and together, with the second rule's findings %s the first's", async (_, code) => {
    const project = new Project({ "main.ts": code });
    const { messages } = await project.lint(both);
    expect(messages).toMatchObject([{ fix: {} }, { fix: {} }, { fix: {} }]);
    for (const { fix } of messages) {
      project.apply("main.ts", fix);
      expect(project.compile().errors).toEqual([]);
      project.write({ "main.ts": code });
    }
    expect((await project.lint(both, { fix: true })).messages).toEqual([]);
    expect(project.compile().errors).toEqual([]);
  });
});

describe("a draft that edits several files", () => {
  const verdictOf = (names) => {
    const project = new Project({
      "a.ts": "export type Id = string;",
      "b.ts": 'import type { Id } from "./a.js";\nexport const first = (id: Id): string => id;',
      "c.ts": 'import type { Id } from "./a.js";\nexport const last = (id: Id): string => id;',
    });
    const program = project.program();
    const edits = names.map((name) => {
      const file = program.getSourceFile(project.pathOf(name));
      const start = file.text.indexOf("string");
      return { file, start, end: start + "string".length, text: "number" };
    });
    const draft = draftOf(edits[0].file.statements[0], edits);
    return prove([draft], program, new Session()).get(draft);
  };

  test("is proven as a whole", () => {
    expect(verdictOf(["a.ts", "b.ts", "c.ts"])).toMatchObject({ kind: "proven", edits: { length: 3 } });
  });

  test("is refused for the file that it leaves out", () => {
    const place = { fileName: expect.stringMatching(/c\.ts$/), line: 2 };
    expect(verdictOf(["a.ts", "b.ts"])).toMatchObject({ cause: "new compiler error TS2322", place });
  });
});

test("changes that affect only their own files are each blamed for their own errors", () => {
  const body = "export function run(): number {\n  return 1 + 2 + 3 + 4;\n}\n";
  const project = new Project({
    "a.ts": body,
    "b.ts": body,
    "c.ts": body,
    "id.ts": "export type Id = string;",
    "user.ts": 'import type { Id } from "./id.js";\nexport const id: Id = "";',
  });
  const program = project.program();
  const draftAt = (name, old, text, keepsTypes) => {
    const file = program.getSourceFile(project.pathOf(name));
    const start = file.text.indexOf(old);
    const edits = [{ file, start, end: start + old.length, text }];
    return { kind: "draft", subject: file.statements[0], attempts: () => [{ edits, keepsTypes }] };
  };
  const broken = { "a.ts": "1", "b.ts": "24", "c.ts": "" };
  const cases = Object.entries(broken).flatMap(([name, digits]) =>
    [..."1234"].map((digit) => {
      const fails = digits.includes(digit);
      return { draft: draftAt(name, digit, fails ? "missing" : "0", true), kind: fails ? "refused" : "proven" };
    }),
  );
  cases.push({ draft: draftAt("id.ts", "string", "number", false), kind: "refused" });
  const verdicts = prove(
    cases.map(({ draft }) => draft),
    program,
    new Session(),
  );
  expect(cases.map(({ draft }) => verdicts.get(draft).kind)).toEqual(cases.map(({ kind }) => kind));
});

describe("a search for hazards that found none", () => {
  const writeBody = (project, body) =>
    project.write({ "user.ts": project.read("user.ts").replace(/\/\*<\*\/.*\/\*>\*\//, `/*<*/${body}/*>*/`) });
  const refusalWith = async (project, rule, body) => {
    writeBody(project, body);
    const [{ message }] = (await project.lint({ [rule]: undefined }, { only: ["lib.ts"] })).messages;
    return /Not fixed: (.*?) at/.exec(message)?.[1];
  };

  test("sees a number that an edit lets into an enum", async () => {
    const project = new Project({
      "lib.ts": "export enum Level { Low, High }\nexport const state: { level: Level } = { level: Level.Low };",
      "user.ts": 'import { state } from "./lib.js";\nexport function raise(): void { /*<*//*>*/ }',
    });
    const fixWith = async (body) => {
      writeBody(project, body);
      return (await project.lint({ "no-enum": undefined }, { only: ["lib.ts"] })).messages[0].fix.text;
    };
    expect(await fixWith("")).not.toContain("type Level = number");
    expect(await fixWith("state.level;")).not.toContain("type Level = number");
    expect(await fixWith("state.level++;")).toContain("type Level = number");
    expect(await fixWith("state.level++; ")).toContain("type Level = number");
  });

  test("sees a write that an edit adds to a bag", async () => {
    const rule = "prefer-discriminated-union";
    const project = new Project({
      "lib.ts":
        "export interface Reply { ok: boolean; data?: number; error?: string }\nexport declare const last: Reply;",
      "user.ts": 'import { last } from "./lib.js";\nexport function reset(more: object): void { /*<*//*>*/ }',
    });
    expect(await refusalWith(project, rule, "")).toBeUndefined();
    expect(await refusalWith(project, rule, "Object.assign(last, more);")).toBe("a state's field is assigned in place");
  });
});

describe("in a costly trial", () => {
  const padding = `/* ${"x".repeat(300_000)} */`;

  test("a bag that compiles only beside another is not offered by itself", async () => {
    const code = `
      export interface Reply { ok: boolean; data?: number; error?: string }
      export interface Task { status: "done" | "failed"; result?: number; failure?: string }
      export function toTask(reply: Reply): Task | undefined { ${padding}
        if (!reply.ok) return undefined;
        const [task] = [{ status: "done" as const, result: reply.data }];
        return task;
      }`;
    const project = new Project({ "main.ts": code });
    const { messages } = await project.lint({ "prefer-discriminated-union": undefined });
    expect(messages).toMatchObject([{ fix: {} }, { message: expect.stringContaining("new compiler error TS2322") }]);
  });

  test("an enum that needs its widening restored gets it", async () => {
    const code = `
      export enum Mode { On = "on", Off = "off" } // report
      export enum Size { Big = "big", Small = "small" } // report
      export function flip() { ${padding}
        const state = { mode: Mode.On, size: Size.Big };
        state.mode = Mode.Off;
        return state;
      }`;
    await verify(rules, { code, fix: "yes", output: ["mode: Mode.On as Mode, size: Size.Big }"] });
  });
});
