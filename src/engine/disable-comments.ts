import type { TSESLint, TSESTree } from "@typescript-eslint/utils";

export interface Directive {
  readonly type: string;
  readonly value: string;
  readonly node: { readonly loc: TSESTree.SourceLocation };
}

interface SourceCodeWithDirectives extends Readonly<TSESLint.SourceCode> {
  getDisableDirectives?(): { readonly directives: readonly Directive[] };
}

/** Whether an `eslint-disable` comment silences the rule at the position. */
export function isDisabledAt(sourceCode: SourceCodeWithDirectives, ruleId: string, at: TSESTree.Position): boolean {
  return areDisabling(sourceCode.getDisableDirectives?.().directives ?? [], ruleId, at);
}

/** Whether some comment is about one of the rules, or about all. */
export function hasDirectiveFor(sourceCode: SourceCodeWithDirectives, ruleIds: readonly string[]): boolean {
  const directives = sourceCode.getDisableDirectives?.().directives ?? [];
  return directives.some(({ value }) => value.trim() === "" || ruleIds.some((id) => value.includes(id)));
}

export function areDisabling(directives: readonly Directive[], ruleId: string, at: TSESTree.Position): boolean {
  let disabled = false;
  for (const { type, value, node } of directives) {
    const rules = value.split(",").map((name) => name.trim().replace(/^(["'])(.*)\1$/, "$2"));
    if (value.trim() !== "" && !rules.includes(ruleId)) continue;
    const { start, end } = node.loc;
    if (type === "disable-line" && start.line === at.line) return true;
    if (type === "disable-next-line" && end.line + 1 === at.line) return true;
    const isEarlier = start.line < at.line || (start.line === at.line && start.column <= at.column);
    if (isEarlier && (type === "disable" || type === "enable")) disabled = type === "disable";
  }
  return disabled;
}
