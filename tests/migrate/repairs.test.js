import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { application, eslintConfig, migrate } from "../support/command.js";
import { Repository, tsconfig } from "../support/repository.js";
import { runPlainScript } from "../support/run-script.js";

function run(project) {
  expect(project.build("tsconfig.json")).toEqual([]);
  const { stdout, stderr } = runPlainScript(project.pathOf("out/main.js"));
  return { stdout, stderr };
}

/** Migrates, and holds the result against the fix promise. */
async function migrated(files, options, more) {
  const project = application(files, options, more);
  const before = run(project);
  const { status, stdout, stderr } = await migrate(project.directory, "--write", "--force");
  expect(status, stdout + stderr).toBe(0);
  expect(run(project)).toEqual(before);
  expect((await migrate(project.directory)).stdout).toMatch(/^Nothing to change/m);
  return project;
}

describe("enums", () => {
  test("are converted with their uses in other files", async () => {
    const project = await migrated({
      "kinds.ts": 'export enum Theme { Light = "light", Dark = "dark" }\nexport enum Level { Low, High }\n',
      "index.ts": 'export { Level, Theme } from "./kinds.js";\n',
      "main.ts": `import { Level, Theme } from "./index.js";
const useState = <T>(first: T) => [first, (next: T) => console.log(next)] as const;
const [, setTheme] = useState(Theme.Light);
setTheme(Theme.Dark);
let theme = Theme.Light;
theme = Theme.Dark;
const night: { theme: Theme.Dark } = { theme };
console.log(night, Level[Level.High]);
`,
    });
    for (const part of ["useState<Theme>(", "let theme: Theme =", "typeof Theme.Dark", "LevelNames[Level.High]"])
      expect(project.read("src/main.ts")).toContain(part);
    expect(project.read("src/kinds.ts")).not.toMatch(/enum|namespace/);
  });

  test("keep their type where other files give them plain numbers", async () => {
    const files = {
      "gear.ts":
        "export enum Gear { Low, High }\nexport const ratio = (gear: Gear, more?: { gear: Gear }) => gear + (more?.gear ?? 0);\n",
      "gear.test.ts":
        'import { ratio } from "./gear.js";\nfor (const gear of [0, 1]) ratio(gear % 2, { gear });\nratio(Number("1"));\n',
      "other.test.ts": 'import { Gear } from "./gear.js";\nexport const parsed = Number("1") as Gear;\n',
      "main.ts": "export {};\n",
    };
    expect(await application(files).lint("src/gear.ts")).toEqual([expect.stringContaining("at src/gear.test.ts:2")]);
    const project = await migrated(files, { verbatimModuleSyntax: true });
    expect(project.read("src/gear.ts")).toContain("type Gear = (typeof Gear)[keyof typeof Gear];");
    for (const part of ["{ ratio, type Gear }", "ratio((gear % 2) as Gear, { gear: gear as Gear })"])
      expect(project.read("src/gear.test.ts")).toContain(part);
    const main = 'import { ratio } from "./gear.js";\nratio(Date.now() % 2);\n';
    expect(await application({ ...files, "main.ts": main }).lint("src/gear.ts")).toEqual([
      expect.stringContaining("new compiler error"),
    ]);
    expect((await migrated({ ...files, "main.ts": main })).read("src/main.ts")).toContain(
      "ratio(checkedGear(Date.now() % 2))",
    );
  });

  test("a const enum leaves a module that must not run, also with the native compiler", async () => {
    const project = await migrated(
      {
        "worker.ts":
          '/** What to do. */\nexport const enum Job { Resize = "resize" }\nconsole.log("started", Job.Resize);\n',
        "main.ts": 'import { Job } from "./worker.js";\nconsole.log(Job.Resize);\n',
      },
      {},
      { hasNative: true },
    );
    expect(project.read("src/job.ts")).toMatch(/^\/\*\* What to do. \*\/\nexport const Job = /);
    expect(project.read("src/main.ts")).toContain('from "./job.js"');
  });

  test("two const enums leave one module, each in its turn", async () => {
    const project = await migrated({
      "worker.ts":
        'export const enum Job { Resize = "resize" }\nexport const enum Size { Big = "big" }\nconsole.log(Job.Resize, Size.Big);\n',
      "main.ts": 'import { Job, Size } from "./worker.js";\nconsole.log(Job.Resize, Size.Big);\n',
    });
    expect(project.read("src/job.ts") + project.read("src/size.ts")).not.toContain("enum");
  });

  test("that take values from each other are converted together", async () => {
    const project = await migrated({
      "base.ts": 'export enum Base { A = "a" }\n',
      "main.ts": 'import { Base } from "./base.js";\nenum Sub { A = Base.A }\nconsole.log(Sub.A);\n',
    });
    expect(project.read("src/main.ts")).toContain("const Sub = { A: Base.A } as const;");
  });

  test("a move that can't free every use is taken back", async () => {
    const project = application({
      "worker.ts": 'export const enum Job { Resize = "resize" }\nexport type Id = string;\nconsole.log("started");\n',
      "index.ts": 'export { Job, type Id } from "./worker.js";\n',
      "main.ts": 'import { Job } from "./index.js";\nconsole.log(Job.Resize);\n',
    });
    expect(JSON.parse((await migrate(project.directory, "--json")).stdout)).toMatchObject({
      files: [],
      rules: { "no-enum": { repaired: 0 } },
    });
  });

  test("that are used whole get a second name for lookups, in place of casts", async () => {
    const project = await migrated({
      "level.ts": "export enum Level { Low, High }\n",
      "main.ts": `import { Level } from "./level.js";
const nameOf = (level: number) => Level[level];
console.log(Object.keys(Level), nameOf(1), Level[Number("0")], nameOf(7));
`,
    });
    expect(project.read("src/level.ts")).toContain("export const LevelNames: Record<number, string> = Level;");
    expect(project.read("src/main.ts")).not.toContain(" as ");
  });

  test("that become plain numbers are named in the summary", async () => {
    const project = application({
      "level.ts": "export enum Level { Low, High }\nexport const next = (level: Level): Level => level + 1;\n",
    });
    expect((await migrate(project.directory)).stdout).toMatch(
      /now have the type `number`.*\n {2}src\/level.ts {2}Level/,
    );
  });

  test("the namespaces of earlier fixes go", async () => {
    const project = await migrated({
      "mode.ts": `export const Mode = { On: "on", Off: "off" } as const;
export type Mode = (typeof Mode)[keyof typeof Mode];
export declare namespace Mode {
  export type On = typeof Mode.On;
  export type Off = (typeof Mode)["Off"];
}
`,
      "main.ts": 'import type { Mode } from "./mode.js";\nconst all: Mode.On[] = ["on"];\nconsole.log(all);\n',
    });
    expect(project.read("src/mode.ts")).not.toContain("namespace");
    expect(project.read("src/main.ts")).toContain("(typeof Mode.On)[]");
  });

  test("a use in another package is repaired, and ESLint points to the command", async () => {
    const manifest = (name) => ({ name, type: "module", exports: "./dist/index.js" });
    const project = new Repository({
      "eslint.config.js": eslintConfig(),
      ".prettierignore": "*",
      "packages/core/package.json": manifest("core"),
      "packages/core/tsconfig.json": tsconfig({ rootDir: "src", outDir: "dist", declaration: true }),
      "packages/core/src/index.ts": 'export enum Gear { Park = "P", Drive = "D" }\n',
      "packages/app/package.json": manifest("app"),
      "packages/app/tsconfig.json": tsconfig({ noEmit: true }),
      "packages/app/src/index.ts": 'import { Gear } from "core";\nexport let gear = Gear.Park;\ngear = Gear.Drive;\n',
    });
    project.link("packages/core");
    expect(await project.lint("packages/core/src")).toEqual([expect.stringContaining("packages/app/src/index.ts:3")]);
    expect((await migrate(project.directory, "--write", "--force")).status).toBe(0);
    expect(project.read("packages/app/src/index.ts")).toContain("gear: Gear =");
    expect(project.build("packages/core/tsconfig.json", "packages/app/tsconfig.json")).toEqual([]);
  });
});

