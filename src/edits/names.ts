import ts from "typescript";
import { identifiersIn } from "../syntax/name-index.js";

/** Whether a new declaration of this name could clash with, hide or be hidden by anything the file can see. */
export function isNameTaken(name: string, file: ts.SourceFile, checker: ts.TypeChecker): boolean {
  return identifiersIn(file, name).some((own) => !isAfterDot(own)) || isGlobalName(name, checker);
}

function isAfterDot(name: ts.Identifier): boolean {
  return ts.isPropertyAccessExpression(name.parent) && name.parent.name === name;
}

export function isGlobalName(name: string, checker: ts.TypeChecker): boolean {
  return checker.resolveName(name, undefined, ts.SymbolFlags.Value | ts.SymbolFlags.Type, false) !== undefined;
}

/** The first free name of `name`, its alternatives, and `name` with a number. */
export function freshName(
  name: string,
  isTaken: (name: string) => boolean,
  alternatives: readonly string[] = [],
): string {
  const free = [name, ...alternatives].find((candidate) => !isTaken(candidate));
  if (free !== undefined) return free;
  let number = 2;
  while (isTaken(name + String(number))) number++;
  return name + String(number);
}

/** `["retry", "count"]` for `retryCount`, `RETRY_COUNT` or `retry-count`. */
export function wordsOf(name: string): string[] {
  return (name.match(/\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}]+|\d+/gu) ?? []).map((word) => word.toLowerCase());
}

export function pascalCase(name: string): string {
  const parts = name === name.toUpperCase() ? wordsOf(name) : (name.match(/[\p{L}\d]+/gu) ?? []);
  return parts.map((part) => part.charAt(0).toUpperCase() + part.slice(1)).join("");
}

export function camelCase(name: string): string {
  return pascalCase(name).replace(/^\p{Lu}+?(?=\p{Lu}?[^\p{Lu}]|$)/u, (start) => start.toLowerCase());
}
