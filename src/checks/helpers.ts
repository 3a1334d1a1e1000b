import type { FileStyle } from "../edits/file-style.js";

/*
 * The small functions that generated checks share. They are written here with two spaces, double quotes and
 * semicolons, and `helperLines` puts them in the file's style. `$name` is another helper, and `@Name` a global.
 *
 * A mismatch is text: the rest of the path and what was expected there, or "" for none. Valid data makes no error object.
 */

const CHECK_HEAD = `<T>(
  value: unknown,
  path: string,
  #check: (value: unknown, path: string) => T,
  expected: $Expected,
): T {`;

const HELPERS = {
  // It remembers on itself, as a constant down here would be set after the first calls.
  warnOnMismatch: `function $warnOnMismatch${CHECK_HEAD.replace("#", "")}
  function watch(given: unknown): asserts given is T {
    let found = ": it could not be checked";
    try {
      found = $mismatch(given, expected);
    } catch {
      // The error may quote the value.
    }
    const key = found && \`\${path} \${check.name}\`;
    if (!key || @Reflect.has($warnOnMismatch, key)) return;
    @Reflect.set($warnOnMismatch, key, true);
    try {
      #report(\`Invalid \${path}\${found}\`);
    } catch {
      // A warning must never stop the program.
    }
  }
  watch(value);
  return value;
}`,
  throwOnMismatch: `function $throwOnMismatch${CHECK_HEAD.replace("#", "_")}
  function enforce(given: unknown): asserts given is T {
    const found = $mismatch(given, expected);
    if (found) throw new @TypeError(\`Invalid \${path}\${found}\`);
  }
  enforce(value);
  return value;
}`,
  warnOnConsole: `function $warnOnConsole(text: string): void {
  const host: typeof globalThis & { console?: { warn(text: string): void } } = globalThis;
  host.console?.warn(text);
}`,
  optional: `function $optional(expected: $Expected): $Expected {
  return (value) => (value === undefined ? "" : $mismatch(value, expected));
}`,
  nullable: `function $nullable(expected: $Expected): $Expected {
  return (value) => (value === null ? "" : $mismatch(value, expected).replace(/^:.*/, "$& | null"));
}`,
  nullish: `function $nullish(expected: $Expected | undefined): $Expected {
  return (value) => (value === undefined || value === null ? "" : $mismatch(value, expected));
}`,
  absent: `function $absent(value: unknown): string {
  return value === undefined ? "" : ": expected undefined";
}`,
  oneOf: `function $oneOf(...allowed: unknown[]): $Expected {
  return (value) => {
    if (allowed.includes(value)) return "";
    const texts = allowed.map((item) => (typeof item === "string" ? @JSON.stringify(item) : @String(item)));
    return \`: expected \${texts.join(" | ")}\`;
  };
}`,
  valueIn: `function $valueIn(read: () => @Record<string, unknown>): $Expected {
  let expected: $Expected | undefined;
  return (value) => $mismatch(value, (expected ??= $oneOf(...@Object.values(read()))));
}`,
  memberOf: `function $memberOf(read: () => @Record<string, unknown>): $Expected {
  // The object also maps each number to its name.
  const isName = (key: string): boolean => @String(@Number(key)) !== key;
  const members = (): unknown[] => @Object.keys(read()).filter(isName).map((key) => read()[key]);
  let expected: $Expected | undefined;
  return (value) => $mismatch(value, (expected ??= $oneOf(...members())));
}`,
  arrayOf: `function $arrayOf(expected?: $Expected): $Expected {
  return (value) => {
    if (!@Array.isArray(value)) return ": expected array";
    const index = expected ? value.findIndex((item) => $mismatch(item, expected) !== "") : -1;
    return index === -1 ? "" : \`[\${@String(index)}]\${$mismatch(value[index], expected)}\`;
  };
}`,
  recordOf: `function $recordOf(expected: $Expected, keys?: "number"): $Expected {
  return (value) => {
    if (!$isRecord(value)) return ": expected object";
    const wanted = @Object.keys(value).filter((key) => !keys || @String(@Number(key)) === key);
    const wrong = wanted.find((key) => $mismatch(value[key], expected) !== "");
    return wrong === undefined ? "" : \`.\${wrong}\${$mismatch(value[wrong], expected)}\`;
  };
}`,
  tupleOf: `function $tupleOf(items: $Expected[], least = items.length, restAt?: number): $Expected {
  return (value) => {
    const most = restAt === undefined ? items.length : @Infinity;
    const count = least === most ? @String(least) : \`\${@String(least)} to \${@String(most)}\`;
    if (!@Array.isArray(value) || value.length < least || value.length > most) {
      return \`: expected array of length \${count.replace("to Infinity", "or more")}\`;
    }
    const shift = items.length - value.length;
    const at = (index: number): string =>
      $mismatch(value[index], items[restAt === undefined || index < restAt ? index : @Math.max(restAt, index + shift)]);
    const wrong = value.findIndex((_item, index) => at(index) !== "");
    return wrong === -1 ? "" : \`[\${@String(wrong)}]\${at(wrong)}\`;
  };
}`,
  setOf: `function $setOf(expected: $Expected): $Expected {
  return (value) => ($isBuiltIn(value, @Set) ? $mismatch([...value], $arrayOf(expected)) : ": expected Set");
}`,
  mapOf: `function $mapOf(key: $Expected, item: $Expected): $Expected {
  const entries = $arrayOf($tupleOf([key, item]));
  return (value) => ($isBuiltIn(value, @Map) ? $mismatch([...value], entries) : ": expected Map");
}`,
  instanceOf: `function $instanceOf(type: new (...values: never[]) => unknown): $Expected {
  return (value) => ($isBuiltIn(value, type) ? "" : \`: expected \${type.name}\`);
}`,
  matching: `function $matching(name: string, pattern: @RegExp): $Expected {
  return (value) => {
    const numbers = typeof value === "string" ? pattern.exec(value)?.slice(1) : undefined;
    return numbers?.every((text) => text !== "" && @Number.isFinite(@Number(text))) ? "" : \`: expected \${name}\`;
  };
}`,
  withKeys: `function $withKeys(fields: @Record<string, $Expected>): $Expected {
  return (value) => {
    if (!$isRecord(value)) return ": expected object";
    for (const name of @Object.keys(fields)) {
      const key = name.replace(/\\?$/, "");
      // Every object inherits \`constructor\` and the like, which are no data.
      const isThere = key in @Object.prototype ? @Object.prototype.hasOwnProperty.call(value, key) : key in value;
      const found = isThere || key === name ? $mismatch(isThere ? value[key] : @Symbol(key), fields[name]) : "";
      if (found) return \`.\${key}\${found}\`;
    }
    return "";
  };
}`,
  looseObject: `function $looseObject(fields: @Record<string, $Expected>): $Expected {
  // Without strictNullChecks, the object and each of its fields may be null or undefined.
  const nullishFields = { ...fields };
  for (const key of @Object.keys(fields)) nullishFields[key] = $nullish(fields[key]);
  return $nullish($withKeys(nullishFields));
}`,
  byTag: `function $byTag(key: string, variants: @Record<string, $Expected>): $Expected {
  return (value) => {
    if (!$isRecord(value)) return ": expected object";
    const tag = value[key];
    const name = @Object(tag) === tag ? "\\0" : @String(tag);
    if (@Object.prototype.hasOwnProperty.call(variants, name)) return $mismatch(value, variants[name]);
    const names = @Object.keys(variants).map((own) => (/^(true|false|null|-?\\d+)$/.test(own) ? own : @JSON.stringify(own)));
    return \`.\${key}: expected \${names.join(" | ")}\`;
  };
}`,
  anyOf: `function $anyOf(choices: $Expected[], name?: string): $Expected {
  return (value) => {
    const all: string[] = [];
    for (const choice of choices) {
      const found = $mismatch(value, choice);
      if (!found) return "";
      all.push(found);
    }
    // A choice may be of the right kind, and wrong inside.
    const [closest, ...others] = all.filter((found) => !found.startsWith(":"));
    if (closest && (!name || others.length === 0)) return closest;
    if (name) return \`: expected \${name}\${closest ? \` (closest: \${closest})\` : ""}\`;
    return all.map((found, index) => (index === 0 ? found : found.replace(": expected", " |"))).join("");
  };
}`,
  allOf: `function $allOf(first: $Expected, second: $Expected): $Expected {
  return (value) => $mismatch(value, first) || $mismatch(value, second);
}`,
  nested: `function $nested(describe: (() => $Expected) & { visit?: (value: unknown) => string }): $Expected {
  // Each value is looked at once, also in a cycle. What lies deeper than the stack allows waits in a queue.
  const results = new @Map<unknown, string>();
  let expected: $Expected | undefined;
  return (value) => {
    if (describe.visit) return describe.visit(value);
    const queue = [value];
    let depth = 0;
    describe.visit = (item) => {
      if (!results.has(item) && depth < 100) {
        depth++;
        results.set(item, "").set(item, $mismatch(item, (expected ??= describe())));
        depth--;
      } else if (!results.has(item)) queue.push(item);
      return results.get(item) ?? "";
    };
    try {
      for (const item of queue) {
        const found = describe.visit(item);
        if (found) return item === value ? found : \`[...]\${found}\`;
      }
      return "";
    } finally {
      delete describe.visit;
    }
  };
}`,
  passing: `function $passing(name: string, test: (value: unknown) => boolean): $Expected {
  return (value) => (test(value) ? "" : \`: expected \${name}\`);
}`,
  asserting: `function $asserting(name: string, run: (value: unknown) => void): $Expected {
  return (value) => {
    try {
      run(value);
      return "";
    } catch {
      return \`: expected \${name}\`;
    }
  };
}`,
  fromZod: `function $fromZod(
  parse: (value: unknown) => { error?: { issues: readonly { path: readonly unknown[] }[] } | undefined },
): $Expected {
  return (value) => {
    const issue = parse(value).error?.issues[0];
    if (!issue) return "";
    const listed = "values" in issue ? issue.values : "options" in issue ? issue.options : undefined;
    const values = @Array.isArray(listed) ? listed.join(" | ") : "what its schema allows";
    const expected = "expected" in issue && typeof issue.expected === "string" ? issue.expected : values;
    return \`\${["", ...issue.path].map(@String).join(".")}: expected \${expected}\`;
  };
}`,
  valibotIssue: `function $valibotIssue(issue?: { path?: readonly { key: unknown }[] | undefined; expected: string | null }): string {
  const keys = issue?.path?.map(({ key }) => \`.\${@String(key)}\`) ?? [];
  return issue ? \`\${keys.join("")}: expected \${issue.expected ?? "what its schema allows"}\` : "";
}`,
  schemaIssue: `function $schemaIssue(
  result:
    | { issues?: readonly { message: string; path?: readonly unknown[] | undefined }[] | undefined }
    | @PromiseLike<unknown>,
): string {
  if ("then" in result) {
    // Nobody waits for it, so its rejection must not go unhandled.
    result.then(undefined, () => false);
    return ": expected a schema that answers at once";
  }
  const steps = result.issues?.[0]?.path ?? [];
  const keys = steps.map((step) => \`.\${@String(typeof step === "object" && step && "key" in step ? step.key : step)}\`);
  return result.issues ? \`\${keys.join("")}: expected what its schema allows\` : "";
}`,
  mismatch: `function $mismatch(value: unknown, expected: $Expected | undefined): string {
  if (typeof expected === "function") return expected(value);
  if (typeof expected !== "object") return !expected || typeof value === expected ? "" : \`: expected \${expected}\`;
  if (!$isRecord(value)) return ": expected object";
  for (const key of @Object.keys(expected)) {
    const found = $mismatch(value[key], expected[key]);
    if (found) return \`.\${key}\${found}\`;
  }
  return "";
}`,
  isRecord: `function $isRecord(value: unknown): value is @Record<string, unknown> {
  return typeof value === "object" && value !== null && !@Array.isArray(value);
}`,
  isBuiltIn: `function $isBuiltIn<T>(value: unknown, type: new (...values: never[]) => T): value is T {
  // One from a frame, a sandbox or another realm has another constructor.
  return value instanceof type || @Object.prototype.toString.call(value) === \`[object \${type.name}]\`;
}`,
  Expected: `type $Expected = string | ((value: unknown) => string) | { readonly [key: string]: $Expected };`,
} as const;

