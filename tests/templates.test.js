import tsParser from "@typescript-eslint/parser";
import vueParser from "vue-eslint-parser";
import { describe, expect, test } from "vitest";
import plugin from "../src/index.js";
import { eslintConfig, migrate, outside } from "./support/command.js";
import { Repository, tsconfig } from "./support/repository.js";

/* The checkout has each framework's tool, and a folder outside it has none. */

const CONFIG = eslintConfig({ rules: plugin.configs.all.rules, ignores: ["**/*.js"] });
const options = { module: "preserve", lib: ["es2022", "dom"], noEmit: true, experimentalDecorators: true };
const site = (files) =>
  new Repository({
    "tsconfig.json": { ...tsconfig(options), angularCompilerOptions: { strictTemplates: true } },
    "eslint.config.js": CONFIG,
    ".prettierignore": "*",
    ...files,
  });

/** The cause of each finding that is left, by its file. */
async function leftAfterCommand(project) {
  const { stdout, stderr } = await migrate(project.directory, "--write", "--force", "--json");
  expect(stderr).toBe("");
  const left = Object.values(JSON.parse(stdout).rules).flatMap((rule) => rule.left);
  return Object.fromEntries(left.map(({ file, message }) => [file, /Not fixed: (.*?:\d+)\./.exec(message)?.[1]]));
}

const vue = (script, template, tag = "<template>") =>
  `<script setup lang="ts">\n${script}\n</script>\n${tag}${template}</template>\n`;
const named = (name, members) => ({ [`src/${name.toLowerCase()}.ts`]: `export enum ${name} { ${members} }\n` });
const importOf = (name) => `import { ${name} } from "./${name.toLowerCase()}";`;

