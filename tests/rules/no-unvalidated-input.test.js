import { describe, expect, test } from "vitest";
import { caseFiles } from "../support/case-files.js";
import { examples, verify } from "../support/fix-promise.js";

const rule = "no-unvalidated-input";
const user = "interface User { id: number }\n";
const client = `export const client = {
  get: async <T = any>(url: string): Promise<{ data: T; status: number }> => ({ data: JSON.parse(url), status: 200 }),
};`;
const decorators = { experimentalDecorators: true };
const nest = "const Body = (..._: unknown[]): ParameterDecorator => () => {};\nconst Query = Body;\n";

caseFiles(rule);

describe("a type argument", () => {
  examples(rule, {
    "is followed through thin helpers, and reported where the type is named": {
      fix: "yes",
      warns: /Invalid User.id: expected number/,
      code: `${user}function readJson<T>(text: string): T | null { return text ? (JSON.parse(text) as T) : null; }
async function load<T>(text: string) { return readJson<T>(text); }
const first = readJson<User>('{"id":"1"}'); // report
const second: User[] | null = await load("[]"); // report
console.log(first, second, await load<User>("").then((found) => found?.id)); // report
await load<User>("");`,
      output: [
        "checkedUserOrNull(readJson<unknown>(",
        "checkedUserListOrNull(await load(",
        'load<unknown>("").then(checkedUserOrNull)',
      ],
    },
    "gets its check where the reply's data is taken out": {
      fix: "yes",
      files: { "client.ts": client },
      code: `import { client } from "./client.js";
${user}const { data: one } = await client.get<User>('{"id":1}'); // report
const reply = await client.get<User[]>("[]"); // report
const { data, status } = await client.get<User>('{"id":2}'); // report
console.log(one, reply.status === 200 && reply.data, { data, status }, (await client.get<User>("{}")).status);`,
      output: [
        "const one = checkedUser((await client.get<unknown>('{\"id\":1}')).data);",
        "checkedUserList(reply.data)",
        "{ data: checkedUser(data), status }",
      ],
    },
    "beside a fallback, or given twice, gets one check": {
      fix: "yes",
      files: {
        "use.ts": `${user}declare function get<T = any, R = { data: T }>(url: string): Promise<R>;
function readOr<T>(text: string, fallback: T): T { return text ? JSON.parse(text) : fallback; }
export const stored = () => readOr<User>("", { id: 0 }); // report
export const unwrapped = async () => await get<User, User>("/me"); // report
export const bytes = async () => await get<never, ArrayBuffer>("/photo");`,
      },
      output: ["checkedUser(readOr<unknown>(", "=> checkedUser(await get<unknown, unknown>("],
    },
    "is refused where the reply goes on whole": {
      files: { "client.ts": client },
      code: `import { client } from "./client.js";\n${user}export const find = () => client.get<User>("{}"); // report`,
      message: "the data is not taken out in one place",
    },
    "is refused where the code goes on to test the data, however it is taken out": {
      files: { "client.ts": client },
      code: `import { client } from "./client.js";
${user}export async function idOf(url: string) {
  const { data } = await client.get<User>(url); // report
  const { data: named, status } = await client.get<User>(url); // report
  const { data: whole } = await client.get<User>(url); // report
  const reply = await client.get<User>(url); // report
  const { data: later } = reply;
  const { id = 0 } = whole;
  if (!data || named === null || typeof later.id !== "number") return status + id;
  return client.get<User>(url).then(({ data: last }) => last?.id); // report
}`,
      message: "Not fixed: the code goes on to test the value",
    },
    "is refused where a reply could never fit it": {
      files: {
        "use.ts": `declare function get<T>(url: string): Promise<T>;
export const last = async () => await get<{ at: Date }>("/visits/last"); // report`,
      },
      message: "Not fixed: a reply in JSON holds no `Date`",
    },
    "of a tagged template counts": {
      fix: "yes",
      files: {
        "query.ts": `${user}declare function sql<Row>(text: TemplateStringsArray): Promise<Row[]>;\nexport const all = async () => await sql<User>\`select 1\`; // report`,
      },
      output: "checkedUserList(await sql<unknown>`",
    },
    "is left alone where nothing is read, something validates, or a tool wrote the types": {
      files: {
        "api.gen.ts": "export interface Pet { name: string }",
        "use.ts": `import type { Pet } from "./api.gen.js";
${user}declare function download<T>(url: string): Promise<T>;
declare function fetchWith<T>(url: string, schema: { parse(value: unknown): T }): Promise<T>;
declare const container: { get<T>(token: string): T; resolve<T>(token: string): Promise<T> };
declare function validate(value: unknown): void;
function strict<T>(text: string): T { const value = JSON.parse(text); validate(value); return value; }
function empty<T>(): T[] { return []; }
export const all = async (schema: { parse(value: unknown): User }) => [
  await download<Pet[]>("/"), await download<unknown>("/"), await fetchWith<User>("/", schema), strict<User>(""),
  container.get<User>("user"), await container.resolve<User>("user"), empty<User>(), document.querySelector<HTMLElement>("a"),
];`,
      },
    },
  });
});

