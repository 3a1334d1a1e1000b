import { expect, test } from "vitest";
import { caseFiles } from "../support/case-files.js";
import { applySuggestion, examples } from "../support/fix-promise.js";

const rule = "no-enum";
const level = "export enum Level { Low, High } // report";
const mode = 'export enum Mode { On = "on", Off = "off" } // report';
const refused = (cause, files, code) => ({ message: `Not fixed: ${cause}`, files, code });
const fixed = (output, files, code) => ({ fix: "yes", output, files, code });

caseFiles(rule);

examples(rule, {
  "a function of an import cycle may read an enum from outside it": {
    files: {
      "level.ts": 'export enum Level { Info = "info" } // report',
      "hub.ts": 'export * from "./start.js";\nexport * from "./trace.js";',
      "start.ts": 'import { trace } from "./hub.js";\nexport const tracer = Object.seal({ trace });',
      "trace.ts": 'import { Level } from "./level.js";\nexport function trace() { return Level.Info; }',
    },
    fix: "yes",
  },
  "follows a renaming barrel to a reverse lookup": refused(
    "reverse lookup at main.ts:2.",
    { "level.ts": level, "index.ts": 'export { Level as Grade } from "./level.js";' },
    'import { Grade as G } from "./index.js";\nconsole.log(G[0]);',
  ),
  "follows a default export": refused(
    "reverse lookup",
    { "level.ts": "enum Level { Low } // report\nexport default Level;" },
    'import Other from "./level.js";\nconsole.log(Other[0]);',
  ),
  "follows a namespace import": fixed(
    '0: "Low"',
    { "level.ts": level },
    'import * as all from "./level.js";\nconsole.log(Object.keys(all["Level"]));',
  ),
  "follows a destructured dynamic import": refused(
    "reverse lookup",
    { "level.ts": level },
    'const { Level: L } = await import("./level.js");\nconsole.log(L[1]);\nexport {};',
  ),
  "follows a dynamic import into then": fixed(
    '0: "Low"',
    { "level.ts": level },
    'void import("./level.js").then((all) => console.log(all.Level));\nexport {};',
  ),
  "a module that is used whole keeps the reverse entries": fixed(
    '0: "Low"',
    { "level.ts": level, "index.ts": 'export * as levels from "./level.js";' },
    'import { levels } from "./index.js";\nconsole.log(Object.values(levels));',
  ),
  "a namespace that is used whole keeps the reverse entries": fixed(
    '0: "Low"',
    {},
    `namespace Log {\n${level}\n}\nconsole.log(Log);`,
  ),
  "a cast key may be a number": fixed('0: "Low"', {}, `${level}\nconsole.log(Level[String(0) as keyof typeof Level]);`),
  "a table of names serves lookups by number": fixed(
    ['const LevelNames: Record<Level, string> = {\n  [Level.Low]: "Low",', "LevelNames[level]"],
    {},
    `${level}\nexport const label = (level: Level) => Level[level];\nconsole.log(label(Level.High));`,
  ),
  "reverse entries keep their order, their last name and keyof": fixed(
    "Exclude<keyof typeof Sign, number>",
    {},
    `enum Sign { // report
  Minus = -1, // below
  Zero,
  Nil = 0,
  Word = "word" // last
}
const names: (keyof typeof Sign)[] = ["Zero"];
console.log(Object.entries(Sign), Sign[Number("0")], names);`,
  ),
  "a namespace's constants and helpers move out": fixed(
    ["get all() { return all; }", "\nfunction first"],
    {},
    `${mode}
export namespace Mode {
  // In the order of the menu.
  export const all: Mode[] = [Mode.On, Mode.Off];
  function first(): Mode.On { return Mode.On; }
  export function initial(): Mode { return first(); }
}
console.log(Mode.all, Mode.initial());`,
  ),
  "a value from another module's constant": fixed(
    "Start: BASE",
    { "base.ts": 'export const BASE = "a";' },
    'import { BASE } from "./base.js";\nenum Step { Start = BASE } // report\nconsole.log(Step.Start);',
  ),
  "but not from a module that would then run": refused(
    "its import would run code",
    { "base.ts": 'export const BASE = "a";\nconsole.log("loaded");' },
    'import { BASE } from "./base.js";\nexport enum Step { Start = BASE } // report',
  ),
  "a namespace that lists the enum": refused(
    "used whole before its namespace has added its values",
    {},
    `${mode}\nexport namespace Mode { export const all: unknown[] = Object.keys(Mode); }`,
  ),
  "names that are filtered out of the values": fixed(
    '0: "Low" as string',
    {},
    `${level}\nconsole.log(Object.values(Level).filter((name): name is string => typeof name === "string"));`,
  ),
  "an untyped require may look names up": fixed('0: "Low"', {
    "level.ts": level,
    "old.ts":
      'declare const require: (name: string) => any;\nexport const name = () => require("./level.js").Level[0];',
  }),
  "members picked from a module object are no obstacle": {
    fix: "yes",
    files: { "level.ts": level },
    code: `
      import * as all from "./level.js";
      const loaded = await import("./level.js");
      const name: keyof typeof all.Level = "High";
      const { Low } = all.Level;
      const low: import("./level.js").Level.Low = Low;
      console.log(loaded.Level.Low, all.Level[name], low);`,
    output: 'export declare namespace Level {\n  export type Low = (typeof Level)["Low"];\n}',
  },
  "finds arithmetic in a file that never names the enum": fixed(
    "type Level = number;",
    { "level.ts": `${level}\nexport const log: { level: Level } = { level: Level.Low };` },
    'import { log } from "./level.js";\nlog.level++;',
  ),
  "a number that is cast to it": fixed(
    "type Level = number;",
    {},
    `${level}\nconsole.log((Level.Low | Level.High) as Level);`,
  ),
  "finds an error two files away, through inferred types": refused(
    "new compiler error TS2322 at main.ts:3.",
    {
      "mode.ts": mode,
      "state.ts":
        'import { Mode } from "./mode.js";\nexport const make = () => ({ mode: Mode.On });\nexport const off = (): Mode => Mode.Off;',
    },
    'import { make, off } from "./state.js";\nconst state = make();\nstate.mode = off();',
  ),
  "finds an error behind a class with private members": refused(
    "new compiler error TS2322 at main.ts:4.",
    {
      "mode.ts": mode,
      "lamp.ts":
        'import { Mode } from "./mode.js";\nexport class Lamp { private id = 1; read(): Mode { return Mode.On; } set(modes: Mode[]): void {} }',
    },
    'import type { Lamp } from "./lamp.js";\nexport function copy(lamp: Lamp): void {\n  const modes = []; modes.push(lamp.read());\n  const same: ReturnType<Lamp["read"]>[] = modes;\n}',
  ),
  "finds an error behind a global augmentation": refused(
    "new compiler error TS2578",
    { "mode.ts": `${mode}\ndeclare global { interface Math { mode: Mode } }` },
    '// @ts-expect-error a plain string is no member\nMath.mode = "on";\nexport {};',
  ),
  "fixes beside errors that were there before": {
    fix: "yes",
    rejected: true,
    code: `${mode}\nconst wrong: Mode = 1;\nconst worse: number = Mode.On;\nconsole.log(wrong, worse);`,
  },
  "an old error does not hide a new one of the same code": {
    ...refused(
      "new compiler error TS2322 at main.ts:4.",
      { "mode.ts": mode },
      'import { Mode } from "./mode.js";\nlet mode = Mode.On;\nconst wrong: number = "";\nmode = Mode.Off;',
    ),
    rejected: true,
  },
  "converts just one of two enums that would break only together": {
    fix: "yes",
    left: true,
    files: { "a.ts": 'export enum A { X = "x" } // report', "b.ts": 'export enum B { X = "x" } // report' },
    code: `
      import type { A } from "./a.js";
      import type { B } from "./b.js";
      type Same<S, T> = [S] extends [T] ? ([T] extends [S] ? true : false) : false;
      export const same: Same<A, B> = false;`,
    output: ["const A =", "enum B"],
  },
  "keeps enums of one name that are assigned to each other": {
    fix: "yes",
    left: false,
    files: { "a.ts": mode, "b.ts": mode },
    code: 'import { Mode as A } from "./a.js";\nimport { Mode as B } from "./b.js";\nconsole.log(A.On, B.On);',
  },
  "restores widening in properties, parameters, arrays, objects and generic calls": {
    fix: "yes",
    code: `
      enum Mode { On = "on", Off = "off" } // report
      const box = <T>(value: T) => ({ value });
      class Lamp { mode = Mode.On; set(mode = Mode.Off) { this.mode = mode; } }
      const history = [Mode.On];
      const state = { mode: Mode.On };
      const boxed = box(Mode.On);
      history.push(Mode.Off);
      state.mode = boxed.value = Mode.Off;
      new Lamp().set(Mode.On);
      console.log(history, state, boxed, [Mode.On].includes(state.mode));`,
    output: [
      "mode: Mode = Mode.On;",
      "history: Mode[] =",
      "{ mode: Mode.On as Mode }",
      "box<Mode>(Mode.On)",
      "([Mode.On] as Mode[]).includes",
    ],
  },
  "keeps a reference to a constant, and an expression as a comment": {
    fix: "yes",
    code: `
      const FIRST = 4;
      enum Base { Top = 8 } // report
      enum Bits { A = FIRST, B = Base.Top, C = 1 << 4, D = /* why */ 2 /* inner */ + 1 }; // report
      console.log(Bits.A, Bits.B, Bits.C, Bits.D);`,
    output: "{ A: FIRST, B: Base.Top, C: 16 /* 1 << 4 */, D: /* why */ 3 /* inner */ } as const;\n",
  },
  "an enum that serves as a brand": refused(
    "it serves as a brand",
    {},
    "enum Brand {} // report\nexport type Id = string & Brand;",
  ),
  "an enum that is tested for before it exists": refused(
    "read before its declaration runs",
    {},
    `const peek = () => Mode?.On;\nconsole.log(peek());\n${mode}`,
  ),
  "a member type in a decorated property": {
    ...refused(
      "decorator metadata would change",
      {},
      `${mode}\ndeclare const column: PropertyDecorator;\nexport class Lamp { @column mode!: Mode.On; }`,
    ),
    compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true },
  },
  "a plain number is cast": fixed(
    "=> value as Level;",
    {},
    `${level}\nexport const from = (value: number): Level => value;`,
  ),
  "a parsed number that is cast to it leaves it a union": fixed(
    "type Level = (typeof Level)[keyof typeof Level];",
    {},
    `${level}\nexport const from = (text: string) => +text as Level;`,
  ),
  "many plain numbers make it a number": fixed(
    "type Level = number;",
    {},
    `${level}\nexport const from = (n: number): Level[] => [n, n, n, n, n, n];`,
  ),
  "powers of two that nothing combines are no flags": fixed(
    "type Topic = (typeof Topic)[keyof typeof Topic];",
    {},
    "export enum Topic { News = 2, Sport = 4, Art = 8 } // report\nexport const read = (text: string) => JSON.parse(text) as Topic[];",
  ),
  "repeats @internal for the type, and keeps -0 as the compiler does": {
    fix: "yes",
    code: "/** @internal */\nexport enum Sign { Zero = -0, One } // report\nconst seen = new Set([Sign.Zero]);\nconsole.log(seen.add(Sign.One), Sign.Zero);",
    output: "/** @internal */\nexport type Sign",
  },
  "values that a literal can't hold": {
    message:
      /Not fixed: (a value that has no literal type|a member named __proto__|a value computed from another module)/,
    files: { "base.ts": "export const BASE = 1;" },
    code: 'import { BASE } from "./base.js";\nenum A { X = 1 / 0 } // report\nenum B { __proto__ = "x" } // report\nenum C { X = BASE + 1 } // report',
  },
  "a const enum read by a class that is built earlier": {
    fix: "yes",
    code: "class Job { retries = Retry.Often; }\nconsole.log(new Job());\nconst enum Retry { Often = 5 } // report\nexport {};",
  },
  "a const enum read while an import cycle loads": refused(
    "read before its declaration runs",
    {
      "a.ts": 'import { first } from "./b.js";\nexport const enum Step { One } // report\nexport const step = first;',
      "b.ts": 'import { Step } from "./a.js";\nexport const first = Step.One;',
    },
    'import { step } from "./a.js";\nconsole.log(step);',
  ),
  "a const enum below a function that runs later, in a module that only builds values": {
    fix: "yes",
    files: {
      "retry.ts":
        "export const often = () => Retry.Often;\nfunction make() { return Object.assign({}, { a: 1 }); }\nexport const table = make();\nexport const enum Retry { Often = 5 } // report",
    },
    code: 'import { Retry } from "./retry.js";\nconsole.log(Retry.Often);',
  },
  "a const enum whose barrel would start a module": refused(
    "its import would run code that did not run before at job.ts:2.",
    {
      "job.ts": 'export const enum Job { Resize } // report\nconsole.log("started");',
      "index.ts": 'export { Job } from "./job.js";\nexport const other = 1;',
    },
    'import { other } from "./index.js";\nconsole.log(other);',
  ),
});

