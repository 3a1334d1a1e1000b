/* Fixes that would compile, and still change what a program does or publishes. */
import tseslint from "typescript-eslint";
import { describe, expect, test } from "vitest";
import plugin from "../src/index.js";
import { readCases } from "./support/case-files.js";
import { examples, verify } from "./support/fix-promise.js";
import { Project } from "./support/project.js";

const refused = (cause, code, more) => ({ message: `Not fixed: ${cause}`, code, ...more });
const theme = 'export enum Theme { Light = "light", Dark = "dark" } // report\n';
const job =
  'export interface Job { status: "running" | "done" | "failed"; result?: string; error?: string } // report\n';

test.each(readCases("recommended"))("recommended: $name", (example) =>
  verify({}, { ...example, unmarked: true, config: [plugin.configs.recommended] }),
);

describe("no fix narrows a type that outside data is cast to", () => {
  const NARROWS = "it would narrow a type that outside data is cast to";
  const keepsDark = (type) =>
    `import { Theme, type ${type} } from "./main.js";\nexport const dark: ${type}["theme"] = Theme.Dark;`;
  const load = "export const load = (text: string) => JSON.parse(text) as Settings;";
  examples("no-enum", {
    "a function's result": {
      fix: "yes",
      code: `${theme}const initial = Theme.Light;\nfunction make() { const theme = initial; return { theme }; }\nexport type Settings = ReturnType<typeof make>;\n${load}`,
      after: keepsDark("Settings"),
    },
    "a class field": {
      fix: "yes",
      code: `${theme}export class Settings { view = { theme: Theme.Light }; theme = this.view.theme; }\n${load}`,
      after: keepsDark("Settings"),
    },
    "a value in another file": refused(NARROWS, theme, {
      files: {
        "load.ts": `import { Theme } from "./main.js";\nconst defaults = { theme: Theme.Light };\ntype Settings = typeof defaults;\n${load}`,
      },
    }),
    "a variable that parsed JSON is assigned to": refused(NARROWS, theme, {
      files: {
        "load.ts":
          'import { Theme } from "./main.js";\nexport let settings = { theme: Theme.Light };\nexport const load = (text: string) => { settings = JSON.parse(text); };',
      },
    }),
    "two flags, known by their use, become a number": {
      fix: "yes",
      output: "type Access = number",
      code: `enum Access { Read = 1, Write = 2 } // report\nexport const canWrite = (text: string) => (JSON.parse(text) as { access: Access }).access & Access.Write;`,
    },
    "a declared type is as wide as before": {
      fix: "yes",
      without: "as Theme",
      code: `${theme}interface Settings { theme: Theme }\nexport const defaults: Settings = { theme: Theme.Light };\n${load}`,
    },
  });
  examples("prefer-discriminated-union", {
    "a part of a cast type": refused(
      NARROWS,
      `${job}export const read = (rows: unknown[]) => rows as { jobs: Readonly<Job>[] }[];`,
    ),
    "a cast of a value whose field is untyped": refused(
      NARROWS,
      `${job}export const read = (page: { items: unknown[] }) => page as { items: Job[] };`,
    ),
    "a cast that gets no check": refused(
      NARROWS,
      `${job}export const read = (input: any) => (input as Job | (() => void)) ?? null;`,
    ),
    "the type argument of a request": refused(
      NARROWS,
      `${job}declare function get<T>(url: string): Promise<T>;\nexport const read = () => get<Job>("/job");`,
    ),
    "a state's type argument is no claim": {
      fix: "yes",
      code: `${job}declare function hold<T>(value: T): T;\nexport const read = () => hold<Job>({ status: "running" });`,
    },
    "a test's cast is no evidence": {
      fix: "yes",
      code: job,
      files: { "job.test.ts": 'import type { Job } from "./main.js";\nexport const sample = JSON.parse("{}") as Job;' },
    },
  });
  examples("prefer-satisfies", {
    "keys that only the program's own code casts to": {
      fix: "yes",
      code: "const ports: Record<string, number> = { web: 80 }; // report\nexport const names = Object.keys(ports) as (keyof typeof ports)[];",
    },
  });
});

