import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { application, bundledCommand, commitAll, git, migrate, outside } from "../support/command.js";
import { tsconfig } from "../support/repository.js";
import { CHECKOUT } from "../support/scratch.js";

const ENUM = 'export enum Mode { On = "on" }\n';
const small = { lib: ["es2022"] };
const TSCONFIG = JSON.stringify(tsconfig({}, {}));

test("without --write it prints a diff and a summary, and tells its progress", async () => {
  const project = application({ "a.ts": `${ENUM}export enum Odd { X = "abc".length }\n` }, small);
  const { status, stdout, steps } = await migrate(project.directory);
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /^--- a\/src\/a.ts\n\+\+\+ b\/src\/a.ts\n[^]*^no-enum: 1 repaired, 1 left\n {2}1 × a member computed at run time\n +src\/a.ts:3 /m,
  );
  expect(steps).toContain("tsconfig.json, pass 1: proving");
  expect(project.read("src/a.ts")).toContain(ENUM);
  expect(JSON.parse((await migrate(project.directory, "--json")).stdout)).toMatchObject({
    written: false,
    files: ["src/a.ts"],
    rules: {
      "no-enum": { repaired: 1, left: [{ file: "src/a.ts", line: 3, cause: "a member computed at run time" }] },
    },
  });
});

test("the last check does not see errors that the rules' own questions have raised", async () => {
  const code = `${ENUM}interface Joiner<A> { join(a: A, b: A): A }
const joiner = <A>(join: (a: A, b: A) => A): Joiner<A> => ({ join });
export function all<A extends readonly unknown[]>(parts: { [K in keyof A]: Joiner<A[K]> }): Joiner<A> {
  return joiner((a, b) => {
    const joined = [];
    for (let i = 0; i < a.length; i++) joined.push(parts[i]!.join(a[i], b[i]));
    return joined as any;
  });
}`;
  const { stdout } = await migrate(application({ "a.ts": code }, small).directory);
  expect(stdout).toContain("no-enum: 1 repaired, 0 left");
});

test.each([
  [{}, ["--wirte"], "Unknown option '--wirte'. See --help."],
  [{}, ["--rule", "no-enums"], '"no-enums" is none of its rules'],
  [{}, ["missing"], 'no file or folder "missing"'],
  [{ "a.ts": ENUM }, [], "No tsconfig.json includes"],
  [{}, ["x".repeat(5000)], "no file or folder"],
  [{}, ["--config", "lint.js"], 'no file or folder "lint.js"'],
  [{}, ["--verify", "true"], "--verify needs a command, and --write"],
  [{ "a.ts": ENUM, "tsconfig.json": "{ nonsense" }, [], "tsconfig.json:1 is broken"],
  [{ "a.ts": ENUM, "tsconfig.json": '{\n"extends": "./gone.json" }' }, [], "tsconfig.json:2 is broken"],
  [{ "a.ts": ENUM, "tsconfig.json": '{ "extends": "./b.json" }', "b.json": "{\n\n]" }, [], "b.json:3 is broken"],
  [{ "a.ts": ENUM, "tsconfig.json": "{}", "eslint.config.mjs": "\nexport default [" }, [], "eslint.config.mjs:2: "],
  [{ "a.ts": ENUM, "tsconfig.json": "{}", "eslint.config.mjs": "\n\nmissing();" }, [], "eslint.config.mjs:3: missing"],
  [{ "a.ts": ENUM, "tsconfig.json": "{}", "eslint-suppressions.json": "{" }, [], "suppressions.json is broken"],
  [
    { "a.ts": ENUM, "tsconfig.json": "{}", "eslint.config.mjs": 'export default [{ ignores: ["*.ts"] }];' },
    [],
    "No file was looked at",
  ],
])("%j with %j is a clear error", async (files, args, text) => {
  expect(await migrate(outside(files), ...args)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(text),
  });
});

test("--help tells the flags and the statuses", async () => {
  expect(await migrate(CHECKOUT, "--help")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/--write[^]*Exit status/),
  });
});

test("Prettier runs on the files that it had formatted", async () => {
  const formatted = "export enum Mode {\n  On = 'on',\n}\nexport let mode = Mode.On\n";
  const project = application(
    {
      ".prettierignore": "",
      ".prettierrc": { semi: false, singleQuote: true, printWidth: 40 },
      "a.ts": formatted,
      "b.ts": ENUM,
    },
    small,
  );
  await migrate(project.directory, "--write", "--force");
  expect(project.read("src/a.ts")).toContain("export type Mode =\n  (typeof Mode)[keyof typeof Mode]\n");
  expect(project.read("src/b.ts")).toContain('export const Mode = { On: "on" } as const;');
});

test("the diff applies with git, whatever the files' names, encodings and places", async () => {
  const directory = outside({
    "tsconfig.json": TSCONFIG,
    "kinds/marked.ts": `\uFEFF${ENUM.replace("\n", "\r\n")}`,
    "kinds/old text.ts": Buffer.from(`// déjà vu\n${ENUM}`, "latin1"),
    "kinds/größe.ts": ENUM.trim(),
    "kinds/rank.ts": "export enum Rank { Low, High }\n",
    "view/name.ts": 'import { Rank } from "../kinds/rank.js";\nexport const name = (rank: Rank) => Rank[rank];\n',
  });
  commitAll(directory);
  const { bytes, stdout } = await migrate(path.join(directory, "kinds"));
  expect(stdout).toContain(`Apply it in ${directory}.`);
  expect(spawnSync("git", ["apply", "--index"], { cwd: directory, input: bytes }).status).toBe(0);
  const applied = git(directory, "write-tree");
  git(directory, "reset", "--hard");
  expect((await migrate(directory, "--write")).stdout).toContain("Wrote 5 files.");
  git(directory, "add", ".");
  expect(git(directory, "write-tree")).toBe(applied);
});

test.runIf(fs.existsSync("/dev/full"))("output that can't be written is a failure", async () => {
  const output = fs.openSync("/dev/full", "w");
  const { status, stderr } = spawnSync(process.execPath, [await bundledCommand(), "--help"], {
    stdio: ["ignore", output, "pipe"],
    encoding: "utf8",
  });
  fs.closeSync(output);
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining("output could not be written") });
});
