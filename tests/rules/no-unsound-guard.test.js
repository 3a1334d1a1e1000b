import { expect, test } from "vitest";
import { caseFiles } from "../support/case-files.js";
import { applySuggestion, examples } from "../support/fix-promise.js";
import { Project } from "../support/project.js";

const rule = "no-unsound-guard";
const seat = "interface Seat { row: number; letter: string; deck: number; note?: string }\n";

caseFiles(rule);

examples(rule, {
  "a filter on the extra keys of an open type": {
    code: `
      interface Action { type: string; [extra: string]: unknown }
      export const isQuiet = (action: any): action is Action => action?.meta?.quiet === true;`,
  },
  "a class that is told by its name, and the fields of a built-in": {
    code: `
      class Timeout extends Error { duration = 0; }
      export const isTimeout = (error: any): error is Timeout => error?.name === "Timeout";
      export const hasErrors = (error: any): error is Error & { errors: Error[] } => Array.isArray(error?.errors);`,
  },
  "names the fields, in arrows, methods and assertion functions": {
    message: "never looks at `letter` and `deck`.",
    code: `${seat}export const a = (value: any): value is Seat => typeof value?.row === "number"; // report
export class B { is(value: unknown): value is Seat { return Object.hasOwn(value as object, "row"); } } // report
export function c(value: any): asserts value is Seat { const { row } = value; if (!row) throw new Error(); } // report`,
  },
  "follows a local alias": {
    code: `${seat}export function a(value: unknown): value is Seat { const seat = value as Seat; return !!(seat.row && seat.letter && seat["deck"]); }`,
  },
  "a value that goes to other code, or is read by computed keys": {
    code: `${seat}declare function check(value: unknown): boolean;
export const a = (value: unknown): value is Seat => check(value);
export const b = (value: any): value is Seat => ["row"].every((key) => key in value);
export const c = (value: any): value is Seat => Object.keys(value).length === 3;`,
  },
  "a library's marker, and a type with methods": {
    code: `interface Node { $$typeof: symbol; key: string }
interface Stream { pipe(): void; readable: boolean }
export const a = (value: any): value is Node => value.$$typeof === Symbol.for("node");
export const b = (value: any): value is Stream => typeof value.pipe === "function";`,
  },
  "primitives, arrays, type parameters and unresolved types": {
    rejected: true,
    code: `export const a = (value: unknown): value is string => typeof value === "string";
export const b = (value: unknown): value is string[] => Array.isArray(value);
export const c = <T>(value: unknown): value is T => value !== null;
export const d = (value: unknown): value is Gone => value !== null;`,
  },
});

test("the suggested check answers as the type does, and is not reported", async () => {
  const code = `${seat}export function isSeat(value: any): value is Seat {\n  // good enough\n  return "row" in value;\n}\nconsole.log(isSeat({ row: 1 }), isSeat({ row: 1, letter: "", deck: 2 }));\n`;
  const output = await applySuggestion(rule, { code }, /generated check/);
  expect(output).toContain("// good enough");
  const project = new Project({ "main.ts": output });
  project.compile();
  expect(project.run("main").stdout).toBe("false true\n");
  expect((await project.lint({ [rule]: undefined })).messages).toEqual([]);
});
