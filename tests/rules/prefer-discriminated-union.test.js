import { describe, expect, test } from "vitest";
import { caseFiles } from "../support/case-files.js";
import { applySuggestion, examples, verify } from "../support/fix-promise.js";

const rule = "prefer-discriminated-union";
const reply = "export interface Reply { ok: boolean; data?: number; error?: string } // report\n";
const refused = (cause, code) => ({ message: `Not fixed: ${cause}`, code: reply + code });

caseFiles(rule);

describe("evidence", () => {
  examples(rule, {
    "the message lists the states": {
      fix: "yes",
      message: "`Upload` mixes 3 states (idle; sending + progress; failed + error).",
      code: `
        type Step = "idle" | "sending" | "failed";
        export interface Upload { step: Step; progress?: number; error?: string } // report
        export const all: Upload[] = [{ step: "idle" }, { step: "sending", progress: 1 }, { step: "failed", error: "" }];`,
    },
    "readers that use a field only after testing the tag": {
      fix: "yes",
      code: `
        interface Shape { kind: "round" | "boxy"; radius?: number; side?: number } // report
        const all: Shape[] = [{ kind: "round", radius: 1 }, { kind: "boxy", side: 2 }];
        console.log(all.map(({ kind, radius, side }) => (kind === "round" ? (radius ?? 0) : (side ?? 0))));`,
    },
    "many builders, through a constant and a map": {
      fix: "yes",
      code: `
        export interface Move { by: "car" | "foot"; fuel?: number } // report
        const first = { by: "car", fuel: 1 } as const;
        export const all: Move[] = [first, { by: "car", fuel: 2 }, { by: "car", fuel: 3 }, { by: "foot" }, { by: "foot" }];
        export const more: Move[] = [1].map(() => ({ by: "foot" }));`,
    },
    "fields that are named after the tag's values": {
      fix: "yes",
      code: `
        export interface Post { type: "image" | "video"; imageUrl?: string; videoUrl?: string } // report
        export const all: Post[] = [{ type: "image", imageUrl: "" }, { type: "video", videoUrl: "" }];`,
    },
    "one field asserted where the other is missing": {
      fix: "yes",
      code: `
        export interface Entry { page?: string; redirect?: string } // report
        export const all: Entry[] = [{ page: "a" }, { redirect: "b" }];
        export const target = (entry: Entry) => (entry.redirect !== undefined ? entry.redirect : entry.page!);`,
    },
    "one field asserted where the other is there": {
      fix: "yes",
      message: /\(empty; stoppedAt \+ cause\)/,
      code: `
        export interface Walk { stoppedAt: number | undefined; cause: string | undefined } // report
        export const all: Walk[] = [{ stoppedAt: undefined, cause: undefined }, { stoppedAt: 1, cause: "" }];
        export const where = (walk: Walk) => walk.cause !== undefined && walk.stoppedAt!;`,
    },
    "a throw where the field is missing": {
      fix: "yes",
      code: `
        export interface Job { kind: "copy" | "wipe"; target?: string } // report
        export function run(job: Job): void {
          if (job.kind !== "copy") return;
          if (!job.target) throw new Error();
        }`,
    },
  });
});

