import fc from "fast-check";
import { expect, test } from "vitest";
import { verify } from "../support/fix-promise.js";

const name = fc.constantFrom(
  "A",
  "b_c",
  "$d",
  "default",
  "constructor",
  "größe",
  "two words",
  "it's",
  'say "hi"',
  "*/",
  "a\\b",
  "${x}",
);
const text = fc.constantFrom("", "on", "it's", '"', "`", "${x}", "*/", "//", "\n", "\\", "é");
const comment = fc.constantFrom("", "", "/* note, = } */ ", "// line }\n", "/** doc */\n");

/** `earlier` is the expression for a previous member of the same kind, if there is one. */
const numeric = fc.oneof(
  fc.constant(() => undefined),
  fc
    .constantFrom(
      "0",
      "-1",
      "0.5",
      "0xff",
      "1e3",
      "1_000",
      "+2",
      "~3",
      "1 << 4",
      "(2 + 3) * 4",
      "7 /* seven */ % 4",
      "-0",
    )
    .map((source) => () => source),
  fc.constantFrom("", " + 1", " | 8").map((rest) => (earlier) => (earlier ?? "1") + rest),
);
const string = fc.tuple(text, fc.constantFrom("plain", "joined", "template")).map(([value, form]) => (earlier) => {
  const literal = JSON.stringify(value);
  return form === "plain" || !earlier
    ? literal
    : form === "joined"
      ? `${earlier} + ${literal}`
      : `\`\${${earlier}}/x\``;
});
const member = fc.record({
  name,
  before: comment,
  between: comment,
  after: comment,
  isString: fc.boolean(),
  numeric,
  string,
});
const enumeration = fc.record({
  isConst: fc.boolean(),
  onOneLine: fc.boolean(),
  members: fc.uniqueArray(member, { selector: (item) => item.name, minLength: 1, maxLength: 6 }),
});

function sourceOf({ isConst, onOneLine, members }, id) {
  const reads = members.map((item) => `${id}[${JSON.stringify(item.name)}]`);
  const spelled = new Set();
  const lines = members.map((item, index) => {
    const earlier = reads[members.slice(0, index).findLastIndex(({ isString }) => isString === item.isString)];
    const own = item.isString
      ? item.string(earlier)
      : (item.numeric(earlier) ?? (members[index - 1]?.isString ? "5" : undefined));
    // Two members that spell the same literal are refused.
    const initializer = own && spelled.has(own) ? `(${own})` : own;
    spelled.add(own);
    const key = /^[\p{L}$_]+$/u.test(item.name) ? item.name : JSON.stringify(item.name);
    return `${item.before}${key}${initializer ? ` = ${item.between}${initializer}` : ""} ${item.after}`;
  });
  return `${isConst ? "const " : ""}enum ${id} { // report\n${lines.join(onOneLine ? ", " : ",\n")}}\nconsole.log(JSON.stringify([${reads.join(", ")}]));\n`;
}

test("generated enums have the same member values after the fix", async () => {
  const batch = fc.array(enumeration, { minLength: 25, maxLength: 25 });
  await fc.assert(
    fc.asyncProperty(batch, async (enums) => {
      const code = enums.map((item, index) => sourceOf(item, `E${index}`)).join("");
      const { project } = await verify({ "no-enum": undefined }, { code, fix: "yes" });
      expect(project.run("main").stdout.trim().split("\n")).toHaveLength(enums.length);
    }),
    { seed: 20_261_220, numRuns: 6, endOnFailure: true },
  );
});
