import { describe, expect, test, vi } from "vitest";
import { ProgramLoader } from "../src/workspace/program-loader.ts";
import { realPath } from "../src/workspace/real-path.ts";
import { Workspace } from "../src/workspace/workspace.ts";
import { Repository, tsconfig } from "./support/repository.js";

const mode = 'export enum Mode { On = "on", Off = "off" }\n';
const level = "export enum Level { Low, High }\n";
const harmless = (from) => `import { Mode } from "${from}";\nexport const on: Mode = Mode.On;\n`;
const widening = (from) => `import { Mode } from "${from}";\nlet mode = Mode.On;\nmode = Mode.Off;\n`;
const lookup = (from) => `import { Level } from "${from}";\nexport const name = Level[0];\n`;
const built = { declaration: true, rootDir: "src", outDir: "dist" };
const [LIB, APP] = ["packages/lib", "packages/app"];

/** Each is a way in which `app` gets at `lib`. */
const LAYOUTS = {
  "a package that exports its sources": { exports: "./src/index.ts" },
  "built declarations": { build: true },
  "a package that has not been built": {},
  "a bundler's output": { exports: { types: "./dist/bundle.d.ts" }, libOptions: { noEmit: true } },
  "a link in the importer's own node_modules": { build: true, linkInto: APP },
  "a package manager that makes no links": { build: true, linkInto: null },
  "a project reference": { libOptions: { ...built, composite: true }, references: [{ path: "../lib" }] },
  "an alias of the importer's": { from: "~lib", paths: { "~lib": ["../lib/src/index.ts"] }, linkInto: null },
  "a relative path": { from: "../../lib/src/index.js", linkInto: null },
};

function workspace(layout, appCode, options) {
  const { exports = "./dist/index.js", libOptions = built, from = "@acme/lib", linkInto = "." } = layout;
  const repository = new Repository(
    {
      [`${LIB}/package.json`]: { name: "@acme/lib", type: "module", exports },
      [`${LIB}/tsconfig.json`]: tsconfig(libOptions),
      [`${LIB}/src/index.ts`]: 'export * from "./enums.js";\n',
      [`${LIB}/src/enums.ts`]: `${mode}${level}export enum Unused { A }\n`,
      [`${APP}/package.json`]: { name: "@acme/app", type: "module" },
      [`${APP}/tsconfig.json`]: tsconfig(
        { noEmit: true, paths: layout.paths },
        { include: ["src"], references: layout.references },
      ),
      ...Object.fromEntries(Object.entries(appCode).map(([name, code]) => [`${APP}/src/${name}`, code(from)])),
    },
    options,
  );
  if (linkInto) repository.link(LIB, linkInto);
  if (layout.build) expect(repository.build(`${LIB}/tsconfig.json`)).toEqual([]);
  return repository;
}

describe.each([
  ["JavaScript", false],
  ["native", true],
])("with the %s compiler, an importer is compiled and searched", (_, hasNative) => {
  test.each(Object.entries(LAYOUTS))("through %s", async (_title, layout) => {
    const repository = workspace(layout, { "mode.ts": widening, "level.ts": lookup }, { hasNative });
    expect(await repository.lint(`${LIB}/src`)).toEqual([
      `new compiler error TS2322 at ${APP}/src/mode.ts:3`,
      `reverse lookup at ${APP}/src/level.ts:2`,
      "fixable",
    ]);
    repository.write({ [`${APP}/src/mode.ts`]: harmless(layout.from ?? "@acme/lib"), [`${APP}/src/level.ts`]: "" });
    expect(await repository.lint(`${LIB}/src`)).toEqual(["fixable", "fixable", "fixable"]);
  });
});

test("a shared enum and bag are fixed, and the workspace builds", async () => {
  const repository = workspace(LAYOUTS["built declarations"], { "mode.ts": harmless });
  repository.write({
    [`${LIB}/src/index.ts`]: `${mode}export interface Quote { ok: boolean; data?: number; error?: string }\n`,
    [`${APP}/src/quote.ts`]:
      'import type { Quote } from "@acme/lib";\nexport const quote: Quote = { ok: true, data: 1 };',
  });
  const rules = ["no-enum", "prefer-discriminated-union"];
  expect(await repository.lint([`${LIB}/src`, `${APP}/src`], { rules, fix: true })).toEqual([]);
  expect(repository.build(`${LIB}/tsconfig.json`, `${APP}/tsconfig.json`)).toEqual([]);
});

