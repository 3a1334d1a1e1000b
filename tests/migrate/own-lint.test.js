import fs from "node:fs";
import { ESLint } from "eslint";
import prettier from "prettier";
import { describe, expect, test } from "vitest";
import plugin from "../../src/index.js";
import { markedIn } from "../../src/migrate/own-lint/generated-code.js";
import { parse } from "../../src/migrate/parse.js";
import { application, migrate } from "../support/command.js";
import { linkNativeCompiler } from "../support/scratch.js";

/* Small rules that do what those of well-known plugins do. */
const LOCAL_RULES = `
const fixable = (create) => ({ meta: { fixable: "code" }, create });
const sorting = (type, isListed, keyOf) => fixable(({ sourceCode, report }) => ({
  [type](parent) {
    const nodes = (parent.body ?? parent.properties).filter(isListed);
    const startOf = (node) => sourceCode.getCommentsBefore(node).find(({ loc }) => loc.end.line === node.loc.start.line - 1) ?? node;
    const rangeOf = (node) => [startOf(node).range[0], node.range[1]];
    const sorted = nodes.toSorted((a, b) => keyOf(a).localeCompare(keyOf(b)));
    const node = nodes.find((own, index) => own !== sorted[index]);
    const fix = (fixer) => nodes.map((own, index) => fixer.replaceTextRange(rangeOf(own), sourceCode.text.slice(...rangeOf(sorted[index]))));
    if (node) report({ node, message: "Unsorted.", fix });
  },
}));
const local = { rules: {
  "sort-imports": sorting("Program", (node) => node.type === "ImportDeclaration", (node) => node.source.value),
  "sort-functions": sorting("Program", (node) => node.declaration?.type === "FunctionDeclaration", (node) => node.declaration.id.name),
  "sort-objects": sorting("ObjectExpression", (node) => node.key?.name, (node) => node.key.name),
  "own-keys": fixable(({ report }) => ({
    "MemberExpression[object.name=Object] > Identifier.property[name=keys]": (node) =>
      report({ node, message: "Use the other.", fix: (fixer) => fixer.replaceText(node, "getOwnPropertyNames") }),
  })),
  "future-keys": fixable(({ report }) => ({
    "MemberExpression[object.name=Object] > Identifier.property[name=keys]": (node) =>
      report({ node, message: "Use the new one.", fix: (fixer) => fixer.replaceText(node, "futureKeys") }),
  })),
  "no-restricted-paths": { create: ({ settings, filename, report }) => ({
    ImportDeclaration(node) {
      const [[name, options]] = Object.entries([settings["import/resolver"] ?? {}].flat()[0]).concat([[]]);
      const { path } = name ? createRequire(filename)(name).resolve(node.source.value, filename, options) : {};
      if (path && fs.statSync(path).isFile() && fs.readFileSync(path, "utf8").includes("export")) report({ node, message: "No." });
    },
  }) },
  crash: { create: () => ({ TSAsExpression() { throw new Error("Out of order."); } }) },
} };`;

function project(files, rules, more = {}) {
  const config = `import fs from "node:fs";
import { createRequire } from "node:module";
const { plugin, parser } = globalThis.typeSafetyTest;
${LOCAL_RULES}
const ts = ${Object.keys(rules).some((id) => id.startsWith("ts/")) ? '(await import("typescript-eslint")).plugin' : "{}"};
export default [{
  files: ["**/*.ts"],
  plugins: { "type-safety": plugin, local, ts },
  languageOptions: { parser, parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
  ...${JSON.stringify({ rules: { ...plugin.configs.recommended.rules, ...rules }, ...more })},
}];`;
  return application({ "eslint.config.js": config, ...files });
}

async function written(own, ...args) {
  const { stdout, stderr } = await migrate(own.directory, "--write", "--force", "--json", ...args);
  expect(stderr).toBe("");
  expect(own.build("tsconfig.json")).toEqual([]);
  return JSON.parse(stdout);
}

async function reportsIn({ directory }) {
  const results = await new ESLint({ cwd: directory }).lintFiles("src");
  return results.flatMap(({ messages }) => messages.map(({ ruleId, message }) => ruleId ?? message));
}

