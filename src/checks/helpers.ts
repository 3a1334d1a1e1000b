import type { FileStyle } from "../edits/file-style.js";
import { quoted } from "../edits/literals.js";

/*
 * The small functions that generated checks share. They are written here with two spaces, double quotes and
 * semicolons, and `helperLines` puts them in the file's style. `$name` is another helper, and `@Name` a global.
 */

/** The function of a shared module that gets every warning. It is the team's to edit. */
export const HANDLER = "reportMismatch";

const CHECK = "(value: unknown, path: string) => void";

const ASSERTION = "(value: unknown, path: string) => asserts value is T";

/** An error that a getter or a schema threw may quote the value, so only the check's own is shown. */
function warnAbout(write: readonly string[]): string[] {
  return [
    "function $warnAbout(path: string, error: unknown): void {",
    "  try {",
    "    const isMismatch = error instanceof @TypeError && error.message.startsWith(`Invalid ${path}`);",
    "    const text = isMismatch ? error.message : `Invalid ${path}: it could not be checked`;",
    ...write,
    "  } catch {",
    "    // A warning must never stop the program.",
    "  }",
    "}",
  ];
}

const HELPERS = {
  fail: [
    "function $fail(path: string, expected: string): never {",
    "  throw new @TypeError(`Invalid ${path}: expected ${expected}`);",
    "}",
  ],
  isRecord: [
    "function $isRecord(value: unknown): value is @Record<string, unknown> {",
    '  return typeof value === "object" && value !== null && !@Array.isArray(value);',
    "}",
  ],
  isBuiltIn: [
    "function $isBuiltIn<T>(value: unknown, type: new (...args: never[]) => T): value is T {",
    "  // One from a frame, a sandbox or another realm has another constructor.",
    "  return value instanceof type || @Object.prototype.toString.call(value) === `[object ${type.name}]`;",
    "}",
  ],
  isOneOf: [
    "function $isOneOf(value: unknown, allowed: readonly unknown[]): boolean {",
    "  return allowed.some((item) => item === value);",
    "}",
  ],
  hasOwn: [
    "function $hasOwn(value: object, key: string): boolean {",
    "  return @Object.prototype.hasOwnProperty.call(value, key);",
    "}",
  ],
  ownField: [
    "function $ownField(value: @Record<string, unknown>, key: string): unknown {",
    "  return $hasOwn(value, key) ? value[key] : undefined;",
    "}",
  ],
  matchesTemplate: [
    "function $matchesTemplate(value: unknown, pattern: @RegExp): boolean {",
    '  const numbers = typeof value === "string" ? pattern.exec(value)?.slice(1) : undefined;',
    '  return numbers?.every((text) => text !== "" && @isFinite(@Number(text))) ?? false;',
    "}",
  ],
  isRevisit: [
    "function $isRevisit(seen: @Map<unknown, string[]>, value: unknown, check: string): boolean {",
    "  const checks = seen.get(value) ?? [];",
    "  if (checks.some((name) => name === check)) return true;",
    "  seen.set(value, [...checks, check]);",
    "  return false;",
    "}",
  ],
  checkArray: [
    `function $checkArray(value: unknown, path: string, checkItem: ${CHECK}): void {`,
    '  if (!@Array.isArray(value)) $fail(path, "array");',
    "  for (let index = 0; index < value.length; index++) checkItem(value[index], `${path}[${@String(index)}]`);",
    "}",
  ],
  checkRecord: [
    `function $checkRecord(value: unknown, path: string, checkItem: ${CHECK}): void {`,
    '  if (!$isRecord(value)) $fail(path, "object");',
    "  for (const key of @Object.keys(value)) checkItem(value[key], `${path}.${key}`);",
    "}",
  ],
  checkNumberKeys: [
    `function $checkNumberKeys(value: unknown, path: string, checkItem: ${CHECK}): void {`,
    '  if (!$isRecord(value)) $fail(path, "object");',
    "  for (const key of @Object.keys(value)) {",
    "    if (@String(@Number(key)) === key) checkItem(value[key], `${path}[${key}]`);",
    "  }",
    "}",
  ],
  checkAnyOf: [
    "function $checkAnyOf(",
    "  value: unknown,",
    "  path: string,",
    "  expected: string,",
    `  checks: readonly (${CHECK})[],`,
    "): void {",
    "  for (const check of checks) {",
    "    try {",
    "      check(value, path);",
    "      return;",
    "    } catch (error) {",
    "      if (!(error instanceof @TypeError)) throw error;",
    "    }",
    "  }",
    "  $fail(path, expected);",
    "}",
  ],
  failOnZodIssue: [
    "function $failOnZodIssue(path: string, issue?: { path: readonly unknown[]; expected?: unknown }): void {",
    "  if (!issue) return;",
    '  const expected = typeof issue.expected === "string" ? issue.expected : "what its schema allows";',
    '  $fail([path, ...issue.path].map(@String).join("."), expected);',
    "}",
  ],
  failOnValibotIssue: [
    "function $failOnValibotIssue(",
    "  path: string,",
    "  issue?: { path?: readonly { key: unknown }[] | undefined; expected: string | null },",
    "): void {",
    "  if (!issue) return;",
    "  const keys = issue.path?.map(({ key }) => @String(key)) ?? [];",
    '  $fail([path, ...keys].join("."), issue.expected ?? "what its schema allows");',
    "}",
  ],
  failOnSchemaIssue: [
    "function $failOnSchemaIssue(",
    "  path: string,",
    "  result:",
    "    | { issues?: readonly { message: string; path?: readonly unknown[] | undefined }[] | undefined }",
    "    | @PromiseLike<unknown>,",
    "): void {",
    '  if ("then" in result) {',
    "    // Nobody waits for it, so its rejection must not go unhandled.",
    "    result.then(undefined, () => undefined);",
    '    $fail(path, "a schema that answers at once");',
    "  }",
    "  if (!result.issues) return;",
    "  const steps = result.issues[0]?.path ?? [];",
    '  const keys = steps.map((step) => @String(typeof step === "object" && step && "key" in step ? step.key : step));',
    '  $fail([path, ...keys].join("."), "what its schema allows");',
    "}",
  ],
  warnAbout: warnAbout(["    @console.warn(text);"]),
  warnAboutWithoutConsoleTypes: warnAbout([
    "    const host: typeof globalThis & { console?: { warn(text: string): void } } = globalThis;",
    "    host.console?.warn(text);",
  ]),
  warnAboutToHandler: warnAbout([`    ${HANDLER}(text);`]),
  // What has been warned about is kept on a function, as a constant down here would be set after the first calls.
  // The set is replaced, as Svelte's stock rules report one that is changed.
  warnOnMismatch: [
    "function $warnOnMismatch<T>(",
    "  value: unknown,",
    "  path: string,",
    `  check: (${ASSERTION}) & { warned?: @Set<string> },`,
    "): asserts value is T {",
    "  if (check.warned?.has(path)) return;",
    "  try {",
    "    check(value, path);",
    "  } catch (error) {",
    "    check.warned = new @Set(@Array.from(check.warned ?? []).concat(path));",
    "    $warnAbout(path, error);",
    "  }",
    "}",
  ],
  warnOnMismatchInFunction: [
    "function $warnOnMismatch<T>(",
    "  value: unknown,",
    "  path: string,",
    `  check: ${ASSERTION},`,
    "): asserts value is T {",
    "  try {",
    "    check(value, path);",
    "  } catch (error) {",
    "    // These functions are made anew on each call, so they can't remember the warning themselves.",
    "    const warned = @Symbol.for(`Warned about ${path} in ${@String(check)}`);",
    "    if (!@Reflect.has(globalThis, warned)) $warnAbout(path, error);",
    "    @Reflect.set(globalThis, warned, true);",
    "  }",
    "}",
  ],
} as const;

export type Helper = keyof typeof HELPERS;

export const HELPER_NAMES = Object.keys(HELPERS) as (keyof typeof HELPERS)[];

export interface Namer {
  /** The name of the helper in this file. Asking for it makes it part of the output. */
  helper(helper: Helper): string;
  /** The global's name, behind `globalThis` where the file hides it. */
  global(name: string): string;
}

export function helperLines(helper: Helper, namer: Namer, style: FileStyle): string[] {
  return HELPERS[helper].map((line: string) =>
    line
      .replace(/^( {2})+/, (spaces) => style.indent.repeat(spaces.length / 2))
      .replace(/"([\w .]*)"/g, (_, text: string) => quoted(text, style))
      .replace(/;$/, style.semicolon)
      .replace(/([$@])(\w+)/g, (_, sigil: string, name: string) => {
        const other = HELPER_NAMES.find((known) => known === name);
        return sigil === "$" && other ? namer.helper(other) : namer.global(name);
      }),
  );
}
