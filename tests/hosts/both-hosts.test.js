import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { finders } from "../../src/engine/finders/index.js";
import plugin from "../../src/index.js";
import { readCases } from "../support/case-files.js";
import { eslintConfig, migrate } from "../support/command.js";
import { prepare } from "../support/fix-promise.js";
import { Project } from "../support/project.js";

const PRESET = Object.keys(plugin.configs.recommended.rules).map((id) => [id.replace(/.*\//, ""), undefined]);

/** The project as the command leaves it, with the command's summary. */
async function migrated(example, rules) {
  const project = new Project(prepare(example).files, example.compilerOptions);
  const entries = Object.entries(rules).map(([name, options]) => [`type-safety/${name}`, ["error", options ?? {}]]);
  fs.writeFileSync(project.pathOf("eslint.config.js"), eslintConfig({ rules: Object.fromEntries(entries) }));
  const { stdout, stderr } = await migrate(project.directory, "--write", "--force", "--json");
  expect(stderr).toBe("");
  const summary = JSON.parse(stdout);
  project.write(Object.fromEntries(summary.files.map((name) => [name, project.read(name)])));
  return { project, summary };
}

const folders = fs.readdirSync(path.resolve(import.meta.dirname, "../cases"));

describe.each(folders.filter((name) => name in finders || name === "recommended"))("%s", (folder) => {
  test.each(readCases(folder))(
    "$name: the command repairs what ESLint does, and leaves what it reports",
    async (example) => {
      const rules = Object.fromEntries(folder === "recommended" ? PRESET : [[folder, example.options]]);
      const fixed = await new Project(prepare(example).files, example.compilerOptions).lint(rules, { fix: true });
      const { project, summary } = await migrated(example, rules);
      if (fixed.changed) expect(summary.files).not.toEqual([]);

      const after = await project.lint(rules, { fix: true });
      expect(after.changed).toBe(false);
      expect(after.messages.length).toBeLessThanOrEqual(fixed.messages.length);
      const left = Object.entries(summary.rules).flatMap(([rule, own]) =>
        own.left.map(({ file, line }) => `${file}:${line} type-safety/${rule}`),
      );
      expect(left.sort()).toEqual(after.messages.map(({ file, line, ruleId }) => `${file}:${line} ${ruleId}`).sort());
      // A message that points to the command must not outlive it.
      expect(after.messages.filter(({ message }) => message.includes("can repair it"))).toEqual([]);
    },
  );
});