describe("Vue", () => {
  test("the command repairs scripts and their types, and leaves what a template or the build would notice", async () => {
    const project = site({
      ...named("Seat", 'Aisle = "aisle", Window = "window"'),
      ...named("Floor", "Ground, Roof"),
      ...named("Gear", 'Low = "low", High = "high"'),
      ...named("Mood", 'Calm = "calm", Loud = "loud"'),
      ...named("Tint", 'Warm = "warm", Cool = "cool"'),
      "src/read.ts": "export const read = (text: string) => JSON.parse(text) as string[];\n",
      "src/Seats.vue": vue(
        `${importOf("Seat")}
enum Row { Front, Back }
const props = defineProps<{ seat: Seat; saved: string }>();
const offers = [{ seat: Seat.Aisle }];
offers.push({ seat: Seat.Window });
const count = JSON.parse(props.saved) as number;`,
        "<p>Row {{ Row.Back }} {{ seat === Seat.Window }} {{ count.toFixed() }}</p>",
      ),
      "src/Hoisted.vue": vue(
        `${importOf("Seat")}\nenum Tone { Soft = "soft" }\nwithDefaults(defineProps<{ seat?: Seat; tone?: string }>(), { seat: Seat.Aisle, tone: Tone.Soft });`,
        "<p />",
      ),
      "src/Floors.vue": vue(importOf("Floor"), '<p v-for="name in Floor">{{ name }}</p>'),
      "src/Gears.vue": vue(
        `${importOf("Gear")}\nconst car = { gear: Gear.Low };`,
        '<p @click="car.gear = Gear.High">{{ car.gear }}</p>',
      ),
      "src/Pug.vue": vue(importOf("Mood"), "\np {{ Mood.Calm }}\n", '<template lang="pug">'),
      "src/Tints.vue": vue(`${importOf("Tint")}\ndefineProps<{ tint: Tint | boolean }>();`, "<p />"),
    });
    expect(await leftAfterCommand(project)).toEqual({
      "src/floor.ts": "a template walks it, or looks up a name at src/Floors.vue:4",
      "src/Hoisted.vue": "a compiler macro moves it out of its script at src/Hoisted.vue:4",
      "src/mood.ts": "a template may use it at src/Pug.vue:5",
      "src/tint.ts": "a component's build reads it by its syntax at src/Tints.vue:3",
    });
    expect(project.read("src/Gears.vue")).toContain("{ gear: Gear.Low as Gear }");
    expect(project.read("src/Seats.vue")).toMatch(
      /import \{ checkedNumber \} from[^]*const Row = [^]*Seat.Aisle as Seat[^]*"count"\);\n<\/script>\n<template><p>Row/,
    );
  });

  test("ESLint names the template's line that a fix would break, until the template changes", async () => {
    const card = (action) =>
      vue(`${importOf("Gear")}\nconst shift = (gear: Gear) => gear;`, `<p @click="${action}" />`);
    const project = site({ ...named("Gear", "Low, High"), "src/Card.vue": card("shift(Date.now())") });
    expect(await project.lint("src/gear.ts")).toEqual(["new compiler error TS2345 at src/Card.vue:5"]);
    project.write({ "src/Card.vue": card("shift(Gear.High)") });
    expect(await project.lint("src/gear.ts")).toEqual(["fixable"]);
  });

  test("a component in plain JavaScript that never names an enum is no obstacle", async () => {
    const project = site({
      ...named("Signal", "Ring, Buzz"),
      "src/pager.ts": `${importOf("Signal")}\nexport const pager = { last: (): Signal => Signal.Ring };`,
      "src/desk.js": 'import { pager } from "./pager";\nexport const own = pager;',
      "src/Desk.vue":
        '<script setup>\nimport { own } from "./desk.js";\n</script>\n<template lang="pug">p {{ own }}</template>',
    });
    expect(await project.lint("src/signal.ts")).toEqual(["fixable"]);
  });

  test("ESLint converts a script's own enum, which its template uses", async () => {
    const script = 'enum Tab { One = "one", Two = "two" }\nconst state = { tab: Tab.One };';
    const project = site({
      "tsconfig.json": tsconfig(options, { include: ["src/*.vue"] }),
      "src/Tabs.vue": vue(script, '<p @click="state.tab = Tab.Two" />'),
    });
    const parserOptions = { projectService: true, parser: tsParser, extraFileExtensions: [".vue"] };
    expect(await project.lint("src/Tabs.vue", { fix: true, parser: vueParser, parserOptions })).toEqual([]);
    expect(project.read("src/Tabs.vue")).toContain("{ tab: Tab.One as Tab }");
  });

  test("a helper does not take the name of a tag", async () => {
    const project = site({
      "src/Tag.vue": vue('const size = JSON.parse("1") as number;', "<mismatch>{{ size }}</mismatch>"),
    });
    expect(await leftAfterCommand(project)).toEqual({});
    expect(project.read("src/Tag.vue")).toMatch(/function mismatch\w+\(/);
    expect(project.read("src/Tag.vue")).not.toContain("function mismatch(");
  });

  test("without the tool, the summary names the component and the package", async () => {
    const directory = outside({
      "package.json": '{ "type": "module" }',
      "tsconfig.json": JSON.stringify(tsconfig({ module: "preserve" })),
      ...named("Seat", 'Aisle = "aisle"'),
      "src/Seats.vue": vue(importOf("Seat"), "{{ Seat.Aisle }}"),
    });
    const { stdout, status } = await migrate(directory);
    expect(status).toBe(1);
    expect(stdout).toMatch(/1 left[^]*Install `vue-tsc`.*\n {2}src\/Seats.vue/);
  });
});