const reader = (name, head = "") =>
  `${head}export const read${name} = (text: string) => JSON.parse(text) as { size${name}: number; id: string };\n`;
const readers = { "a.ts": reader("A"), "b.ts": reader("B") };
const colour = 'export enum Colour { Red = "red", Blue = "blue" }\n';

describe("what has no autofix", () => {
  test("gets a comment for its line in a file's own helpers", async () => {
    const own = project({ "a.ts": reader("A", "console.log(1);\n") }, { "no-console": "error" });
    expect((await written(own)).notes).toEqual([]);
    expect(own.read("src/a.ts").match(/eslint-disable.*\n\s*\w+\.\w+/g)).toEqual([
      expect.stringMatching(/next-line no-console -- generated check\n\s*console.warn/),
    ]);
    expect(await reportsIn(own)).toEqual(["no-console"]);
  });

  test("gets one comment at the head of the shared module, which a later run adds to", async () => {
    const own = project(readers, {
      "no-console": "warn",
      "no-restricted-properties": ["error", { property: "findIndex" }],
    });
    await written(own);
    expect(own.read("src/type-checks.ts")).toMatch(/^\/\* eslint-disable no-console -- generated checks \*\/\n/);
    own.write({ "src/c.ts": "export const readC = (text: string) => JSON.parse(text) as number[];\n" });
    await written(own);
    expect(own.read("src/type-checks.ts").match(/eslint-disable.*--/g)).toEqual([
      "eslint-disable no-console, no-restricted-properties --",
    ]);
    expect(await reportsIn(own)).toEqual([]);
  });

  test("does not keep a check from moving to the shared module later", async () => {
    const own = project(
      { "a.ts": "export const a = (text: string) => JSON.parse(text) as number[];\n" },
      { "id-denylist": ["error", "value"] },
    );
    await written(own);
    own.write({ "src/b.ts": reader("B") });
    await written(own);
    expect(own.read("src/a.ts")).not.toMatch(/function|eslint/);
  });

  test("is listed where the config reads no comments", async () => {
    const own = project(readers, { "no-console": "error" }, { linterOptions: { noInlineConfig: true } });
    expect((await written(own)).notes).toEqual([expect.stringMatching(/no-console at src\/type-checks.ts:\d+/)]);
    expect(own.read("src/type-checks.ts")).not.toContain("eslint-disable");
  });

  test("gets a comment and advice where an enum's object and type share their name", async () => {
    const own = project({ "a.ts": colour }, { "no-redeclare": "error" });
    expect((await written(own)).notes).toEqual([expect.stringMatching(/no-redeclare.*Turn it off/)]);
    expect(await reportsIn(own)).toEqual([]);
  });
});

