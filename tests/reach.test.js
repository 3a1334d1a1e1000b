import { describe, expect, test } from "vitest";
import { reachFrom } from "../src/workspace/references/reach.ts";
import { isWithin } from "../src/workspace/references/section-set.ts";
import { Compilers } from "../src/proof/compilers.ts";
import { runTrial } from "../src/proof/trial.ts";
import { nodeAround } from "../src/syntax/walk.ts";
import { Project } from "./support/project.js";

/** Turns the type `Changed` of lib.ts from a string into a number. Every line of main.ts that this breaks must be reached. */
function trace(files, compilerOptions) {
  const project = new Project({ ...files, "lib.ts": `type Changed = string;\n${files["lib.ts"]}` }, compilerOptions);
  const program = project.program();
  const [lib, main] = ["lib.ts", "main.ts"].map((name) => program.getSourceFile(project.pathOf(name)));
  const { type } = lib.statements[0];
  const reach = reachFrom([type], program).sections;
  const edit = { file: lib, start: type.getStart(), end: type.end, text: "number" };
  const { added } = runTrial([edit], new Map([[main, new Set([main])]]), program, new Compilers());
  return {
    broken: added.filter(({ file }) => file === main).map(({ position }) => nodeAround(main, position, position + 1)),
    isReached: (node) => isWithin(node, reach),
    last: main.statements.at(-1),
  };
}

const value = "export declare const value: Changed;";
const box = "export class Box { private id = 0; declare value: Changed; }";
const imported = 'import { Box } from "./lib.js";\ndeclare const box: Box;\n';

