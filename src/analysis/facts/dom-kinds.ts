import ts from "typescript";
import { unwrap } from "../../syntax/expressions.js";
import { memberType } from "../../syntax/types/questions.js";
import type { Fact } from "./read-test.js";

/** The DOM tells its classes apart by these fields, which its declarations do not make into tags. */
export function tellsClassInDom(key: string, fact: Fact, claimed: ts.Type, checker: ts.TypeChecker): boolean {
  const name = claimed.getSymbol()?.name ?? "";
  if (fact.kind === "truthy") return /^is(File|Directory)$/.test(key) && name === `FileSystem${key.slice(2)}Entry`;
  const text = fact.kind === "equal" ? unwrap(fact.other).getText().replace(/["'`]/g, "") : "";
  if (key === "kind") return name.toLowerCase() === `filesystem${text}handle`;
  if (key === "nodeType")
    return /^1$|ELEMENT_NODE$/.test(text)
      ? /^(HTML)?Element$/.test(name)
      : /^3$|TEXT_NODE$/.test(text) && name === "Text";
  if (!/^(nodeName|tagName)$/.test(key) || !/^\w+$/.test(text)) return false;
  const tags = checker.resolveName("HTMLElementTagNameMap", undefined, ts.SymbolFlags.Type, false);
  return (
    /^(HTML)?Element$/.test(name) ||
    memberType(tags && checker.getDeclaredTypeOfSymbol(tags), text.toLowerCase(), checker) === claimed
  );
}