describe("templates that no tool compiles", () => {
  const component = (members, template, more = "") => ({
    compilerOptions: { experimentalDecorators: true },
    files: {
      "view.ts": `import * as main from "./main.js";\ndeclare function Component(metadata: object): ClassDecorator;\n${more}\n@Component({ ${template} })\nexport class View { ${members} }`,
    },
  });
  const SEEN = "a template may use it";
  const store = "class Store { theme = main.Theme.Light; count = 0; }";
  examples("no-enum", {
    "see through a service": refused(
      SEEN,
      theme,
      component("protected store = new Store();", 'template: "{{ store.theme }}"', store),
    ),
    "see an inherited member": refused(
      SEEN,
      theme,
      component("", 'template: "{{ theme }}"', `${store}\nexport interface View extends Store {}`),
    ),
    "may see anything where they can't be read": refused(
      SEEN,
      theme,
      component("pick(theme: main.Theme) {}", 'templateUrl: "./gone.html"'),
    ),
    "don't see into a method": {
      fix: "yes",
      code: theme,
      ...component(
        "private theme: main.Theme = main.Theme.Dark; isDark(): boolean { return this.theme === main.Theme.Dark; }",
        'template: "{{ isDark() }} theme"',
      ),
    },
  });
  examples("prefer-discriminated-union", {
    "see a bag in a signal": refused(SEEN, job, component("job!: () => main.Job;", 'template: "{{ job().result }}"')),
  });
  examples("prefer-satisfies", {
    "see a table": refused(
      SEEN,
      "export const ports: Record<string, number> = { web: 80 }; // report",
      component("web = main.ports.web;", 'template: "{{ web }}"'),
    ),
  });
});

describe("a cast in a component's script", () => {
  const SHAPES = `type Dot = { kind: "dot" };
type Ring = { kind: "ring"; radius: number };
declare function picked(): Dot | Ring;
declare function computed<T>(get: () => T): { value: T };`;

  /** The program gets the script alone, as it does from a framework's parser. */
  async function fixed(script) {
    const project = new Project({ "Shape.vue": `<script lang="ts">\n${SHAPES}\n${script}\nexport {};\n</script>\n` });
    const parseForESLint = (text, options) =>
      tseslint.parser.parseForESLint(
        text.replace(/<\/?script.*>/g, (tag) => " ".repeat(tag.length)),
        { ...options, projectService: true, tsconfigRootDir: project.directory, extraFileExtensions: [".vue"] },
      );
    const vue = { ...plugin.configs.recommended, files: ["*.vue"], languageOptions: { parser: { parseForESLint } } };
    await project.lint({}, { fix: true, only: ["Shape.vue"], config: [vue] });
    return project.read("Shape.vue");
  }

  test("keeps its type wherever the template can read the value", async () => {
    const script = `const ring = picked() as Ring;
const shape = picked() as Ring, same = shape;
const holder = { ring: picked() as Ring };
const lazy = computed(() => picked() as Ring);
function current() { return picked() as Ring; }`;
    expect((await fixed(script)).match(/picked\(\) as Ring/g)).toHaveLength(5);
  });

  test("is dropped where the value stays in a function", async () => {
    const script = "function show(): void { const ring = picked() as Ring; console.log(ring.kind.length); }";
    expect(await fixed(script)).toContain("const ring = picked();");
  });
});

describe("a function that is sent elsewhere as text", () => {
  const SENT = "the function is sent to run elsewhere";
  const read = "const read = (text: string) => JSON.parse(text) as number; // report\n";
  examples("no-unvalidated-cast", {
    "in a template": refused(SENT, `${read}export const script = \`(\${read})("1")\`;`),
    "by a helper": refused(
      SENT,
      `${read}const sourceOf = (code: unknown) => String(code);\nexport const script = sourceOf(read);`,
    ),
    "from another file": refused(SENT, `export ${read}`, {
      files: {
        "use.ts":
          'import { read } from "./main.js";\nexport const inject = (api: any) => api.executeScript({ func: read });',
      },
    }),
  });
  examples("no-enum", {
    "can't read an object where a member was inlined": refused(
      SENT,
      "const enum Key { Enter = 13 } // report\nexport const press = (page: any) => page.evaluate(() => Key.Enter);",
    ),
  });
  examples("exhaustive-switch", {
    "gets no label that names an enum": refused(
      "a member that can't be named here",
      `${theme.replace(" // report", "")}export const run = (page: any) => page.evaluate((theme: Theme | null) => {\nswitch (theme) { case null: } // report\n});`,
    ),
  });
});

describe("other compilers", () => {
  examples("no-enum", {
    "esbuild inlines a plain enum that is read early, so the object moves up": {
      fix: "yes",
      files: {
        "early.ts": `const size = 1;\n\n// at start\nexport const first = initial();\n\n/** Colours. */\n${theme}\nfunction initial(): Theme { return Theme.Light; }`,
      },
      output:
        'const size = 1;\n\n/** Colours. */\nexport const Theme = { Light: "light", Dark: "dark" } as const;\nexport type Theme = (typeof Theme)[keyof typeof Theme];\n\n// at start\nexport const first = initial();\n\nfunction initial',
    },
    "or stays an enum where its values come from further down": refused(
      "read before its declaration runs",
      'export const first = initial();\nconst LIGHT = "light";\nenum Theme { Light = LIGHT } // report\nfunction initial(): Theme { return Theme.Light; }',
    ),
    "swc takes decorator metadata from an enum of the same file": refused(
      "decorator metadata would change",
      `const Column = (): PropertyDecorator => () => {};\n${theme}export class User { @Column() theme!: Theme; }`,
      { compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true } },
    ),
  });
});