describe("not bags", () => {
  examples(rule, {
    "a list of error codes beside an error detail": {
      code: 'export interface Problem { status: "NET_ERROR" | "AUTH_ERROR" | "DISABLED"; subError?: string }',
    },
    "a record whose error is one detail of many": {
      code: "export interface Playlist { url: string; levels: string[]; live: boolean; sessionData: string | null; parsingError: Error | null }",
    },
    "an early return on an unrelated field": {
      code: `
        interface Search { query?: string; pending?: Promise<void> }
        export function next(search: Search) {
          if (search.pending) return search.pending;
          search.pending = Promise.resolve();
          return search.query!;
        }`,
    },
    "an assertion that is made in every state": {
      code: `
        interface Track { kind: "audio" | "video"; codec?: string }
        export const a = (track: Track) => (track.kind === "audio" ? track.codec! : "");
        export const b = (track: Track) => track.codec!;`,
    },
    "props under another name, and a parameter's inline type": {
      files: {
        "view.tsx":
          "interface Totals { data?: number; error?: string }\nexport const View = (totals: Totals) => totals.data;",
      },
      code: "export const show = (input: { data?: number; error?: string }) => input.data;",
    },
    "a form field whose value is optional": {
      code: "export interface Name { value?: string; error?: string; label: string }",
    },
    "a builder that writes both, whatever the tag": {
      code: "interface Check { valid: boolean; errors?: string[]; value?: number }\nexport const check = (errors: string[]): Check => ({ valid: errors.length === 0, errors, value: 1 });",
    },
    "two fields that are each required in turn": {
      code: `
        interface Call { method?: string; url?: string; body?: string }
        export const all: Call[] = [{ body: "" }, { method: "GET", url: "/" }];
        export function send(call: Call) { if (!call.method) throw new Error(); if (!call.url) throw new Error(); }`,
    },
    "a variant of a union that has no name": {
      code: 'interface Call { type: "call" }\ninterface Answer { type: "answer"; result?: 1; error?: string }\nexport const frames: (Call | Answer)[] = [];',
    },
    "callbacks and flags that are named after outcomes": {
      code: "export interface Hooks { data?: () => void; error?: (cause: Error) => void; hasError?: boolean }",
    },
    "unresolved types": {
      rejected: true,
      code: "export interface Reply { status: Gone; data?: Missing; error?: Lost }",
    },
  });
});

describe("refusals", () => {
  examples(rule, {
    implements: refused(
      "a union can't be extended or implemented at main.ts:2.",
      "export class Yes implements Reply { ok = true; }",
    ),
    Omit: refused("Omit would merge the states again", 'export type Rest = Omit<Reply, "ok">;'),
    delete: refused(
      "a state's field is assigned in place",
      "export const clear = (reply: Reply) => delete reply.error;",
    ),
    "Object.assign": refused(
      "a state's field is assigned in place",
      'export const fail = (reply: Reply) => Object.assign(reply, { error: "" });',
    ),
    "a spread that keeps the tag": refused(
      "a spread changes a state's field and keeps its tag",
      'export const fail = (reply: Reply): Reply => ({ ...reply, error: "" });',
    ),
    "a computed key": refused(
      "a state's field is assigned in place",
      'export const clear = (reply: Reply, key: "data" | "error") => (reply[key] = undefined);',
    ),
    "a setter that takes its target under another name": refused(
      "a state's field is assigned in place",
      `function put(target: object, key: string) { const open = target as Record<string, unknown>; open[key] = ""; }
      export const fail = (reply: Reply) => put(reply, "error");`,
    ),
    "a copy that is changed": refused(
      "a state's field is assigned in place",
      "export function fail(reply: Reply) { const copy = { ...reply }; copy.ok = false; }",
    ),
    "a patch for a callee to merge": refused(
      "a Partial is merged into it",
      "declare function patch<T>(value: T, change: Partial<T>): T;\nexport const fail = (reply: Reply) => patch(reply, { ok: false });",
    ),
    Required: refused("Required would rule out every state", "export type Full = Required<Reply>;"),
    "a guard": refused(
      "it would narrow a type that outside data is cast to",
      'export const isReply = (value: any): value is Reply => typeof value.ok === "boolean";',
    ),
    "a merged interface": refused("merged with another declaration", "export interface Reply { id?: number }"),
  });

  test("outside data that the cast rule checks keeps its loose type", async () => {
    const code = `${reply}export const read = (text: string) => JSON.parse(text) as Reply; // report\nconsole.log(read('{"ok":true}'));`;
    await verify(
      { [rule]: undefined, "no-unvalidated-cast": undefined },
      { code, fix: "yes", left: true, output: "export interface Reply" },
    );
  });
});

