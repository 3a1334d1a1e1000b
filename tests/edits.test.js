import ts from "typescript";
import { expect, test } from "vitest";
import { whyDirectiveIsLost } from "../src/edits/line-directives.js";
import { semicolonAt } from "../src/edits/semicolons.js";

const parse = (text) => ts.createSourceFile("a.ts", text, ts.ScriptTarget.Latest, true);
const NEXT = "// eslint-disable-next-line some-rule\n";

test.each([
  ["a line is split", `${NEXT}f(a, b);`, [[" b", "\nb"]], true],
  ["code is pushed down", `${NEXT}f(a);`, [["f(", "g();\nf("]], true],
  ["code is pushed away from its comment", "f(a, b); // eslint-disable-line", [[",", ",\n"]], true],
  ["the compiler looks past an empty line", "// @ts-expect-error\n\nf(a, b);", [[",", ",\n"]], true],
  ["line ends are CRLF", `${NEXT}f(a, b);`.replace("\n", "\r\n"), [[",", ",\r\n"]], true],
  [
    "a member moves to an alias",
    `${NEXT}f(a as { b_c: 1 });\n;`,
    [
      ["a as { b_c: 1 }", "g(a)"],
      ["\n;", "\ntype T = { b_c: 1 };"],
    ],
    true,
  ],
  [
    "a type is named elsewhere",
    `${NEXT}f(a as User);\n;`,
    [
      ["a as User", "g(a)"],
      ["\n;", "\nlet u: User;"],
    ],
    false,
  ],
  ["the line changes in place", `${NEXT}f(a);`, [["(a)", "(g(a))"]], false],
  ["lines come above the comment", `g();\n${NEXT}f(a);`, [["g();\n", "g();\nh();\n"]], false],
  ["lines come after the code", `${NEXT}f(a);`, [[";", ";\ng();"]], false],
  ["the comment is for a range", "/* eslint-disable */\nf(a, b);", [[",", ",\n"]], false],
])("whether a directive loses its code where %s", (_, source, changes, isLost) => {
  const file = parse(source);
  const edits = changes.map(([old, text]) => {
    const start = source.lastIndexOf(old);
    return { file, start, end: start + old.length, text };
  });
  expect(whyDirectiveIsLost(edits) !== undefined).toBe(isLost);
});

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
