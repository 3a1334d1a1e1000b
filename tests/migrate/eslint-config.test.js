import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { application, eslintConfig, migrate, outside } from "../support/command.js";
import { tsconfig } from "../support/repository.js";

const ENUM = 'export enum Mode { On = "on" }\n';
const CAST = "export const read = (input: unknown) => input as string;\n";
const TSCONFIG = JSON.stringify(tsconfig({}, {}));
const NO_ENUM = { rules: { "type-safety/no-enum": "error" } };
const small = { lib: ["es2022"] };

async function summaryOf(directory, ...args) {
  const { status, stdout, stderr } = await migrate(directory, "--json", ...args);
  expect(stderr).toBe("");
  return { status, ...JSON.parse(stdout) };
}

const filesOf = async (...args) => (await summaryOf(...args)).files;

test("it follows paths, --rule, and the config's ignores, options and types", async () => {
  const { directory } = application(
    {
      "eslint.config.js": eslintConfig(
        { rules: { "type-safety/no-enum": "error", "type-safety/no-unvalidated-cast": "error" } },
        { ignores: ["src/ignored.ts"] },
        { files: ["src/library.ts"], rules: { "type-safety/no-enum": ["error", { fixExported: false }] } },
        { files: ["src/untyped.ts"], languageOptions: { parserOptions: { projectService: false } } },
      ),
      "plain.ts": ENUM,
      "ignored.ts": ENUM,
      "library.ts": ENUM,
      "untyped.ts": ENUM,
      "cast.ts": CAST,
    },
    small,
  );
  expect(await filesOf(directory, "--rule", "no-enum")).toEqual(["src/plain.ts"]);
  expect(await filesOf(directory, "src/cast.ts")).toEqual(["src/cast.ts"]);
  expect((await migrate(directory, "src/untyped.ts")).status).toBe(2);
});

test("comments mean what they mean to ESLint", async () => {
  const disabled = `// eslint-disable-next-line type-safety/no-enum -- it is on the wire\n${ENUM}`;
  const { directory } = application(
    {
      "eslint.config.js": eslintConfig(NO_ENUM, { files: ["src/deaf.ts"], linterOptions: { noInlineConfig: true } }),
      "disabled.ts": disabled,
      "deaf.ts": disabled,
      "enabled.ts": `/* eslint-disable */\n/* eslint-enable type-safety/no-enum */\n${ENUM}`,
      "off.ts": `/* eslint type-safety/no-enum: "off" */\n${ENUM}`,
      "on.ts": `/* eslint type-safety/no-unvalidated-cast: "warn", other/rule: 2 */\n${CAST}`,
      "options.ts": `/* eslint type-safety/no-enum: ["error", { "fixExported": false }] */\n${ENUM}`,
      "quoted.ts": `export const text = "/* eslint-disable */";\n${ENUM}`,
      "wrong.ts": `/* eslint type-safety/no-enum: ["error", { "unheard": 1 }] */\n${ENUM}`,
    },
    small,
  );
  expect(await filesOf(directory)).toEqual(
    ["deaf", "enabled", "on", "quoted", "wrong"].map((name) => `src/${name}.ts`),
  );
});

test("an ignored folder is not edited and can't stop the run, whatever configs it has", async () => {
  const project = application(
    {
      "eslint.config.js": eslintConfig(NO_ENUM, { ignores: ["borrowed", "sketch"] }),
      "own.ts": ENUM,
      "borrowed/eslint.config.js": eslintConfig(NO_ENUM),
      "borrowed/tsconfig.json": TSCONFIG,
      "borrowed/mode.ts": ENUM,
      "sketch/eslint.config.js": "throw new Error();",
      "sketch/tsconfig.json": { extends: "not-installed" },
      "sketch/mode.ts": ENUM,
    },
    small,
  );
  expect(await filesOf(project.directory)).toEqual(["src/own.ts"]);
  expect(await filesOf(project.directory, "borrowed")).toEqual(["borrowed/mode.ts"]);
});

test("a file belongs to the project that imports it, or to the parser's default project", async () => {
  const files = {
    "tsconfig.json": tsconfig({}, { files: ["src/entry.ts"] }),
    "entry.ts": 'export * from "./mode.js";\n',
    "mode.ts": ENUM,
    "tools/release.ts": ENUM,
  };
  const project = application(files);
  expect(await filesOf(project.directory)).toEqual(["src/mode.ts"]);
  const parserOptions = { projectService: { allowDefaultProject: ["tools/*.ts"] } };
  project.write({ "lint.config.js": eslintConfig(NO_ENUM, { languageOptions: { parserOptions } }) });
  expect(await filesOf(project.directory, "--config", "lint.config.js")).toEqual(["src/mode.ts", "tools/release.ts"]);
});

test.each([
  ["no config", {}],
  ["a config for JavaScript", { "eslint.config.mjs": 'export default [{ rules: { eqeqeq: "error" } }];' }],
])("with %s it uses recommended, and says so", async (_, files) => {
  expect(await summaryOf(outside({ "tsconfig.json": TSCONFIG, "a.ts": ENUM, ...files }))).toMatchObject({
    files: ["a.ts"],
    notes: [expect.stringContaining("`recommended` was used")],
  });
});

test("each package may have its own config, and the root none", async () => {
  const directory = outside({
    "package.json": '{ "workspaces": ["*"] }',
    "one/tsconfig.json": TSCONFIG,
    "one/eslint.config.mjs": eslintConfig(NO_ENUM, { ignores: ["kept.ts"] }),
    "one/kept.ts": ENUM,
    "one/mode.ts": ENUM,
  });
  expect(await summaryOf(directory)).toMatchObject({ files: ["one/mode.ts"], notes: [] });
});

test("a linked file goes by the config of its own place, or else by that of the link", async () => {
  const directory = outside({
    "app/tsconfig.json": TSCONFIG,
    "app/eslint.config.mjs": eslintConfig(NO_ENUM, { ignores: ["borrowed"] }),
    "app/borrowed/mode.ts": ENUM,
    "common/mode.ts": ENUM,
  });
  fs.symlinkSync("borrowed/mode.ts", path.join(directory, "app/one.ts"));
  fs.symlinkSync("../common/mode.ts", path.join(directory, "app/two.ts"));
  expect(await filesOf(path.join(directory, "app"))).toEqual(["../common/mode.ts"]);
});

test("suppressed findings are neither repaired nor left, until they are more than were recorded", async () => {
  const recorded = { "type-safety/no-enum": { count: 1 } };
  const project = application(
    { "old.ts": ENUM, "new.ts": ENUM, "eslint-suppressions.json": { "src/old.ts": recorded } },
    small,
  );
  expect(await summaryOf(project.directory)).toMatchObject({
    status: 0,
    files: ["src/new.ts"],
    notes: [expect.stringContaining("eslint-suppressions.json holds 1 more")],
  });
  project.write({ "src/old.ts": ENUM + ENUM.replace("Mode", "Other") });
  expect((await summaryOf(project.directory)).rules["no-enum"].left).toHaveLength(2);
});
