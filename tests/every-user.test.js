import { execFileSync } from "node:child_process";
import fs from "node:fs";
import Module from "node:module";
import path from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { ProgramLoader } from "../src/workspace/program-loader.ts";
import { realPath } from "../src/workspace/real-path.ts";
import { eslintConfig, migrate } from "./support/command.js";
import { Repository, tsconfig } from "./support/repository.js";

/* Every user of a symbol is seen, or the change is refused. A reverse lookup shows that a user was seen. */

const size = "export enum Size { Small, Large }\n";
const lookup = (from) => `import { Size } from "${from}";\nexport const name = Size[0];\n`;
const harmless = (from) => `import { Size } from "${from}";\nexport const small: Size = Size.Small;\n`;
const seenAt = (name) => [`reverse lookup at ${name}:2`];
const checked = (options, rest) => tsconfig({ noEmit: true, ...options }, rest);
const onePackage = (files) => new Repository({ "tsconfig.json": checked(), "src/size.ts": size, ...files });

function git(repository, folder, ...args) {
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"];
  execFileSync("git", [...identity, ...args], { cwd: repository.pathOf(folder), stdio: "ignore" });
}

function link(repository, name, target) {
  fs.mkdirSync(path.dirname(repository.pathOf(name)), { recursive: true });
  fs.symlinkSync(repository.pathOf(target), repository.pathOf(name));
}

function twoPackages(manifest, files, options) {
  const repository = new Repository({
    "packages/kit/package.json": { name: "kit", type: "module", ...manifest },
    "packages/kit/tsconfig.json": checked(options),
    "packages/shop/package.json": { name: "shop", type: "module" },
    "packages/shop/tsconfig.json": checked(),
    ...files,
  });
  repository.link("packages/kit");
  return repository;
}

describe("git says what is ignored", () => {
  const user = { "site/lib/name.ts": lookup("../../src/size.js") };

  describe.each(["in a repository", "in a copy without one"])("%s", (where) => {
    test.each([
      ["a name", { ".gitignore": "lib/" }, ["fixable"]],
      ["a pattern", { ".gitignore": "s*/l?b" }, ["fixable"]],
      [
        "a name that is taken back below",
        { ".gitignore": "lib/", "site/.gitignore": "!lib" },
        seenAt("site/lib/name.ts"),
      ],
      ["a name that a pattern takes back", { ".gitignore": "lib\n!site/*" }, seenAt("site/lib/name.ts")],
    ])("%s", async (_, files, verdicts) => {
      const repository = onePackage({ ...user, ...files });
      if (where === "in a repository") git(repository, ".", "init");
      expect(await repository.lint("src")).toEqual(verdicts);
    });
  });

  test.each(["lib", ".tasks"])("a tracked file counts in the folder %s", async (folder) => {
    const repository = onePackage({ ".gitignore": "lib", [`${folder}/name.ts`]: lookup("../src/size.js") });
    git(repository, ".", "init");
    git(repository, ".", "add", "--force", folder);
    expect(await repository.lint("src")).toEqual(seenAt(`${folder}/name.ts`));
  });

  test("an ignored file counts where another imports it", async () => {
    const repository = onePackage({ ...user, ".gitignore": "lib", "site/main.ts": 'import "./lib/name.js";' });
    expect(await repository.lint("src")).toEqual(seenAt("site/lib/name.ts"));
  });

  test("a change of the rules is noticed", async () => {
    const repository = onePackage({ ...user, ".gitignore": "lib" });
    expect(await repository.lint("src")).toEqual(["fixable"]);
    repository.write({ ".gitignore": "other" });
    expect(await repository.lint("src")).toEqual(seenAt("site/lib/name.ts"));
  });

  test.each([
    ["where git is not installed, nothing is", "PATH", seenAt("site/lib/name.ts")],
    ["a hook's repository is not the one asked", "GIT_INDEX_FILE", ["fixable"]],
  ])("%s", async (_, variable, verdicts) => {
    const repository = onePackage({ ...user, ".gitignore": "lib" });
    vi.stubEnv(variable, repository.pathOf("src"));
    expect(await repository.lint("src").finally(vi.unstubAllEnvs)).toEqual(verdicts);
  });
});

test("the repositories around a submodule hold its users", async () => {
  const repository = new Repository({
    "package.json": { type: "module" },
    "tsconfig.json": checked(),
    "src/name.ts": lookup("../vendor/kit/src/size.js"),
    "vendor/kit/package.json": { type: "module" },
    "vendor/kit/tsconfig.json": checked(),
    "vendor/kit/src/size.ts": size,
  });
  for (const folder of ["vendor/kit", "vendor", "."])
    for (const args of [["init"], ["add", "."], ["commit", "-m", "Start"]]) git(repository, folder, ...args);
  expect(await repository.lint("vendor/kit/src")).toEqual(seenAt("src/name.ts"));
});

