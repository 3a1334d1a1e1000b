import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { closureOf } from "../src/collections.ts";

const SOURCE = path.resolve(import.meta.dirname, "../src");
const HOSTS = ["rules", "migrate"];
const LAYERS = [
  ["index.ts"],
  HOSTS,
  ["engine"],
  ["features"],
  ["analysis", "checks"],
  ["proof"],
  ["workspace"],
  ["edits", "syntax", "collections.ts", "package-root.ts", "plugin-type.ts", "supported-typescript.ts"],
];
const folderOf = (file, depth = 0) => file.split(path.sep)[depth];
const layerOf = (file) => LAYERS.findIndex((names) => names.includes(folderOf(file)));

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

const importsWhere = (isForbidden) =>
  files.flatMap((file) =>
    importsOf(file).flatMap((target) => (isForbidden(file, target) ? `${file} -> ${target}` : [])),
  );

test("imports point down the layers only", () => {
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
  expect(importsWhere((file, target) => layerOf(target) < layerOf(file))).toEqual([]);
});

test("neither host imports the other", () => {
  const areHosts = (...pair) => HOSTS.every((host) => pair.some((file) => folderOf(file) === host));
  expect(importsWhere(areHosts)).toEqual([]);
});

test("no feature imports another", () => {
  const areFeatures = (...pair) => pair.every((file) => folderOf(file) === "features");
  expect(importsWhere((a, b) => areFeatures(a, b) && folderOf(a, 1) !== folderOf(b, 1))).toEqual([]);
});

test("no file is in a circle of imports", () => {
  expect(files.filter((file) => closureOf(importsOf(file), importsOf).has(file))).toEqual([]);
});

test("nothing below the engine knows ESLint", () => {
  const below = files.filter((file) => layerOf(file) > 2 && file !== "plugin-type.ts");
  expect(below.filter((file) => specifiers.get(file).some((name) => name.includes("eslint")))).toEqual([]);
});
