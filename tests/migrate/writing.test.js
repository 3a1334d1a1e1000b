import fs from "node:fs";
import path from "node:path";
import { describe, expect, test, vi } from "vitest";
import { runCommand } from "../../src/migrate/command.js";
import { application, commitAll, git, migrate, outside } from "../support/command.js";
import { tsconfig } from "../support/repository.js";

const ENUM = 'export enum Mode { On = "on" }\n';
const TSCONFIG = JSON.stringify(tsconfig({}, {}));
const small = { lib: ["es2022"] };
const failure = (text) => ({ status: 2, stderr: expect.stringContaining(text) });

async function written(directory, ...args) {
  const { stdout, stderr } = await migrate(directory, "--write", "--json", ...args);
  expect(stderr).toBe("");
  const { files, rules } = JSON.parse(stdout);
  return {
    files,
    left: Object.values(rules).flatMap(({ left }) => left.map(({ file, cause }) => `${file}: ${cause}`)),
  };
}

describe("git", () => {
  test("must have a clean checkout of the given paths", async () => {
    const directory = outside({ "app/tsconfig.json": TSCONFIG, "app/a.ts": ENUM, "other/readme.txt": "" });
    const [app, other] = ["app", "other"].map((name) => path.join(directory, name));
    commitAll(other);
    expect(await migrate(other, "--write", "../app")).toMatchObject(failure("not a git checkout"));
    git(app, "init");
    expect(await migrate(other, "--write", "../app")).toMatchObject(failure("uncommitted changes"));
    commitAll(app);
    expect(await written(other, "../app")).toEqual({ files: ["../app/a.ts"], left: [] });
    expect(git(app, "status", "--porcelain", "--ignored")).toBe(" M a.ts\n");
  });

  test("must be able to restore each file, whatever its status says", async () => {
    const sources = ["assumed", "skipped", "ignored", "plain", "inner/dirty", "inner/clean"];
    const directory = outside({
      "tsconfig.json": TSCONFIG,
      ".gitignore": "ignored.*\n",
      ".gitattributes": "crlf.ts text eol=crlf\n",
      "crlf.ts": ENUM.replace("\n", "\r\n"),
      ...Object.fromEntries(sources.map((name) => [`${name}.ts`, ENUM])),
    });
    commitAll(path.join(directory, "inner"));
    commitAll(directory);
    git(directory, "config", "status.showUntrackedFiles", "no");
    git(directory, "config", "diff.ignoreSubmodules", "all");
    git(directory, "update-index", "--assume-unchanged", "assumed.ts");
    git(directory, "update-index", "--skip-worktree", "skipped.ts");
    const hidden = ["assumed.ts", "ignored.ts", "inner/dirty.ts", "skipped.ts", "untracked.ts"];
    for (const name of hidden) fs.writeFileSync(path.join(directory, name), `// mine\n${ENUM}`);
    expect(await written(directory)).toEqual({
      files: ["crlf.ts", "inner/clean.ts", "plain.ts"],
      left: hidden.map((name) => `${name}: a file that git could not restore`),
    });
  });

  test("does not hold the target of a link that leaves the checkout", async () => {
    const directory = outside({ "app/tsconfig.json": TSCONFIG, "app/a.ts": ENUM, "loose.ts": ENUM });
    fs.symlinkSync("../loose.ts", path.join(directory, "app/link.ts"));
    commitAll(path.join(directory, "app"));
    expect((await written(path.join(directory, "app"))).files).toEqual(["a.ts"]);
  });
});

test("a read-only file is left, and a name may be as long as names can be", async () => {
  const long = `${"n".repeat(252)}.ts`;
  const project = application({ "locked.ts": ENUM, [long]: ENUM }, small);
  fs.chmodSync(project.pathOf("src/locked.ts"), 0o444);
  expect(await written(project.directory, "--force")).toEqual({
    files: [`src/${long}`],
    left: ["src/locked.ts: a read-only file"],
  });
});

test("a file that can't be read is named", async () => {
  const project = application({ "a.ts": ENUM }, small);
  const read = fs.readFileSync;
  const spy = vi.spyOn(fs, "readFileSync").mockImplementation((name, ...rest) => {
    if (name === project.pathOf("src/a.ts")) throw new Error("EACCES: permission denied");
    return read(name, ...rest);
  });
  expect(await migrate(project.directory).finally(() => spy.mockRestore())).toMatchObject(
    failure("a.ts can't be read: EACCES"),
  );
});

test("encodings, line ends, modes and links stay", async () => {
  const project = application({ "real/target.txt": ENUM }, small);
  const text = '// café\r\nexport enum Mode {\r\n  On = "on",\r\n}\r\n// ça\r\n';
  const wanted =
    '// café\r\nexport const Mode = {\r\n  On: "on",\r\n} as const;\r\nexport type Mode = (typeof Mode)[keyof typeof Mode];\r\n// ça\r\n';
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

test("beside bytes that are no UTF-8, new text is UTF-8, and no repair copies those bytes", async () => {
  const project = application({ "town.ts": "export interface Town { année: number }\n" }, small);
  const sources = {
    read: '// ½\nimport type { Town } from "./town.js";\nexport const read = (text: string) => JSON.parse(text) as Town;\n',
    copy: 'export const read = (text: string) => JSON.parse(text) as { kind: "été" };\n',
  };
  for (const [name, text] of Object.entries(sources))
    fs.writeFileSync(project.pathOf(`src/${name}.ts`), text, "latin1");
  expect(await written(project.directory, "--force")).toEqual({
    files: ["src/read.ts"],
    left: ["src/copy.ts: text that is not valid UTF-8"],
  });
  expect(fs.readFileSync(project.pathOf("src/read.ts"), "latin1")).toMatch(/^\/\/ ½\n/);
  expect(project.read("src/read.ts")).toContain("année");
});

describe("it writes all files or none", () => {
  const UNTOUCHED = { "a.ts": ENUM, "b.ts": ENUM };
  const sourcesOf = (project) =>
    Object.fromEntries(fs.readdirSync(project.pathOf("src")).map((name) => [name, project.read(`src/${name}`)]));

  test.each(["writeFileSync", "renameSync"])("where %s fails half-way, as on a full disk", async (name) => {
    const project = application(UNTOUCHED, small);
    const real = fs[name];
    let count = 0;
    const spy = vi.spyOn(fs, name).mockImplementation((file, ...rest) => {
      if (/\.tmp$/.test(file) && ++count === 2) throw new Error("ENOSPC: no space left on device");
      return real(file, ...rest);
    });
    const result = await migrate(project.directory, "--write", "--force").finally(() => spy.mockRestore());
    expect(result).toMatchObject(failure("ENOSPC"));
    expect(sourcesOf(project)).toEqual(UNTOUCHED);
    expect(fs.existsSync(project.pathOf(".type-safety-migrate"))).toBe(false);
  });

  test("where a file changed in the meantime", async () => {
    const project = application(UNTOUCHED, small);
    const errors = [];
    const progress = (text) => text.endsWith("checking") && project.write({ "src/b.ts": "// mine\n" });
    const terminal = { print() {}, printError: (text) => errors.push(text), progress };
    expect(await runCommand(["--write", "--force"], project.directory, terminal)).toBe(2);
    expect(errors).toEqual([expect.stringContaining("b.ts changed in the meantime")]);
    expect(sourcesOf(project)).toEqual({ ...UNTOUCHED, "b.ts": "// mine\n" });
  });
});
