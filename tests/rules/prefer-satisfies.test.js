import { expect, test } from "vitest";
import { caseFiles } from "../support/case-files.js";
import { applySuggestion, examples } from "../support/fix-promise.js";

const rule = "prefer-satisfies";
const table = "export const ports: Record<string, number> = { web: 80, mail: 25 };";

caseFiles(rule);

examples(rule, {
  "refuses where a cast to its keys would become a claim": {
    message: /Not fixed: it would narrow a type that outside data is cast to at main.ts:3/,
    code: `${table} // report\ntype Name = keyof typeof ports;\nexport const toName = (text: string) => text as Name;`,
  },
  "fixes where a type only names its keys": {
    fix: "yes",
    code: `${table} // report\nexport type Name = keyof typeof ports;\nexport const first: Name = "web";`,
  },
  "index signatures, with comments, read by known keys": {
    fix: "yes",
    code: `
      const a: /* by name */ { [key: string]: (size: number) => number } = { twice: (size) => size * 2 }; // report
      const b: Readonly<Record<number, string>> = { 404: "gone", 500: "broken" }; // report
      const show = (all: Record<number, string>) => Object.values(all);
      const pick = (code: 404 | 500) => b[code];
      console.log(a.twice(1), { ...a }, show(b), pick(404));`,
    output: [
      "const a /* by name */ = { twice: (size) => size * 2 } satisfies { [key: string]: (size: number) => number };",
    ],
  },
  "finite keys, empty tables, spreads and let": {
    code: `
      export const a: Record<"x" | "y", number> = { x: 1, y: 2 };
      export const b: Record<string, number> = {};
      export const c: Record<string, number> = { ...b, x: 1 };
      export let d: Record<string, number> = { x: 1 };`,
  },
  "a write in another file": {
    files: { "ports.ts": table },
    code: 'import * as all from "./ports.js";\ndelete all.ports.web;',
  },
  "a write in a function that gets the table": {
    code: `${table}\nconst add = (all: Record<string, number>) => { all.ssh = 22; };\nadd(ports);`,
  },
  "Object.assign": { code: `${table}\nObject.assign(ports, { ssh: 22 });` },
  "a test for an open key": { code: `${table}\nexport const has = (name: string) => name in ports;` },
  "a key that the table lacks": { code: `${table}\nconsole.log(ports.ssh);` },
  "a lookup with a fallback": { code: `${table}\nexport const portOf = (name: "web" | "mail") => ports[name] ?? 0;` },
  "a copy that is read by an open key": {
    code: `${table}\nconst all = { ...ports };\nexport const portOf = (name: string) => all[name];`,
  },
  "a table that is handed on": { code: `${table}\nexport const settings = { ports };` },
  "refuses under isolatedDeclarations": {
    message: /Not fixed: new compiler error/,
    compilerOptions: { declaration: true, isolatedDeclarations: true },
    code: `${table} // report`,
  },
  "refuses where its key type is relied on": {
    message: /Not fixed: new compiler error TS2322 at main.ts:2/,
    code: `${table} // report\nexport const name: keyof typeof ports = "ssh";`,
  },
});

test("is a suggestion with autofix off", async () => {
  expect(await applySuggestion(rule, { code: table, options: { autofix: false } }, /satisfies/)).toContain(
    "} satisfies Record<string, number>;",
  );
});

examples(rule, {
  "refuses where the project builds with a tool that can't read `satisfies`": {
    message: /Not fixed: a build tool is too old to read `satisfies` at package.json:3/,
    files: {
      "package.json": '{\n"type": "module",\n"devDependencies": { "@babel/core": "^7" } }',
      "node_modules/@babel/core/package.json": '{ "version": "7.17.9" }',
    },
    code: `${table} // report`,
  },
  "fixes where that tool is new enough": {
    fix: "yes",
    files: {
      "package.json": '{ "type": "module", "devDependencies": { "@babel/core": "^7" } }',
      "node_modules/@babel/core/package.json": '{ "version": "7.100.0" }',
    },
    code: `${table} // report`,
  },
});
