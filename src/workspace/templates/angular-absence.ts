import ts from "typescript";
import { applyEdits, insertAfter, insertBefore } from "../../edits/edit.js";
import { findAll } from "../../syntax/walk.js";

/* Angular objects to `??` and `?.` on a value that is always there. A project can make that an error, which no type error shows. */

export interface ExtendedDiagnostics {
  readonly defaultCategory?: string;
  readonly checks?: Readonly<Record<string, string>>;
}

const PROBE = `
declare function _mayBeAbsent<T>(value: T): undefined extends T ? true : null extends T ? true : "a needless ?? or ?. in the template";`;

/** The generated code, with a type error at each such test. */
export function withAbsenceProbes(text: string, { defaultCategory, checks = {} }: ExtendedDiagnostics): string {
  const [fallbacks, chains] = ["nullishCoalescingNotNullable", "optionalChainNotNullable"].map(
    (name) => (checks[name] ?? defaultCategory) === "error",
  );
  if (text === "" || (!fallbacks && !chains)) return text;
  const file = ts.createSourceFile("template.ts", text, ts.ScriptTarget.Latest, true);
  const edits = findAll(file, ts.isExpression).flatMap((node) => {
    const value = (fallbacks ? beforeFallback(node) : undefined) ?? (chains ? beforeChain(node) : undefined);
    return value
      ? [insertBefore(node, `(void (_mayBeAbsent(${value.getText()}) satisfies true), `), insertAfter(node, ")")]
      : [];
  });
  return applyEdits(text, edits) + PROBE;
}

function beforeFallback(node: ts.Expression): ts.Expression | undefined {
  const isFallback = ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.QuestionQuestionToken;
  return isFallback ? node.left : undefined;
}

/** `a?.b` comes out as it is, or as `0 as any ? a!.b : undefined`. */
function beforeChain(node: ts.Expression): ts.Expression | undefined {
  if (ts.isOptionalChain(node) && !ts.isNonNullExpression(node) && node.questionDotToken) return node.expression;
  const isSpelledOut = ts.isConditionalExpression(node) && node.condition.getText() === "0 as any";
  return isSpelledOut ? findAll(node.whenTrue, ts.isNonNullExpression)[0]?.expression : undefined;
}