test("a bag's heirs become intersections, its Omit distributes, and its readers lose their assertions", async () => {
  const project = await migrated({
    "reply.ts": `export interface Reply { id: number; ok: boolean; data?: string; error?: string }
export const replies: Reply[] = [{ id: 1, ok: true, data: "a" }, { id: 2, ok: false, error: "b" }];
`,
    "main.ts": `import { replies, type Reply } from "./reply.js";

interface Timed extends Reply {
  millis: number;
}
interface Logged extends Timed {}
const log = (draft: Omit<Reply, "id">): Logged => ({ ...draft, id: 0, millis: 1 });
console.log(log({ ok: true, data: "c" }), replies.map((reply) => (reply.ok ? reply.data!.length : 0)));
`,
  });
  for (const part of [
    "type Timed = Reply & {\n  millis: number;\n};",
    "type Logged = Timed;",
    'DistributiveOmit<Reply, "id">',
    "reply.data.length",
  ])
    expect(project.read("src/main.ts")).toContain(part);
});

describe("shared checks", () => {
  const reader = (name) =>
    `import type { User } from "./user.js";\n\nexport const ${name} = (text: string) => JSON.parse(text) as User;\n`;
  const sample = (name) => fs.readFileSync(path.join(import.meta.dirname, `../stored/${name}.txt`), "utf8");
  const files = {
    "user.ts": "export interface User { id: number }\n",
    "a.ts": reader("a"),
    "b.ts": `${reader("b")}interface Own { size: number }\nexport const own = (input: unknown) => input as Own;\n`,
    "main.ts":
      'import { a } from "./a.js";\nimport { b } from "./b.js";\nconsole.log(a(\'{"id":1}\'), b(\'{"id":2}\'));\n',
  };
  const rules = ["no-unvalidated-cast"];

  test("are written once, and a stored check keeps its mode", async () => {
    const project = await migrated({ ...files, "old.ts": sample("checks-v1") }, { noUnusedLocals: true });
    const all = ["a", "b", "old", "type-checks"].map((name) => project.read(`src/${name}.ts`)).join("");
    for (const name of ["mismatch", "isRecord", "warnOnMismatch", "checkedUser"])
      expect(all.split(new RegExp(`function ${name}\\b`))).toHaveLength(2);
    expect(project.read("src/a.ts")).toBe(
      'import { checkedUser } from "./type-checks.js";\n\nexport const a = (text: string) => checkedUser(JSON.parse(text));\n',
    );
    project.write({ "src/main.ts": 'import { read } from "./old.js";\nread({});' });
    expect(run(project).stderr).toContain("TypeError: Invalid User");
  });

  test("lose what nothing uses any more, but not what somebody has edited", async () => {
    const list = "export const list = (text: string) => JSON.parse(text) as [number, string | null];\n";
    const project = await migrated({ ...files, "list.ts": list }, { noUnusedLocals: true });
    const module = project.read("src/type-checks.ts");
    expect(module).toMatch(/function checkedList[^]*function nullable[^]*function tupleOf/);
    project.write({ "src/list.ts": "export {};\n", "src/type-checks.ts": module.replace(' | null"', ' or null"') });
    await migrate(project.directory, "--write", "--force");
    expect(project.read("src/type-checks.ts")).not.toMatch(/checkedList|tupleOf/);
    expect(project.read("src/type-checks.ts")).toMatch(/function checkedUser[^]*function nullable/);
    expect(project.build("tsconfig.json")).toEqual([]);
  });

  test("that are written again in the run leave no import behind", async () => {
    const project = application({
      ...files,
      "own.ts": 'interface Own { side: "left" | "right" }\nexport const own = (input: unknown) => input as Own;\n',
    });
    await project.lint("src", { rules, fix: true });
    project.write({ "src/own.ts": project.read("src/own.ts").replace('"left" | "right" }', "string }") });
    await migrate(project.directory, "--write", "--force");
    expect(project.read("src/own.ts")).toContain("./type-checks.js");
    expect(project.read("src/own.ts") + project.read("src/type-checks.ts")).not.toContain("oneOf");
  });

  test("of a stored module serve later fixes, go stale aloud, and keep the team's handler", async () => {
    const module = sample("shared-checks").replace("console.warn(text)", 'console.log("logged", text)');
    const project = application({
      "user.ts": files["user.ts"],
      "type-checks.ts": module,
      "b.ts": files["b.ts"],
      "main.ts": 'import { b } from "./b.js";\nb("{}");',
    });
    expect(await project.lint("src", { rules, fix: true })).toEqual([]);
    expect(project.read("src/b.ts")).toContain('import { checkedUser } from "./type-checks.js";');
    expect(project.read("src/type-checks.ts")).toBe(module);
    project.write({ "src/user.ts": "export interface User { name: string }\n" });
    const before = await migrate(project.directory, "--json");
    expect(JSON.parse(before.stdout).files).toEqual(["src/b.ts", "src/type-checks.ts"]);
    await migrate(project.directory, "--write", "--force");
    expect(run(project)).toEqual({ stdout: "logged Invalid User.name: expected string\n", stderr: "" });
  });

  test("of a type that has been deleted are dropped, with their import", async () => {
    const project = application({ "user.ts": "export {};\n", "type-checks.ts": sample("shared-checks") });
    expect(await project.lint("src", { rules, fix: true })).toEqual([]);
    expect(project.read("src/type-checks.ts")).not.toContain("User");
    expect(project.build("tsconfig.json")).toEqual([]);
  });

  test("are there before a module in an import cycle calls for them", async () => {
    await migrated(
      {
        ...files,
        "package.json": { type: "commonjs" },
        "eslint.config.js": "module.exports = [{ files: ['**/*.ts'] }];",
        "a.ts": `import type { User } from "./user.js";\nimport "./early.js";\nexport function a(text: string) { return JSON.parse(text) as User; }\n`,
        "early.ts": 'import { a } from "./a.js";\nconsole.log(a(\'{"id":0}\'));\n',
      },
      {},
    );
  });
});