describe("autofixes", () => {
  test("are made in generated code, which is still rewritten when its type changes", async () => {
    const rules = {
      curly: "error",
      "local/own-keys": "error",
      "local/sort-functions": "error",
      "local/sort-objects": "error",
    };
    const typed = (name) =>
      `import type { Pin } from "./pin.js";\nexport const ${name} = (text: string) => JSON.parse(text) as Pin;\n`;
    const own = project(
      { "pin.ts": "export interface Pin { y: number; x: number }\n", "a.ts": typed("a"), "b.ts": typed("b") },
      rules,
    );
    expect((await written(own)).notes).toEqual([]);
    expect(own.read("src/type-checks.ts")).toContain("getOwnPropertyNames");
    expect(own.read("src/type-checks.ts")).not.toContain("eslint-disable");
    const file = parse("checks.ts", own.read("src/type-checks.ts"));
    expect(markedIn(file).filter(({ isEdited }) => isEdited)).toEqual([]);
    expect(await reportsIn(own)).toEqual([]);
    own.write({ "src/pin.ts": "export interface Pin { y: number; x: string }\n" });
    await written(own);
    expect(own.read("src/type-checks.ts")).toContain('x: "string", y: "number"');
  });

  test("leave the user's own code alone", async () => {
    const own = project({ "a.ts": reader("A", "if (Date.now()) Date.now();\n") }, { curly: "error" });
    await written(own);
    expect(own.read("src/a.ts")).toContain("if (Date.now()) Date.now();");
    expect(await reportsIn(own)).toEqual(["curly"]);
  });

  test("do not sort an enum's object, whose order shows", async () => {
    const own = project({ "a.ts": colour }, { "local/sort-objects": "error" });
    expect((await written(own)).notes).toEqual([expect.stringContaining("local/sort-objects at src/a.ts:1")]);
    expect(own.read("src/a.ts")).toMatch(/Red.*Blue/s);
  });

  test("move the command's import, but not the user's", async () => {
    const effect = "Date.now();\nexport {};\n";
    const files = {
      "y.ts": effect,
      "z.ts": effect,
      "a.ts": reader("A", 'import "./y.js";\nimport "./z.js";\n'),
      "b.ts": reader("B", 'import "./z.js";\nimport "./y.js";\n'),
    };
    const own = project(files, { "local/sort-imports": "error" });
    await written(own);
    expect(own.read("src/a.ts")).toMatch(/type-checks.js.*y.js.*z.js/s);
    expect(own.read("src/b.ts")).toMatch(/z.js.*y.js/s);
  });

  test("are not made where they do not compile, or would spoil a marker", async () => {
    const own = project(readers, { curly: "error", "local/future-keys": "error", "capitalized-comments": "error" });
    await written(own);
    expect(own.read("src/type-checks.ts")).toContain("eslint-disable capitalized-comments, local/future-keys --");
    expect(await reportsIn(own)).toEqual([]);
  });

  test("do not put the line of a finding that is left out of date", async () => {
    const last = "export const any = <T,>(text: string) => JSON.parse(text) as T[];\n";
    const own = project({ "a.ts": colour + last }, { "no-redeclare": "error" });
    const [{ line }] = (await written(own)).rules["no-unvalidated-cast"].left;
    expect(own.read("src/a.ts").split("\n")[line - 1]).toBe(last.trim());
  });
});

describe("an import boundary", () => {
  const boundary = (regex) => ({ "no-restricted-imports": ["error", { patterns: [{ regex }] }] });

  test("moves the shared module to a common folder that the files may use", async () => {
    const head = 'import "../common/start.js";\n';
    const files = {
      "src/common/start.ts": "export {};\n",
      "src/one/a.ts": reader("A", head),
      "src/two/b.ts": reader("B", head),
    };
    const own = project(files, boundary("^\\.\\./(?!common/)"));
    expect(await written(own)).toMatchObject({
      files: expect.arrayContaining(["src/common/type-checks.ts"]),
      notes: [],
    });
    expect(await reportsIn(own)).toEqual([]);
  });

  test("keeps the checks of a file behind it local", async () => {
    const own = project({ ...readers, "src/inner/c.ts": reader("C") }, boundary("^\\.\\./"));
    expect((await written(own)).notes).toEqual([expect.stringMatching(/no-restricted-imports.*`checksModule`/)]);
    expect(own.read("src/a.ts")).toContain("./type-checks.js");
    expect(own.read("src/inner/c.ts")).toContain("function warnOnMismatch");
    expect(await reportsIn(own)).toEqual([]);
  });

  test("holds for a later cast too", async () => {
    const own = project(readers, boundary("^\\.\\./"));
    await written(own);
    own.write({ "src/inner/c.ts": reader("C") });
    expect((await written(own)).rules["no-unvalidated-cast"]).toEqual({ repaired: 1, left: [] });
    expect(await reportsIn(own)).toEqual([]);
  });

  test("leaves a check with its type, where the shared module may not import that", async () => {
    const typed = "export interface Pin { x: number }\nexport const a = (text: string) => JSON.parse(text) as Pin;\n";
    const own = project({ ...readers, "a.ts": typed }, boundary("/a\\.js$"));
    await written(own);
    expect(own.read("src/a.ts")).toMatch(/type-checks.js.*function checkedPin/s);
    expect(await reportsIn(own)).toEqual([]);
  });

  test("is seen by a rule that resolves the import and reads the new file, also without --write", async () => {
    const own = project(readers, { "local/no-restricted-paths": "error" });
    const { stdout } = await migrate(own.directory, "--json");
    expect(JSON.parse(stdout).files).toEqual(["src/a.ts", "src/b.ts"]);
  });
});

