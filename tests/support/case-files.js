import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { verify } from "./fix-promise.js";

const CASES = path.resolve(import.meta.dirname, "../cases");

/** A `.case` file is a `# title`, then `key: value` settings, then files that each begin with `-- name --`. */
export function readCases(rule) {
  return fs.readdirSync(path.join(CASES, rule)).map((name) => {
    const [head, ...parts] = fs.readFileSync(path.join(CASES, rule, name), "utf8").split(/^-- (\S+) --\n/m);
    const settings = Object.fromEntries([...head.matchAll(/^(\w+): (.*)$/gm)].map(([, key, value]) => [key, value]));
    const { "after.ts": after, ...files } = Object.fromEntries(
      parts.flatMap((part, index) => (index % 2 ? [] : [[part, parts[index + 1]]])),
    );
    if (settings.encoding === "bom-crlf")
      for (const key in files) files[key] = `\uFEFF${files[key].replaceAll("\n", "\r\n")}`;
    return {
      name: path.basename(name, ".case"),
      files,
      after,
      fix: settings.fix,
      warns: settings.warns,
      left: settings.after && settings.after === "reported",
      rejected: settings.input === "rejected" && "cured",
      options: settings.options && JSON.parse(settings.options),
      compilerOptions: settings.compilerOptions && JSON.parse(settings.compilerOptions),
    };
  });
}

export function caseFiles(rule) {
  describe("case files", () => {
    test.each(readCases(rule))("$name", async (example) => {
      const { messages } = await verify({ [rule]: example.options }, example);
      const owesCause =
        !example.options && /^(no-enum|prefer-discriminated-union|no-unvalidated-(cast|input))$/.test(rule);
      if (owesCause)
        for (const { fix, message } of messages)
          if (!fix) expect(message).toMatch(/(Not fixed: .+ at \S+:\d+|no check could pass)\..* [A-Z`].+\.$/);
    });
  });
}
