import { describe, expect, test } from "vitest";
import { examples, verify } from "../support/fix-promise.js";
import { Project } from "../support/project.js";

const rule = "no-unvalidated-cast";
const note = "interface Note { title: string; kind: 'memo' | 'todo' }\n";
const throws = (...calls) =>
  `import assert from "node:assert/strict";\nimport { read } from "./main.js";\n${calls.map((call) => `assert.throws(() => ${call}, TypeError);`).join("\n")}`;
const widgets = {
  "node_modules/widgets/package.json": '{ "name": "widgets", "types": "index.d.ts" }',
  "node_modules/widgets/index.d.ts": `
    export declare function mount(props: { onDone?: () => void; size?: number }): void;
    export declare function pick<T = never>(key: string, extra: NoInfer<T>): void;`,
};

describe("left alone", () => {
  examples(rule, {
    "what can't go wrong": {
      code: `
        import type { CSSProperties } from "react";
        export const style = (gap: number) => ({ "--gap": gap }) as CSSProperties;
        export function outside(panel: Element, event: Event) {
          const target = event.target as Node;
          return !panel.contains(target);
        }
        export const text = (reader: FileReader) => reader.result as string;
        export const probe = (input: unknown) => typeof (input as { id: number }).id === "number";
        export const bridge = () => (window as unknown as { bridge?: unknown }).bridge;
        export const name = (node: Node) => node.nodeType === Node.ELEMENT_NODE && (node as Element).tagName;
        try {} catch (error) { console.log((error as NodeJS.ErrnoException).code === "ENOENT"); }`,
    },
    "an event's target, where it can only be the object that is listened to": {
      files: {
        "page.tsx": `
          export function watch(image: HTMLImageElement, list: HTMLUListElement) {
            const request = indexedDB.open("notes");
            request.onsuccess = (event) => (event.target as IDBOpenDBRequest).result;
            request.onerror = (event) => (event.target as IDBTransaction).mode; // report
            image.addEventListener("error", (event) => (event.target as HTMLImageElement).src);
            list.addEventListener("click", (event) => (event.currentTarget as HTMLUListElement).type);
            list.addEventListener("click", (event) => (event.target as HTMLUListElement).type); // report
          }
          export const avatar = <img onError={(event) => (event.target as HTMLImageElement).src} />;
          export const row = <button onClick={(event) => (event.target as HTMLButtonElement).value} />; // report`,
      },
      fix: "no",
    },
    "a control's value, where its markup offers nothing else": {
      options: { autofix: false },
      files: {
        "page.tsx": `
          import type { ReactNode } from "react";
          type Size = "s" | "m";
          declare const sizes: Size[], words: string[], more: ReactNode;
          declare function set(value: unknown): void;
          declare function Menu(props: { onValueChange(value: string): void; children: ReactNode }): ReactNode;
          declare function Item(props: { value?: string; children?: ReactNode }): ReactNode;
          export const fine = [
            <select onChange={(event) => set(event.target.value as Size)}>
              {/* small first */}
              <optgroup><option value="s">{words[0]}</option></optgroup>
              {sizes.map((size) => <option value={size} />)}
            </select>,
            <Menu onValueChange={(value) => set(value === "all" ? undefined : (value as Size))}>
              <Item>{["all", ...sizes].map((size) => <Item value={size}>{size}</Item>)}</Item>
            </Menu>,
          ];
          export const open = [
            <select onChange={(event) => set(event.target.value as Size)}><option value="l" /></select>, // report
            <select onChange={(event) => set(event.target.value as Size)}><option value="s" /><option>l</option></select>, // report
            <select onChange={(event) => set(event.target.value as Size)}><option value="s" />{more}</select>, // report
            <select onChange={(event) => set(event.target.value as unknown as 1)}><option value={1} /></select>, // report
            <Menu onValueChange={(value) => set(value as Size)}>{words.map((word) => <Item value={word} />)}</Menu>, // report
            <Menu onValueChange={(value) => set(value as Size)}><Item /></Menu>, // report
            <Menu onValueChange={(value) => { value += "!"; set(value as Size); }}><Item value="s" /></Menu>, // report
          ];`,
      },
    },
    "a list that filter(Boolean) has cleared": {
      options: { autofix: false },
      code: `
        export const names = (name: string | undefined, on: boolean) => [name, on && "on"].filter(Boolean) as string[];
        export const mixed = (items: (string | number | null)[]) => items.filter(Boolean) as string[]; // report
        export const loose = (items: any[]) => items.filter(Boolean) as string[]; // report`,
    },
    "a list that is only searched": {
      options: { autofix: false },
      code: `
        const MODES = ["on", "off"] as const;
        export const isMode = (text: string) => (MODES as unknown as string[]).includes(text);
        export const lists = (input: unknown) => (input as string[]).includes("on"); // report`,
    },
    "a key whose lookup has a fallback": {
      code: `
        const icons = { home: 1, mail: 2 };
        export const soft = (name: string) => icons[name as keyof typeof icons] ?? 0;
        export const hard = (name: string) => icons[name as keyof typeof icons] + 1; // report`,
      fix: "yes",
    },
    "what a library's signature forces, but not a value that could be tested": {
      files: {
        ...widgets,
        "page.ts": `
          import { mount, pick } from "widgets";
          export function show(done: (text: string) => void, size: number | undefined, label: string) {
            mount({ onDone: done as unknown as () => void });
            pick("a", { size } as never);
            document.addEventListener("saved", ((event: CustomEvent<HTMLElement>) => event.detail) as unknown as EventListener);
            mount({ size: label as any }); // report
          }`,
      },
    },
    "guard clauses that cover every field": {
      code: `
        interface Order { id: string; note?: string; tags: string[]; buyer: { age: number | null } }
        export function read(input: any): Order {
          if (!input || typeof input.id !== "string") throw new Error();
          if (input.note !== undefined && typeof input.note !== "string") throw new Error();
          if (!Array.isArray(input.tags) || input.tags.some((tag: unknown) => typeof tag !== "string")) throw new Error();
          if (typeof input.buyer.age !== "number" && input.buyer.age !== null) throw new Error();
          return input as Order;
        }
        export function complete(draft: Partial<{ id: string; size: number }>) {
          return draft.id && draft.size !== undefined ? (draft as { id: string; size: number }) : undefined;
        }
        export const side = (text: string) => (["in", "out"].includes(text) ? text : "in") as "in" | "out";`,
    },
    "but not those that leave a field, an item or a branch open": {
      options: { autofix: false },
      code: `
        export function read(input: any, list: unknown): unknown[] {
          if (typeof input.id !== "string" && typeof input.size !== "number") throw new Error();
          if (!Array.isArray(list) || !input.name) throw new Error();
          return [
            input as { id: string }, // report
            input as { name: string }, // report
            list as string[], // report
          ];
        }`,
    },
    "the types in ignoreTypes": {
      options: {
        autofix: false,
        ignoreTypes: [
          "Mode",
          { from: "file", name: "Note" },
          { from: "lib", name: "Date" },
          { from: "package", package: "zod", name: "Other" },
        ],
      },
      code: `${note}type Mode = "on" | "off";
interface Other { id: number }
export const read = (input: unknown) => [input as Mode, input as Note[] | null, input as Date];
export const other = (input: unknown) => input as Other; // report`,
    },
  });
});

