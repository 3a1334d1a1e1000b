import { escapeText } from "../edits/literals.js";
import type { TemplateShape } from "./shape.js";

/** As the compiler matches it: a hole ends at the first place where the next text fits, or after one character if there is none. */
export function patternFor({ texts, holes }: TemplateShape): string {
  const escaped = (text: string): string => escapeText(text).replace(/[$()*+./?[\]^{|}]/g, "\\$&");
  const parts = holes.map((hole, index) => {
    const next = texts[index + 1] ?? "";
    const isLast = index === holes.length - 1;
    // A hole that can't give back what it took keeps the match linear.
    const body = next === "" && !isLast ? "[^]" : isLast ? "[^]*" : `(?:(?!${escaped(next)})[^])*`;
    return (hole === "number" ? `(${body})` : body) + escaped(next);
  });
  return `/^${escaped(texts[0] ?? "")}${parts.join("")}$/`;
}
