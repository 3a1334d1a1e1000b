import fs from "node:fs";
import { describe, expect, test } from "vitest";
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

test("a package that is installed twice does not stop a trial", async () => {
  const copy = (folder) => ({
    [`${folder}/node_modules/twice/package.json`]: '{ "name": "twice", "version": "1.0.0" }',
    [`${folder}/node_modules/twice/index.d.ts`]: "export declare const one: 1;",
    [`${folder}/use.ts`]: 'import type { one } from "twice";\nexport type One = typeof one;',
  });
  const project = new Project({ ...copy("a"), ...copy("b"), "mode.ts": mode });
  expect((await project.lint(rules, { only: ["mode.ts"] })).messages).toMatchObject([{ fix: {} }]);
});

test("an importer in a neighbouring project stops the fix of what it can reach", async () => {
  const project = new Project({
    "mode.ts": `${mode}export enum Size { Big = "big" }\n`,
    ".spec/tsconfig.json": "{}",
    ".spec/mode.ts": 'import { Mode } from "../mode.js";\nlet mode = Mode.On;',
    "tsconfig.all.json": '{ "files": [], "references": [{ "path": ".spec" }] }',
  });
  const { messages } = await project.lint(rules, { only: ["mode.ts"] });
  expect(messages).toMatchObject([
    { message: expect.stringContaining("an importer outside the linted program at .spec/mode.ts:1") },
    { fix: {} },
  ]);
});

test("a neighbouring project that only imports its own files stops nothing", async () => {
  const project = new Project({
    "mode.ts": mode,
    ".spec/tsconfig.json": "{}",
    ".spec/own.ts": "export const one = 1;",
    ".spec/main.ts": 'import { one } from "./own.js";\nexport const Mode = one;',
    "tsconfig.all.json": '{ "files": [], "references": [{ "path": ".spec" }] }',
  });
  expect((await project.lint(rules, { only: ["mode.ts"] })).messages).toMatchObject([{ fix: {} }]);
  project.write({ ".spec/own.ts": 'export * from "../mode.js";\nexport const one = 1;' });
  expect((await project.lint(rules, { only: ["mode.ts"] })).messages[0].message).toContain("an importer outside");
});

test("an importer in a neighbouring project is seen as soon as it is saved", async () => {
  const project = new Project({ "mode.ts": mode, ".spec/tsconfig.json": "{}", ".spec/deep/empty.ts": "" });
  project.write({ "tsconfig.all.json": '{ "files": [], "references": [{ "path": ".spec" }] }' });
  const isFixedWith = async (text) => {
    if (text !== undefined) fs.writeFileSync(project.pathOf(".spec/deep/mode.ts"), text);
    project.current = undefined;
    return (await project.lint(rules, { only: ["mode.ts"] })).messages[0].fix !== undefined;
  };
  expect(await isFixedWith()).toBe(true);
  expect(await isFixedWith('import { Mode } from "../../mode.js";')).toBe(false);
  expect(await isFixedWith("export {};")).toBe(true);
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

describe("in a large program, the fixes of two rules take turns", () => {
  const config = [{ languageOptions: { parserOptions: { projectService: true } } }];
  const both = { ...rules, "no-unvalidated-cast": undefined };
  const casts = (name) => `export const ${name} = (text: string) => JSON.parse(text) as { ${name}: Mode };\n`;
  const projectOf = (code) => new Project({ "main.ts": code, "large.ts": `export {};\n// ${"x".repeat(300_000)}\n` });

  test.each([
    ["after", mode + casts("a") + casts("b")],
    ["before", casts("a") + casts("b") + mode],
    ["around", casts("a") + mode + casts("b")],
  ])("with the second rule's findings %s the first's", async (_, code) => {
    const project = projectOf(code);
    const { messages } = await project.lint(both, { config });
    const ranges = (rule) => messages.filter(({ ruleId }) => ruleId.endsWith(rule)).map(({ fix }) => fix.range);
    const [[start, end]] = ranges("no-enum");
    expect(ranges("cast").map((range) => range[0] <= end && start <= range[1])).toEqual([true, true]);

    const second = projectOf(code);
    second.apply("main.ts", messages.findLast(({ ruleId }) => ruleId.endsWith("cast")).fix);
    expect(second.read("main.ts")).toContain("as { a: Mode }");
    expect(second.read("main.ts")).toContain(mode);

    expect((await project.lint(both, { config, fix: true })).messages).toEqual([]);
    expect(project.compile().errors).toEqual([]);
  });
});

describe("a search for hazards that found none", () => {
  const refusalWith = async (project, rule, body) => {
    project.write({ "user.ts": project.read("user.ts").replace(/\/\*<\*\/.*\/\*>\*\//, `/*<*/${body}/*>*/`) });
    const [{ message }] = (await project.lint({ [rule]: undefined }, { only: ["lib.ts"] })).messages;
    return /Not fixed: (.*?) at/.exec(message)?.[1];
  };

  test("sees a number that an edit lets into an enum", async () => {
    const project = new Project({
      "lib.ts": "export enum Level { Low, High }\nexport const state: { level: Level } = { level: Level.Low };",
      "user.ts": 'import { state } from "./lib.js";\nexport function raise(): void { /*<*//*>*/ }',
    });
    expect(await refusalWith(project, "no-enum", "")).toBeUndefined();
    expect(await refusalWith(project, "no-enum", "state.level++;")).toBe("a plain number flows into it");
    expect(await refusalWith(project, "no-enum", "state.level++; ")).toBe("a plain number flows into it");
    expect(await refusalWith(project, "no-enum", "state.level;")).toBeUndefined();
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
