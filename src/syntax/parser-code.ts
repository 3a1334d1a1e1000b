import type ts from "typescript";

/** Whether the text of that file spells or declares a helper that Svelte's parser has added. A user can't declare a name with `$` there. */
export function hasParserHelper(text: string, file: ts.SourceFile): boolean {
  return /\.svelte(\.ts)?$/.test(file.fileName) && /\$_+[A-Za-z]+\d|^declare \w+ \$/.test(text);
}

/** For a message. Svelte's parser wraps the argument of `$derived` in code that the user would not know. */
export function textAsWritten(node: ts.Node): string {
  const text = node.getText();
  return hasParserHelper(text, node.getSourceFile()) ? text.replace(/\([^]*\)/, "(…)") : text;
}