test("a change is followed through a package in between", async () => {
  const pass = (from) =>
    `import { Mode } from "${from}";\nexport const first = () => Mode.On, last = (): Mode => Mode.Off;`;
  const repository = workspace(LAYOUTS["built declarations"], { "index.ts": pass });
  repository.write({
    [`${APP}/package.json`]: { name: "@acme/app", type: "module", exports: "./dist/index.js" },
    [`${APP}/tsconfig.json`]: tsconfig(built),
    "packages/cli/package.json": { name: "cli", type: "module" },
    "packages/cli/tsconfig.json": tsconfig({ noEmit: true }),
    "packages/cli/src/main.ts": 'import { first, last } from "@acme/app";\nlet mode = first();\nmode = last();',
  });
  repository.link(APP);
  expect(await repository.lint(`${LIB}/src`)).toContain("new compiler error TS2322 at packages/cli/src/main.ts:3");
});

test("a project that no change can reach is not loaded", async () => {
  const load = vi.spyOn(ProgramLoader.prototype, "load");
  const repository = workspace(LAYOUTS["built declarations"], {
    "main.ts": (from) => `import { limit } from "${from}";\nclass Mode { most = limit }\nexport default Mode;`,
  });
  repository.write({ [`${LIB}/src/index.ts`]: 'export * from "./enums.js";\nexport const limit = 1;' });
  expect(await repository.lint(`${LIB}/src`)).toEqual(["fixable", "fixable", "fixable"]);
  expect(load).not.toHaveBeenCalled();
  repository.write({ [`${APP}/src/main.ts`]: harmless("@acme/lib") });
  await repository.lint(`${LIB}/src`);
  expect(load).toHaveBeenCalledOnce();
  load.mockRestore();
});

test("projects with other options share declaration files, and no sources", () => {
  const repository = new Repository({
    "tsconfig.json": tsconfig({ target: "es2022" }),
    "tsconfig.old.json": tsconfig({ target: "es2017" }),
    "src/a.ts": "export const a: Id = 1;",
    "src/id.d.ts": "type Id = number;",
  });
  const opened = new Workspace();
  const layout = opened.layoutAround(realPath(repository.directory));
  const programs = layout.projects.map((project) => opened.load(project, layout).program);
  const copiesOf = (name) => new Set(programs.map((own) => own.getSourceFile(realPath(repository.pathOf(name))))).size;
  expect(["src/id.d.ts", "src/a.ts"].map(copiesOf)).toEqual([1, 2]);
  expect(programs.flatMap((own) => own.getSemanticDiagnostics())).toEqual([]);
});

test("outside data that another package casts to a bag stops its fix", async () => {
  const repository = workspace(LAYOUTS["built declarations"], {
    "read.ts": (from) =>
      `import type { Quote } from "${from}";\nexport const read = (text: string) => JSON.parse(text) as Quote;`,
  });
  repository.write({
    [`${LIB}/src/index.ts`]: "export interface Quote { ok: boolean; data?: number; error?: string }",
  });
  expect(await repository.lint(`${LIB}/src`, { rules: ["prefer-discriminated-union"] })).toEqual([
    `it would narrow a type that outside data is cast to at ${APP}/src/read.ts:2`,
  ]);
});

test("a new import never leads into another package's sources", async () => {
  const repository = workspace(
    { ...LAYOUTS["a project reference"], paths: { "@acme/lib": ["../lib/src/index.ts"] } },
    {
      "read.ts": (from) =>
        `import type { User } from "${from}";\nexport const read = (text: string) => JSON.parse(text) as User;`,
    },
  );
  repository.write({
    [`${LIB}/src/index.ts`]: 'export type { User } from "./user.js";',
    [`${APP}/src/console.d.ts`]: "declare var console: { warn(text: string): void };",
    [`${LIB}/src/user.ts`]: `
      export interface User { id: number }
      export const isUser = (value: unknown): value is User =>
        typeof value === "object" && value !== null && "id" in value && typeof value.id === "number";`,
  });
  expect(await repository.lint(`${APP}/src`, { rules: ["no-unvalidated-cast"], fix: true })).toEqual([]);
  expect(repository.read(`${APP}/src/read.ts`)).not.toContain("lib/src");
});

