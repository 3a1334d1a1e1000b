import { describe, expect, test } from "vitest";
import { applySuggestion, examples, verify } from "../support/fix-promise.js";

const rule = "no-unvalidated-cast";
const row = "interface Row { id: number }\n";
const callsOf = (name, text) => text.match(new RegExp(`(?<!function )\\b${name}\\(`, "g"))?.length ?? 0;

describe("loops", () => {
  examples(rule, {
    "no check of the same list in each round": {
      message: "the same data in each round",
      code: `${row}export function sum(rows: unknown, ids: number[], cache: Map<string, unknown>, groups: Record<string, unknown>) {
  for (let at = 0; at < (rows as Row[]).length; at++) console.log(at); // report
  for (const id of ids) {
    const same = rows;
    console.log((same as Row[])[id]); // report
    console.log((cache.get("all") as Record<string, Row>)[id]); // report
    (groups[id % 2] as Row[]).push({ id }); // report
  }
  return ids.map((id) => (rows as { all: Row[] }).all[id]); // report
}
function pick(rows: unknown, at: number) {
  return (rows as Row[])[at]; // report
}
export class Table {
  constructor(private readonly rows: unknown) {}
  private at(index: number) {
    return (this.rows as Row[])[index]; // report
  }
  some(ids: number[]) {
    return ids.map((id) => [this.at(id), pick(this.rows, id)]);
  }
}`,
    },
    "nor of a tree at each level": {
      message: "at each level",
      code: `interface Link { next: Link | null }
export function length(first: unknown): number {
  let count = 0;
  for (let link = first; link; link = (link as Link).next) count++; // report
  return count;
}
export function depth(link: unknown): number {
  return link ? 1 + depth((link as Link).next) : 0; // report
}`,
    },
    "but of data that changes, is small, or is met once": {
      fix: "yes",
      code: `${row}export function all(pages: unknown[], rows: unknown, one: unknown, next: () => unknown, found: unknown) {
  for (const page of pages) console.log(page as Row[]); // report
  for (let at = 0; at < 2; at++) console.log(pages[at] as Row[]); // report
  for (let at = 0; at < 2; at++) console.log((one as Row).id); // report
  for (const own of rows as Row[]) console.log(own); // report
  for (let page = next(); page; page = next()) console.log(page as Row[]); // report
  pages.forEach((page) => console.log(page as Row[])); // report
  for (const page of pages) if (page) return found as Row[]; // report
  return [];
}`,
    },
  });
});

describe("repeats", () => {
  const checksIn = async (rules, code) => {
    const { project } = await verify(rules, { code: row + code, fix: "yes", unmarked: true });
    return project.read("main.ts");
  };

  test("the first cast gets the check, and the others are no longer reported", async () => {
    const text = await checksIn(
      { [rule]: undefined },
      `export function show(body: unknown, more: { data: unknown }) {
  console.log((body as Row).id, (more.data as { size: number }).size);
  if (Date.now()) console.log(body as Row | null, (more.data as { size: number }).size);
  return () => body as Row;
}`,
    );
    expect(callsOf("checked\\w+", text)).toBe(2);
  });

  test("a value that may have changed, or not have been checked, gets another", async () => {
    const text = await checksIn(
      { [rule]: undefined },
      `export function branch(body: unknown) {
  if (Date.now()) console.log(body as Row);
  console.log(Date.now() && (body as Row));
  return body as Row;
}
export function changed(body: unknown, other: unknown) {
  console.log(body as Row);
  body = other;
  body = [body as Row];
  return body as Row;
}`,
    );
    expect(callsOf("checkedRow", text)).toBe(6);
  });

  test("the same holds without a cast", async () => {
    const text = await checksIn(
      { "no-unvalidated-input": undefined },
      `const save = (own: Row) => own.id, show = (own: Row) => own.id;
export function take(text: string) {
  const body = JSON.parse(text);
  save(body);
  show(body);
}`,
    );
    expect(callsOf("checkedRow", text)).toBe(1);
  });
});

