import type ts from "typescript";
import { editedProgram } from "./edited-program.js";
import { configPath, isIsolated } from "./files.js";

/*
 * In single-run mode the parser gives a file its real program once, and a one-file program from then on. That has no
 * library, no imports and not the user's options. So the real one is remembered, and given the file's new text.
 */

/** Just the latest of each tsconfig, which the parser holds too. A `WeakRef` would keep every one until the event loop next turns. */
const realPrograms = new Map<string | undefined, ts.Program>();
const configOfFile = new Map<string, string | undefined>();
const rebuilt = new WeakSet<ts.Program>();

export function withRealProgram(
  program: ts.Program,
  file: ts.SourceFile,
): { program: ts.Program; file: ts.SourceFile } {
  const fileName = file.fileName.replaceAll("\\", "/");
  if (!isIsolated(program)) {
    configOfFile.set(fileName, configPath(program));
    realPrograms.set(configPath(program), program);
    return { program, file };
  }
  const real = realPrograms.get(configOfFile.get(fileName));
  const old = real?.getSourceFile(fileName);
  if (!real || !old) return { program, file };
  const edited = editedProgram(
    real,
    new Map([[old, [{ file: old, start: 0, end: old.text.length, text: file.text }]]]),
  );
  // Binding sets the parents of the nodes.
  edited.getTypeChecker();
  rebuilt.add(edited);
  return { program: edited, file: edited.getSourceFile(fileName) ?? file };
}

/** The other files of such a program may have been fixed since, so it proves nothing about them. */
export function isRebuilt(program: ts.Program): boolean {
  return rebuilt.has(program);
}