describe("in one package", () => {
  const verdictsWith = (files) =>
    new Repository({ "tsconfig.json": tsconfig({ noEmit: true }), "src/mode.ts": mode, ...files }).lint("src/mode.ts");
  const spec = { "spec/tsconfig.json": tsconfig({ noEmit: true }, {}) };

  test.each([
    ["a project that is unharmed", { ...spec, "spec/mode.ts": harmless("../src/mode.js") }],
    ["a test in no tsconfig that is unharmed", { "spec/mode.ts": harmless("../src/mode.js") }],
    ["a like-named word", { ...spec, "spec/mode.ts": widening("./own.js"), "spec/own.ts": mode }],
    ["an import in a comment", { ...spec, "spec/mode.ts": '// import { Mode } from "../src/mode.js";' }],
    ["a code sample in MDX", { "site/a.mdx": `# A\n\n~~~~js\n~~~\n\n${widening("../src/mode.js")}~~~~\n` }],
    ["a code sample in Markdown", { "a.md": `\`\`\`js\n${widening("./src/mode.js")}\`\`\`\n` }],
    ["a copy in a folder that git ignores", { ".gitignore": "tmp/", "tmp/mode.ts": widening("../src/mode.js") }],
    ["a broken tsconfig", { "spec/tsconfig.json": '{ "extends": "./gone", "include": [', "spec/a.ts": "" }],
  ])("%s stops nothing", async (_, files) => {
    expect(await verdictsWith(files)).toEqual(["fixable"]);
  });

  test.each([
    [
      "another project",
      { ...spec, "spec/a.ts": widening("../src/mode.js") },
      "new compiler error TS2322 at spec/a.ts:3",
    ],
    ["a test in no tsconfig", { "spec/a.ts": widening("../src/mode.js") }, "new compiler error TS2322 at spec/a.ts:3"],
    [
      "a hidden project",
      { ".site/tsconfig.json": spec["spec/tsconfig.json"], ".site/a.ts": widening("../src/mode.js") },
      "new compiler error TS2322 at .site/a.ts:3",
    ],
    ["a story", { ".storybook/a.ts": widening("../src/mode.js") }, "new compiler error TS2322 at .storybook/a.ts:3"],
    [
      "an Astro page",
      { "ui/A.astro": '---\nimport { Mode } from "../src/mode.js";\n---\n\n{Mode.On}' },
      "a template may use it at ui/A.astro:5",
    ],
    [
      "an MDX page",
      { "site/a.mdx": 'import { Mode } from "../src/mode.js";\n\n# A\n\n{Mode.On}' },
      "a template may use it at site/a.mdx:5",
    ],
  ])("the refusal names the line where %s uses it", async (_, files, refusal) => {
    expect(await verdictsWith(files)).toEqual([refusal]);
  });

  test("a private enum is fixed although another project imports its class", async () => {
    const files = {
      ...spec,
      "src/mode.ts": "enum Phase { Cold }\nexport class Kettle { private phase: Phase = Phase.Cold; }",
      "spec/kettle.ts": 'import { Kettle } from "../src/mode.js";\nnew Kettle();',
    };
    expect(await verdictsWith(files)).toEqual(["fixable"]);
  });

  test("a file is compiled under each tsconfig that has it", async () => {
    const files = { "src/first.d.ts": 'import { Mode } from "./mode.js";\nexport declare const first = Mode.On;' };
    expect(await verdictsWith(files)).toEqual(["fixable"]);
    expect(await verdictsWith({ ...files, "tsconfig.build.json": tsconfig({ skipLibCheck: false }) })).toEqual([
      "new compiler error TS1254 at src/first.d.ts:2",
    ]);
  });

  test("a global that is inherited is followed into another project", async () => {
    const files = {
      "src/mode.ts": `${level}interface Own { level: Level }\ndeclare global { interface Math extends Own {} }`,
      "tool/tsconfig.json": tsconfig({ noEmit: true }, { include: [".", "../src"] }),
      "tool/slide.ts": "export function slide(position: number): void {\n  Math.level += position;\n}",
    };
    const repository = new Repository({ "tsconfig.json": tsconfig(), ...files });
    await repository.lint("src", { fix: true });
    expect(repository.read("src/mode.ts")).toContain("type Level = number;");
  });

  test("a project is seen as soon as it is saved", async () => {
    const repository = new Repository({ "tsconfig.json": tsconfig({ noEmit: true }), "src/mode.ts": mode });
    expect(await repository.lint("src")).toEqual(["fixable"]);
    repository.write({ ...spec, "spec/deep/a.ts": widening("../../src/mode.js") });
    expect(await repository.lint("src")).toEqual(["new compiler error TS2322 at spec/deep/a.ts:3"]);
  });
});

