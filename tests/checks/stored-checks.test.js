import fs from "node:fs";
import prettier from "prettier";
import { describe, expect, test } from "vitest";
import { Project } from "../support/project.js";

const warning = { "no-unvalidated-cast": undefined };
const rules = { "no-unvalidated-cast": { onMismatch: "throw" } };
const user = "interface User { id: number; name: string; tags: string[] }\n";
const throws = (call) =>
  `import assert from "node:assert/strict";\nimport { read } from "./main.js";\nassert.throws(() => ${call}, TypeError);`;
const sample = (name) => fs.readFileSync(new URL(`../stored/${name}.txt`, import.meta.url), "utf8");
const textsOf = ({ messages }) => messages.map(({ message }) => message);

/** What each call does with the compiled `main.ts`: "returns", "warns" or "throws". */
function outcomes(project, ...calls) {
  const lines = calls.map(
    (call) => `try { outcome = "returns"; main.${call}; } catch { outcome = "throws"; }\nconsole.log(outcome);`,
  );
  project.write({
    "probe.ts": `import * as main from "./main.js";\nlet outcome = "";\nconsole.warn = () => { outcome = "warns"; };\n${lines.join("\n")}`,
  });
  expect(project.compile().errors).toEqual([]);
  const { stdout } = project.run("probe");
  project.write({ "probe.ts": "" });
  return stdout.trim().split("\n");
}