test("a workspace holds the users of a package that it ignores as a clone", async () => {
  const repository = twoPackages(
    { exports: "./src/size.ts" },
    { ".gitignore": "packages/kit", "packages/kit/src/size.ts": size, "packages/shop/src/name.ts": lookup("kit") },
  );
  for (const folder of ["packages/kit", "."]) git(repository, folder, "init");
  expect(await repository.lint("packages/kit/src")).toEqual(seenAt("packages/shop/src/name.ts"));
});

describe.each([
  ["JavaScript", false],
  ["native", true],
])("with the %s compiler, a link leads to the same code", (_, hasNative) => {
  const twoProjects = (files) =>
    new Repository(
      { "web/tsconfig.json": checked(), "jobs/tsconfig.json": checked(), "web/src/common/size.ts": size, ...files },
      { hasNative },
    );

  test.each([
    ["a folder", "common"],
    ["a file", "common/size.ts"],
  ])("where it is %s", async (_title, name) => {
    const repository = twoProjects({ "jobs/src/name.ts": lookup("./common/size.js") });
    link(repository, `jobs/src/${name}`, `web/src/${name}`);
    expect(await repository.lint("web/src")).toEqual(seenAt("jobs/src/name.ts"));
    repository.write({ "jobs/src/name.ts": harmless("./common/size.js") });
    expect(await repository.lint("web/src")).toEqual(["fixable"]);
  });

  test("where the link is what is linted", async () => {
    const widening = 'import { Mode } from "./common/size.js";\nlet mode = Mode.On;\nmode = Mode.Off;';
    const repository = twoProjects({
      "web/src/common/size.ts": `${size}export enum Mode { On = "on", Off = "off" }`,
      "web/src/name.ts": lookup("./common/size.js"),
      "web/src/mode.ts": widening,
    });
    link(repository, "jobs/src/size.ts", "web/src/common/size.ts");
    expect(await repository.lint("jobs/src/size.ts")).toEqual([
      ...seenAt("web/src/name.ts"),
      "new compiler error TS2322 at web/src/mode.ts:3",
    ]);
  });

  test("whose own imports start from the link", async () => {
    const repository = twoProjects({
      "web/src/common/greet.ts": 'import { say } from "../say.js";\nsay(["hi"].at(0) as string);',
      "web/src/say.ts": "export declare function say(text?: string): void;",
      "jobs/src/say.ts": "export declare function say(text: string): void;",
    });
    link(repository, "jobs/src/common", "web/src/common");
    await repository.lint("web/src/common/greet.ts", { rules: ["no-unvalidated-cast"], fix: true });
    expect(repository.build("jobs/tsconfig.json")).toEqual([]);
  });
});

test("a project that holds a file under two names has one declaration", async () => {
  const repository = onePackage({ "src/name.ts": lookup("./alias.js") });
  link(repository, "src/alias.ts", "src/size.ts");
  expect(await repository.lint("src/size.ts")).toEqual(seenAt("src/name.ts"));
  expect(await repository.lint("src/alias.ts")).not.toContain("fixable");
});

test("a workspace that is opened through a link has its users", async () => {
  const repository = twoPackages(
    { exports: "./src/size.ts" },
    { "packages/kit/src/size.ts": size, "packages/shop/src/name.ts": lookup("kit") },
  );
  link(repository, "shortcut", "packages/kit");
  link(repository, "packages/kit/up", ".");
  expect(await repository.lint("shortcut/src/size.ts")).toEqual(seenAt("packages/shop/src/name.ts"));
});

test("a project has its users where its tsconfig is a link, and keeps the names of links", async () => {
  const repository = twoPackages(
    { exports: "./src/size.ts" },
    {
      "common.json": checked({ preserveSymlinks: true }),
      "packages/kit/src/size.ts": size,
      "packages/shop/src/name.ts": lookup("kit"),
    },
  );
  fs.rmSync(repository.pathOf("packages/shop/tsconfig.json"));
  link(repository, "packages/shop/tsconfig.json", "common.json");
  expect(await repository.lint("packages/kit/src")).toEqual(seenAt("packages/shop/src/name.ts"));
});

test("the command repairs a linked file once, with the users in both projects", async () => {
  const repository = new Repository({
    "eslint.config.js": eslintConfig(),
    "web/tsconfig.json": checked(),
    "jobs/tsconfig.json": checked(),
    "web/src/common/size.ts": size,
    "jobs/src/name.ts": lookup("./common/size.js"),
  });
  link(repository, "jobs/src/common", "web/src/common");
  await migrate(repository.directory, "--write", "--force");
  expect(repository.read("web/src/common/size.ts")).toContain("const Size");
  expect(repository.build("web/tsconfig.json", "jobs/tsconfig.json")).toEqual([]);
});

