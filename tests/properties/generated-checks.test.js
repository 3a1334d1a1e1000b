import fc from "fast-check";
import ts from "typescript";
import tseslint from "typescript-eslint";
import { expect, test } from "vitest";
import plugin from "../../src/index.js";
import { jsonType, mutated, typeOfValue } from "../support/json-types.js";
import { Project } from "../support/project.js";

const STRICTEST = {
  exactOptionalPropertyTypes: true,
  noFallthroughCasesInSwitch: true,
  noImplicitReturns: true,
  noPropertyAccessFromIndexSignature: true,
  noUncheckedIndexedAccess: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  allowUnreachableCode: false,
  erasableSyntaxOnly: true,
};

const sample = jsonType.chain(({ source, values }) =>
  fc
    .array(fc.oneof(values, values.chain(mutated)), { minLength: 10, maxLength: 10 })
    .map((found) => ({ source, values: found })),
);

async function fixedProject(samples, compilerOptions, onMismatch) {
  const project = new Project(
    {
      // In a list, so that no type is `unknown` itself.
      "types.ts": samples.map(({ source }, index) => `export type T${index} = [${source}];\n`).join(""),
      "read.ts": `import type * as types from "./types.js";\n\nexport const readers = [\n${samples.map((_, index) => `  (input: unknown) => input as types.T${index},\n`).join("")}];\n`,
    },
    compilerOptions,
  );
  expect((await project.lint({ "no-unvalidated-cast": { onMismatch } }, { fix: true })).messages).toEqual([]);
  return project;
}

function compilerVerdicts(project, samples) {
  const pairs = samples.flatMap(({ values }, index) =>
    values.map((value) => `[[${typeOfValue(value)}], types.T${index}]`),
  );
  project.write({
    "pairs.ts": `import type * as types from "./types.js";\nexport type Pairs = [${pairs.join(",\n")}];`,
  });
  const checker = project.program().getTypeChecker();
  const { type } = project
    .program()
    .getSourceFile(project.pathOf("pairs.ts"))
    .statements.find(ts.isTypeAliasDeclaration);
  return type.elements.map(({ elements }) =>
    checker.isTypeAssignableTo(...elements.map((node) => checker.getTypeFromTypeNode(node))),
  );
}

test.each([
  ["the strictest options", STRICTEST],
  ["plain strict", {}],
])("under %s, generated checks agree with the compiler", async (_, compilerOptions) => {
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(fc.array(sample, { minLength: 30, maxLength: 30 }), async (samples) => {
      const project = await fixedProject(samples, compilerOptions, "throw");
      const main = `import { readers } from "./read.js";
const samples: unknown[][] = JSON.parse(${JSON.stringify(JSON.stringify(samples.map(({ values }) => values)))});
const passes = (index: number, value: unknown) => { try { readers[index]?.([value]); return true; } catch (error) { if (error instanceof TypeError) return false; throw error; } };
console.log(JSON.stringify(samples.flatMap((values, index) => values.map((value) => passes(index, value)))));`;
      project.write({ "main.ts": main });
      expect(project.compile().errors).toEqual([]);
      const labels = samples.flatMap(({ source, values }) =>
        values.map((value) => `${JSON.stringify(value)} as ${source}`),
      );
      const expected = compilerVerdicts(project, samples);
      const actual = JSON.parse(project.run("main").stdout);
      expect(labels.filter((_label, index) => actual[index] !== expected[index])).toEqual([]);
      for (const verdict of actual) seen.add(verdict);
    }),
    { seed: 20_261_220, numRuns: 4, endOnFailure: true },
  );
  expect(seen).toEqual(new Set([true, false]));
});

const HOSTILE = `
const revoked = Proxy.revocable({}, {});
revoked.revoke();
const raise = (thrown: unknown) => (): never => { throw thrown; };
const throwing = (thrown: unknown): unknown => new Proxy([], { get: raise(thrown), has: raise(thrown), ownKeys: raise(thrown) });
const cyclic: unknown[] = [];
cyclic.push(cyclic);
const secrets = [new TypeError("hunter2"), "hunter2", null, revoked.proxy, Object.create(TypeError.prototype, { message: { get: raise(0) } })];
export const hostile = [undefined, Symbol("hunter2"), 1n, NaN, revoked.proxy, cyclic, Object.create(null), ...secrets.map(throwing)];`;

test("a warning check gives back whatever it gets, and warns once, at the first value that the compiler rejects", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(sample, { minLength: 30, maxLength: 30 }), async (samples) => {
      const project = await fixedProject(samples, STRICTEST, "warn");
      project.write({
        "hostile.ts": HOSTILE,
        "main.ts": `import { hostile } from "./hostile.js";
const samples: unknown[][] = JSON.parse(${JSON.stringify(JSON.stringify(samples.map(({ values }) => values)))});
const warnings: unknown[] = [];
let copies = 0;
// Each copy of the module has yet to warn.
const load = async (): Promise<typeof import("./read.js")> => import("./read.js?" + copies++);
function warns(read: (input: unknown) => unknown, value: unknown): boolean {
  const count = warnings.length;
  if (!Object.is(read(value), value)) throw new Error("another value came back");
  return warnings.length > count;
}
console.warn = (text) => warnings.push(text);
const warned = (await load()).readers.map((read, index) => samples[index]?.map((value) => warns(read, [value])));
for (const value of [...hostile, ...hostile.map((item) => [item])]) for (const read of (await load()).readers) warns(read, value);
console.warn = () => { throw new Error("no warnings allowed"); };
for (const read of (await load()).readers) warns(read, 0);
console.log(JSON.stringify({ warned, leaks: warnings.filter((text) => String(text).includes("hunter2")) }));`,
      });
      expect(project.compile().errors).toEqual([]);
      const { stdout, error } = project.run("main");
      expect(error).toBeUndefined();
      const fits = compilerVerdicts(project, samples);
      const warned = samples.map(({ values }, index) => {
        const first = fits.slice(index * values.length, (index + 1) * values.length).indexOf(false);
        return values.map((_value, position) => position === first);
      });
      expect(JSON.parse(stdout)).toEqual({ warned, leaks: [] });
    }),
    { seed: 20_261_221, numRuns: 3, endOnFailure: true },
  );
});

test.each([
  ["throw", "the strictest options", STRICTEST],
  ["warn", "plain strict", { noUncheckedIndexedAccess: true }],
])("checks that %s pass strictTypeChecked and our own strict under %s", async (onMismatch, _, compilerOptions) => {
  const recursive = [
    "{ next?: types.T0; all: Map<string, Set<Date>> }",
    "{ all: types.T1[] } | { any: types.T1[] } | object",
  ].map((source) => ({ source: source.replaceAll("types.", "") }));
  const project = await fixedProject(
    [...recursive, ...fc.sample(jsonType, { seed: 7, numRuns: 60 })],
    compilerOptions,
    onMismatch,
  );
  const config = [...tseslint.configs.strictTypeChecked, plugin.configs.strict];
  const { messages } = await project.lint({}, { only: ["read.ts"], config });
  const lines = project.read("read.ts").split("\n");
  expect(messages.map(({ ruleId, line }) => `${ruleId}: ${lines[line - 1]}`)).toEqual([]);
  expect(lines.filter((line) => /\bany\b(?!["`:, ])|\bas (?!types)/.test(line))).toEqual([]);
});
