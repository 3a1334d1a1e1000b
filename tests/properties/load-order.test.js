import { execFileSync } from "node:child_process";
import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { application, migrate } from "../support/command.js";

const SIZE = 4;
const other = fc.nat(SIZE - 1);

/** What a module does with another. */
const use = fc.record({
  target: other,
  how: fc.constantFrom("read", "read", "read later", "read later", "type", "call", "extend", "load"),
  way: fc.constantFrom("direct", "direct", "direct", "barrel", "namespace"),
});
const module = fc.record({
  keyword: fc.constantFrom("const enum", "const enum", "enum"),
  logs: fc.boolean(),
  enumComesLast: fc.boolean(),
  isStarred: fc.boolean(),
  uses: fc.uniqueArray(use, { selector: ({ target }) => target, maxLength: 2 }),
});
const graph = fc.array(module, { minLength: SIZE, maxLength: SIZE });

function sourceOf({ keyword, logs, enumComesLast, uses }, id) {
  const [imports, atLoad, later] = [[], [], [`E${id}.A`]];
  for (const { target, how, way } of uses.filter((own) => own.target !== id)) {
    const name = { call: "f", extend: "C" }[how] ?? "E";
    const value = `${way === "namespace" ? `m${target}.` : ""}${name}${target}`;
    const from = way === "barrel" ? '"./index.js"' : `"./m${target}.js"`;
    const names = way === "namespace" ? `* as m${target}` : `{ ${name}${target} }`;
    imports.push(how === "load" ? `import ${from};` : `import ${names} from ${from};`);
    if (how === "read") atLoad.push(`export const v${id}_${target} = [${value}.B];`);
    if (how === "read later") later.push(`${value}.B`);
    if (how === "type") atLoad.push(`export type T${id}_${target} = ${value}[];`);
    if (how === "call") atLoad.push(`console.log(${value}());`);
    if (how === "extend") atLoad.push(`export class D${id}_${target} extends ${value} {}`);
  }
  const declaration = `export ${keyword} E${id} { A = "a${id}", B = "b${id}" }`;
  const code = [
    ...(logs ? [`console.log("m${id}");`] : []),
    ...atLoad,
    `export class C${id} {}`,
    `export function f${id}(): string { return [${later.join(", ")}].join(); }`,
  ];
  return [...imports, ...(enumComesLast ? [...code, declaration] : [declaration, ...code]), ""].join("\n");
}

function filesOf(modules, folder) {
  const barrel = modules.map(({ isStarred }, id) =>
    isStarred
      ? `export * from "./m${id}.js";\n`
      : `export { E${id} } from "./m${id}.js";\nexport { C${id}, f${id} } from "./m${id}.js";\n`,
  );
  return [
    [`src/${folder}/index.ts`, barrel.join("")],
    ...modules.map((own, id) => [`src/${folder}/m${id}.ts`, sourceOf(own, id)]),
  ];
}

/** Each entry gets a copy of its folder, so that nothing has been loaded before it. */
const LOADER = `
import fs from "node:fs";
const print = console.log;
const results = {};
for (const entry of process.argv.slice(2)) {
  const [folder, name] = entry.split("/");
  const copy = fs.mkdtempSync("out/copy-");
  fs.cpSync("out/" + folder, copy, { recursive: true });
  const lines = [];
  console.log = (line) => lines.push(line);
  results[entry] = await import("./" + copy + "/" + name + ".js").then(
    (loaded) => [...lines, ...Object.keys(loaded).filter((key) => /^[fv]\\d/.test(key)).map((key) => String(key[0] === "f" ? loaded[key]() : loaded[key]))],
  ).catch((error) => "fails: " + error.message);
}
print(JSON.stringify(results));
`;

function loadEach(project, entries) {
  fs.rmSync(project.pathOf("out"), { recursive: true, force: true });
  expect(project.build("tsconfig.json")).toEqual([]);
  return JSON.parse(execFileSync(process.execPath, ["load.mjs", ...entries], { cwd: project.directory, env: {} }));
}

const [seed, count] = [Number(process.env.SEED ?? 20_261_224), Number(process.env.GRAPHS ?? 25)];

test.each(["module", "commonjs"])("after a migration, each %s that loaded first still does the same", async (type) => {
  const graphs = fc.sample(graph, { seed: seed + type.length, numRuns: count });
  const files = Object.fromEntries(graphs.flatMap((modules, index) => filesOf(modules, `g${index}`)));
  const entries = Object.keys(files).map((name) => name.slice("src/".length, -".ts".length));
  const project = application({ ...files, "src/package.json": { type }, "load.mjs": LOADER });
  const run = () => {
    project.write({ "package.json": { type }, "src/package.json": { type } });
    const results = loadEach(project, entries);
    project.write({ "package.json": { type: "module" } });
    return results;
  };
  const before = Object.entries(run()).filter(([, result]) => Array.isArray(result));
  const { stdout, stderr } = await migrate(project.directory, "--write", "--force", "--json", "--rule", "no-enum");
  expect(stderr).toBe("");
  expect(JSON.parse(stdout).rules["no-enum"].repaired).toBeGreaterThan(count * SIZE * 0.6);
  expect(before.length).toBeGreaterThan(entries.length / 2);
  expect(run()).toMatchObject(Object.fromEntries(before));
});