export type Helper = keyof typeof HELPERS;

/** In the order in which they are written. */
export const HELPER_NAMES = Object.keys(HELPERS) as (keyof typeof HELPERS)[];

export interface Namer {
  readonly style: FileStyle;
  /** The name of the helper in this file. Asking for it makes it part of the output. */
  helper(helper: Helper): string;
  /** The global's name, behind `globalThis` where the file hides it. */
  global(name: string): string;
  /** Whether the project's library has this member of a global. */
  knows(owner: string, member: string): boolean;
}

/** `reporter` gives the function that gets each warning. */
export function helperLines(helper: Helper, namer: Namer, reporter: () => string): string[] {
  const { style } = namer;
  const text = HELPERS[helper].replace(/allowed\.includes\(value\)/, (call) =>
    namer.knows("Array", "includes") ? call : "allowed.indexOf(value) !== -1",
  );
  return text.split("\n").map((line) =>
    line
      .replace(/^( {2})+/, (spaces) => style.indent.repeat(spaces.length / 2))
      .replaceAll('"', style.quote)
      .replace(/;$/, style.semicolon)
      .replace(/([$@#])([a-zA-Z]+)/g, (_, sigil: string, name: string) => {
        const other = HELPER_NAMES.find((known) => known === name);
        return sigil === "#" ? reporter() : sigil === "$" && other ? namer.helper(other) : namer.global(name);
      }),
  );
}