describe("a change is followed", () => {
  test.each([
    [
      "into a destructured module",
      { "lib.ts": value, "main.ts": 'import * as lib from "./lib.js";\nconst { value: v } = lib;\nv.length;' },
    ],
    [
      "through a barrel that is taken whole",
      {
        "lib.ts": value,
        "index.ts": 'export * from "./lib.js";',
        "main.ts": 'import * as all from "./index.js";\nObject.values(all)[0].length;',
      },
    ],
    [
      "through a module that is exported under a name",
      {
        "lib.ts": value,
        "index.ts": 'import * as lib from "./lib.js";\nexport { lib };',
        "main.ts": 'import { lib } from "./index.js";\nObject.values(lib)[0].length;',
      },
    ],
    [
      "through a renamed export of a module that is loaded later",
      {
        "lib.ts": value,
        "index.ts": 'export { value as other } from "./lib.js";',
        "main.ts": 'const all = await import("./index.js");\nall.other.length;',
      },
    ],
    [
      "into a type that indexes the module",
      { "lib.ts": value, "main.ts": 'type V = (typeof import("./lib.js"))["value"];\nexport const v: V = "";' },
    ],
    [
      "into a default value of a pattern",
      {
        "lib.ts": value,
        "main.ts": 'import { value } from "./lib.js";\nconst { text = value }: { text?: string } = {};',
      },
    ],
    [
      "into a computed key",
      {
        "lib.ts": value,
        "main.ts":
          'import { value } from "./lib.js";\ndeclare const list: { [key: number]: 0; [key: string]: 0 | 1 };\nlist[value] = 1;',
      },
    ],
    [
      "to a global that is read as a member",
      {
        "lib.ts": "declare global { var shared: Changed; }\nexport {};",
        "main.ts": "const all = globalThis;\nall.shared.length;\nexport {};",
      },
    ],
    [
      "to a plain class's member",
      { "lib.ts": box.replace("private id = 0;", ""), "main.ts": `${imported}Object.values({ ...box })[0].length;` },
    ],
    [
      "through an inferred read of a member",
      { "lib.ts": box, "main.ts": `${imported}const read = () => box.value;\nread().length;` },
    ],
    [
      "to an interface that the class fits",
      {
        "lib.ts": box,
        "main.ts": `${imported}interface Named { value: string }\ndeclare function show(named: Named): void;\nshow(box);`,
      },
    ],
    [
      "to a shape in a file that knows nothing of the class",
      {
        "lib.ts": box,
        "show.ts": "export declare function show(named: { value: string }): void;",
        "main.ts": `import { show } from "./show.js";\n${imported}show(box);`,
      },
    ],
    ["into a spread of an instance", { "lib.ts": box, "main.ts": `${imported}Object.values({ ...box })[0].length;` }],
    [
      "through a protected member and an heir's inferred result",
      {
        "lib.ts": "export class Box { protected value!: Changed; }",
        "crate.ts": 'import { Box } from "./lib.js";\nexport class Crate extends Box { read() { return this.value; } }',
        "main.ts": 'import { Crate } from "./crate.js";\nnew Crate().read().length;',
      },
    ],
    [
      "to an heir that overrides a protected member",
      {
        "lib.ts": "export class Box { protected value!: Changed; }",
        "main.ts": 'import { Box } from "./lib.js";\nexport class Crate extends Box { protected override value = ""; }',
      },
    ],
    [
      "to a private member that is picked by a string",
      { "lib.ts": "export class Box { private value!: Changed; }", "main.ts": `${imported}box["value"].length;` },
    ],
    [
      "to a variable that an earlier statement narrowed",
      {
        "lib.ts": "export declare function check(value: unknown): asserts value is Changed;",
        "main.ts": 'import { check } from "./lib.js";\ndeclare const given: unknown;\ncheck(given);\ngiven.length;',
      },
    ],
    [
      "to an interface that only an heir fits",
      {
        "lib.ts": `${box}\nexport class Crate extends Box { size = 1; }`,
        "main.ts":
          'import { Crate } from "./lib.js";\ninterface Sized { value: string; size: number }\ndeclare function show(sized: Sized): void;\nshow(new Crate());',
      },
    ],
    [
      "into a mapped type of the class",
      {
        "lib.ts": box,
        "main.ts": `${imported}declare function patch(part: Partial<Box>): void;\nconst more = { value: "", other: 1 };\npatch(more);`,
      },
    ],
    [
      "to a field that the constructor gives its type",
      {
        "lib.ts": "export class Box { private id = 0; value; constructor(given: Changed) { this.value = given; } }",
        "main.ts": `${imported}box.value.length;`,
      },
    ],
  ])("%s", (_, files) => {
    const { broken, isReached } = trace(files);
    expect(broken).not.toEqual([]);
    expect(broken.filter((node) => !isReached(node)).map((node) => node.getText())).toEqual([]);
  });

  test("into a named import of `export =`", () => {
    const files = {
      "package.json": "{}",
      "lib.ts": "declare const all: { value: Changed };\nexport = all;",
      "main.ts": 'import { value } from "./lib.js";\nvalue.length;',
    };
    const { broken, isReached } = trace(files);
    expect(broken.map(isReached)).toEqual([true]);
  });
});

describe("a change is not followed", () => {
  test.each([
    [
      "into a module of which only a type changes",
      { "lib.ts": "export type Id = Changed;", "main.ts": 'import * as lib from "./lib.js";\nObject.values(lib);' },
    ],
    [
      "to a string that spells the type's name",
      { "lib.ts": "export type Id = Changed;", "main.ts": 'import "./lib.js";\ntype Tag = "Id";' },
    ],
    [
      "from a protected member through one of the same name in another shape",
      {
        "lib.ts": "export class Box { protected value!: Changed; }",
        "main.ts": `${imported}declare const field: { value: string; label: string };\nconst read = () => field.value;\nread();`,
      },
    ],
    [
      "through a class that only implements it",
      {
        "lib.ts": "export interface Maybe { value?: Changed }\nexport class Plain implements Maybe {}",
        "main.ts": 'import { Plain } from "./lib.js";\nnew Plain();',
      },
    ],
  ])("%s", (_, files) => {
    const { last, isReached } = trace(files);
    expect(isReached(last)).toBe(false);
  });
});