describe("repairs that change no JavaScript", () => {
  test("each plain means", async () => {
    const code = `${note}const keep = (note: Note) => note.title;
const send = (body: unknown) => console.log(body);
export function use(note: Note, notes: Note[], maybe?: { box: Note }) {
  keep(note as any); // report
  const loose = note as any; // report
  console.log(loose.title.length, (notes as any[]).length); // report
  send({ title: "a", kind: "memo" } as unknown as Note); // report
  const index = new Map() as Map<string, Note>; // report
  const total = ["a"].reduce((sum, title) => ({ ...sum, title }), { title: "", kind: "memo" }) as unknown as Note; // report
  send((maybe?.box as any)?.title); // report
  return [index, total];
}
export const first = { title: "b", kind: "todo" } as unknown as Note; // report
export const make = () => [{ title: "c", kind: "todo" } as unknown as Note]; // report
use(first, make());`;
    const { project } = await verify(
      { [rule]: undefined },
      {
        code,
        fix: "yes",
        without: ["// type-safety:", "as any", "as unknown"],
        output: [
          "keep(note);",
          "const loose = note;",
          " notes.length",
          '"memo" } satisfies Note);',
          "new Map<string, Note>();",
          "reduce<Note>(",
          'first: Note = { title: "b", kind: "todo" };',
          '"todo" } as Note]',
        ],
      },
    );
    expect(project.run("main").error).toBeUndefined();
  });

  examples(rule, {
    "the import of a type that only dropped casts used goes too": {
      fix: "yes",
      compilerOptions: { noUnusedLocals: true },
      files: {
        "types.ts": "export interface Long { title: string; pages: number }\nexport interface Short { title: string }",
      },
      code: `
        import type { Long, Short } from "./types.js";
        export function titleOf(book: Short): string {
          return (book as Long).title; // report
        }`,
      output: ['import type { Short } from "./types.js";', "return book.title;"],
    },
    "parentheses stay where they matter": {
      fix: "yes",
      code: `
        export function read(a: number, box?: { size: number }): void {
          console.log((1 as any).toFixed(1)); // report
          console.log(((a + 1) as any).toFixed(1)); // report
          ({ size: 1 } as any).size; // report
        }
        read(1);`,
      output: ["(1).toFixed", "log((a + 1).toFixed", "({ size: 1 }).size"],
    },
    "an object that only its angle brackets kept from being a block": {
      fix: "yes",
      code: `
        const box = (size: number): { size: number } => <any>{ size }; // report
        const loose = (size: number): unknown => <any>{ size }; // report
        console.log(box(1), loose(2));`,
      output: ["number } => ({ size });", "unknown => ({ size });"],
    },
    "a double cast that only widens keeps one cast": {
      fix: "yes",
      code: `
        export function label(tag: { name: string }) {
          const maybe = tag as unknown as { name?: string } | null; // report
          const other = <{ name?: string } | null><unknown>tag; // report
          return [maybe, other];
        }`,
      output: ["= tag as { name?: string } | null;", "= <{ name?: string } | null>tag;"],
    },
    "no drop where a method takes its result's type from its owner": {
      files: {
        "user.ts": 'import { exact, later } from "./main.js";\nexport const all: "a"[] = [exact.item, later().item];',
      },
      code: `
        interface Piped { pipe<A, B>(this: A, step: (value: A) => B): B }
        interface Box<T> extends Piped { item: T }
        const box: Box<string> = { item: "a", pipe(step) { return step(this); } };
        export const exact = (box as Box<"a">).pipe((same) => same); // report
        export const later = () => (box as Box<"a">).pipe((same) => same); // report`,
    },
    "no repair that spreads any, hides the cast, or changes what is exported": {
      code: `${note}declare function load<T>(key: string): T & { save(): void };
export const input = () => document.querySelector("#a") as HTMLInputElement; // report
export const loose = (note: Note) => note as any; // report
export const partial = { title: "a" } as Note; // report
export function run(plugin: any): void {
  (plugin as { start(): void }).start(); // report
}`,
    },
  });
});

