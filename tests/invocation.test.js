import path from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import plugin from "../src/index.js";
import { discardsFixes } from "../src/rules/invocation.ts";
import { Project } from "./support/project.js";
import { CHECKOUT } from "./support/scratch.js";

const ESLINT = path.join(CHECKOUT, "node_modules/.bin/eslint");
const argv = (args, script = ESLINT) => ["node", script, ...args.split(" ").filter(Boolean)];

test.each(["", "src --max-warnings 0", "-c other.js --quiet .", "-f stylish", "--format=stylish", "--suppress-all"])(
  "`eslint %s` needs no proof",
  (args) => expect(discardsFixes(argv(args))).toBe(true),
);

test.each([
  "--fix",
  "--fix=true",
  "--fix-dry-run",
  "--fix-type problem",
  "--cache",
  "-f json",
  "--format=json",
  "-f stylish -f json",
  "--mcp",
  "--flag-of-a-later-version",
])("`eslint %s` gets proofs", (args) => expect(discardsFixes(argv(args))).toBe(false));

test.each([import.meta.filename, "/no/such/eslint/bin/eslint.js"])("another program gets proofs", (script) => {
  expect(discardsFixes(argv("", script))).toBe(false);
});

describe("a plain eslint", () => {
  const rules = { "no-enum": undefined };
  const files = {
    "enums.ts": "export enum Safe { A }\nexport enum Named { A }\nexport enum Widened { A, B }\n",
    "user.ts": 'import { Named, Widened } from "./enums.js";\nNamed[0];\nlet value = Widened.A;\nvalue = Widened.B;\n',
  };
  const lintAsPlainCommand = (project) => {
    const spy = vi.spyOn(process, "argv", "get").mockReturnValue(argv(""));
    onTestFinished(() => spy.mockRestore());
    plugin.clearCaches();
    return project.lint(rules);
  };

  test("gives the same reports, without the refusals that take a trial", async () => {
    const project = new Project(files);
    const proven = (await project.lint(rules)).messages.map(({ message }) => message);
    const { messages } = await lintAsPlainCommand(project);
    expect(proven[2]).toContain("new compiler error");
    expect(messages.map(({ message }) => message)).toEqual([proven[0], proven[1], proven[2].split(" Not fixed")[0]]);
    expect(messages.map(({ fix }) => fix !== undefined)).toEqual([true, false, true]);
  });

  test("hands out no unproven edit", async () => {
    const project = new Project(files);
    const { messages } = await lintAsPlainCommand(project);
    for (const { fix } of messages) if (fix) project.apply("enums.ts", fix);
    expect(project.read("enums.ts")).toBe(files["enums.ts"]);
    expect(messages.flatMap(({ suggestions }) => suggestions ?? [])).toEqual([]);
  });
});
