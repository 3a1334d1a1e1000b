import ts from "typescript";
import { calleeName, unwrap } from "../../syntax/expressions.js";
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
  return /^(HTML)?Element$/.test(name) || classOfTag(text, checker) === claimed;
}

/** The class of the elements that a selector such as `nav > a.active` finds. */
export function classOfSelected(query: ts.Expression, checker: ts.TypeChecker): ts.Type | undefined {
  const isQuery = ts.isCallExpression(query) && /^(querySelector(All)?|closest)$/.test(calleeName(query) ?? "");
  const [selector] = isQuery ? query.arguments : [];
  const plain = selector && ts.isStringLiteralLike(selector) ? selector.text.replace(/\[[^\]]*\]|\([^)]*\)/g, "") : ",";
  const tag = plain.includes(",") ? undefined : /(?:^|[\s>+~])([a-z]\w*)(?:[.#:][^\s>+~]*)?$/i.exec(plain)?.[1];
  return tag === undefined ? undefined : classOfTag(tag, checker);
}

function classOfTag(tag: string, checker: ts.TypeChecker): ts.Type | undefined {
  const tags = checker.resolveName("HTMLElementTagNameMap", undefined, ts.SymbolFlags.Type, false);
  return memberType(tags && checker.getDeclaredTypeOfSymbol(tags), tag.toLowerCase(), checker);
}
