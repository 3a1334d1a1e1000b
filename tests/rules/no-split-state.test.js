import { expect, test } from "vitest";
import { caseFiles } from "../support/case-files.js";
import { applySuggestion, examples } from "../support/fix-promise.js";

const rule = "no-split-state";
const FETCH = "declare function fetch(url: string): Promise<unknown>;\n";
const saver = (body, more = "") => `${FETCH}const send = () => fetch("/save");
const sendSafely = async () => { try { return await send(); } catch { return undefined; } };
export class Form {
  saving = false;
  async save() {
    ${body}
  }
  ${more}
}`;
const stuck = "this.saving = true; // report\n    await send();\n    this.saving = false;";

caseFiles(rule);

examples(rule, {
  "a field, and a request behind a function": {
    message: /If `send\(\)` fails, `saving` stays true/,
    code: saver(stuck),
  },
  "not where the function catches the failure": {
    code: saver("this.saving = true; await sendSafely(); this.saving = false;"),
  },
  "not where the promise has a handler": {
    code: saver("this.saving = true; await send().catch(String); this.saving = false;"),
  },
  "not where the promise's own finally sets the flag back": {
    code: saver("this.saving = true; await send().finally(() => { this.saving = false; }); this.saving = false;"),
  },
  "not where a caller sets the flag back": {
    code: saver(
      stuck.replace(" // report", ""),
      "async run() { try { await this.save(); } finally { this.saving = false; } }",
    ),
  },
  "a private field that keeps an old error": {
    message: /Nothing ever clears `error`/,
    code: `${FETCH}export class Feed {
  private error: unknown;
  private items: unknown;
  async refresh() {
    try {
      this.items = await fetch("/items"); // report
    } catch (problem) {
      this.error = problem;
    }
    return [this.error, this.items];
  }
}`,
  },
});

test("suggests a finally", async () => {
  expect(await applySuggestion(rule, { code: saver(stuck) }, /finally/)).toContain(
    "this.saving = true;\n    try {\n      await send();\n    } finally {\n      this.saving = false;\n    }",
  );
});