test("type-aware rules see the new texts and files", async () => {
  const rules = {
    "ts/no-unsafe-call": "error",
    "ts/no-unsafe-return": "error",
    "ts/no-unnecessary-type-parameters": "error",
  };
  const own = project(readers, rules);
  expect((await written(own)).notes).toEqual([]);
  expect(await reportsIn(own)).toEqual([]);
});

test("a rule that crashes is named, and the others still count", async () => {
  const own = project({ "a.ts": colour }, { "local/crash": "error", "no-redeclare": "error" });
  expect((await written(own)).notes).toContainEqual(expect.stringContaining("local/crash fails (Out of order"));
  expect(own.read("src/a.ts")).toContain("eslint-disable-next-line no-redeclare");
});

test("nothing is linted where the config has no other rules", async () => {
  const { steps } = await migrate(project(readers, { curly: "off" }).directory);
  expect(steps.filter((step) => step.startsWith("linting"))).toEqual([]);
});

describe("a line with a directive that has become too long", () => {
  const code = `declare function paint(name: string, shade: string): void;
export function fill(options: any, theme: { darkness: number }) {
  // @ts-expect-error a number will do
  paint(options.backgroundName as string, theme.darkness + 100 + 200 + 300);
}
`;

  test("is kept from Prettier, now and later", async () => {
    const own = project({ "a.ts": code, ".prettierignore": "", ".prettierrc": '{ "printWidth": 80 }' }, {});
    expect((await written(own)).rules["no-unvalidated-cast"]).toEqual({ repaired: 1, left: [] });
    const text = own.read("src/a.ts");
    expect(text).toContain("// prettier-ignore\n  // @ts-expect-error");
    expect(await prettier.format(text, { parser: "typescript" })).toBe(text);
  });

  test("stays unformatted where no comment helps", async () => {
    const formatter = String.raw`exports.getFileInfo = async () => ({ ignored: false });
exports.resolveConfig = async () => ({});
exports.format = async (text) => text.replace(/(paint\(checked.*,) /, "$1\n").replace("function isRecord(", "function  isRecord(").replace("function mismatch(", "function  mismatch(");`;
    const own = project({ "a.ts": code, "node_modules/prettier/index.js": formatter }, {});
    expect((await written(own)).rules["no-unvalidated-cast"]).toEqual({ repaired: 1, left: [] });
    expect(own.read("src/a.ts")).toContain("function  mismatch(");
    expect(own.read("src/a.ts")).not.toContain("prettier-ignore");
  });
});

describe("checksModule in a folder that does not exist", () => {
  const settings = { "type-safety": { checksModule: "src/made/here/checks.ts" } };

  test.each([false, true])("is made (native compiler: %s)", async (hasNative) => {
    const own = project(readers, {}, { settings });
    if (hasNative) linkNativeCompiler(own.directory);
    expect((await written(own)).files).toContain("src/made/here/checks.ts");
  });

  test.skipIf(process.platform === "win32")("leaves no folder when it is taken back", async () => {
    const own = project(readers, {}, { settings });
    expect((await written(own, "--verify", "test ! -e src/made")).files).toEqual(["src/a.ts", "src/b.ts"]);
    expect(fs.existsSync(own.pathOf("src/made"))).toBe(false);
  });
});

test("the summary points a project with Zod to its option", async () => {
  const notesWith = async (more) => {
    const own = project({ ...readers, "package.json": { type: "module", dependencies: { zod: "*" } } }, {}, more);
    return JSON.parse((await migrate(own.directory, "--json")).stdout).notes;
  };
  expect(await notesWith({})).toEqual([expect.stringContaining('`validator: "zod"`')]);
  expect(await notesWith({ settings: { "type-safety": { validator: "zod" } } })).toEqual([]);
});
