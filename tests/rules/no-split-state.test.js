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
  "not where the flag ends with the call": {
    code: `${FETCH}export const poll = async () => {
  let waiting = false;
  const ask = async () => { if (waiting) return; waiting = true; await fetch("/poll"); waiting = false; };
  return ask();
};`,
  },
  "a flag that a closure keeps": {
    code: `${FETCH}export const poller = () => {
  let waiting = false;
  const ask = async () => { if (waiting) return; waiting = true; await fetch("/poll"); waiting = false; }; // report
  return ask;
};`,
  },
  "not where the attempt is made only once": {
    code: `export class Lazy {
  private done = false;
  private value: unknown;
  private error: unknown;
  read(make: () => unknown) {
    if (!this.done) {
      try { this.value = make(); } catch (problem) { this.error = problem; } finally { this.done = true; }
    }
    return [this.error, this.value];
  }
}`,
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