test("the command repairs a file to which a given folder has a link", async () => {
  const repository = new Repository({
    "eslint.config.js": eslintConfig(),
    "tsconfig.json": checked(),
    "kept/size.ts": size,
  });
  link(repository, "src/size.ts", "kept/size.ts");
  await migrate(repository.directory, "--write", "--force", "src");
  expect(repository.read("kept/size.ts")).toContain("const Size");
});

test("Yarn is asked what a virtual path stands for", () => {
  Module.findPnpApi = () => ({
    resolveVirtual: (name) => (name.includes("__virtual__") ? import.meta.filename : null),
  });
  onTestFinished(() => delete Module.findPnpApi);
  expect(realPath(".yarn/__virtual__/kit-virtual-0a1b/1/kit/index.ts")).toBe(realPath(import.meta.filename));
});

describe("the compiler says where an import leads", () => {
  test.each([
    [".", "src/size/name.test.ts"],
    ["./", "src/size/name.test.ts"],
    ["..", "src/size/tests/name.test.ts"],
    ["../size/", "src/size/name.test.ts"],
  ])("for %s in a test that only a test runner resolves", async (from, name) => {
    const repository = new Repository({
      "tsconfig.json": checked({}, { include: ["src"], exclude: ["**/*.test.ts"] }),
      "src/size.ts": "export {};",
      "src/size/index.ts": size,
      [name]: lookup(from),
    });
    expect(await repository.lint("src/size/index.ts")).toEqual(seenAt(name));
  });

  test("for a `require` of an alias", async () => {
    const repository = onePackage({
      "tsconfig.json": checked({ paths: { "~size": ["./src/size.ts"] } }),
      "src/name.ts": 'declare const require: (name: string) => unknown;\nexport const all = require("~size");',
    });
    expect(await repository.lint("src/size.ts")).toEqual([expect.stringMatching(/ at src\/name.ts:2$/)]);
  });

  test.each([
    ["a `require` in another project", "spec/name.ts", 'export const { Size } = require("../src/size.js");'],
    ["an import that the project's options do not allow", "src/name.ts", lookup("./size")],
  ])("%s, which it does not follow, is a refusal", async (_, name, text) => {
    expect(await onePackage({ [name]: text }).lint("src/size.ts")).toEqual([
      `it is imported in a way that the compiler does not follow at ${name}:1`,
    ]);
  });

  test("for a module of Node's that an alias also matches", async () => {
    const repository = new Repository({
      "tsconfig.json": checked({ paths: { "*": ["./src/*.ts"] } }),
      "src/node.d.ts": 'declare module "events" { export class EventEmitter {} }',
      "src/events.ts": size,
      "src/main.ts": 'export { EventEmitter } from "events";',
    });
    expect(await repository.lint("src/events.ts")).toEqual(["fixable"]);
  });

  test("for a global that only a reference brings in", async () => {
    const repository = onePackage({
      "src/size.ts": size.replace("export ", ""),
      "src/package.json": {},
      "tsconfig.json": checked({ moduleDetection: "legacy" }),
      "old/tsconfig.json": checked({ moduleDetection: "legacy" }, {}),
      "old/name.ts": '/// <reference path="../src/size.ts" />\nconst first = Size[0];',
    });
    expect(await repository.lint("src/size.ts")).not.toContain("fixable");
  });
});

