import ts from "typescript";
import { expect, test } from "vitest";
import { Project } from "./project.js";

const MARKER = /[ \t]*\/\/ report(?=\r?$)/gm;

/** Takes the indentation of a test's source off a template literal. */
export function dedent(text) {
  const indent = /^\n( *)/.exec(text)?.[1];
  return indent === undefined
    ? text
    : text
        .slice(1)
        .replaceAll(new RegExp(`^${indent}`, "gm"), "")
        .replace(/ +$/, "");
}

/** The example's files without their `// report` markers, and the places that those stood at. */
export function prepare({ code, files }) {
  const sources = Object.entries({ ...files, ...(code === undefined ? {} : { "main.ts": code }) }).map(
    ([name, text]) => [name, dedent(text)],
  );
  return {
    files: Object.fromEntries(sources.map(([name, text]) => [name, text.replace(MARKER, "")])),
    places: sources.flatMap(([name, text]) =>
      [...text.matchAll(MARKER)].map(({ index }) => `${name}:${text.slice(0, index).split("\n").length}`),
    ),
  };
}

function commentLinesOf(name, text) {
  const lines = new Set();
  const visit = (node) => {
    if (ts.isJsxText(node) || ts.isJSDoc(node)) return;
    for (const { pos, end } of [
      ...(ts.getLeadingCommentRanges(text, node.pos) ?? []),
      ...(ts.getTrailingCommentRanges(text, node.end) ?? []),
    ]) {
      for (const line of text.slice(pos, end).split("\n")) lines.add(line.trim());
    }
    node.getChildren().forEach(visit);
  };
  visit(ts.createSourceFile(name, text, ts.ScriptTarget.Latest, true));
  return [...lines];
}

const kindOf = (error) => error.split(" ", 2).join(" ");

/**
 * Holds one example against the fix promise: lints it, runs ESLint's fix loop, compiles and runs the result, and fixes again.
 *
 * - `code` is `main.ts`, which must print the same before and after. `files` are the others. `// report` marks each report's line,
 *   unless the example is `unmarked`.
 * - `fix` is "yes" or "no". `left` says whether reports remain after a fix. `rejected` marks input with compiler errors,
 *   which with "cured" the fix must remove.
 * - `message` must match every report, and `output` and `without` are looked for in the fixed files.
 * - `checks` is "generated" or "validator", which all new checks must be.
 * - `warns` is "yes" or a pattern, for a `main.ts` that warns after the fix. Otherwise it must not.
 * - `after` is a file that is added after the fix, and must compile and run.
 */
export async function verify(rules, example) {
  const { fix = "no", left = "exhaustive-switch" in rules, rejected = false } = example;
  const { files, places } = prepare(example);
  const project = new Project(files, example.compilerOptions);
  const before = project.compile();
  if (rejected) expect(before.errors).not.toEqual([]);
  else expect(before.errors).toEqual([]);

  const { messages } = await project.lint(rules, { config: example.config });
  if (!example.unmarked)
    expect(
      messages.map(({ file, line }) => `${file}:${line}`).sort(),
      messages.map(({ message }) => message).join("\n"),
    ).toEqual(places.sort());
  if (example.message) for (const { message } of messages) expect(message).toMatch(example.message);
  const hasFix = messages.some((message) => message.fix);
  expect(hasFix ? "yes" : "no", messages.map(({ message }) => message).join("\n")).toBe(fix);
  if (!hasFix) return { project, messages };

  const ranBefore = project.run("main");
  expect(ranBefore?.error).toBeUndefined();
  const fixed = await project.lint(rules, { fix: true, config: example.config });
  const after = project.compile();
  const output = Object.keys(files)
    .map((name) => project.read(name))
    .join("\n");
  expect(after.errors.map(kindOf), `${after.errors.join("\n")}\n${output}`).toEqual(
    rejected === "cured" ? [] : before.errors.map(kindOf),
  );
  const ranAfter = project.run("main");
  expect({ ...ranAfter, stderr: "" }).toEqual({ ...ranBefore, stderr: "" });
  if (example.warns instanceof RegExp) expect(ranAfter.stderr).toMatch(example.warns);
  else if (example.warns === "yes") expect(ranAfter.stderr).toContain("Invalid ");
  else expect(ranAfter?.stderr).toBe(ranBefore?.stderr);
  if (Object.keys(rules).join() === "prefer-discriminated-union") expect(after.emitted).toEqual(before.emitted);
  for (const [name, text] of Object.entries(files)) {
    for (const line of commentLinesOf(name, text)) expect(project.read(name)).toContain(line);
    expect(project.read(name).startsWith("\uFEFF")).toBe(text.startsWith("\uFEFF"));
    expect(project.read(name)).not.toMatch(text.includes("\r\n") ? /(?<!\r)\n/ : /\r/);
  }
  for (const part of [example.output ?? []].flat()) expect(output).toContain(dedent(part));
  if (example.checks) {
    const bases = [...output.matchAll(/type-safety: check (by )?/g)].map(([, by]) => (by ? "validator" : "generated"));
    expect([...new Set(bases)], output).toEqual([example.checks]);
  }
  for (const part of [example.without ?? []].flat()) expect(output).not.toContain(part);
  expect(fixed.messages.length > 0, fixed.messages.map(({ message }) => message).join("\n")).toBe(left);
  expect((await project.lint(rules, { fix: true, config: example.config })).changed).toBe(false);
  if (example.after) {
    project.write({ "after.ts": dedent(example.after) });
    expect(project.compile().errors).toEqual([]);
    expect(project.run("after").error).toBeUndefined();
  }
  return { project, messages };
}

/** Declares one test an example. */
export function examples(rule, table, options) {
  for (const [title, example] of Object.entries(table))
    test(title, () => verify({ [rule]: example.options ?? options }, example));
}

/** Applies the suggestion whose text matches, and returns the file, which must compile. */
export async function applySuggestion(rule, example, label) {
  const project = new Project(prepare(example).files, example.compilerOptions);
  const { messages } = await project.lint({ [rule]: example.options });
  const message = messages.find(({ suggestions }) => suggestions?.some(({ desc }) => label.test(desc)));
  expect(message, JSON.stringify(messages)).toBeDefined();
  project.apply(message.file, message.suggestions.find(({ desc }) => label.test(desc)).fix);
  expect(project.compile().errors, project.read(message.file)).toEqual([]);
  return project.read(message.file);
}