describe("the union", () => {
  examples(rule, {
    "takes a number and its bigint for one state": {
      fix: "yes",
      code: `
        export interface Row { kind: 0 | 0n | 1 | 1n; tag: string | null; reply: number | null } // report
        export const rows: Row[] = [{ kind: 0, tag: "a", reply: null }, { kind: 1, tag: null, reply: 1 }];
        export const tagOf = (row: Row) => (Number(row.kind) === 0 ? row.tag! : "");`,
      output: ["{ kind: 0 | 0n; tag: string; reply: null }", "{ kind: 1 | 1n; tag: null; reply: number }"],
    },
    "follows the order and spelling of an alias of some constants": {
      fix: "yes",
      code: `
        export const Kind = { Text: "text", Link: "link", Other: "other" } as const;
        type Shown = typeof Kind.Text | typeof Kind.Link;
        export interface Part { kind: Shown; url?: string } // report
        export const urlOf = (part: Part) => (part.kind === Kind.Link ? part.url! : "");`,
      output: "{ kind: typeof Kind.Text; url?: undefined }\n  | { kind: typeof Kind.Link; url: string }",
    },
    "allows an empty value that the program builds": {
      fix: "yes",
      code: 'export type Reply = { data?: number; error?: string }; // report\nexport const all: Reply[] = [{}, { data: 1 }, { error: "" }];',
      output: "| { data?: undefined; error?: undefined }",
    },
    "is parenthesised in an array and an intersection": {
      fix: "yes",
      code: `
        export let list: { data?: 1; error?: "" }[] = []; // report
        export type Timed = { at: number } & { data?: 1; error?: "" }; // report
        list = [{ data: 1 }, { error: "" }];`,
      output: '({ data: 1; error?: undefined } | { data?: undefined; error: "" })[]',
    },
    "splits on an inherited tag, and on a const object's values": {
      fix: "yes",
      code: `
        const Phase = { Done: "done", Failed: "failed" } as const;
        type Phase = (typeof Phase)[keyof typeof Phase];
        interface Base { phase: Phase }
        export interface Job extends Base { result?: number; error?: string } // report`,
      output: "type Job = Base & (\n  | { phase: typeof Phase.Done; result: number; error?: undefined }",
    },
    "keeps each comment with its value or field": {
      fix: "yes",
      code: `
        export interface Job { // report
          state:
            | "queued" // waiting
            | "failed"; // gave up
          result?: string; /** Why. */ error?: string;
        }`,
      output: ['state: "queued"; // waiting', 'state: "failed"; // gave up', "/** Why. */\n      error: string;"],
    },
    "keeps comments from every corner": {
      fix: "yes",
      code: `
        export interface /* a */ Reply /* b */ { // c // report
          status: // d
            | "ok" // e
            | "failed";
          data?: /* f */ {
            // g
            id: number;
          } | /* h */ null;
          error?: string; /* i */
          // j
        }`,
    },
  });

  test("survives the conversion of its tag's enum, in either order", async () => {
    const job =
      'import type { Phase } from "./m.js";\nexport interface Job { phase: Phase; result?: number; error?: string } // report';
    const files = { "a.ts": job, "m.ts": "export enum Phase { Done, Failed } // report", "z.ts": job };
    await verify(
      { [rule]: undefined, "no-enum": undefined },
      { files, fix: "yes", output: "phase: typeof Phase.Done" },
    );
  });
});

test("the status suggestion updates the file's builders and readers", async () => {
  const code = `
    export interface Page { loading?: boolean; data?: string; error?: string }
    export const all: Page[] = [{ loading: true }, { data: "" }, { loading: false, error: "" }];
    export const show = (page: Page) => (!page.loading && page.error ? page.error : page.data);`;
  const output = await applySuggestion(rule, { code }, /status tag/);
  expect(output).toContain('[{ status: "loading" }, { status: "success", data: "" }, { status: "error", error: "" }]');
  expect(output).toContain('page.status !== "loading" && page.status === "error" ? page.error');
});

