import type { FileStyle } from "../edits/file-style.js";
import { quoted } from "../edits/literals.js";

/*
 * The small functions that generated checks share. They are written here with two spaces, double quotes and
 * semicolons, and `helperLines` puts them in the file's style. `$name` is another helper, and `@Name` a global.
 */

const CHECK = "(value: unknown, path: string) => void";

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
      .replace(/"(\w*)"/g, (_, text: string) => quoted(text, style))
      .replace(/;$/, style.semicolon)
      .replace(/([$@])(\w+)/g, (_, sigil: string, name: string) => {
        const other = HELPER_NAMES.find((known) => known === name);
        return sigil === "$" && other ? namer.helper(other) : namer.global(name);
      }),
  );
}
