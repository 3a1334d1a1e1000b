import type ts from "typescript";
import { memoize } from "../collections.js";
import { commentsIn } from "../edits/comments.js";
import { areDisabling, type Directive } from "../engine/disable-comments.js";

/** Whether a comment turns the rule off at the position, as ESLint reads them. */
export function isDisabled(file: ts.SourceFile, ruleId: string, position: number): boolean {
  const { directives, turnedOff } = directivesIn(file);
  return turnedOff.includes(ruleId) || areDisabling(directives, ruleId, positionOf(file, position));
}

function positionOf(file: ts.SourceFile, position: number): { line: number; column: number } {
  const { line, character } = file.getLineAndCharacterOfPosition(position);
  return { line: line + 1, column: character };
}

const directivesIn = memoize((file: ts.SourceFile) => {
  const directives: Directive[] = [];
  const turnedOff: string[] = [];
  for (const { text, start, end } of file.text.includes("eslint")
    ? commentsIn(file, { start: 0, end: file.end })
    : []) {
    const [body = ""] = text.replace(/^\/[/*]|\*\/$/g, "").split(/\s-{2,}\s/);
    const [, type, value = ""] = /^\s*eslint(?:-(disable(?:-next-line|-line)?|enable))?(\s[^]*|$)/.exec(body) ?? [];
    const isBlock = text.startsWith("/*");
    if (type !== undefined && (isBlock || type.endsWith("line")))
      directives.push({ type, value, node: { loc: { start: positionOf(file, start), end: positionOf(file, end) } } });
    else if (isBlock)
      turnedOff.push(...[...value.matchAll(/([\w@/-]+)["']?\s*:\s*\[?\s*["']?(?:off|0)\b/g)].map(([, id = ""]) => id));
  }
  return { directives, turnedOff };
});