describe("what a builder does not show", () => {
  const accepts = (type, ...values) =>
    `import type { ${type} } from "./main.js";\nexport const all: ${type}[] = [${values.join(", ")}];`;
  const ticket = `
    export interface Ticket { seat: "stalls" | "box"; row?: number; box?: string; remark?: string } // report
    export const place = (ticket: Ticket) => (ticket.seat === "stalls" ? ticket.row! : ticket.box!);`;
  const samples = (type, ...values) => ({ "main.test.ts": accepts(type, ...values) });
  examples(rule, {
    "tests neither require a field nor rule it out": {
      fix: "yes",
      code: ticket,
      files: samples("Ticket", '{ seat: "stalls", row: 1 }', '{ seat: "box", box: "A", remark: "" }'),
      output: '{ seat: "box"; row?: undefined; box: string }',
      after: accepts("Ticket", '{ seat: "stalls", row: 1, remark: "" }', '{ seat: "box", box: "A" }'),
    },
    "a test's value is still allowed": {
      fix: "yes",
      code: ticket,
      files: samples("Ticket", '{ seat: "stalls", row: 1, box: "" }'),
      output: '{ seat: "stalls"; row: number; box?: string }',
    },
    "nor do tests tie a field to a result": {
      fix: "yes",
      code: "export interface Page { data?: string; error?: string; tookMs?: number; size?: number } // report",
      files: samples("Page", '{ data: "", tookMs: 1 }', '{ error: "" }'),
      after: accepts("Page", '{ data: "" }', '{ error: "", tookMs: 1 }'),
    },
    "tests alone make no bag": {
      code: 'export interface Post { type: "image" | "video"; imageUrl?: string; videoUrl?: string }',
      files: samples("Post", '{ type: "image", imageUrl: "" }', '{ type: "video", videoUrl: "" }'),
    },
    "an any may be undefined, unless it has a fallback or a reader counts on it": {
      fix: "yes",
      code: `
        export interface Sale { ok: boolean; data?: number; coupon?: string; error?: string } // report
        export const sold = (body: any): Sale => ({ ok: true, data: body.total, coupon: body.coupon });
        export const failed = (body: any): Sale => ({ ok: false, error: body.message ?? "unknown" });
        export const total = (sale: Sale) => (sale.ok ? sale.data! : 0);`,
      output: ["ok: true; data: number; coupon?: string;", "error: string }"],
    },
  });
});

describe("a directive comment for one line", () => {
  const LOST = "Not fixed: a directive comment would no longer cover its code";
  const withField = (directive, field) => `
    export interface Reply { // report
      ok: boolean;
      // ${directive}
      ${field};
      error?: string;
    }`;
  examples(rule, {
    "above a type on one line": { message: LOST, code: `// eslint-disable-next-line camelcase\n${reply}` },
    "above a field that each state names": {
      message: LOST,
      code: withField("eslint-disable-next-line camelcase", "raw_data?: string"),
    },
    "moves with the only any": {
      fix: "yes",
      code: withField("biome-ignore lint/suspicious/noExplicitAny: from outside", "data?: any"),
      output: "from outside\n      data: any;",
    },
    "stays above a shared field": {
      fix: "yes",
      code: withField("eslint-disable-next-line camelcase", "user_id: string"),
    },
  });
});

describe("weak evidence", () => {
  examples(rule, {
    "a spread that only carries the field": {
      code: `
        export interface Paging { isLoadingNext: boolean; cursor: string | null }
        export const first: Paging = { isLoadingNext: false, cursor: null };
        export const loaded = (cursor: string): Paging => ({ isLoadingNext: false, cursor });
        export const next = (paging: Paging): Paging | undefined =>
          paging.isLoadingNext || !paging.cursor ? undefined : { ...paging, isLoadingNext: true };`,
    },
    "a fallback between two of many fields that nothing builds": {
      code: `
        export interface Grant { token?: string; refresh?: string; expiresIn?: number; expiresAt?: number }
        export const expiry = (grant: Grant) => (grant.expiresAt ? grant.expiresAt : grant.expiresIn! + 1);`,
    },
    "fields that are asserted together": {
      code: `
        export interface Answer { tokens?: string; challenge?: string; hints?: string }
        export const show = (answer: Answer) => (answer.tokens ? answer.tokens : answer.challenge! + answer.hints!);`,
    },
    "a state that nothing builds keeps a field that is documented for it": {
      fix: "yes",
      code: `
        export interface Download { // report
          policy: "deny" | "allow" | "name";
          /** Required for "allow" and "name". */
          path?: string;
        }
        export const folder = (download: Download) => (download.policy === "allow" ? download.path! : "");`,
      after:
        'import type { Download } from "./main.js";\nexport const named: Download = { policy: "name", path: "." };',
    },
  });
});

