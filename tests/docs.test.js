import fs from "node:fs";
import path from "node:path";
import { ESLint } from "eslint";
import { describe, expect, test } from "vitest";
import plugin from "../src/index.js";
import { Project } from "./support/project.js";
import { Repository, tsconfig } from "./support/repository.js";

const ROOT = path.resolve(import.meta.dirname, "..");
const read = (page) => fs.readFileSync(path.join(ROOT, page), "utf8");

/** The word after a block's language says what it is: `before` and its `after`, `report`, or `ok`. */
const blocksOf = (page) =>
  [...read(page).matchAll(/^```(\w+) ?(\w*)\n([^]*?)^```/gm)].map(([, language, role, code]) => ({
    language,
    role,
    code,
  }));

const pages = [
  ...Object.keys(plugin.rules).map((rule) => [`docs/rules/${rule}.md`, rule]),
  ["README.md", "prefer-discriminated-union"],
];

describe.each(pages)("%s", (page, rule) => {
  const blocks = blocksOf(page);
  const shown = blocks
    .map((block, index) => ({ ...block, next: blocks[index + 1] }))
    .filter(({ role }) => /^(before|report|ok)$/.test(role));

  test.each(shown)("example %# ($role)", async ({ language, role, code, next }) => {
    const project =
      language === "json"
        ? new Project({ "main.ts": "export {};" }, JSON.parse(code))
        : new Project({ "main.ts": code });
    expect(project.compile().errors).toEqual([]);
    const { messages } = await project.lint({ [rule]: undefined }, { fix: role === "before" });
    // An example may leave out the helpers of its checks.
    const fixed = project.read("main.ts").replace(/\/\/ type-safety: helper [^]*/, "// …\n");
    if (role === "before") expect(fixed).toBe(next.code);
    else expect(messages.length > 0).toBe(role === "report");
  });
});

async function configOf(page, project, parserOptions = "") {
  const { code } = blocksOf(page).find(({ code: text }) => text.includes("defineConfig("));
  const source = code.replace('"eslint-plugin-type-safety"', JSON.stringify(path.join(ROOT, "src/index.ts")));
  fs.writeFileSync(project.pathOf("config.mjs"), source.replace("projectService: true", parserOptions));
  return (await import(project.pathOf("config.mjs"))).default;
}

test("the README's config finds bugs and no habits, and skips the files that are in no tsconfig", async () => {
  const code = "export enum A { B, C }\nexport function act(a: A) { switch (a) { case A.B: } }";
  const project = new Repository({
    "tsconfig.json": tsconfig({}, { files: ["src/main.ts"], references: [{ path: "tsconfig.node.json" }] }),
    "tsconfig.node.json": tsconfig({ composite: true }, { include: ["tools"] }),
    "tools/serve.ts": code,
    "src/main.ts": `import "./imported.js";\n${code}`,
    "src/imported.ts": code,
    "src/main.test.ts": code,
    "scripts/release.ts": code,
  });
  const overrideConfig = await configOf(
    "README.md",
    project,
    "projectService: true, tsconfigRootDir: import.meta.dirname",
  );
  const results = await new ESLint({ cwd: project.directory, overrideConfigFile: true, overrideConfig }).lintFiles(".");
  expect(
    results.flatMap(({ filePath, messages }) => messages.map(({ ruleId }) => `${path.basename(filePath)} ${ruleId}`)),
  ).toEqual([
    "imported.ts type-safety/exhaustive-switch",
    "main.ts type-safety/exhaustive-switch",
    "serve.ts type-safety/exhaustive-switch",
  ]);
});

test("the config of docs/patterns.md enforces every rule in its table", async () => {
  const code = `
    export interface Reply { data?: number; error?: string }
    export type Pay = { by: "card" } | { by: string; days: number };
    export function go(side: 1 | 2, input: any, maybe?: {}) { switch (side) {} const copy = input; return [copy as string, maybe!]; }
    export const isSeat = (value: unknown): value is { row: number } => value !== null;
    declare function download<T>(url: string): Promise<T>;
    export const height = async () => (await download<{ height: number }>("/tide")).height;
    export enum A { B, C }
    declare function fetch(url: string): Promise<unknown>;
    export class Form { saving = false; async save() { this.saving = true; await fetch("/"); this.saving = false; } }
    export const ports: Record<string, number> = { web: 80 };
    export interface Twice { a: 1 }
    export interface Twice { b: 1 }
    export class Twice { private id = 1; read() { return this.id; } }
    // @ts-ignore
  `;
  const project = new Project({ "main.ts": code });
  const { messages } = await project.lint({}, { config: await configOf("docs/patterns.md", project) });
  const [table] = read("docs/patterns.md").split("```");
  const listed = [...table.matchAll(/`(@typescript-eslint\/[\w-]+)`|\(rules\/([\w-]+)\.md/g)].map(
    ([, theirs, ours]) => theirs ?? `type-safety/${ours}`,
  );
  expect(listed).toHaveLength(19);
  expect(listed.filter((id) => !messages.some(({ ruleId }) => ruleId === id))).toEqual([]);
});
