import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import {
  checkout,
  configText,
  example,
  EXAMPLE_PLACES,
  NATIVE_BACKEND,
  OPTIONS,
  places,
  root,
  Site,
  tarball,
} from "./site.js";

describe.each(["oldest", "newest", "seven"])("%s hosts", (host) => {
  test("report, fix, compile and settle", () => {
    const site = new Site(host, example);
    expect(places(site.eslint())).toEqual(EXAMPLE_PLACES);
    const left = site.eslint(["--fix"]);
    expect(left).toEqual([expect.stringContaining("reverse lookup"), expect.stringContaining("still to be handled")]);
    expect(site.tsc()).toBe("");
    expect(site.eslint()).toEqual(left);
  });

  test("load from a CommonJS config", () => {
    const config = `const typeSafety = require("eslint-plugin-type-safety");
module.exports = [
  { files: ["**/*.ts"], plugins: { "type-safety": typeSafety }, languageOptions: { parser: require("@typescript-eslint/parser"), parserOptions: { projectService: true } } },
  typeSafety.configs.recommended,
];`;
    expect(
      places(new Site(host, { ...example, "eslint.config.js": undefined, "eslint.config.cjs": config }).eslint()),
    ).toEqual(EXAMPLE_PLACES);
  });

  test("load from a TypeScript config that type-checks without a cast", () => {
    const config = configText(
      undefined,
      '{ files: ["none"], plugins: { "type-safety": typeSafety }, extends: [typeSafety.configs.strict] }',
    );
    const site = new Site(host, {
      ...example,
      "eslint.config.js": undefined,
      "eslint.config.ts": config,
      "config.cts":
        'import typeSafety = require("eslint-plugin-type-safety");\nexport = [typeSafety.configs.strict.rules];',
      // The parser of typescript-eslint 8.30 does not fit ESLint's types.
      "checked.ts": config.replace("parser: tseslint.parser,", ""),
      "config.json": { compilerOptions: OPTIONS, files: ["checked.ts", "config.cts"] },
    });
    expect(site.tsc("-p", "config.json")).toBe("");
    expect(places(site.eslint(["src"]))).toEqual(EXAMPLE_PLACES);
  });
});

test("the native backend fixes, compiles and settles", () => {
  const [site, usual] = [new Site("seven", example), new Site("seven", example)];
  expect(site.eslint(["--fix"], NATIVE_BACKEND)).toEqual(usual.eslint(["--fix"]));
  for (const name of Object.keys(example)) expect(site.read(name)).toBe(usual.read(name));
  expect(site.tsc()).toBe("");
});

test("beside TypeScript 5, the native compiler has the same defaults", () => {
  const needed = "export const start = (clock: Clock): number => clock.start() as any;\n";
  const site = new Site("oldest", {
    "tsconfig.json": { compilerOptions: { ...OPTIONS, types: undefined, typeRoots: ["types"] }, include: ["src"] },
    "types/clock/index.d.ts": "interface Clock { start(): object }",
    "src/clock.d.ts": "interface Clock { start(): number }",
    "src/needed.ts": needed,
    "src/needless.ts": needed.replace("number", "object"),
  });
  const link = path.join(site.directory, "node_modules/@typescript/native");
  fs.mkdirSync(path.dirname(link), { recursive: true });
  fs.symlinkSync(path.join(root, "seven/node_modules/@typescript/native"), link, "junction");
  site.eslint(["--fix"]);
  expect(site.read("src/needed.ts")).toBe(needed);
  expect(site.read("src/needless.ts")).not.toContain("as any");
});

test("both compilers and the native backend give the same reports and verdicts on every case file", () => {
  const files = { ...example };
  const cases = path.join(checkout, "tests/cases");
  for (const name of fs.readdirSync(cases, { recursive: true }).filter((file) => file.endsWith(".case"))) {
    const parts = fs
      .readFileSync(path.join(cases, name), "utf8")
      .split(/^-- (\S+) --\n/m)
      .slice(1);
    for (let index = 0; index < parts.length; index += 2)
      if (parts[index] !== "after.ts") files[`src/${name}/${parts[index]}`] = parts[index + 1];
  }
  const compilerOptions = { ...OPTIONS, jsx: "preserve", types: ["node"] };
  const project = {
    ...files,
    "src/entries.ts":
      "export const pairs = <T extends object>(item: T) => Object.entries(item) as [keyof T, string][];\nexport const some = (item: { a: 1 }) => Object.entries(item) as [keyof typeof item, 1][];",
    "tsconfig.json": { compilerOptions },
    "eslint.config.js": configText(undefined, "typeSafety.configs.strict").replace('"**/*.ts"', '"**/*.{ts,tsx}"'),
  };
  // The compilers word their errors differently.
  const reportsOf = (host, env) =>
    new Site(host, project).eslint([], env).map((report) => report.replace(/(?<=:\d+\.) \(.*/, ""));
  const expected = reportsOf("newest");
  expect(reportsOf("seven")).toEqual(expected);
  expect(reportsOf("seven", NATIVE_BACKEND)).toEqual(expected);
});

test.each([
  ["publint", ["run", "--strict"]],
  ["attw", []],
])("%s is clean", (tool, args) => {
  expect(() =>
    execFileSync(path.join(root, "newest/node_modules/.bin", tool), [...args, tarball], { encoding: "utf8" }),
  ).not.toThrow();
});