test("Svelte: the command repairs scripts, sees stores, and leaves what the markup or a page would notice", async () => {
  const project = site({
    ...named("Brew", 'Green = "green", Black = "black"'),
    ...named("Floor", "Ground, Roof"),
    "src/Pot.svelte": `<script lang="ts">
  import { writable } from "svelte/store";
  ${importOf("Brew")}
  ${importOf("Floor")}
  const { floor }: { floor: Floor } = $props();
  let brew = $state(Brew.Green);
  const saved = writable<unknown>(1);
  const cups = $saved as number;
</script>
<button onclick={() => (brew = Brew.Black)}>{Floor[floor]} {cups}</button>
`,
    "src/Rune.svelte": '<script lang="ts">\n  let cups = $state(JSON.parse("1")) as number;\n</script>\n{cups}\n',
    "src/routes/+page.ts": 'enum Tab { One = "one", Two = "two" }\nexport const load = () => ({ tab: Tab.One });\n',
  });
  expect(await leftAfterCommand(project)).toEqual({
    "src/floor.ts": expect.stringContaining("a template walks it, or looks up a name at src/Pot.svelte"),
    "src/Rune.svelte": "a compiler macro can't be an argument at src/Rune.svelte:2",
    "src/routes/+page.ts": "SvelteKit types the page from a copy of this file at src/routes/+page.ts:2",
  });
  expect(project.read("src/Pot.svelte")).toMatch(
    /\$state<Brew>\([^]*checkedNumber\(\$saved[^]*\n {2}function checkedNumber[^]*<\/script>/,
  );
});

test("Angular: the command converts what templates can follow, and checks a reply inside its observable", async () => {
  const project = site({
    ...named("Shift", 'Early = "early", Late = "late"'),
    ...named("Desk", "Front, Back"),
    "src/rota.html": '@if (shift === Shift.Late) { <button (click)="book(deskNumber)">Book</button> }',
    "src/rota.ts": `import { Component } from "@angular/core";
${importOf("Desk")}
${importOf("Shift")}
@Component({ selector: "app-rota", templateUrl: "./rota.html" })
export class Rota {
  protected readonly Shift = Shift;
  protected shift = Shift.Early;
  protected deskNumber = 1;
  protected book(desk: Desk): Desk { return desk; }
}`,
    "src/http.d.ts": `import type { Observable } from "rxjs";
export function get<T>(url: string): Observable<T>;
export function request<T>(url: string): Observable<{ status: number; data: T }>;`,
    "src/tides.ts": `import { take, type Observable } from "rxjs";
import { get, request } from "./http";
export interface Tide { height: number }
export const today = () => get<Tide>("/today");
export const first = () => get<Tide>("/all").pipe(take(1));
export const loose = (): Observable<Tide> => get<any>("/loose");
export const whole = () => request<Tide>("/whole");
export const unread = () => get<Tide>("/ping").subscribe(() => [1].map(String));`,
  });
  expect(await leftAfterCommand(project)).toEqual({ "src/desk.ts": "new compiler error TS2345 at src/rota.ts:4" });
  expect(project.read("src/rota.ts")).toContain("shift: Shift = Shift.Early");
  for (const part of [
    "{ take, type Observable, map }",
    'get<unknown>("/today").pipe(map(checkedTide));',
    ".pipe(map(checkedTide), take(1))",
    'get<any>("/loose").pipe(map(checkedTide))',
    "map((reply) => ({ ...reply, data: checkedTide(reply.data) }))",
    'get<Tide>("/ping").subscribe',
  ])
    expect(project.read("src/tides.ts")).toContain(part);
});

test.each([
  ["job.url ?? 'none'", "error", true],
  ["job.url?.length", "error", true],
  ["job.url?.length", "warning", false],
])("Angular: a union that makes %s needless, where that is an %s", async (read, defaultCategory, isLeft) => {
  const angularCompilerOptions = { strictTemplates: true, extendedDiagnostics: { defaultCategory } };
  const project = site({
    "tsconfig.json": { ...tsconfig(options), angularCompilerOptions },
    "src/job.ts": `import { Component } from "@angular/core";
export interface Job { state: "run" | "done"; share?: number; url?: string }
export const running = (): Job => ({ state: "run", share: 1 });
export const done = (): Job => ({ state: "done", url: "/" });
export const text = (job: Job) => (job.state === "run" ? job.share!.toFixed() : job.url!.trim());
@Component({ selector: "app-job", template: "@if (job.state === 'done') { {{ ${read} }} }" })
export class JobView { job = done(); }`,
  });
  expect(await leftAfterCommand(project)).toEqual(
    isLeft ? { "src/job.ts": "new compiler error TS1360 at src/job.ts:6" } : {},
  );
});

test.each([
  ["src/Lift.vue", vue(importOf("Floor"), '<p title="x>{{ Floor[1] }}</p>')],
  ["src/Lift.vue", vue(`${importOf("Floor")}\nconst floor: Floor.Roof = = Floor.Roof;`, "<p />")],
  ["src/Lift.svelte", `<script lang="ts">\n${importOf("Floor")}\n<p>{Floor[1]}</p>\n`],
  [
    "src/lift.ts",
    `import { Component } from "@angular/core";\n${importOf("Floor")}
@Component({ selector: "app-lift", template: "<b>{{ Floor[1] }}</i>" })
export class Lift { Floor = Floor; }`,
  ],
])("a syntax error in %s keeps the enum, and the summary names the file", async (name, text) => {
  const { stdout } = await migrate(site({ ...named("Floor", "Ground, Roof"), [name]: text }).directory);
  expect(stdout).toContain("no-enum: 0 repaired, 1 left");
  expect(stdout).toMatch(new RegExp(`were not compiled.*\\n {2}${name}`));
});