describe("built output", () => {
  const USER = "packages/shop/src/name.ts";
  const unknown = [`it may be used through built output whose source is unknown at ${USER}:1`];
  const declared = size.replace("enum", "declare enum");

  test.each([
    ["`exports`", { exports: "./release/size.js" }, "kit"],
    ["a pattern in `exports`", { exports: { "./*": { types: "./.made/types/*.d.ts" } } }, "kit/size"],
    ["`main`", { main: "bundle/size.js" }, "kit"],
    ["no field, as the package is published from it,", { main: "index" }, "kit/size.js"],
    ["`declarationDir`", {}, "kit/api/size.js", { noEmit: false, declaration: true, declarationDir: "api" }],
  ])("leads to its source from a folder that %s names", async (_, manifest, from, options) => {
    const repository = twoPackages(manifest, { "packages/kit/src/size.ts": size, [USER]: lookup(from) }, options);
    expect(await repository.lint("packages/kit/src")).toEqual(seenAt(USER));
  });

  describe.each([
    ["is built", true],
    ["is not built", false],
  ])("whose source is unknown, and which %s,", (_, isBuilt) => {
    const verdicts = (user, entry = "dist/units") =>
      twoPackages(
        { exports: { ".": "./dist/index.js", "./units": `./${entry}.js` } },
        {
          "packages/kit/src/index.ts": "export const one = 1;",
          "packages/kit/src/deep/size.ts": `${size}export const two = 2;`,
          ...(isBuilt && { [`packages/kit/${entry}.d.ts`]: `${declared}export declare const two: 2;` }),
          [USER]: user,
        },
      ).lint("packages/kit/src");

    test.each([
      ["by name", lookup("kit/units")],
      ["by a relative path", lookup("../../kit/dist/units.js")],
      ["whole", 'export * as units from "kit/units";'],
      ["from an entry whose guessed source lacks the name", lookup("kit")],
    ])("stops the change of what is imported %s", async (_title, user) => {
      expect(await verdicts(user)).toEqual(unknown);
    });

    test("stops it at the top of the package too", async () => {
      expect(await verdicts(lookup("kit/units"), "units")).toEqual(unknown);
    });

    test.each(['export { two } from "kit/units";', 'export * from "kit";'])("does not stop it for %s", async (user) => {
      expect(await verdicts(user)).toEqual(["fixable"]);
    });
  });

  test("is not handwritten JavaScript in a folder that `exports` names", async () => {
    const files = { "packages/kit/src/size.ts": size, "packages/kit/extras/name.js": lookup("../src/size.js") };
    const repository = twoPackages({ exports: { "./name": "./extras/name.js" } }, files);
    expect(await repository.lint("packages/kit/src")).toEqual(seenAt("packages/kit/extras/name.js"));
  });
});

describe("projects with equal options", () => {
  const call = 'say(["hi"].at(0) as string);';
  const say = (optional) => `declare function say(text${optional ? "?" : ""}: string): void;`;
  const configs = (phoneFolders, hasAliases) => ({
    "tsconfig.json": checked(hasAliases && { paths: { "~say": ["./web/say.ts"] } }, { include: ["src", "web"] }),
    "tsconfig.phone.json": checked(hasAliases && { paths: { "~say": ["./phone/say.ts"] } }, { include: phoneFolders }),
  });
  const aliased = {
    "src/greet.ts": `import { say } from "~say";\n${call}`,
    "web/say.ts": `export ${say(true)}`,
    "phone/say.ts": `export ${say(false)}`,
  };
  const global = (optional) => `declare global { ${say(optional).replace("declare ", "")} }\nexport {};`;

  test.each([
    ["aliases", { ...configs(["src", "phone"], true), ...aliased }],
    [
      "aliases, where one only imports the file",
      { ...configs(["phone"], true), ...aliased, "phone/main.ts": 'import "../src/greet.js";' },
    ],
    [
      "ambient files",
      { ...configs(["src", "phone"]), "src/greet.ts": call, "web/say.d.ts": say(true), "phone/say.d.ts": say(false) },
    ],
    [
      "the globals of a dependency",
      {
        ...configs(["src", "phone"]),
        "src/greet.ts": call,
        "src/say.d.ts": say(false),
        "web/main.ts": 'import "lenient";',
        "node_modules/lenient/package.json": { types: "index.d.ts" },
        "node_modules/lenient/index.d.ts": global(true),
      },
    ],
  ])("each compile a fix if they differ in %s", async (_, files) => {
    const repository = new Repository(files);
    const lint = (options) => repository.lint("src/greet.ts", { rules: ["no-unvalidated-cast"], ...options });
    await lint({ fix: true });
    expect(repository.build("tsconfig.json", "tsconfig.phone.json")).toEqual([]);
    // The other project is all that keeps the cast from being dropped.
    repository.write({ ...files, "tsconfig.phone.json": { files: [] } });
    await lint({ fix: true });
    expect(repository.read("src/greet.ts")).toContain('say(["hi"].at(0));');
  });

  test("are compared once, and again when one gets another global", async () => {
    const load = vi.spyOn(ProgramLoader.prototype, "load");
    onTestFinished(() => load.mockRestore());
    const repository = onePackage({
      "tsconfig.phone.json": checked({}, { include: ["src", "phone"] }),
      "phone/a.ts": "",
    });
    await repository.lint("src");
    load.mockClear();
    repository.write({ "src/size.ts": `${size}export const more = 1;` });
    expect(await repository.lint("src")).toEqual(["fixable"]);
    expect(load).not.toHaveBeenCalled();
    repository.write({ "phone/a.ts": global(true) });
    await repository.lint("src");
    expect(load).toHaveBeenCalled();
  });
});
