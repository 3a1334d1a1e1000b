import path from "node:path";
import { expect, test } from "vitest";
import { configText, OPTIONS, Site } from "./site.js";

const migrate = (site) =>
  site.node([path.join(site.modules, "eslint-plugin-type-safety/dist/migrate.cjs"), "--write", "--force"]);
const reader = (name) => `import type { User } from "./user.js";

export const ${name} = (text: string) => JSON.parse(text) as User;
export const mark = "✔";
`;
const files = {
  "src/user.ts": "export interface User {\n  id: number;\n  tags: string[];\n}\n",
  "src/a.ts": reader("a").replace("\n", '\nimport { zero } from "./zero.js";\n') + "export const first = zero;\n",
  "src/b.ts": reader("b"),
  "src/zero.ts": "export const zero = 0;\n",
};

test("Biome formats what the command writes, and sorts its imports", () => {
  const site = new Site("newest", {
    ...files,
    "biome.json": { formatter: { indentStyle: "space" }, linter: { enabled: false } },
  });
  const check = () => site.node([path.join(site.modules, "@biomejs/biome/bin/biome"), "ci", "src"]);
  expect(check().status).toBe(0);
  expect(migrate(site).status).toBe(0);
  expect(site.read("src/a.ts")).toMatch(/type-checks\.js[^]*zero\.js[^]*✔/);
  expect(check()).toMatchObject({ status: 0 });
});

test("in a workspace, a package's own Prettier plugins and ESLint 9 config count", () => {
  const inPackage = Object.entries({
    ...files,
    "package.json": { type: "module" },
    "tsconfig.json": { compilerOptions: OPTIONS, include: ["src"] },
    "eslint.config.js": configText(undefined, '{ rules: { "type-safety/no-enum": "off" } }'),
    "src/mode.ts": "export enum Mode {\n  On,\n}\n",
    ".prettierrc": { plugins: ["own-plugin"] },
    "node_modules/own-plugin/index.js": "module.exports = {};",
  }).map(([name, text]) => [`app/${name}`, text]);
  const site = new Site("oldest", {
    ...Object.fromEntries(inPackage),
    "package.json": { workspaces: ["app"] },
    "tsconfig.json": undefined,
    "eslint.config.js": undefined,
  });
  expect(migrate(site).status).toBe(0);
  expect(site.read("app/src/mode.ts")).toContain("enum Mode");
  expect(site.read("app/src/b.ts")).toContain("checkedUser");
  expect(site.shell(`cd app && ${path.join(site.modules, ".bin/prettier")} --check src`)).toContain("All matched");
});

test("a log gets a line for each phase, and a hint before memory runs out", () => {
  const site = new Site("newest", files);
  const command = path.join(site.modules, "eslint-plugin-type-safety/dist/migrate.cjs");
  expect(site.node([command]).output).toMatch(/^tsconfig.json, pass 1: finding\ntsconfig.json, pass 1: proving$/m);
  expect(site.node(["--max-old-space-size=70", command]).output).toMatch(/running short.*--max-old-space-size=/);
});
