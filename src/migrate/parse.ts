import ts from "typescript";
import { hasScripts, parseScripts } from "../workspace/components.js";

/** For a text that no program has. */
export function parse(fileName: string, text: string): ts.SourceFile {
  return hasScripts(fileName)
    ? parseScripts(fileName, text)
    : ts.createSourceFile(fileName, text, ts.ScriptTarget.Latest, true);
}
