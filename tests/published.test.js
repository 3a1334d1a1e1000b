import { describe, expect, test } from "vitest";
import { application, eslintConfig, migrate } from "./support/command.js";
import { Project } from "./support/project.js";
import { Repository, tsconfig } from "./support/repository.js";

const INTERNAL = { fixExported: "internal" };
const enums = (...names) => names.map((name) => `export enum ${name} { One = "${name}" }\n`).join("");

/** The first name in each report that `fixExported: "internal"` holds back. */
async function heldBack(manifest, files, rule = "no-enum") {
  const project = new Project({
    "package.json": JSON.stringify({ name: "kit", type: "module", ...manifest }),
    ...files,
  });
  const { messages } = await project.lint({ [rule]: INTERNAL });
  expect(messages).not.toEqual([]);
  return messages
    .filter(({ message }) => message.includes("Not fixed: published"))
    .map(({ message }) => /`(\w+)`/.exec(message)[1])
    .sort();
}

describe("entry points", () => {
  const files = {
    "src/index.ts": enums("Main"),
    "src/cli.ts": enums("Cli"),
    "src/parts/door.ts": enums("Door"),
    "src/parts/secret/key.ts": enums("Key"),
    "src/index.test.ts": enums("Sample"),
    "bin/run": "#!/usr/bin/env node\n",
    "assets/logo.svg": "",
  };
  const all = ["Cli", "Door", "Key", "Main"];
  test.each([
    ["none", {}, []],
    ["a private package", { private: true, main: "out/src/index.js" }, []],
    ["a folder, and a command", { main: "out/src", bin: { kit: "out/src/cli.js" } }, ["Cli", "Main"]],
    ["a bundle, and a launcher", { module: "dist/kit.mjs", bin: "bin/run" }, ["Main"]],
    ["a bundled command", { bin: "dist/cli.js" }, ["Cli"]],
    ["conditions", { exports: { types: "./dist/cli.d.ts", default: ["./src/index.ts"] } }, ["Cli", "Main"]],
    ["a pattern", { exports: { "./*": "./dist/parts/*.js", "./package.json": "./package.json" } }, ["Door", "Key"]],
    ["a withheld pattern", { exports: { "./*": "./out/src/parts/*.js", "./secret/*": null } }, ["Door"]],
    ["assets", { exports: { "./assets/*": "./assets/*", "./style": "./dist/kit.css" } }, []],
    ["publishConfig", { publishConfig: { types: "dist/cli.d.ts" } }, ["Cli"]],
    ["an unknown source", { exports: { "./extra": "./dist/extra.js" } }, all],
  ])("%s", async (_, manifest, expected) => {
    expect(await heldBack(manifest, files)).toEqual(expected);
  });
});

describe("what an entry point leads to", () => {
  const manifest = { exports: "./out/index.js" };

  test("exports, and written and inferred types, but no code and no private member", async () => {
    const shown = ["Alias", "Base", "Field", "Inferred", "Keys", "Member", "Nested", "Renamed", "Wrapped"];
    const files = {
      "kinds.ts": enums(...shown, "Body", "Hidden", "Annotated"),
      "index.ts": `import * as kinds from "./kinds.js";
export { Renamed as Other } from "./kinds.js";
type Local = kinds.Alias[];
interface Options { field?: kinds.Field; local: Local }
class Root { protected base?: kinds.Base }
export class Kit extends Root {
  private hidden = kinds.Hidden.One;
  run(options: Options, key: keyof typeof kinds.Keys): boolean { return Boolean(kinds.Body.One); }
}
export type Only = kinds.Member.One;
export const make = () => ({ inner: { get: () => kinds.Inferred.One } });
export const text: string = kinds.Annotated.One;
const chain = <T>(value: T) => ({ value, next: () => chain([value]) });
export const chained = chain(new Set([kinds.Wrapped.One]));
export namespace Space { export let nested: import("./kinds.js").Nested; }`,
    };
    expect(await heldBack(manifest, files)).toEqual(shown);
  });

  test("a table that is passed on", async () => {
    const table = (name) => `export const ${name}: Record<string, number> = { a: 1, b: 2 };\n`;
    const files = {
      "tables.ts": `${table("ports")}${table("sizes")}console.log(ports.a, sizes.a);`,
      "index.ts": 'import { ports } from "./tables.js";\nexport type Port = keyof typeof ports;',
    };
    expect(await heldBack(manifest, files, "prefer-satisfies")).toEqual(["ports"]);
  });
});

describe("the command", () => {
  const files = {
    "package.json": { name: "kit", type: "module", exports: "./out/index.js" },
    "index.ts": 'export { Tone } from "./kinds.js";\n',
    "kinds.ts": 'export enum Tone { Warm = "w", "ice-cold" = "i", default = "d" }\nexport enum Inner { One = "1" }\n',
    "use.ts": 'import type { Inner, Tone } from "./kinds.js";\nexport type Pair = [Tone.Warm, Inner.One];\n',
  };

  test("lists what it changes of a package's types, and keeps members usable as types", async () => {
    const project = application(files);
    expect((await migrate(project.directory)).stdout).toMatch(
      /published .*\n {2}src\/kinds.ts {2}Tone \(no-enum\)\n\n/,
    );
    const { stdout } = await migrate(project.directory, "--write", "--force", "--json");
    expect(JSON.parse(stdout).published).toEqual([{ rule: "no-enum", file: "src/kinds.ts", name: "Tone" }]);
    expect(project.read("src/use.ts")).toContain("[Tone.Warm, typeof Inner.One]");
    expect(project.read("src/kinds.ts").match(/declare namespace \w+/g)).toEqual(["declare namespace Tone"]);
    expect(project.build("tsconfig.json")).toEqual([]);
    expect((await migrate(project.directory)).stdout).toMatch(/^Nothing to change/m);
  });

  test("follows the setting, also where another package publishes a private one's enum", async () => {
    const project = new Repository({
      "eslint.config.js": eslintConfig({
        settings: { "type-safety": INTERNAL },
        rules: { "type-safety/no-enum": "error" },
      }),
      "packages/core/package.json": { name: "core", private: true, type: "module", exports: "./src/index.ts" },
      "packages/core/tsconfig.json": tsconfig(),
      "packages/core/src/index.ts": enums("Shown", "Kept"),
      "packages/kit/package.json": { name: "kit", type: "module", exports: "./dist/index.js" },
      "packages/kit/tsconfig.json": tsconfig(),
      "packages/kit/src/index.ts": 'export { Shown } from "core";\n',
    });
    project.link("packages/core");
    const { stdout } = await migrate(project.directory, "--write", "--force", "--json");
    expect(JSON.parse(stdout).published).toEqual([]);
    expect(project.read("packages/core/src/index.ts").match(/enum \w+/g)).toEqual(["enum Shown"]);
  });
});
