import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { configText, example, EXAMPLE_PLACES, NATIVE_BACKEND, OPTIONS, places, Site } from "./site.js";

const withProject = { ...example, "eslint.config.js": configText('project: "./tsconfig.json"') };
const mode = 'export enum Mode { On = "on", Off = "off" }\n';
const widening = (from) => `import { Mode } from "${from}";\nexport let mode = Mode.On;\nmode = Mode.Off;\n`;

test.each([
  ["project", withProject, []],
  ["--concurrency", example, ["--concurrency", "2"]],
  ["--cache", example, ["--cache"]],
])("%s reports, fixes and settles", (_, files, args) => {
  const site = new Site("newest", files);
  expect(places(site.eslint(args))).toEqual(EXAMPLE_PLACES);
  expect(places(site.eslint(args))).toEqual(EXAMPLE_PLACES);
  expect(site.eslint([...args, "--fix"])).toHaveLength(2);
  expect(site.tsc()).toBe("");
  expect(site.eslint(args).join()).not.toContain("[fix]");
});

test("CI=true with the Node API and project, where later passes are isolated", () => {
  const script = `import { ESLint } from "eslint";
const results = await new ESLint({ fix: true }).lintFiles("src");
await ESLint.outputFixes(results);
console.log(results.flatMap(({ messages }) => messages.map(({ message }) => message)).join("\\n"));`;
  const site = new Site("newest", {
    ...withProject,
    "fix.js": script,
    "src/mode.ts": `${mode}enum Own { A }\n`,
    "src/user.ts": widening("./mode.js"),
  });
  const { status, output } = site.node(["fix.js"], { CI: "true" });
  expect(status, output).toBe(0);
  expect(output).toContain("still to be handled");
  expect(site.read("src/order.ts")).toMatch(/const Stage[^]*checkedOrder/);
  expect(site.read("src/mode.ts")).toMatch(/enum Mode[^]*const Own/);
  expect(site.tsc()).toBe("");
});

test("bulk suppressions let old findings pass and stop new ones", () => {
  const site = new Site("newest", example);
  site.eslint(["--suppress-all"]);
  expect(site.eslint()).toEqual([]);
  site.write({ "src/mode.ts": mode });
  expect(places(site.eslint())).toEqual(["src/mode.ts:1 no-enum"]);
});

test("a plain eslint says that --fix can help, and --fix then does", () => {
  const site = new Site("newest", example);
  const { status, output } = site.node([path.join(site.modules, ".bin/eslint")]);
  expect(status).toBe(1);
  // It drafts nothing, so it also counts the enum that will be refused.
  expect(output).toContain("5 errors and 0 warnings potentially fixable with the `--fix` option");
  expect(site.eslint(["--fix"])).toHaveLength(2);
});

test.each([
  ["the JavaScript compiler", "newest", {}],
  ["the native compiler", "seven", {}],
  ["the native backend", "seven", NATIVE_BACKEND],
])("a monorepo with project references, with %s", (_, host, env) => {
  const compilerOptions = { ...OPTIONS, noEmit: false, composite: true, rootDir: "src", outDir: "dist" };
  const site = new Site(host, {
    "package.json": { type: "module", workspaces: ["packages/*"] },
    "tsconfig.json": { files: [], references: [{ path: "packages/core" }, { path: "packages/app" }] },
    "packages/core/package.json": { name: "core", type: "module", exports: "./dist/index.js" },
    "packages/core/tsconfig.json": { compilerOptions },
    "packages/core/src/index.ts": `${mode}export enum Unused { A }\nexport interface User { id: number }\n`,
    "packages/app/package.json": { name: "app", type: "module" },
    "packages/app/tsconfig.json": { compilerOptions, references: [{ path: "../core" }] },
    "packages/app/src/mode.ts": widening("core"),
    "packages/app/src/read.ts":
      'import type { User } from "core";\nexport const read = (text: string): User => JSON.parse(text);\n',
  });
  fs.mkdirSync(path.join(site.directory, "node_modules"));
  fs.symlinkSync("../packages/core", path.join(site.directory, "node_modules/core"));
  expect(site.eslint(["--fix"], env)).toEqual([
    expect.stringMatching(/`Mode`.*new compiler error TS2322 at packages\/app\/src\/mode.ts:3/),
  ]);
  expect(site.tsc("--build")).toBe("");
});

test("a Vite-style app whose tests have their own tsconfig", () => {
  const site = new Site("newest", {
    "tsconfig.json": { files: [], references: [{ path: "./tsconfig.app.json" }, { path: "./tsconfig.test.json" }] },
    "tsconfig.app.json": { compilerOptions: OPTIONS, include: ["src"], exclude: ["**/*.test.ts"] },
    "tsconfig.test.json": { compilerOptions: OPTIONS, include: ["src/**/*.test.ts"] },
    "src/mode.ts": `${mode}export enum Unused { A }\n`,
    "src/mode.test.ts": widening("./mode.js"),
  });
  expect(site.eslint(["--fix"])).toEqual([
    expect.stringMatching(/`Mode`.*new compiler error TS2322 at src\/mode.test.ts:3/),
  ]);
  expect(site.tsc("-p", "tsconfig.test.json")).toBe("");
});

test("JavaScript files and the script block of a .vue file in the same run", () => {
  const options = 'projectService: true, extraFileExtensions: [".vue"]';
  const vue = `{ files: ["**/*.vue"], languageOptions: { parser: (await import("vue-eslint-parser")).default, parserOptions: { parser: tseslint.parser, ${options} } } }`;
  const site = new Site("newest", {
    "eslint.config.js": configText(options, vue),
    "tsconfig.json": { compilerOptions: { ...OPTIONS, module: "preserve" }, include: ["src/**/*.ts", "src/**/*.vue"] },
    "plain.js": "switch (1) {}\n",
    "src/level.ts": "export enum Level { Low }\nexport enum Other { A }\n",
    "src/View.vue": `<template>\n  <p>{{ Tab[0] }} {{ Level[0] }}</p>\n</template>\n\n<script setup lang="ts">
import { Level } from "./level";
enum Tab { First }
const size = JSON.parse("1") as 1 | 2;
switch (size) {
  case 1:
    break;
}
</script>\n`,
  });
  expect(places(site.eslint())).toEqual([
    "src/View.vue:7 no-enum",
    "src/View.vue:8 no-unvalidated-cast",
    "src/View.vue:9 exhaustive-switch",
    "src/level.ts:1 no-enum",
    "src/level.ts:2 no-enum",
  ]);
  site.eslint(["--fix"]);
  expect(site.read("src/View.vue")).toMatch(/^<template>[^]*enum Tab[^]*case 2: \/\/ TODO[^]*\n<\/script>\n$/);
  expect(site.read("src/level.ts")).toMatch(/enum Level[^]*const Other/);
});