test("offers an enum that fixExported holds back as a suggestion", async () => {
  const output = await applySuggestion(
    rule,
    { code: `${mode}\nexport let on: Mode.On[] = [];`, options: { fixExported: false } },
    /Convert/,
  );
  expect(output).toContain("(typeof Mode.On)[]");
});

examples(rule, {
  "a file has one spelling for member types": {
    fix: "yes",
    files: { "mode.ts": `${mode}\nexport type Both = [Mode.On, Mode.Off];` },
    code: 'import { Mode } from "./mode.js";\nexport const on: Mode.On = Mode.On;',
    output: ["[typeof Mode.On, typeof Mode.Off]", 'export type On = (typeof Mode)["On"];'],
  },
  "a local enum that is never a type gets no type": {
    fix: "yes",
    code: "enum Level { Low, High } // report\nconsole.log(Level.High);\nexport {};",
    output: "const Level = { Low: 0, High: 1 } as const;\n",
    without: "type Level",
  },
  "what follows it does not run on": {
    fix: "yes",
    code: "const a = 1\nenum Level { Low } // report\n[Level.Low].forEach((low) => console.log(low, a))\nexport {}",
    output: "as const;\n",
  },
  "a local enum that is only a type becomes a union": {
    fix: "yes",
    code: 'enum Tide { Low = "low", High = "up" } // report\nexport const show = (tide: Tide, top?: Tide.High): string => top ?? tide;',
    output: ['type Tide = "low" | "up" /* High */;\n', 'top?: "up"'],
  },
  "such a union keeps its comments and layout": {
    fix: "yes",
    code: `
      /** How urgent. */
      enum Level { // report
        /** Can wait. */
        Low, // the default
        High = /* twice */ 2,
        // More to come.
      }
      export const show = (level: Level): number => level;`,
    output: `
      /** How urgent. */
      type Level =
        /** Can wait. */
        | 0 /* Low */ // the default
        | 2 /* High */; /* twice */
        // More to come.
      export const show`,
  },
  "a member that no longer widens says what to annotate": {
    message: /at main.ts:3\..* Annotate the variable, field or list with `Mode`/,
    files: { "mode.ts": mode },
    code: 'import { Mode } from "./mode.js";\nlet mode = Mode.On;\nmode = Mode.Off;',
  },
});