describe("checks that are already in the file", () => {
  async function fixedProject() {
    const files = {
      "user.ts": `export ${user}`,
      "main.ts":
        'import type { User } from "./user.js";\nexport const read = (text: string) => JSON.parse(text) as User;\n',
    };
    const project = new Project(files);
    await project.lint(rules, { fix: true });
    return project;
  }
  const addField = (project) => project.write({ "user.ts": project.read("user.ts").replace("{", "{ email?: string;") });

  test("go stale with their type, and are written again, also after Prettier", async () => {
    const project = await fixedProject();
    project.write({
      "main.ts": await prettier.format(project.read("main.ts"), {
        parser: "typescript",
        semi: false,
        singleQuote: true,
        printWidth: 50,
      }),
    });
    expect((await project.lint(rules)).messages).toEqual([]);
    addField(project);
    expect((await project.lint(rules)).messages).toMatchObject([
      { message: expect.stringContaining("`User` has changed since its check `checkedUser`") },
    ]);
    expect((await project.lint(rules, { fix: true })).messages).toEqual([]);
    project.write({ "after.ts": throws(`read('{"id":1,"name":"","tags":[],"email":1}')`) });
    expect(project.compile().errors).toEqual([]);
    expect(project.run("after").error).toBeUndefined();
  });

  test("stay fresh when fields are reordered or a part gets a name", async () => {
    const project = await fixedProject();
    project.write({
      "user.ts": "type Tags = string[];\nexport type User = { tags: Tags; name: string } & { id: number };",
    });
    expect((await project.lint(rules)).messages).toEqual([]);
  });

  test("are not overwritten once edited", async () => {
    const project = await fixedProject();
    project.write({
      "main.ts": project.read("main.ts").replace('id: "number"', 'id: "bigint"'),
    });
    addField(project);
    const { messages, changed } = await project.lint(rules, { fix: true });
    expect(changed).toBe(false);
    expect(messages).toMatchObject([
      { message: expect.stringContaining("Not fixed: the generated code was edited"), suggestions: [{}] },
    ]);
  });

  test("say so when their type can no longer be checked", async () => {
    const project = await fixedProject();
    project.write({ "user.ts": "export interface User { greet(): void }" });
    expect((await project.lint(rules)).messages).toMatchObject([
      { message: expect.stringContaining("Not fixed: the type holds a function") },
    ]);
  });

  test("are not written again for a type that their JSON can't have", async () => {
    const project = await fixedProject();
    project.write({ "user.ts": "export interface User { seen: Date }" });
    expect((await project.lint(rules)).messages).toMatchObject([
      { message: expect.stringContaining("JSON, which can't hold a Date") },
    ]);
  });

  test("serve later casts, and share their helpers with new checks", async () => {
    const project = await fixedProject();
    project.write({
      "main.ts": `${project.read("main.ts")}export const more = (a: unknown, b: unknown) => [a as User, b as User[]];\n`,
    });
    expect((await project.lint(rules, { fix: true })).messages).toEqual([]);
    expect(project.compile().errors).toEqual([]);
    expect(project.read("main.ts").match(/function (isRecord|checkedUser)\(/g)).toHaveLength(2);
  });

  test("are not written again where the code shows that the new type is wrong", async () => {
    const project = await fixedProject();
    project.write({ "user.ts": project.read("user.ts").replace("{", "{ cursor: string | undefined;") });
    project.write({ "main.ts": `${project.read("main.ts")}export const name = (a: unknown) => a as string;\n` });
    expect(textsOf(await project.lint(rules, { fix: true }))).toEqual([
      expect.stringContaining("Not fixed: JSON leaves out"),
    ]);
    expect(outcomes(project, `read('{"id":1,"name":"","tags":[]}')`, "name(1)")).toEqual(["returns", "throws"]);
  });

  test("keep a helper that other code has come to use", async () => {
    const project = await fixedProject();
    project.write({
      "main.ts": `${project.read("main.ts")}export const isThing = (a: unknown) => isRecord(a);\n`,
      "user.ts": "export type User = string;",
    });
    expect(textsOf(await project.lint(rules, { fix: true }))).toEqual([]);
    expect(project.compile().errors).toEqual([]);
    expect(project.read("main.ts")).not.toContain("arrayOf");
  });

  test("are found in any order, and with sorted fields", async () => {
    const project = await fixedProject();
    const [own, ...generated] = project.read("main.ts").trim().split("\n\n");
    const [imports, read] = own.split("\n");
    const sorted = [imports, ...generated.reverse(), read].join("\n\n");
    project.write({ "main.ts": sorted.replace('id: "number", name: "string"', 'name: "string", id: "number"') });
    expect((await project.lint(rules)).messages).toEqual([]);
    addField(project);
    expect(await project.lint(rules, { fix: true })).toEqual({ messages: [], changed: true });
    expect(outcomes(project, `read('{"id":1,"name":"","tags":[],"email":1}')`)).toEqual(["throws"]);
  });

  test("follow a const object without being written again", async () => {
    const roles = (more) => `export const Role = { Cook: "cook", Host: "host"${more} } as const;
export type Role = (typeof Role)[keyof typeof Role];
export interface User { role?: Role }`;
    const project = await fixedProject();
    project.write({ "user.ts": roles("") });
    await project.lint(rules, { fix: true });
    expect(project.read("main.ts")).toContain("role: optional(valueIn(() => Role))");
    project.write({ "user.ts": roles(', Guest: "guest"') });
    expect((await project.lint(rules)).messages).toEqual([]);
    expect(outcomes(project, `read('{"role":"guest"}')`, `read('{"role":"Cook"}')`)).toEqual(["returns", "throws"]);
  });

  test("that share a shape are written again together", async () => {
    const project = await fixedProject();
    project.write({
      "user.ts":
        "export interface User { home: Place; work: Place }\ninterface Place { x: number; y: number; z: number }",
    });
    await project.lint(rules, { fix: true });
    project.write({ "user.ts": project.read("user.ts").replace("z: number", "z?: number") });
    await project.lint(rules, { fix: true });
    expect(project.read("main.ts").match(/function \w+Shape\w*/g)).toEqual(["function placeShape"]);
    expect(outcomes(project, `read('{"home":{"x":1,"y":1},"work":{"x":1,"y":1}}')`)).toEqual(["returns"]);
  });
});

describe("from warning to throwing", () => {
  const code = `import * as v from "valibot";
import { z } from "zod";
const Seat = z.object({ row: z.number() });
const Gate = v.object({ name: v.string() });
type Mode = "on" | "off";
interface Crew { size: number }
const isMode = (text: string): text is Mode => text === "on" || text === "off";
function assertCrew(value: unknown): asserts value is Crew { if (!value) throw new Error("no crew"); }
export const seat = (input: unknown) => input as z.infer<typeof Seat>;
export const gate = (input: unknown) => input as v.InferOutput<typeof Gate>;
export const mode = (text: string) => text as Mode;
export const crew = (input: unknown) => input as Crew;
export const sizes = (input: unknown) => input as number[];
`;
  const calls = ["seat({})", "gate({})", 'mode("dim")', "crew(0)", 'sizes([""])'];

  test("every kind of check is upgraded, also after Prettier and a rename, and never goes back", async () => {
    const project = new Project({ "main.ts": code });
    expect(textsOf(await project.lint(warning, { fix: true }))).toEqual([]);
    expect(outcomes(project, ...calls)).toEqual(calls.map(() => "warns"));
    const renamed = project.read("main.ts").replace(/\bisMode(?=[( ])/g, "fitsMode");
    project.write({ "main.ts": await prettier.format(renamed, { parser: "typescript", semi: false, printWidth: 30 }) });
    expect(textsOf(await project.lint(rules))).toEqual(
      calls.map(() => expect.stringMatching(/only warns.*Make it throw\.$/)),
    );
    expect(textsOf(await project.lint(rules, { fix: true }))).toEqual([]);
    expect(outcomes(project, ...calls, 'mode("on")')).toEqual([...calls.map(() => "throws"), "returns"]);
    expect(project.read("main.ts")).not.toContain("warn");
    expect(await project.lint(warning, { fix: true })).toEqual({ messages: [], changed: false });
  });

  test("a check under a swallowing catch, or under a disable comment, goes on warning", async () => {
    const project = new Project({
      "main.ts": `export const a = (input: unknown) => input as string;
export function b(text: string) { try { return JSON.parse(text) as number; } catch { return 0; } }
export const c = (input: unknown) => input as boolean;`,
    });
    await project.lint(warning, { fix: true });
    const comment =
      "// eslint-disable-next-line type-safety/no-unvalidated-cast -- old clients send 0 and 1\nfunction checkedBoolean";
    project.write({ "main.ts": project.read("main.ts").replace("function checkedBoolean", comment) });
    expect((await project.lint(rules, { fix: true })).messages).toMatchObject([
      {
        message: expect.stringContaining("Not fixed: a catch would swallow the error at main.ts:2."),
        suggestions: [{}],
      },
    ]);
    expect(outcomes(project, "a(1)", 'b("null")', "c(1)")).toEqual(["throws", "warns", "warns"]);
    expect(project.read("main.ts")).toContain(comment);
  });

  test("a new cast does not borrow a check that throws", async () => {
    const project = new Project({ "main.ts": `${user}export const a = (input: unknown) => input as User;\n` });
    await project.lint(rules, { fix: true });
    project.write({ "main.ts": `${project.read("main.ts")}export const b = (input: unknown) => input as User;\n` });
    await project.lint(warning, { fix: true });
    expect(outcomes(project, "a(1)", "b(1)")).toEqual(["throws", "warns"]);
  });
});

describe("stored formats", () => {
  test("format 1 stays as it is beside new checks, and is accepted in both modes", async () => {
    const project = new Project({ "main.ts": sample("checks-v1") });
    expect([...textsOf(await project.lint(warning)), ...textsOf(await project.lint(rules))]).toEqual([]);
    project.write({ "main.ts": `export const more = (input: unknown) => input as User;\n${sample("checks-v1")}` });
    expect(textsOf(await project.lint(warning, { fix: true }))).toEqual([]);
    expect(project.read("main.ts")).toContain(sample("checks-v1"));
    expect(outcomes(project, "read({})", "more({})")).toEqual(["throws", "warns"]);
  });

  test("format 1 goes on throwing, under its name, when it is written again", async () => {
    const project = new Project({ "main.ts": sample("checks-v1").replace("id: number;", "id: string;") });
    expect(await project.lint(warning, { fix: true })).toEqual({ messages: [], changed: true });
    expect(project.read("main.ts")).toMatch(/throws \(v3 \w+\)\nfunction parseUser\(value: unknown\): User/);
    expect(outcomes(project, "read({})")).toEqual(["throws"]);
  });

  test("a check of format 2 that a sorter has lifted out of its region still goes stale", async () => {
    const [check] = /\/\/ Shape [^\n]*\nfunction [^]*?\n}\n/.exec(sample("checks-v2"));
    const lifted = sample("checks-v2")
      .replace(check, "")
      .replace("// #region", () => `${check}\n// #region`);
    const project = new Project({ "main.ts": lifted.replace("id: number", "id: string") });
    expect(textsOf(await project.lint(warning))).toEqual([expect.stringContaining("has changed since its check")]);
  });

  test("format 3 is read, with the mode of each check", async () => {
    const project = new Project({ "main.ts": sample("checks-v3") });
    expect(textsOf(await project.lint(warning))).toEqual([]);
    expect(textsOf(await project.lint(rules))).toEqual(Array(2).fill(expect.stringMatching(/Make it throw\.$/)));
    project.write({ "main.ts": sample("checks-v3").replace("id: number", "id: string") });
    expect(await project.lint(warning, { fix: true })).toEqual({ messages: [], changed: true });
    expect(outcomes(project, "user({})", "tree({})", 'mode("dim")')).toEqual(["throws", "warns", "warns"]);
  });

  test("format 2 is read, with the mode of each check", async () => {
    const project = new Project({ "main.ts": sample("checks-v2") });
    expect(textsOf(await project.lint(warning))).toEqual([]);
    expect(textsOf(await project.lint(rules))).toEqual(Array(6).fill(expect.stringMatching(/Make it throw\.$/)));
    project.write({ "main.ts": sample("checks-v2").replace("id: number", "id: string") });
    expect(await project.lint(warning, { fix: true })).toEqual({ messages: [], changed: true });
    expect(outcomes(project, "user({})", ...["seat({})", "gate({})", 'mode("dim")', "crew(0)", "tree({})"])).toEqual([
      "throws",
      ...Array(5).fill("warns"),
    ]);
  });
});
