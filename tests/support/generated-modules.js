import fc from "fast-check";

/** Ways in which a module passes on the type of `value`: its code, and how an importer gets at that type from `name`. */
const CARRIERS = [
  (value) => [`export const item = ${value};`, (name) => name],
  (value) => [`export function item() { return ${value}; }`, (name) => `${name}()`],
  (value) => [`export const item = { deep: [${value}] };`, (name) => `${name}.deep[0]`],
  (value) => [`export const { item } = { item: ${value} };`, (name) => name],
  (value) => [`export class item { field = ${value}; }`, (name) => `new ${name}().field`],
  (value) => [`export class item { static field = ${value}; }`, (name) => `${name}.field`],
  (value) => [
    `export class item { private own = ${value}; get field() { return this.own; } }`,
    (name) => `new ${name}().field`,
  ],
  (value) => [
    `class Base { read() { return ${value}; } }\nexport class item extends Base {}`,
    (name) => `new ${name}().read()`,
  ],
  (value) => [`export namespace item { export const inner = ${value}; }`, (name) => `${name}.inner`],
  (value) => [`export function item() {}\nitem.added = ${value};`, (name) => `${name}.added`],
  (value) => [`const own = ${value};\nexport { own as item };`, (name) => name],
  (value) => [
    `const own = ${value};\ninterface Box<T> { held: T }\nexport declare const item: Box<typeof own>;`,
    (name) => `${name}.held`,
  ],
  (value, index) => [
    `const own = ${value};\ninterface Own { m${index}: typeof own }\ndeclare global { interface Math extends Own {} }\nexport const item = 0;`,
    () => `Math.m${index}`,
  ],
  (value) => [`export const item: unknown = ${value};`, (name) => `String(${name})`],
  (value) => [`export function item(): string { return String(${value}); }`, (name) => `${name}()`],
];

/** Ways to import `item`: the statement, and the name that it gives. */
const IMPORTS = [
  (from) => [`import { item as taken } from "${from}.js";`, "taken"],
  (from) => [`import * as all from "${from}.js";`, "all.item"],
  (from) => [`import { item as taken } from "${from}-barrel.js";`, "taken"],
  (from) => [`declare const all: typeof import("${from}.js");`, "all.item"],
];

/** Code that compiles only while `value` is a string, and some that has an error either way. */
const USES = [
  () => "",
  () => "",
  (value) => `export function use(): string { return ${value}; }`,
  (value) => `export class User { use(): void { ${value}.length; } }`,
  (value) => `export function use(): boolean { return ${value}; }`,
];

export const SOURCES = 2;
const PADDING = `/* ${"x".repeat(60_000)} */`;
const indexIn = (list) => fc.nat({ max: list.length - 1 });

export const moduleSpec = fc.record({
  from: fc.nat({ max: 99 }),
  carrier: indexIn(CARRIERS),
  importStyle: indexIn(IMPORTS),
  use: indexIn(USES),
  isLarge: fc.boolean(),
});

/**
 * `m0` and `m1` declare a `Changed` string. Each later module takes a value from an earlier one. Those from `firstApart` on
 * are in the folder `.apart`, which the main tsconfig does not include. Large ones make the shortcuts worth taking.
 */
export function generateModules(specs, firstApart) {
  const folderOf = (index) => (index >= firstApart ? ".apart" : "src");
  const readers = Array.from({ length: SOURCES }, () => (name) => name);
  const texts = readers.map(() => "type Changed = string;\nexport declare const item: Changed;");
  for (const { from, carrier, importStyle, use, isLarge } of specs) {
    const source = from % texts.length;
    const [statement, name] = IMPORTS[importStyle](`../${folderOf(source)}/m${source}`);
    const value = readers[source](name);
    const [code, reader] = CARRIERS[carrier](value, texts.length);
    const padding = isLarge ? `export function unrelated(): void { ${PADDING} }` : "";
    texts.push([statement, code, USES[use](value), padding].join("\n"));
    readers.push(reader);
  }
  return Object.fromEntries(
    texts.flatMap((text, index) => [
      [`${folderOf(index)}/m${index}.ts`, text],
      [`${folderOf(index)}/m${index}-barrel.ts`, `export * from "./m${index}.js";`],
    ]),
  );
}