examples(rule, {
  "an Omit in a generic helper is not called a Partial": refused(
    "Omit would merge the states again",
    'declare function save<T>(value: Omit<T, "id">): void;\nexport const go = () => save<Reply>({ ok: true, data: 1 });',
  ),
});

describe("the evidence of applications", () => {
  const states = (text, code, more) => ({ code, message: `(${text})`, options: { autofix: false }, ...more });
  examples(rule, {
    "readers that take a field under one value, however they spell it": states(
      "local + path?; remote + url?",
      `export interface SourceConfig { via: "local" | "remote"; path?: string; url?: string } // report
const REMOTE = ["remote"];
export const copy = (source: SourceConfig) => ({ via: source.via, url: source.url ?? "" });
export const open = (source: SourceConfig) => (REMOTE.includes(source.via) ? source.url?.trim() : (source.path ?? "."));`,
    ),
    "a factory counts once for each call": states(
      "text + body; image + url; divider",
      `export interface Block { type: "text" | "image" | "divider"; body?: string; url?: string } // report
const block = (type: Block["type"], extra?: { body?: string; url?: string }): Block => ({ type, ...extra });
export const page = [block("text", { body: "" }), block("image", { url: "" }), block("divider")];`,
    ),
    "an assignment counts with the tag beside it": states(
      "running; failed + error",
      `export interface Job { status: "running" | "failed"; error?: string } // report
export const start = (): Job => ({ status: "running" });
export function stop(job: Job) { job.status = "failed"; job.error = "stopped"; }`,
    ),
    "a spread gives early states no result and no error": states(
      "capturing; done + result; failed + error",
      `export interface Scan { status: "capturing" | "done" | "failed"; result?: string; error?: string } // report
export const next = (status: Scan["status"], more: { result?: string; error?: string }): Scan => ({ status, ...more });`,
    ),
    "the branches of one function decide its result, also where it passes another's on": {
      fix: "yes",
      code: `function byFolder(path: string): { locked: boolean; owner?: string } { // report
  return path.startsWith("/") ? { locked: true, owner: "/" } : { locked: false };
}
export async function lockOf(path: string): Promise<{ locked: boolean; owner?: string }> { // report
  if (path === "") return { locked: true, owner: path };
  const outer = byFolder(path);
  return outer;
}`,
      output: ["Promise<", "{ locked: true; owner: string }"],
    },
    "results of separate functions are only samples": {
      code: `interface Book { bound: boolean; subtitle?: string }
export const guide = (): Book => ({ bound: true, subtitle: "" });
export const leaflet = (): Book => ({ bound: false });`,
    },
    "a plain string that every builder spells is a tag": states(
      "text; image + bytes + format",
      `export const parts: { type: string; text?: string; bytes?: string; format?: string }[] = []; // report
parts.push({ type: "text", text: "" }, { type: "image", bytes: "", format: "png" });`,
    ),
    "builders are followed through Promise.all": states(
      "text; error",
      `export interface Read { path: string; text?: string; error?: string } // report
export const readAll = (paths: string[]): Promise<Read[]> =>
  Promise.all(paths.map(async (path) => { if (path) return { path, text: "" }; return { path, error: "" }; }));`,
    ),
    "callers that happen to pass different ones of many optional arguments": {
      code: `function log(entry: { status: "new" | "synced"; org?: string; repo?: string; batch?: string; total?: number; note?: string }) {
  console.log(entry);
}
${'log({ status: "new", org: "" });\nlog({ status: "synced", repo: "" });\n'.repeat(3)}`,
    },
    "a rare payload is not the result, and belongs to its state": states(
      "text + payload?; error",
      `export interface Read { text?: string; payload?: number; error?: string } // report
export const read = (text: string): Read => (text ? { text, payload: text[1] ? 1 : undefined } : { error: "" });`,
    ),
    "a failure that nothing builds may have only its message": states(
      "success + message; not success + error? + message?",
      `export interface Reply { success: boolean; error?: string; message?: string } // report
export const done: Reply = { success: true, message: "saved" };
export const show = (reply: Reply) => (reply.success ? "" : reply.error || "failed");`,
    ),
    "an error that is collected in every state is no state's": {
      code: `export interface Run { isError: boolean; error?: string }
export const start = (): Run => ({ isError: false });
export function note(run: Run, line: string) { run.error = (run.error ?? "") + line; }`,
    },
    "a table's names are no kinds": {
      code: `interface Row { type: string; arity?: number; module?: string }
export const rows: Row[] = [${[..."abcdefghijklmnopqrst"].map((name, index) => `{ type: "${name}", ${index % 2 ? "arity: 1" : 'module: ""'} }`)}];`,
    },
    "a severity is no outcome": {
      code: `export interface Alert { type: "error" | "warning"; title: string; errorType?: string }
export const alert: Alert = { type: "error", title: "", errorType: "quota" };`,
    },
    "a reply with nothing but an error and a payload, which is built elsewhere": {
      fix: "yes",
      code: `export interface ReportResponse { report?: number; error?: string } // report
export interface ReportPanel { report?: number; error?: string }`,
    },
    "a success flag overrules a name that sounds like settings": {
      fix: "yes",
      code: `export interface ExportParams { success: boolean; path?: string; error?: string } // report
export interface RetryParams { retries: boolean; path?: string; error?: string }`,
    },
    "a first value that lacks a field shows nothing, where its own state gets that field later": {
      code: `export interface View { pane: "script" | "query"; script?: string; title?: string }
export const view: View = { pane: "script", script: undefined, title: "" };
export function generate(state: View) { state.script = "a"; state.pane = "script"; }
export function refresh(state: View) { if (state.pane === "script") { state.script = "b"; console.log(state.script); } }
export function showQuery(state: View) { state.pane = "query"; }
export const copy = (state: View) => state.script ?? "";`,
    },
    "a flag that only switches settings on is no tag": {
      code: `export interface Proxy { enabled: boolean; host?: string; port?: number }
export const address = (proxy: Proxy) => (proxy.enabled ? \`\${proxy.host}:\${proxy.port}\` : "");`,
    },
    "samples that differ without a pattern, or that a reader doubts": {
      code: `interface Account { plan: "free" | "pro"; avatar?: string; bio?: string }
export const accounts: Account[] = [{ plan: "free" }, { plan: "pro", avatar: "", bio: "" }];
interface Toast { type: "note" | "alert" | "hint"; text?: string; millis?: number }
export const toasts: Toast[] = [{ type: "note", text: "" }, { type: "alert", text: "", millis: 1 }, { type: "hint" }];
interface Todo { done: boolean; due?: number }
export const todos: Todo[] = [{ done: true }, { done: false, due: 1 }];
export const isLate = (todo: Todo) => !todo.done && todo.due !== undefined && todo.due < 0;`,
    },
    "a few cases of a long list of codes say nothing of the rest": {
      code: `export interface Fault { code: ${[..."abcdefghij"].map((code) => `"${code}"`).join(" | ")}; kind: string; hint?: string }
export const hint = (fault: Fault) => (fault.code === "a" ? fault.hint : "");`,
    },
    "a reply that only names split is a suggestion": {
      code: "export interface Reply { data?: string; error?: string } // report\nexport const show = (reply: Reply) => [reply.data, reply.error];",
      message: "Not fixed: nothing builds it here",
    },
    "a plain string tag is narrowed where the program builds every value": {
      fix: "yes",
      code: `export interface Move { type: string; to?: number; line?: string } // report
export const moves: Move[] = [{ type: "go", to: 1 }, { type: "say", line: "" }];
export const show = (move: Move) => (move.type === "go" ? move.to! : move.type === "say" ? move.line! : "");`,
      output: ['{ type: "go"; to: number; line?: undefined }', "? move.to :"],
    },
  });
});
