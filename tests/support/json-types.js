import fc from "fast-check";

/* Generates types as `{ source, values }`: the type's text, and an arbitrary of JSON values that have it. */

const KEYS = ["id", "kind", "a-b", 'say "hi"', "it's", "`", "${x}", "*/", "__proto__", "", "0", "a\\b", "line\nbreak"];
const TEXTS = ["on", "off", "", '"', "'", "`", "${x}", "*/", "__proto__", "\\", "\u2028"];
const PATTERN_TEXTS = [
  "1px",
  "px",
  "1.5px",
  "-1e3px",
  " 1px",
  "0x1px",
  "Infinitypx",
  "a.b",
  "a.",
  ".",
  "ab",
  "1-2",
  "-1-2",
  "1--2",
  "(a)",
  "x/*/y",
];

export const leaf = fc.oneof(
  fc.constantFrom(...TEXTS, ...PATTERN_TEXTS),
  fc.constantFrom(0, 1, -1, 0.5, true, false, null),
  fc.constant([]),
  fc.constant({}),
);

const type = (source, values, isUnknown = false) => ({ source, values, isUnknown });
const literal = fc
  .constantFrom(...TEXTS, 0, -1, 0.5, true, null)
  .map((value) => type(JSON.stringify(value), fc.constant(value)));
const simple = fc.oneof(
  literal,
  fc.constantFrom(
    type("string", fc.constantFrom(...TEXTS)),
    type("number", fc.constantFrom(0, 1, 0.5)),
    type("boolean", fc.boolean()),
    type("unknown", leaf, true),
  ),
  fc
    .constantFrom(
      "`${number}px`",
      "`${string}.${string}`",
      "`${number}-${number}`",
      "`(${string})`",
      "`${string}/*/${string}`",
      "`${string}${number}px`",
    )
    .map((source) => type(source, fc.constantFrom(...PATTERN_TEXTS))),
);

function objectType(fields) {
  const source = `{ ${fields.map(({ key, optional, item }) => `${JSON.stringify(key)}${optional ? "?" : ""}: ${item.source}`).join("; ")} }`;
  const entries = fields.map(({ key, optional, item }) =>
    fc.tuple(fc.boolean(), item.values).map(([skips, value]) => (optional && skips ? [] : [[key, value]])),
  );
  return type(
    source,
    fc.tuple(...entries).map((found) => Object.fromEntries(found.flat())),
  );
}

const unionType = (members) =>
  type(
    `(${members.map(({ source }) => source).join(" | ")})`,
    fc.oneof(...members.map(({ values }) => values)),
    members.some(({ isUnknown }) => isUnknown),
  );

export const { any: jsonType } = fc.letrec((tie) => {
  // One required field, because the compiler holds a type of only optional ones to a further rule.
  const fields = (keys) =>
    fc
      .uniqueArray(fc.record({ key: fc.constantFrom(...keys), optional: fc.boolean(), item: tie("any") }), {
        selector: ({ key }) => key,
        minLength: 1,
        maxLength: 3,
      })
      // A check lets a field of type `unknown` be missing, which the compiler does only for an optional one.
      .filter(([first]) => !first.item.isUnknown)
      .map((found) =>
        found.map((field, index) => ({ ...field, optional: (field.optional || field.item.isUnknown) && index > 0 })),
      );
  // Strings and arrays have numeric keys, and an array is not a record.
  const named = KEYS.filter((key) => key !== "0");
  const untagged = named.filter((key) => key !== "kind");
  const tagged = (tag) =>
    fields(untagged).map((found) =>
      objectType([{ key: "kind", optional: false, item: type(JSON.stringify(tag), fc.constant(tag)) }, ...found]),
    );
  return {
    any: fc.oneof(
      { maxDepth: 3, depthIdentifier: "type" },
      simple,
      fields(named).map(objectType),
      tie("any").map(({ source, values }) => type(`${source}[]`, fc.array(values, { maxLength: 2 }))),
      tie("any").map(({ source, values }) =>
        type(
          `Record<string, ${source}>`,
          fc.array(fc.tuple(fc.constantFrom(...KEYS), values), { maxLength: 2 }).map(Object.fromEntries),
        ),
      ),
      fc.tuple(tie("any"), simple, fc.constantFrom("", "?", "...")).map(([first, last, form]) =>
        type(
          `[${first.source}, ${form === "..." ? `...${last.source}[]` : last.source + form}]`,
          fc
            .tuple(first.values, fc.array(last.values, { minLength: form ? 0 : 1, maxLength: form === "..." ? 2 : 1 }))
            .map(([head, rest]) => [head, ...rest]),
        ),
      ),
      fc.array(tie("any"), { minLength: 2, maxLength: 3 }).map(unionType),
      fc.array(literal, { minLength: 4, maxLength: 6 }).map(unionType),
      fc.tuple(tagged("`"), tagged("*/")).map(unionType),
      fc.tuple(fields(named.slice(0, 5)), fields(named.slice(5))).map((parts) => {
        const [first, second] = parts.map(objectType);
        return type(`(${first.source} & ${second.source})`, objectType(parts.flat()).values);
      }),
    ),
  };
});

/** The value with one part replaced, dropped or added. */
export function mutated(value) {
  if (typeof value !== "object" || value === null) return leaf;
  const entries = Object.entries(value);
  const rebuild = (changed) => (Array.isArray(value) ? changed.map(([, item]) => item) : Object.fromEntries(changed));
  return fc.oneof(
    leaf.map((item) => rebuild([...entries, ["extra", item]])),
    ...entries.flatMap(([key, item], index) => [
      fc.constant(rebuild(entries.toSpliced(index, 1))),
      { weight: 3, arbitrary: mutated(item).map((other) => rebuild(entries.with(index, [key, other]))) },
    ]),
  );
}

/** The type that has just this value. Going through a type leaves out the compiler's check for extra keys. */
export function typeOfValue(value) {
  if (Array.isArray(value)) return `[${value.map(typeOfValue).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  return `{ ${Object.entries(value)
    .map(([key, item]) => `${JSON.stringify(key)}: ${typeOfValue(item)}`)
    .join("; ")} }`;
}