describe("checks", () => {
  examples(rule, {
    "a field that may hold anything may be missing": {
      fix: "yes",
      code: `
        interface Event { at: number; payload: unknown; extra: any; inner: { note: unknown } }
        export const read = (text?: string) => JSON.parse(text ?? '{"at":0,"inner":{}}') as Event; // report
        console.log(read(), read('{"at":1,"inner":{},"payload":null}'));`,
      without: " in value",
    },
    "a complete value's copy through JSON, which loses some values": {
      fix: "yes",
      warns: "yes",
      code: `
        interface Score { points: number }
        const copy = (score: Score) => JSON.parse(JSON.stringify(score)) as Score; // report
        console.log(copy({ points: NaN }));`,
    },
    "without semicolons, the next line does not continue a check or a bare value": {
      fix: "yes",
      code: `
        const input: unknown = "a", one = input, other = input, size: number = 1
        const first = one as string // report
        [first].forEach((item) => console.log(item))
        const second = size > 0 && input as string // report
        (input as string).toString() // report
        const third = size as number
        class Box {
          label = other as string // report
          ["size"] = third
        }
        console.log(second, new Box())`,
      output: [";[first]", ';["size"]'],
    },
    "a form's field, and a list of strings that is cast to literals": {
      fix: "yes",
      code: `
        export function read(form: Map<string, string | { read(): void }>, text: string) {
          const name = form.get("name") as string; // report
          const modes = text.split(",") as ("on" | "off")[]; // report
          return { name, modes };
        }
        console.log(read(new Map([["name", "Ada"]]), "on,off"));`,
      output: ['checkedString(form.get("name")', 'checkedModes(text.split(",")'],
    },
    "any or unknown inside the operand": {
      fix: "yes",
      code: `${note}export async function read(table: Record<string, any>, later: () => Promise<any>, reply: { items: unknown[] }) {
  const all = table as Record<string, Note>; // report
  const one = await (later() as Promise<Note>); // report
  return [all, one, reply as { items: Note[] }]; // report
}`,
      output: ["checkedNoteRecord(table)", "checkedNote(await later())"],
    },
    "a field of a request, and a setting that may be missing": {
      fix: "yes",
      options: { onMismatch: "throw" },
      code: `export const read = (request: { query: Record<string, string | string[]> }) => request.query.id as string; // report
export const key = () => process.env.KEY as string; // report`,
      after: throws("read({ query: { id: [] } })"),
    },
    "no check for a non-null assertion, a tree or a fallback that can't pass": {
      code: `${note}type Tree = { kind: "leaf" } | { kind: "fork"; parts: Tree[] };
export const item = (notes: (Note | undefined)[]) => notes[0] as Note; // report
export const fork = (tree: Tree) => tree as Extract<Tree, { kind: "fork" }>; // report
export const read = (reply: any) => (reply.note || {}) as Note; // report`,
    },
    "no check for a promise that is kept, an error helper's parameter, or a tag that is tested next": {
      code: `${note}export const same = (load: () => Promise<any>) => [load() as Promise<Note>]; // report
export const text = (failure: unknown) => (failure as Error).message; // report
export function radius(shape: { kind: "dot" } | { kind: "circle"; size: number }) {
  const circle = shape as { kind: "circle"; size: number }; // report
  return circle.kind === "circle" ? circle.size : 0;
}
export const pair = (line: string) => line.split(":") as [string, string]; // report`,
    },
    "a decorated field gets no annotation": {
      fix: "yes",
      compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true },
      code: 'const Prop: PropertyDecorator = () => {};\nexport class Post { @Prop tags = ["a"] as any as string[]; } // report',
      without: "tags:",
    },
    "a fallback after an optional chain is for the missing row": {
      fix: "yes",
      code: "export function read(found: unknown) {\n  const row = found as { count: number } | undefined; // report\n  return row?.count ?? 0;\n}",
    },
  });
});

