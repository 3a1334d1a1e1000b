import fs from "node:fs";
import path from "node:path";
import parser from "@typescript-eslint/parser";
import { RuleTester } from "@typescript-eslint/rule-tester";
import { typeOrValueSpecifiersSchema } from "@typescript-eslint/type-utils";
import { Linter } from "eslint";
import tseslint from "typescript-eslint";
import { afterAll, beforeAll, describe, expect, it, test } from "vitest";
import { TYPE_SPECIFIERS } from "../src/engine/finders/ignored-types.js";
import plugin from "../src/index.js";
import { Project } from "./support/project.js";

const { recommended, strict, all } = plugin.configs;
const lintWithoutTypes = (filename, ...config) =>
  new Linter().verify("const a = 1;", [recommended, { languageOptions: { parser } }, ...config], filename);

test("recommended has the four main rules, and all is strict with those that joined it later", () => {
  expect(Object.keys(recommended.rules)).toHaveLength(4);
  expect(strict.rules).not.toHaveProperty("type-safety/no-unvalidated-input");
  expect(all.rules).toEqual({
    ...plugin.configs.correctness.rules,
    ...strict.rules,
    "type-safety/no-unvalidated-input": "error",
  });
  expect(Object.keys(all.rules).sort()).toEqual(Object.keys(plugin.rules).map((name) => `type-safety/${name}`));
  expect(recommended.plugins["type-safety"]).toBe(plugin);
});

test.each(Object.entries(plugin.rules))("the docs link of %s opens its page", (name, rule) => {
  expect(fs.readFileSync(new URL(rule.meta.docs.url), "utf8")).toContain(`# ${name}`);
});

test("missing type information is one error that says how to turn it on", () => {
  expect(() => lintWithoutTypes("a.ts")).toThrow(/needs type information.*projectService: true/);
});

test("a file whose type information is switched off on purpose is skipped", () => {
  expect(lintWithoutTypes("a.ts", { languageOptions: tseslint.configs.disableTypeChecked.languageOptions })).toEqual(
    [],
  );
});

test("under oxlint, the error does not advise a change of ESLint's config", () => {
  const oxlint = { languageOptions: { parser: { name: "oxlint", parseForESLint: parser.parseForESLint } } };
  expect(() => lintWithoutTypes("a.ts", oxlint)).toThrow(
    /oxlint does not give to plugins\. Run this plugin with ESLint/,
  );
});

test.each([
  ['<script setup lang="ts"></script>', {}, [expect.stringContaining('extraFileExtensions: [".vue"]')]],
  ['<script setup lang="ts"></script>', { projectService: false }, []],
  ["<script></script>", {}, []],
])("the component %s without type information, and with the options %o", (text, parserOptions, expected) => {
  const blank = { parse: (code) => parser.parse(code.replace(/./g, " ")) };
  const config = [recommended, { files: ["*.vue"], languageOptions: { parser: blank, parserOptions } }];
  expect(new Linter().verify(text, config, "A.vue").map(({ message }) => message)).toEqual(expected);
});

test("JavaScript without type information is skipped", () => {
  expect(lintWithoutTypes("a.js")).toEqual([]);
});

test.each([
  ["no-enum", { autofx: false }],
  ["no-unvalidated-cast", { scope: "some" }],
  ["exhaustive-switch", { defaultCaseCommentPattern: "(" }],
  ["require-strict-tsconfig", { flags: ["noSuchFlag"] }],
])("a wrong option of %s gets the schema error", (name, options) => {
  expect(() => lintWithoutTypes("a.js", { rules: { [`type-safety/${name}`]: ["error", options] } })).toThrow(
    /should (NOT have|be equal|match format)/,
  );
});

test("the example settles under strict, with only its marked case and its refusal left", async () => {
  const source = path.resolve(import.meta.dirname, "../example/src");
  const files = Object.fromEntries(
    fs.readdirSync(source).map((name) => [name, fs.readFileSync(path.join(source, name), "utf8")]),
  );
  const project = new Project(files, { noUncheckedIndexedAccess: true });
  const { messages } = await project.lint({}, { fix: true, config: [strict] });
  expect(messages.map(({ message }) => message)).toEqual([
    expect.stringMatching(/reverse lookup.*`type-safety-migrate` may repair it\.$/),
    expect.stringContaining("still to be handled"),
  ]);
  expect(project.compile().errors).toEqual([]);
  expect((await project.lint({}, { fix: true, config: [strict] })).changed).toBe(false);
});

// With the parser's own project service: squiggles are small, and `autofix: false` gives a suggestion.
// The parser has one service a process, which another file's test may have left behind.
beforeAll(() => parser.clearCaches());
Object.assign(RuleTester, { afterAll, describe, it });
const tester = new RuleTester({
  languageOptions: {
    parserOptions: {
      projectService: { allowDefaultProject: ["*.ts"] },
      tsconfigRootDir: path.resolve(import.meta.dirname, "../example"),
    },
  },
});
const options = [{ autofix: false }];

tester.run("no-enum", plugin.rules["no-enum"], {
  valid: ["declare enum A { B }"],
  invalid: [
    {
      code: "enum A { B };",
      options,
      errors: [
        {
          messageId: "enum",
          column: 6,
          endColumn: 7,
          suggestions: [
            { messageId: "convert", output: "const A = { B: 0 } as const;\ntype A = (typeof A)[keyof typeof A];" },
          ],
        },
      ],
    },
  ],
});

tester.run("exhaustive-switch", plugin.rules["exhaustive-switch"], {
  valid: ["declare const a: 1; switch (a) { case 1: }"],
  invalid: [
    {
      code: "declare const a: 1;\nswitch (a) {}",
      options,
      errors: [
        {
          messageId: "missingCases",
          column: 9,
          endColumn: 10,
          suggestions: [
            {
              messageId: "addCases",
              output:
                "declare const a: 1;\nswitch (a) {\n  case 1: // TODO(exhaustive-switch): handle this case\n    break;\n}",
            },
          ],
        },
      ],
    },
  ],
});

tester.run("no-unvalidated-cast", plugin.rules["no-unvalidated-cast"], {
  valid: ["const a = 1 as number;"],
  invalid: [
    {
      code: "const a = {\n  b: 1,\n} as { b: 1; c: 2 };",
      options,
      errors: [{ messageId: "narrowing", line: 1, endLine: 1 }],
    },
  ],
});

test("ignoreTypes takes the format of typescript-eslint's rules", () => {
  expect(TYPE_SPECIFIERS).toEqual(typeOrValueSpecifiersSchema);
});
