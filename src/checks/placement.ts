import ts from "typescript";
import { insert, type Edit } from "../edits/edit.js";
import { indentOf, onNewLines, startsLine, styleOf } from "../edits/file-style.js";
import { freshName, isGlobalName, isNameTaken } from "../edits/names.js";
import { declaredNames, type StatementList } from "../syntax/declarations.js";
import type { Surroundings } from "./write-checks.js";

export function indentWithin(container: StatementList): string {
  const file = container.getSourceFile();
  const first = container.statements.find((statement) => startsLine(file, statement.getStart()));
  return first ? indentOf(first) : ts.isSourceFile(container) ? "" : indentOf(container) + styleOf(file).indent;
}

/** Function declarations are hoisted, so they can stand below the code that calls them. */
export function appendLines(container: StatementList, lines: readonly string[]): Edit {
  const file = container.getSourceFile();
  const style = styleOf(file);
  const end = ts.isSourceFile(container) ? file.text.length : container.end - 1;
  const position = file.text.slice(0, end).trimEnd().length;
  const closing = ts.isSourceFile(container) || startsLine(file, end) ? "" : style.newline + indentOf(container);
  return insert(file, position, onNewLines(["", ...lines], indentWithin(container), style) + closing);
}

/** Hands out names that are new to the file. Those of `replaced` statements are free again. */
export function surroundingsOf(
  container: StatementList,
  program: ts.Program,
  claimed: Set<string>,
  replaced: readonly ts.Statement[] = [],
): Surroundings {
  const file = container.getSourceFile();
  const checker = program.getTypeChecker();
  const freed = new Set(replaced.flatMap(declaredNames));
  const isTaken = (name: string): boolean =>
    claimed.has(name) || (!freed.has(name) && isNameTaken(name, file, checker));
  return {
    style: styleOf(file),
    needsBrackets: program.getCompilerOptions().noPropertyAccessFromIndexSignature === true,
    claimName(wanted, alternatives) {
      const name = freshName(wanted, isTaken, alternatives);
      claimed.add(name);
      return name;
    },
    global(name) {
      const meaning = ts.SymbolFlags.Value | ts.SymbolFlags.Type | ts.SymbolFlags.Alias;
      const isHidden = checker.resolveName(name, container.statements.at(-1) ?? container, meaning, true) !== undefined;
      return isHidden && isGlobalName(name, checker) ? `globalThis.${name}` : name;
    },
  };
}