describe("the user's validators", () => {
  const standard = (validate, input = "Pin") => `
type Result<T> = { value: T; issues?: undefined } | { issues: readonly { message: string }[] };
interface Schema<In, Out> {
  "~standard": { version: 1; vendor: string; validate: (value: unknown) => Result<Out> | Promise<Result<Out>>; types?: { input: In; output: Out } };
  infer: Out;
}
interface Pin { code: string }
const PinSchema: Schema<${input}, Pin> = { infer: { code: "" }, "~standard": { version: 1, vendor: "own", validate: ${validate} } };
export const read = (input: unknown) => input as typeof PinSchema.infer; // report`;
  const fromLibrary = (name, modifier, result = "Result | Promise<Result>") => ({
    files: {
      [`node_modules/${name}/package.json`]: `{ "name": "${name}", "type": "module", "main": "index.js" }`,
      [`node_modules/${name}/index.js`]: `
        const validate = ${modifier}(value) => (typeof value === "string" && value ? { value } : { issues: [{ message: "" }] });
        export const word = () => ({ "~standard": { validate } });`,
      [`node_modules/${name}/index.d.ts`]: `
        type Result = { value: string; issues?: undefined } | { issues: readonly { message: string }[] };
        export interface Word { infer: string; "~standard": { validate(value: unknown): ${result}; types?: { input: string; output: string } } }
        export function word(): Word;`,
    },
    code: `
      import { word } from "${name}";
      const Name = word();
      export const read = (input: unknown) => input as typeof Name.infer; // report
      console.log(read("Ada"));`,
  });

  examples(
    rule,
    {
      "a guard and a schema inside lists and beside null": {
        fix: "yes",
        code: `
          import { z } from "zod";
          const Seat = z.object({ row: z.number().min(1) });
          type Seat = z.infer<typeof Seat>;
          interface Gate { name: string }
          const isGate = (value: any): value is Gate => value?.name === "A";
          export const read = (seats: unknown, gate: unknown) => [
            seats as (Seat | null)[], // report
            gate as Gate | undefined, // report
          ];
          console.log(read([{ row: 1 }, null], undefined));`,
        checks: "validator",
        after: throws("read([{ row: 0 }], undefined)", "read({}, undefined)", 'read([], { name: "B" })'),
      },
      "a schema whose input type differs": {
        code: standard("() => ({ issues: [] })", "string"),
        message: "changes its input",
      },
      "a schema that is seen to be asynchronous": {
        code: standard("async () => ({ issues: [] })"),
        message: "is asynchronous",
      },
      "a schema whose answer has no type gives way to a generated check": {
        fix: "yes",
        code: `const answer: any = Promise.resolve({ value: { code: "" } });${standard("() => answer")}\nread({ code: "1" });`,
        checks: "generated",
        after: throws("read({ code: 1 })"),
      },
      "so does one of a library that may answer with a promise": {
        fix: "yes",
        ...fromLibrary("slowly", "async "),
        checks: "generated",
        after: throws("read(1)"),
      },
      "a library whose types rule out a promise": {
        fix: "yes",
        ...fromLibrary("promptly", "", "Result"),
        output: "schemaIssue(",
        after: throws('read("")'),
      },
      "a library that is known to answer at once": {
        fix: "yes",
        ...fromLibrary("arktype", ""),
        output: "schemaIssue(",
        after: throws('read("")'),
      },
      "a promise that comes all the same does not pass": {
        fix: "yes",
        files: fromLibrary("arktype", "async ").files,
        code: fromLibrary("arktype", "async ").code.replace(/console.*/, ""),
        after: throws('read("Ada")'),
      },
    },
    { onMismatch: "throw" },
  );

  test("a check around a guard is written again with its layers", async () => {
    const code = `interface Gate { name: string }
const isGate = (value: any): value is Gate => value?.name === "A";
export const read = (input: unknown) => input as Gate[] | null; // report`;
    const { project } = await verify({ [rule]: undefined }, { code, fix: "yes" });
    expect((await project.lint({ [rule]: { onMismatch: "throw" } }, { fix: true })).changed).toBe(true);
    project.write({
      "after.ts": `${throws('read([{ name: "B" }])', 'read({ name: "A" })')}\nread([{ name: "A" }]);\nread(null);`,
    });
    expect(project.compile().errors).toEqual([]);
    expect(project.run("after").error).toBeUndefined();
  });
});

test("no suggestion tests for a global class that a common runtime lacks", async () => {
  const code = `export const touch = (event: Event) => [event as TouchEvent];
export const key = (event: Event) => [event as KeyboardEvent];
export const node = (value: object) => [value as HTMLElement];`;
  const project = new Project({ "main.ts": code }, { lib: ["es2022", "dom"] });
  const { messages } = await project.lint({ "no-unvalidated-cast": undefined });
  expect(messages.map(({ suggestions = [] }) => suggestions.some(({ desc }) => desc.includes("instanceof")))).toEqual([
    false,
    true,
    false,
  ]);
});