describe("a request parameter", () => {
  examples(rule, {
    "is checked first thing, unless a class or a pipe does it": {
      fix: "yes",
      warns: /Invalid User.id/,
      compilerOptions: decorators,
      code: `${user}${nest}class Dto { id = 0 }
class Routes {
  add(@Body() user: User) { // report
    return user.id;
  }
  others(@Body() dto: Dto, @Body(new Object()) piped: User, @Query("id") id: string) { return [dto, piped, id]; }
}
console.log(new Routes().add(JSON.parse("{}") as never));`,
      output: "{\n    checkedUser(user);\n    return user.id;",
    },
    "from a URL can't hold a number": {
      compilerOptions: decorators,
      code: `${user}${nest}export class Routes { find(@Query() filter: User) { return filter; } } // report`,
      message: "a URL holds only strings",
    },
  });
});

describe("an untyped value", () => {
  examples(rule, {
    "is followed to variables, arguments, fields, results and callbacks": {
      fix: "yes",
      code: `${user}const save = (id: number, name: string) => console.log(id, name);
const show = (user: User) => console.log(user);
function settings() { return JSON.parse('{"id":1,"name":"a","list":[{"id":2}]}'); }
const { id, name, list } = settings();
if (list) save(id, name); // report
show({ id }); // report
for (const item of list) show(item); // report
const users: User[] = [];
users.push(...[], list[0]); // report
function ownId(): number { return settings().id; } // report
await Response.json({ id: ownId() }).json().then(show); // report
export const listen = (event: MessageEvent) => show(event.data); // report`,
      output: [
        "save(checkedNumber(id, 'id'), checkedString(name, 'name'))",
        "{ id: checkedNumber(id, 'id') }",
        ".then(checkedUser).then(show)",
      ],
    },
    "is left alone once it is tested, and where its place takes anything": {
      code: `${user}declare function show(user: User): void;
declare function assertUser(value: unknown): void;
export function read(text: string, other: any, req: { body: any }) {
  const data = JSON.parse(text);
  if (typeof data.id === "number") show({ id: data.id });
  console.log(data, parseInt(data.size), new Error(data.message), JSON.parse(data.inner));
  show(other);
  assertUser(req.body);
  show(req.body);
  const direct: User = JSON.parse(text);
  return [direct, data as User];
}`,
    },
    "is not what a library converts to JSON": {
      fix: "yes",
      files: {
        "convert.ts": `${user}declare function toJsonSchema(schema: object): any;
declare function readJson(file: string): any;
export const converted: User = toJsonSchema({});
export const read: User = readJson("user.json"); // report`,
      },
    },
    "is refused where the file has no name for the type": {
      files: { "show.ts": `${user}export const show = (user: User) => user.id;` },
      code: 'import { show } from "./show.js";\nexport const read = (text: string) => show(JSON.parse(text)); // report',
      message: "the type has no name in this file",
    },
    "keeps a shorthand key that would set the prototype": {
      fix: "yes",
      code: `const { __proto__ } = JSON.parse('{"__proto__":"a"}');
const copy: { __proto__: string } = { __proto__ }; // report
console.log(Object.keys(copy));`,
    },
    "may be of a type in ignoreTypes": {
      options: { ignoreTypes: ["User"] },
      code: `${user}const show = (user: User) => user.id;\nexport const read = (text: string) => show(JSON.parse(text));`,
    },
  });
});

test("both rules share a file's checks, and one of them reports a stale check", async () => {
  const both = { "no-unvalidated-cast": undefined, [rule]: undefined };
  const code = `${user}const show = (user: User) => user.id;
export const a = (text: string) => show(JSON.parse(text)); // report
export const b = (text: string) => JSON.parse(text) as User; // report`;
  const { project } = await verify(both, { code, fix: "yes" });
  const fixed = project.read("main.ts");
  expect(fixed.match(/function warnOnMismatch|function checked/g)).toHaveLength(2);
  project.write({ "main.ts": fixed.replace("id: number", "id: number; name: string") });
  for (const rules of [both, { [rule]: undefined }])
    expect((await project.lint(rules)).messages).toMatchObject([{ messageId: "stale" }]);
});

test("no fix narrows a type that untyped input reaches", () =>
  verify(
    { "prefer-discriminated-union": undefined },
    {
      code: `interface Job { status: "running" | "done" | "failed"; result?: string; error?: string } // report
export const jobs: Job[] = [{ status: "running" }, { status: "done", result: "" }, { status: "failed", error: "" }];
export function add(req: { body: any }) { const { job } = req.body; jobs.push(job); }`,
      message: "outside data",
    },
  ));

describe("a claim that is repeated word for word", () => {
  examples(rule, {
    "is reported once, and checked where no check has run yet": {
      fix: "yes",
      code: `function greet(name: string) { console.log(name); }
const saved = JSON.parse('{"name":"a","town":"b"}');
if (Date.now()) greet(saved.name); // report
greet(saved.name);
greet(saved.name);
greet(saved.town); // report`,
      output: "\ngreet(checkedString(saved.name, 'saved.name'));\ngreet(saved.name);",
    },
  });
});
