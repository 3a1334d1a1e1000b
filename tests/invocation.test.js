import path from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import plugin from "../src/index.js";
import { appliesAllFixes, discardsFixes } from "../src/rules/invocation.ts";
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
  const lintAsPlainCommand = (project, own = rules) => {
    const spy = vi.spyOn(process, "argv", "get").mockReturnValue(argv(""));
    onTestFinished(() => spy.mockRestore());
    plugin.clearCaches();
    return project.lint(own);
  };

  test("gives the same reports, without the refusals that take a search or a trial", async () => {
    const project = new Project(files);
    const proven = (await project.lint(rules)).messages.map(({ message }) => message);
    const { messages } = await lintAsPlainCommand(project);
    expect(proven[2]).toContain("new compiler error");
    expect(messages.map(({ message }) => message)).toEqual(proven.map((message) => message.split(" Not fixed")[0]));
    expect(messages.every(({ fix }) => fix !== undefined)).toBe(true);
  });

  test("says the same of casts, and keeps the refusals that are quick to find", async () => {
    const project = new Project({
      "main.ts": `declare const text: string, maybe: string | undefined;
export const dated = JSON.parse(text) as { at: Date };
export const sure = [maybe as string];
try { JSON.parse(text); } catch (error) { console.log((error as Error).message); }
export const read = <T>() => JSON.parse(text) as T;
export const named = JSON.parse(text) as { name: string };`,
    });
    const casts = { "no-unvalidated-cast": undefined };
    const proven = (await project.lint(casts)).messages.map(({ message }) => message);
    const { messages } = await lintAsPlainCommand(project, casts);
    expect(proven[3]).toContain("type parameter");
    expect(messages.map(({ message }) => message)).toEqual(proven.with(3, proven[3].split(" Not fixed")[0]));
    expect(messages.map(({ fix }) => fix !== undefined)).toEqual([false, false, false, true, true]);
  });

  test("hands out no unproven edit", async () => {
    const project = new Project(files);
    const { messages } = await lintAsPlainCommand(project);
    for (const { fix } of messages) if (fix) project.apply("enums.ts", fix);
    expect(project.read("enums.ts")).toBe(files["enums.ts"]);
    expect(messages.flatMap(({ suggestions }) => suggestions ?? [])).toEqual([]);
  });
});

describe("eslint --fix", () => {
  test.each([
    ["--fix src", true],
    ["--fix-dry-run -f json", true],
    ["--fix --quiet", false],
    ["--fix --fix-type layout", false],
    ["--fix --suppressions-location old.json", false],
    ["--cache", false],
  ])("`eslint %s` applies every fix: %s", (args, applies) => expect(appliesAllFixes(argv(args))).toBe(applies));

  const rules = { "no-enum": undefined, "exhaustive-switch": undefined, "no-unvalidated-cast": undefined };
  const module = (index, more = "") => `${index > 0 ? `import { Step${index - 1} } from "./m${index - 1}.js";` : ""}
export enum Step${index} { On = "on${index}", Off = "off${index}" }
export const read${index} = (text: string) => JSON.parse(text) as { step: Step${index} };
export function show(step: Step${index}) {
  switch (step) {
    case Step${index}.On:
      console.log(${index > 0 ? `Step${index - 1}.Off` : "step"});
  }
}
${more}`;
  const fixed = async (files, args, config) => {
    const spy = vi.spyOn(process, "argv", "get").mockReturnValue(args);
    plugin.clearCaches();
    const project = new Project(files);
    const { messages } = await project.lint(rules, { fix: true, config }).finally(() => spy.mockRestore());
    expect(project.compile().errors).toEqual([]);
    return {
      places: messages.map(({ file, line, ruleId }) => `${file}:${line} ${ruleId}`),
      texts: Object.keys(files).map((name) => project.read(name)),
    };
  };

  test("leaves with its plan what it leaves without, also where a comment or the config spares a file", async () => {
    const files = Object.fromEntries([0, 1, 2, 3, 4, 5].map((index) => [`m${index}.ts`, module(index)]));
    files["m3.ts"] = files["m3.ts"].replace(
      "export enum",
      "// eslint-disable-next-line type-safety/no-enum\nexport enum",
    );
    // Its own turn makes the plan, which then has no repair of that enum.
    files["m2.ts"] = `// eslint-disable-next-line type-safety/no-enum\nexport enum First { A }\n${files["m2.ts"]}`;
    const config = [
      { linterOptions: { reportUnusedDisableDirectives: "warn" } },
      { files: ["m4.ts"], settings: { "type-safety": { fixExported: false } } },
    ];
    const planned = await fixed(files, argv("--fix"), config);
    expect(planned.texts.map((text) => text.includes("export enum"))).toEqual([false, false, true, true, true, false]);
    expect(planned.places).toEqual((await fixed(files, ["node", "editor.js"], config)).places);
  });

  test("drops a planned fix that another plugin's fix has made wrong", async () => {
    const files = Object.fromEntries([0, 1, 2, 3].map((index) => [`m${index}.ts`, module(index)]));
    files["m2.ts"] = module(
      2,
      'import { Step3 } from "./m3.js";\nexport const later = () => { const step = Step3.On; return step; };',
    );
    const create = ({ report, sourceCode }) => ({
      "VariableDeclaration[kind=const]": (node) =>
        sourceCode.getText(node) === "const step = Step3.On;" &&
        report({
          node,
          message: "No.",
          fix: (fixer) => fixer.replaceText(node, "let step = Step3.On; step = Step3.Off;"),
        }),
    });
    const config = [
      { plugins: { other: { rules: { own: { meta: { fixable: "code" }, create } } } }, rules: { "other/own": 2 } },
    ];
    expect((await fixed(files, argv("--fix"), config)).texts[3]).toContain("export enum Step3");
  });
});
