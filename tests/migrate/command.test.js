import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { runCommand } from "../../src/migrate/command.js";
import { application, eslintConfig, migrate } from "../support/command.js";
import { tsconfig } from "../support/repository.js";
import { CHECKOUT } from "../support/scratch.js";

const ENUM = 'export enum Mode { On = "on" }\n';
const small = { lib: ["es2022"] };
const two = () => application({ "a.ts": ENUM, "b.ts": ENUM }, small);
const sourcesOf = ({ directory }) =>
  Object.fromEntries(
    fs
      .readdirSync(path.join(directory, "src"))
      .map((name) => [name, fs.readFileSync(path.join(directory, "src", name), "utf8")]),
  );
const UNTOUCHED = { "a.ts": ENUM, "b.ts": ENUM };

/** Outside the checkout, so that neither its git nor its ESLint config is found. */
function outside(files) {
  const directory = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "type-safety-test-")));
  onTestFinished(() => fs.rmSync(directory, { recursive: true }));
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(directory, name), text);
  return directory;
}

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

test("it follows paths, --rule, and the config's ignores, options and comments", async () => {
  const project = application(
    {
      "eslint.config.js": eslintConfig(
        { rules: { "type-safety/no-enum": "error", "type-safety/no-unvalidated-cast": "error" } },
        { ignores: ["src/ignored.ts"] },
        { files: ["src/library.ts"], rules: { "type-safety/no-enum": ["error", { fixExported: false }] } },
      ),
      "plain.ts": ENUM,
      "ignored.ts": ENUM,
      "library.ts": ENUM,
      "silenced.ts": `// eslint-disable-next-line type-safety/no-enum -- it is on the wire\n${ENUM}`,
      "off.ts": `/* eslint type-safety/no-enum: "off" */\n${ENUM}`,
      "cast.ts": "export const read = (input: unknown) => input as string;\n",
    },
    small,
  );
  const filesOf = async (...args) => JSON.parse((await migrate(project.directory, "--json", ...args)).stdout).files;
  expect(await filesOf("--rule", "no-enum")).toEqual(["src/plain.ts"]);
  expect(await filesOf("src/cast.ts")).toEqual(["src/cast.ts"]);
});

test("it writes only in a clean git checkout, with recommended where there is no config", async () => {
  const directory = outside({ "tsconfig.json": JSON.stringify(tsconfig({}, {})), "a.ts": ENUM });
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=Test", "-c", "user.email=test@example.com", ...args], { cwd: directory });
  expect(await migrate(directory, "--write")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("not a git checkout"),
  });
  git("init", "--quiet");
  expect(await migrate(directory, "--write")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("uncommitted changes"),
  });
  git("add", ".");
  git("commit", "--quiet", "--message", "Start");
  expect(await migrate(directory, "--write")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("Wrote 1 file."),
  });
});

test.each([
  [{}, ["--wirte"], "Unknown option '--wirte'. See --help."],
  [{}, ["--rule", "no-enums"], '"no-enums" is none of its rules'],
  [{}, ["missing"], 'no file or folder "missing"'],
  [{ "a.ts": ENUM }, [], "No tsconfig.json includes"],
  [{ "a.ts": ENUM, "tsconfig.json": "{ nonsense" }, [], "tsconfig.json is broken"],
  [{ "a.ts": ENUM, "tsconfig.json": '{ "extends": "./gone.json" }' }, [], "tsconfig.json is broken"],
  [
    { "a.ts": ENUM, "tsconfig.json": "{}", "eslint.config.mjs": "export default [" },
    [],
    "The ESLint config can't be loaded",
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

test("encodings, line ends, modes and links stay", async () => {
  const project = application({ "real/target.txt": ENUM }, small);
  const text = '// café\r\nexport enum Mode {\r\n  On = "on",\r\n}\r\n';
  const wanted =
    '// café\r\nexport const Mode = {\r\n  On: "on",\r\n} as const;\r\nexport type Mode = (typeof Mode)[keyof typeof Mode];\r\n';
  const encodings = {
    marked: (own) => Buffer.from(`\uFEFF${own}`),
    little: (own) => Buffer.from(`\uFEFF${own}`, "utf16le"),
    big: (own) => Buffer.from(`\uFEFF${own}`, "utf16le").swap16(),
    latin: (own) => Buffer.from(own, "latin1"),
  };
  fs.mkdirSync(project.pathOf("src"));
  for (const [name, encode] of Object.entries(encodings))
    fs.writeFileSync(project.pathOf(`src/${name}.ts`), encode(text), { mode: 0o750 });
  fs.symlinkSync("../real/target.txt", project.pathOf("src/link.ts"));
  expect((await migrate(project.directory, "--write", "--force")).status).toBe(0);
  for (const [name, encode] of Object.entries(encodings)) {
    expect(fs.readFileSync(project.pathOf(`src/${name}.ts`)), name).toEqual(encode(wanted));
    expect(fs.statSync(project.pathOf(`src/${name}.ts`)).mode & 0o777).toBe(0o750);
  }
  expect(fs.lstatSync(project.pathOf("src/link.ts")).isSymbolicLink()).toBe(true);
  expect(project.read("real/target.txt")).toContain("as const");
});

describe("it writes all files or none", () => {
  test.each(["writeFileSync", "renameSync"])("where %s fails half-way, as on a full disk", async (name) => {
    const project = two();
    const real = fs[name];
    const spy = vi.spyOn(fs, name).mockImplementation((file, ...rest) => {
      if (/\.b\.ts\.\d+\.new$/.test(file)) throw new Error("ENOSPC: no space left on device");
      return real(file, ...rest);
    });
    const result = await migrate(project.directory, "--write", "--force").finally(() => spy.mockRestore());
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining("ENOSPC") });
    expect(sourcesOf(project)).toEqual(UNTOUCHED);
  });

  test("where a file changed in the meantime", async () => {
    const project = two();
    const errors = [];
    const progress = (text) => text.endsWith("checking") && project.write({ "src/b.ts": "// mine\n" });
    expect(
      await runCommand(["--write", "--force"], project.directory, {
        print() {},
        printError: (text) => errors.push(text),
        progress,
      }),
    ).toBe(2);
    expect(errors).toEqual([expect.stringContaining("b.ts changed in the meantime")]);
    expect(sourcesOf(project)).toEqual({ ...UNTOUCHED, "b.ts": "// mine\n" });
  });

  test("on an interrupt between two files", () => {
    const project = two();
    const script = `import fs from "node:fs";
      import { writeFiles } from ${JSON.stringify(path.join(CHECKOUT, "src/migrate/write-files.ts"))};
      const rename = fs.renameSync;
      fs.renameSync = (...names) => { rename(...names); process.kill(process.pid, "SIGINT"); };
      const changeOf = (fileName) => ({ fileName, before: { bytes: fs.readFileSync(fileName) }, bytes: Buffer.from("new") });
      writeFiles(["src/a.ts", "src/b.ts"].map(changeOf), new Map());`;
    const { stderr } = spawnSync(process.execPath, ["--import", "tsx", "--input-type=module", "--eval", script], {
      cwd: project.directory,
      encoding: "utf8",
    });
    expect(sourcesOf(project), stderr).toEqual({ "a.ts": "new", "b.ts": "new" });
  });
});
