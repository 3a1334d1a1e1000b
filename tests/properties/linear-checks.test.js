import fc from "fast-check";
import { expect, test } from "vitest";
import { Project } from "../support/project.js";

/** A way to hold the next level: its type, and how to build it. */
const holder = fc.constantFrom(
  { type: "T", wrap: (next) => next },
  { type: "T[]", wrap: (next) => [next] },
  { type: "[number, T]", wrap: (next) => [1, next] },
  { type: "{ [key: string]: T }", wrap: (next) => ({ key: next }) },
  { type: "(T | string)[] | T[]", wrap: (next) => [next] },
  { type: "{ inner: T; a: 1 } | { inner: T; b: 1 }", wrap: (next) => ({ inner: next, b: 1 }) },
);

/** Variants that share their recursive fields, and differ only in the last one. */
const recursiveType = fc.record({
  holders: fc.array(holder, { minLength: 1, maxLength: 2 }),
  variants: fc.integer({ min: 1, max: 4 }),
  isTagged: fc.boolean(),
  choices: fc.array(fc.nat(3), { minLength: 60, maxLength: 60 }),
});

function sourceOf({ holders, variants, isTagged }, name) {
  const shared = holders.map(({ type }, index) => `f${index}?: ${type.replaceAll("T", name)};`).join(" ");
  const last = (index) => (isTagged ? `tag: "t${index}"` : `own${index}: number`);
  return Array.from({ length: variants }, (_, index) => `{ ${shared} ${last(index)} }`).join(" | ");
}

function valueOf({ holders, variants, isTagged, choices }) {
  return choices.reduce((next, choice) => {
    const [field, variant] = [choice % holders.length, choice % variants];
    const own = isTagged ? { tag: `t${variant}` } : { [`own${variant}`]: 1 };
    return next ? { [`f${field}`]: holders[field].wrap(next), ...own } : own;
  }, undefined);
}

async function run(types, main, onMismatch = "throw") {
  const project = new Project({
    "read.ts": types
      .map(
        (type, index) =>
          `type T${index} = ${type};\nexport const read${index} = (input: unknown) => input as T${index};\n`,
      )
      .join(""),
  });
  expect(
    (await project.lint({ "no-unvalidated-cast": { onMismatch } }, { fix: true })).messages.map(
      ({ message }) => message,
    ),
  ).toEqual([]);
  project.write({ "main.ts": `import * as readers from "./read.js";\n${main}` });
  expect(project.compile().errors).toEqual([]);
  return project.run("main");
}

test("a check reads each part of its data a few times, whether or not the last one fits", async () => {
  const samples = fc.sample(recursiveType, { seed: 20_261_224, numRuns: 40 });
  const calls = samples.map(
    (sample, index) => `count(readers.read${index}, ${JSON.stringify(JSON.stringify(valueOf(sample)))});`,
  );
  const { stdout, error } = await run(
    samples.map((sample, index) => sourceOf(sample, `T${index}`)),
    `function count(read: (input: unknown) => unknown, text: string) {
      for (const isValid of [true, false]) {
        let [parts, reads, fits] = [0, 0, true];
        const watch = (_key: string, part: unknown) => {
          if (typeof part !== "object" || !part) return part;
          if (parts++ === 0 && !isValid) return false;
          return new Proxy(part, { get(target, key) { if (reads++ > 1e6) throw new RangeError(); return Reflect.get(target, key); } });
        };
        try { read(JSON.parse(text, watch)); } catch { fits = false; }
        console.log(JSON.stringify({ isRight: fits === isValid, perPart: reads / parts }));
      }
    }
    ${calls.join("\n")}`,
  );
  expect(error).toBeUndefined();
  const results = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(results).toHaveLength(2 * samples.length);
  expect(results.filter(({ isRight, perPart }) => !isRight || perPart > 80)).toEqual([]);
});

test.each(["warn", "throw"])("a check that is to %s follows a list that is 20,000 deep", async (mode) => {
  const { stdout, stderr } = await run(
    ["{ id: number; next?: T0 }"],
    `for (const last of [1, "one"]) {
      let list: unknown = { id: last };
      for (let id = 0; id < 20_000; id++) list = { id, next: list };
      try { readers.read0(list); console.log("returns"); } catch (error) { console.warn(String(error)); }
    }`,
    mode,
  );
  expect(stdout).toBe(mode === "warn" ? "returns\nreturns\n" : "returns\n");
  expect(stderr).toMatch(/^.*Invalid T0\[\.\.\.\].*id: expected number\n$/);
});
