import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { closureOf } from "../src/collections.ts";

const SOURCE = path.resolve(import.meta.dirname, "../src");
const LAYERS = [
  ["index.ts"],
  ["rules", "migrate", "configs"],
  ["switches", "enums", "casts", "inputs", "folding", "state-bags", "discriminants", "tables", "merges"],
  ["retyping"],
  ["outside"],
  ["checks"],
  ["proof"],
  ["references", "modules", "workspace"],
  ["types", "edits", "syntax", "collections.ts", "package-root.ts", "plugin-type.ts", "supported-typescript.ts"],
];
const layerOf = (file) => LAYERS.findIndex((names) => names.includes(file.split(path.sep)[0]));

const files = fs.readdirSync(SOURCE, { recursive: true }).filter((name) => name.endsWith(".ts"));
const specifiers = new Map(
  files.map((file) => [
    file,
    ts.preProcessFile(fs.readFileSync(path.join(SOURCE, file), "utf8")).importedFiles.map(({ fileName }) => fileName),
  ]),
);
const importsOf = (file) =>
  specifiers
    .get(file)
    .filter((name) => name.startsWith("."))
    .map((name) => path.join(file, "..", name.replace(/js$/, "ts")));

test("imports point down the layers only", () => {
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
  const upward = (file) => importsOf(file).filter((target) => layerOf(target) < layerOf(file));
  expect(files.flatMap((file) => upward(file).map((target) => `${file} -> ${target}`))).toEqual([]);
});

test("no file is in a circle of imports", () => {
  expect(files.filter((file) => closureOf(importsOf(file), importsOf).has(file))).toEqual([]);
});

test("nothing below the rules knows ESLint", () => {
  const below = files.filter((file) => layerOf(file) > 1 && file !== "plugin-type.ts");
  expect(below.filter((file) => specifiers.get(file).some((name) => name.includes("eslint")))).toEqual([]);
});
