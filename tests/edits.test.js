import ts from "typescript";
import { expect, test } from "vitest";
import { semicolonAt } from "../src/edits/semicolons.js";

const parse = (text) => ts.createSourceFile("a.ts", text, ts.ScriptTarget.Latest, true);

test.each([
  ["", ""],
  ["\nnext()", ""],
  [" // note\n++count", ""],
  [";", ""],
  [" next()", ";"],
  ["\n/* note */ [1].at(0)", ";"],
  ["\n`text`.trim()", ";"],
  ["\n/=/.test(text)", ";"],
  ["\n-count", ";"],
])("in a file without semicolons, a statement before %j ends with %j", (rest, expected) => {
  const head = "a()\nb()\nc()\ninterface Old {}";
  expect(semicolonAt(parse(head + rest), head.length)).toBe(expected);
});
