import tseslint from "typescript-eslint";
import { describe, expect, test } from "vitest";
import plugin from "../../src/index.js";
import { applySuggestion, examples } from "../support/fix-promise.js";
import { Project } from "../support/project.js";

const rule = "no-unvalidated-cast";
const user = "interface User { id: number }\n";
const fixed = (code, more) => ({ fix: "yes", code, ...more });

describe("a warning", () => {
  examples(rule, {
    "comes once, also for a type that is declared in a function": fixed(
      `function read(text: string) {
        interface Local { id: number }
        return JSON.parse(text) as Local; // report
      }
      console.log(read("{}"), read("[]"), read('{"id":1}'));`,
      { warns: /^Invalid Local\.id: expected number\n$/ },
    ),
    "gives a schema's path and expectation, and not its message": fixed(
      `import * as v from "valibot";
      import { z } from "zod";
      const Seat = z.object({ rows: z.array(z.number("hunter2")) });
      const Gate = v.object({ code: v.number() });
      console.log(JSON.parse('{"rows":[1,"hunter2"]}') as z.infer<typeof Seat>); // report
      console.log(JSON.parse('{"code":"hunter2"}') as v.InferOutput<typeof Gate>); // report`,
      { warns: /^Invalid Seat\.rows\.1: expected number\nInvalid Gate\.code: expected number\n$/ },
    ),
    "is all that a guard which throws leads to": fixed(
      `${user}const isUser = (value: any): value is User => typeof value.id === "number";
      console.log(JSON.parse("null") as User); // report`,
      { warns: /^Invalid User: it could not be checked\n$/ },
    ),
    "reaches the real console where the file hides it": fixed(
      `${user}const console = globalThis.console.log;\nconsole(JSON.parse("1") as User); // report\nexport {};`,
      { warns: "yes" },
    ),
    "needs no types for console": {
      fix: "yes",
      files: { "read.ts": `${user}export const read = (input: unknown) => input as User; // report` },
      compilerOptions: { types: [], lib: ["es2015"] },
      code: 'import { read } from "./read.js";\nread("node:");',
      output: "host.console?.warn(text);",
      warns: "yes",
    },
  });

  test.each(["warn", "throw"])("every helper of %s passes strictTypeChecked and our own strict", async (onMismatch) => {
    const code = `import * as v from "valibot";
      import { z } from "zod";
      export const Seat = z.object({ row: z.number() });
      export const Gate = v.object({ name: v.string() });
      type Mode = "on" | "off";
      const isMode = (text: string): text is Mode => text === "on";
      function assertList(value: unknown): asserts value is unknown[] { if (!Array.isArray(value)) throw new Error("no list"); }
      export const all = (a: unknown, b: string) => [a as z.infer<typeof Seat>, a as v.InferOutput<typeof Gate>, b as Mode, a as unknown[], a as string];
      export function local(input: unknown) { interface Local { at: Date; next?: Local } return input as Local; }`;
    const project = new Project(
      { "main.ts": code },
      { noUncheckedIndexedAccess: true, exactOptionalPropertyTypes: true },
    );
    await project.lint({ [rule]: { onMismatch } }, { fix: true });
    const config = [...tseslint.configs.strictTypeChecked, plugin.configs.strict];
    expect((await project.lint({}, { config })).messages).toEqual([]);
  });
});

describe("names", () => {
  examples(rule, {
    "an environment variable, however it is read": fixed(
      `type Level = "low" | "high";
      const { COLOUR = "red" } = process.env;
      const summary = process.env.SUMMARY ?? "none";
      console.log(summary as "auto" | "detailed"); // report
      console.log(process.env["LOG_LEVEL"] as Level); // report
      console.log(COLOUR.trim() as "green" | "blue"); // report`,
      {
        output: ["checkedSummary(summary)", 'checkedLogLevel(process.env["LOG_LEVEL"])'],
        warns: /variable SUMMARY: expected "auto" \| "detailed"\n.*variable LOG_LEVEL: .*\n.*variable COLOUR: /,
      },
    ),
    "a plain type shares its check, and each call names its field": fixed(
      `const body: Record<string, unknown> = JSON.parse("{}") satisfies unknown;
      export const read = (from: typeof body) => [
        from.title as string, // report
        from.author as string, // report
      ];
      read(body);`,
      { warns: /^Invalid from\.title: expected string\nInvalid from\.author: expected string\n$/ },
    ),
    "an inline type takes the first telling name: the variable, the source, or the function": fixed(
      `export async function loadInvoice(reply: Response, config: { retry: unknown }) {
        const totals = JSON.parse("") as { sum: number }; // report
        const data = (await reply.json()) as { id: number }; // report
        const value = config.retry as { times: number }; // report
        return [totals, data, value];
      }`,
      { output: ["= checkedTotals(", "data = checkedInvoiceData(", "value = checkedRetry("] },
    ),
  });
});

describe("a catch", () => {
  const read = `${user}export function read(text: string, reply: Response) {\n`;
  const swallowed = (body) => ({
    message: "Not fixed: a catch would swallow the error",
    code: `${read}${body} // report\n}`,
  });
  const passed = (body) => fixed(`${read}${body} // report\n}`);
  examples(
    rule,
    {
      "that logs and goes on": swallowed(
        "try { return JSON.parse(text) as User; } catch (error) { console.log(error); }",
      ),
      "around a callback": swallowed(
        "try { return [text].map((line) => JSON.parse(line) as User); } catch { return []; }",
      ),
      "of a promise": swallowed("return reply.json().then((body) => body as User).catch(() => null);"),
      "that throws only one kind on": swallowed(
        "try { return JSON.parse(text) as User; } catch (e) { if (e instanceof RangeError) throw e; }",
      ),
      "of a caller that ignores the error": {
        message: "swallow the error at use.ts:2.",
        code: `${read}return JSON.parse(text) as User; // report\n}`,
        files: { "use.ts": 'import { read } from "./main.js";\ntry { read("", new Response()); } catch {}' },
      },
      "that throws": passed('try { return JSON.parse(text) as User; } catch { throw new Error("bad"); }'),
      "that spares only one kind": passed(
        "try { return JSON.parse(text) as User; } catch (e) { if (e instanceof SyntaxError) return null; throw e; }",
      ),
      "that does not cover the cast": passed("try { text.trim(); } catch { return JSON.parse(text) as User; }"),
    },
    { onMismatch: "throw" },
  );

  test("leaves the warning check as a suggestion", async () => {
    const code = `${read}try { return JSON.parse(text) as User; } catch { return null; }\n}`;
    expect(await applySuggestion(rule, { code, options: { onMismatch: "throw" } }, /and warn/)).toContain(
      "warnOnMismatch(",
    );
  });
});