examples(rule, {
  "no check that the value's own type contradicts": {
    message: "could never pass",
    code: `declare const flags: { [name: string]: any; debug: boolean }, reply: { size: string; rest: unknown };
export const texts = flags as Record<string, string>; // report
const built: typeof flags = { debug: true };
export const more = built as Record<string, string>; // report
export const sized = reply as unknown as { size: number; rest: string[] }; // report`,
  },
  "a field that may be missing contradicts nothing": {
    fix: "yes",
    code: "export const read = (flags: { [name: string]: any; debug?: boolean }) => flags as Record<string, string>; // report",
  },
  "no check of a value that has a type of its own": {
    message: "a type of its own",
    code: `${row}export const list = (found: Row | Row[]) => found as Row[]; // report
export const text = (id: string | number) => [id as string]; // report
export const later = async (load: () => Promise<Row | Row[]>) => [(await load()) as Row]; // report`,
  },
  "a helper that has validated the value should say so in its type": {
    message: /own helper has just validated the value at main.ts:[38]\. Give that helper/,
    code: `enum Side { In = "IN", Out = "OUT" }
const SIZES = ["s", "m"] as const;
function member(all: object, given: unknown): unknown {
  const text = String(given).toUpperCase();
  if (!Object.values(all).includes(text)) throw new Error(text);
  return text;
}
const size = (text: string): string => (SIZES.some((own) => own === text) ? text : "s");
export const side = (given: unknown) => member(Side, given) as Side; // report
export const listed = (given: unknown) => member(SIZES, given) as "s" | "m"; // report
export const sized = (text: string) => size(text) as "s" | "m"; // report`,
  },
  "a helper that throws for another reason has validated nothing": {
    fix: "yes",
    code: `${row}function parse(text: string, options: { strict: true }): unknown {
  const value: unknown = JSON.parse(text);
  if (options.strict && typeof value !== "object") throw new Error(text);
  return value;
}
export const read = (text: string) => parse(text, { strict: true }) as Row; // report`,
  },
});

test("a variant that may be missing gets a test of its tag as a suggestion", async () => {
  const code = `type Tool = { kind: "pen"; width: number } | { kind: "text" };
export function widthOf(tool: Tool | null) {
  return (tool as Extract<Tool, { kind: "pen" }>).width;
}`;
  expect(await applySuggestion(rule, { code }, /Test its `kind`/)).toContain('if (tool?.kind !== "pen") throw');
});

describe("what the code has shown", () => {
  examples("no-unvalidated-input", {
    "a value that has answered to a string's method is a string": {
      fix: "yes",
      code: `const isShort = (text: string) => text.length < 9;
export async function read(request: Request) {
  const { title, note } = await request.json();
  const isBlank = !title || title.trim() === "" || isShort(title);
  return isBlank || note?.trim() === "" || isShort(note); // report
}`,
    },
    "a tuple that a promise's callback uses as a list gets no check": {
      message: "treats a tuple as a list",
      code: `const get = async <T>(text: string): Promise<T> => JSON.parse(text) as T;
export const isEmpty = () => get<[]>("[1]").then((rows) => rows.length > 0); // report`,
    },
    "a fallback rules out what is absent": {
      fix: "yes",
      code: `const show = (text: string | undefined) => console.log(text);
export const read = async (reply: Response) => show((await reply.json()).error || "Failed"); // report`,
      output: ["checkedString("],
    },
  });
});

describe("what is in plain sight", () => {
  examples(rule, {
    "no check after a test that the compiler can't follow": {
      message: "has just been tested",
      code: `export function walk(table: Record<string, unknown>, keys: string[]) {
  return typeof table[keys[0]!] === "object" ? (table[keys[0]!] as { [key: string]: unknown } | number[]) : {}; // report
}`,
    },
    "no check of text for fields": {
      message: "a reply that is not JSON",
      code: `${row}declare function get(url: string, options: object): Promise<unknown>;
export async function read() {
  const reply = await get("/rows", { responseType: "text" });
  return reply as Row; // report
}`,
    },
    "no check that a list has just one item": {
      message: "treats a tuple as a list",
      code: `${row}export const ids = (text: string) => (JSON.parse(text) as [Row]).map(({ id }) => id); // report`,
    },
  });
});

describe("the wording of a check", () => {
  examples(rule, {
    "each place names its own spelled-out type, and a callback is not the function around it": {
      fix: "yes",
      code: `export function draw(sketch: unknown, patch: unknown) {
  console.log(sketch as { xml: string }); // report
  console.log(patch as { xml: string }); // report
}
export function sanitize(parts: unknown[]) {
  return parts.map((piece) => piece as { type: string }); // report
}`,
      output: ["checkedSketch(sketch)", "checkedPatch(patch)", "checkedPiece(piece)"],
    },
    "a list among the choices has its wrong item named": {
      fix: "yes",
      warns: /Metadata.rows: expected .* \(closest: \[0\].id: expected number\)/,
      code: `${row}interface Metadata { rows: Row[] | string[] }
console.log(JSON.parse('{"rows":[{}]}') as Metadata); // report`,
    },
    "a numeric enum is read from its object, without its names": {
      fix: "yes",
      warns: /Invalid Gear: expected 0 \| 1/,
      code: `enum Gear { Park, Drive }
console.log(JSON.parse('"Park"') as Gear); // report`,
      output: ["memberOf(() => Gear)"],
    },
    "without strictNullChecks, a field takes one line": {
      fix: "yes",
      compilerOptions: { strict: false },
      warns: /Invalid Order.buyer.id: expected number/,
      code: `interface Order { note?: string; tags: string[]; seller: { id: number }; buyer: { id: number } }
console.log(JSON.parse('{"tags":[null],"seller":null,"buyer":{}}') as Order); // report`,
      output: ["'note?': 'string'", "buyer: looseObject({ id: 'number' })"],
    },
  });
});