test.each([
  ["projectService", { projectService: true }],
  ["project", { project: "./tsconfig.json" }],
])("in single-run mode with %s, two fixes that break only together are not both made", async (_, parserOptions) => {
  vi.stubEnv("TSESTREE_SINGLE_RUN", "true");
  const repository = new Repository({
    "tsconfig.json": tsconfig({ noEmit: true }),
    "src/a.ts": mode,
    "src/b.ts": `
      import { Mode } from "./a.js";
      export function show(mode = Mode.On): void {
        switch (mode) {
          case Mode.On:
        }
      }`,
  });
  const rules = ["no-enum", "exhaustive-switch"];
  await repository.lint(["src/a.ts", "src/b.ts"], { rules, fix: true, parserOptions }).finally(vi.unstubAllEnvs);
  expect(repository.read("src/a.ts")).toContain("const Mode");
  expect(repository.build("tsconfig.json")).toEqual([]);
});

test("a fix is not proven against declarations that another fix has made stale", async () => {
  const label = (from) =>
    `import { Mode } from "${from}";\nexport function show(mode = Mode.On): void {\n  switch (mode) {\n    case Mode.On:\n  }\n}`;
  const repository = workspace(LAYOUTS["built declarations"], { "label.ts": label });
  await repository.lint(`${LIB}/src`, { fix: true });
  expect(repository.read(`${LIB}/src/enums.ts`)).toContain("const Mode");
  await repository.lint(`${APP}/src`, { rules: ["exhaustive-switch"], fix: true });
  expect(repository.build(`${LIB}/tsconfig.json`, `${APP}/tsconfig.json`)).toEqual([]);
});

test.each([
  ["workspace:*", `reverse lookup at ${APP}/src/level.ts:2`],
  ["^1.0.0", "fixable"],
])("a copy in node_modules that is asked for as %s", async (range, verdict) => {
  const repository = workspace({ linkInto: null }, { "level.ts": lookup });
  repository.write({
    [`${APP}/package.json`]: { name: "@acme/app", type: "module", dependencies: { "@acme/lib": range } },
    [`${APP}/node_modules/@acme/lib/package.json`]: repository.read(`${LIB}/package.json`),
    [`${APP}/node_modules/@acme/lib/dist/index.d.ts`]: level.replace("enum", "declare enum"),
  });
  expect(await repository.lint(`${LIB}/src`)).toEqual(["fixable", verdict, "fixable"]);
});

test.each([
  ["an import type", '/** @type {import("@acme/lib").Quote} */'],
  ["an import tag", '/** @import { Quote } from "@acme/lib" */ /** @type {Quote} */'],
])("JavaScript that names a type by %s is a user", async (_, comment) => {
  const repository = workspace(LAYOUTS["built declarations"], {
    "a.js": () => `${comment}\nexport const quote = { ok: true };`,
  });
  repository.write({
    [`${LIB}/src/index.ts`]: "export interface Quote { ok: boolean; data?: number; error?: string }",
    [`${APP}/tsconfig.json`]: tsconfig({ noEmit: true, allowJs: true, checkJs: true }),
  });
  expect(await repository.lint(`${LIB}/src/index.ts`, { rules: ["prefer-discriminated-union"] })).toEqual([
    `new compiler error TS2322 at ${APP}/src/a.js:2`,
  ]);
});

test.each(["a package that has not been built", "an alias of the importer's"])(
  "a const enum needs a sign that %s is found at run time",
  async (layout) => {
    const repository = workspace(LAYOUTS[layout], { "mode.ts": harmless });
    repository.write({ [`${LIB}/src/index.ts`]: `${mode.replace("enum", "const enum")}export const one = 1;` });
    expect(await repository.lint(`${LIB}/src/index.ts`)).toEqual([
      `its import may not be found at run time at ${APP}/src/mode.ts:1`,
    ]);
    repository.write({ [`${APP}/src/one.ts`]: `export { one } from "${LAYOUTS[layout].from ?? "@acme/lib"}";` });
    expect(await repository.lint(`${LIB}/src/index.ts`)).toEqual(["fixable"]);
  },
);

test("an error in generated code is placed at the cast", async () => {
  const repository = new Repository({
    "tsconfig.json": tsconfig({ noEmit: true, lib: ["es2022", "webworker"] }),
    "tsconfig.node.json": tsconfig({ noEmit: true }),
    "src/load.ts":
      "interface Port { port: number }\nexport const load = (text: string) => JSON.parse(text) as Port;\nexport {};\n",
  });
  const lint = () => repository.lint("src", { rules: ["no-unvalidated-cast"] });
  expect([...(await lint()), ...(await lint())]).toEqual(Array(2).fill("new compiler error TS2584 at src/load.ts:2"));
});