describe("stripInternal", () => {
  const more = { compilerOptions: { declaration: true, stripInternal: true } };
  const PUBLISHED = "an internal member would be published";
  examples("prefer-discriminated-union", {
    "a bag's field": refused(
      PUBLISHED,
      "export interface Reply { // report\nok: boolean; data?: number;\n/** @internal */\nerror?: string }",
      more,
    ),
  });
  examples("prefer-satisfies", {
    "a table's key": refused(
      PUBLISHED,
      "export const ports: Record<string, number> = { // report\n/** @internal */\nadmin: 81 };",
      more,
    ),
  });
});

describe("setters for any object", () => {
  const set = "function set<T, K extends keyof T>(target: T, key: K, value: T[K]) { target[key] = value; }\n";
  const ASSIGNED = "a state's field is assigned in place";
  examples("prefer-discriminated-union", {
    "Reflect.set": refused(ASSIGNED, `${job}export const end = (job: Job) => Reflect.set(job, "status", "done");`),
    "through two helpers": refused(
      ASSIGNED,
      `${job}const patch = <T extends object>(target: T) => Object.assign(target, { status: "done" });\nexport const end = (job: Job) => patch(job);`,
    ),
    "of a shared field": {
      fix: "yes",
      code: `${job.replace("{", "{ id: number;")}${set}export const end = (job: Job) => set(job, "id", 1);`,
    },
  });
});

describe("new imports and labels", () => {
  const schema =
    'import * as v from "valibot";\nexport const UserSchema = v.object({ id: v.number() });\nexport type User = v.InferOutput<typeof UserSchema>;\n';
  const cast = "console.log(JSON.parse('{\"id\":1}') as User); // report";
  const otherPlugin = [{ plugins: { ts: tseslint.plugin }, rules: { "ts/consistent-type-imports": "error" } }];

  test.each([
    ["a schema joins it", `import { User } from "./other.js";\n${cast}`],
    [
      "its enum becomes a label",
      'import { Theme } from "./theme.js";\nexport function run(theme: Theme | null) { switch (theme) { case null: } }',
    ],
  ])("another plugin does not make an import type-only in the pass where %s", async (_, code) => {
    const project = new Project({
      "other.ts": schema,
      "theme.ts": theme,
      "index.ts": 'import "./theme.js";',
      "main.ts": code,
    });
    await project.lint(
      { "no-unvalidated-cast": undefined, "exhaustive-switch": undefined },
      { fix: true, config: otherPlugin },
    );
    expect(project.read("main.ts")).toMatch(/checkedUser|case Theme.Dark/);
    expect(project.compile().errors).toEqual([]);
  });

  examples("no-unvalidated-cast", {
    "a comment keeps its import": {
      fix: "yes",
      files: { "user.ts": schema },
      code: `// about the next line\nimport type { User } from "./user.js";\n${cast}`,
      output: "// about the next line\nimport type",
    },
    "no relative path leads into another package": {
      fix: "yes",
      files: {
        "lib/package.json": '{ "type": "module" }',
        "lib/user.ts": schema,
        "lib/index.ts": 'export type { User } from "./user.js";',
      },
      code: `import type { User } from "./lib/index.js";\n${cast}`,
      without: "./lib/user.js",
    },
  });
  examples("exhaustive-switch", {
    "an enum that is declared after the switch has run": refused(
      "a member that can't be named here",
      `function run(theme: Theme | null) {\nswitch (theme) { case null: } // report\n}\nrun(JSON.parse('"dark"'));\n${theme.replace(" // report", "")}`,
    ),
    "no break follows an endless loop": {
      fix: "yes",
      compilerOptions: { allowUnreachableCode: false },
      code: "export function run(side: 1 | 2) {\nswitch (side) { // report\ncase 1: for (;;) if (side) return; }\n}",
    },
  });
});

test("a question that overflows the compiler's stack costs only its own finding", async () => {
  const project = new Project({ "main.ts": "export const read = (a: string, b: unknown) => [a as 'x', b as number];" });
  const checker = project.program().getTypeChecker();
  const overflow = () => overflow() + 1;
  checker.isTypeAssignableTo = overflow;
  const { messages } = await project.lint({ "no-unvalidated-cast": undefined });
  expect(messages).toMatchObject([{ message: expect.stringContaining("`b` is `number`"), fix: {} }]);
});
