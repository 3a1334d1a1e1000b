import fs from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { culpritsAmong } from "../../src/migrate/halving.js";
import { SMALL } from "../../src/proof/extent.js";
import { application, migrate } from "../support/command.js";
import { tsconfig } from "../support/repository.js";

const small = { lib: ["es2022"] };
const enumOf = (name) => `export enum ${name} { On = "on" }\n`;
const enums = (...names) => Object.fromEntries(names.map((name) => [`${name}.ts`, enumOf(name)]));

async function written(project, ...args) {
  const { status, stdout, stderr } = await migrate(project.directory, "--write", "--force", "--json", ...args);
  expect(stderr).toBe("");
  return { status, ...JSON.parse(stdout) };
}

test("halving blames the items that fail, and no others", () =>
  fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 40 }), fc.array(fc.nat(), { minLength: 1 }), async (count, picks) => {
      const bad = new Set(picks.map((pick) => pick % count));
      const check = async (items) => (items.some((item) => bad.has(item)) ? "fault" : undefined);
      expect(new Set((await culpritsAmong([...Array(count).keys()], "fault", check)).keys())).toEqual(bad);
    }),
    { seed: 1 },
  ));

test("the last check takes back the repair that it fails on, and the rest is written", async () => {
  // No proof sees what the formatter does to a repair.
  const prettier = `exports.getFileInfo = async () => ({ ignored: false });
exports.resolveConfig = async () => ({});
exports.format = async (text) => text.replace("const Two = {", "const Two: number = {");`;
  const project = application({ ...enums("One", "Two", "Three"), "node_modules/prettier/index.js": prettier }, small);
  expect(await written(project)).toMatchObject({
    status: 1,
    files: ["src/One.ts", "src/Three.ts"],
    rules: {
      "no-enum": { repaired: 2, left: [{ file: "src/Two.ts", cause: expect.stringContaining("compiler error") }] },
    },
  });
  expect(project.build("tsconfig.json")).toEqual([]);
});

test.each(["tsconfig.json", "tsconfig.a.json"])(
  "in much code, the last check finds an error that only %s has",
  async (strictest) => {
    const prettier = `exports.getFileInfo = async () => ({ ignored: false });
exports.resolveConfig = async () => ({});
exports.format = async (text) => text.replace("export const Two = {", "export const Two = { first: [1][0] satisfies number,");`;
    const configs = ["tsconfig.json", "tsconfig.a.json"].map((name) => [
      name,
      tsconfig({ noEmit: true, noUncheckedIndexedAccess: name === strictest }),
    ]);
    const project = application({
      ...enums("One", "Two"),
      ...Object.fromEntries(configs),
      "long.ts": `export const text = "${"x".repeat(SMALL)}";\n`,
      "node_modules/prettier/index.js": prettier,
    });
    expect(await written(project)).toMatchObject({ status: 1, files: ["src/One.ts"] });
  },
);

test("an old error stays old, also on a line that a repair rewrites", async () => {
  const code = `${enumOf("One")}export enum Two { On = "on" } export const count: number = "many";\n`;
  expect(await written(application({ "a.ts": code }, small))).toMatchObject({ status: 0, files: ["src/a.ts"] });
});

describe.skipIf(process.platform === "win32")("--verify", () => {
  test("writes nothing where the check fails from the start", async () => {
    const project = application(enums("One"), small);
    expect(await migrate(project.directory, "--write", "--force", "--verify", "echo no luck >&2; false")).toMatchObject(
      {
        status: 2,
        stderr: expect.stringMatching(/fails before any change.*\nno luck/),
      },
    );
    expect(project.read("src/One.ts")).toBe(enumOf("One"));
  });

  test("runs a check that passes twice", async () => {
    const project = application(enums("One", "Two"), small);
    expect(await written(project, "--verify", "grep -c enum src/One.ts >> runs.txt; true")).toMatchObject({
      status: 0,
    });
    expect(project.read("runs.txt")).toBe("1\n0\n");
    expect(project.read("src/Two.ts")).toContain("as const");
  });

  test("takes back only what breaks the check, within a file and in a later pass too", async () => {
    const project = application(
      {
        "pair.ts": enumOf("Kept") + enumOf("Gone"),
        ...enums("Base", "Other"),
        "later.ts": 'import { Base } from "./Base.js";\nexport enum Later { On = Base.On, Off = "off" }\n',
      },
      small,
    );
    const check =
      "grep -q 'enum Kept' src/pair.ts && grep -q 'enum Base' src/Base.ts || { echo an enum is gone; false; }";
    const left = { cause: "a failure of --verify", message: expect.stringContaining("(an enum is gone)") };
    expect(await written(project, "--verify", check)).toMatchObject({
      status: 1,
      rules: {
        "no-enum": { repaired: 3, left: ["Base", "pair"].map((name) => ({ ...left, file: `src/${name}.ts` })) },
      },
    });
    expect(project.read("src/pair.ts")).toMatch(/enum Kept[^]*const Gone/);
    expect(project.build("tsconfig.json")).toEqual([]);
  });

  test("keeps the checks in their files where a new module breaks the check", async () => {
    const cast = "export const read = (text: string) => JSON.parse(text) as { id: number };\n";
    const project = application({ "a.ts": cast, "b.ts": cast });
    expect(await written(project, "--verify", "test ! -e src/type-checks.ts")).toMatchObject({
      files: ["src/a.ts", "src/b.ts"],
      rules: { "no-unvalidated-cast": { repaired: 2 } },
      notes: expect.arrayContaining([expect.stringContaining("a failure of --verify")]),
    });
  });

  test("loses no text that was saved while a failing check ran", async () => {
    const project = application(enums("One"), small);
    const check = "grep -q enum src/One.ts || { echo // mine >> src/One.ts; false; }";
    const { status, stderr } = await migrate(project.directory, "--write", "--force", "--verify", check);
    expect(status).toBe(2);
    expect(fs.readFileSync(/are in (.*)\.\n/.exec(stderr)[1], "utf8")).toContain("// mine");
    expect(project.read("src/One.ts")).toBe(enumOf("One"));
  });
});
