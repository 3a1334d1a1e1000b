import type ts from "typescript";
import { declaringPackage } from "../../../syntax/declarations.js";
import { presentParts } from "../../../syntax/types/untyped.js";

/** The global classes that browsers, workers and servers all have. */
const EVERYWHERE =
  /^((Type|Range|Syntax|Reference|URI|Eval|Aggregate)?Error|Date|RegExp|Promise|(Weak)?(Map|Set)|ArrayBuffer|DataView|\w+\d+(Clamped)?Array|URL(SearchParams)?|Blob|File|FormData|Headers|Request|Response|DOMException|(Readable|Writable)Stream|Abort(Controller|Signal)|(Custom|Message)?Event|EventTarget)$/;

/** Those that every browser has. It takes a value of the DOM to show that the code runs in one. */
const IN_BROWSERS =
  /^((HTML|SVG)\w*Element|Element|Node|Text|Document(Fragment)?|ShadowRoot|Window|(Mouse|Keyboard|Pointer|Drag|Focus|Input|Wheel|Clipboard|Storage|Submit|Progress|Error)Event)$/;

/** The class that `instanceof` can test for. Where a runtime lacks a global, as Safari does `TouchEvent`, the test would throw. */
export function testableClassOf(type: ts.Type, source: ts.Type, checker: ts.TypeChecker): ts.Symbol | undefined {
  const symbol = type.getSymbol();
  const declaration = symbol?.valueDeclaration;
  if (!declaration || !checker.getTypeOfSymbol(symbol).getProperty("prototype") || checker.isArrayType(type))
    return undefined;
  if (!/^(typescript|@types\/(node|web|bun)|@typescript\/.*|bun-types)$/.test(declaringPackage(declaration)))
    return symbol;
  const isOfDom = (part: ts.Type): boolean =>
    ["addEventListener", "preventDefault"].some((key) => part.getProperty(key));
  const isGlobal = checker.resolveName(symbol.name, undefined, symbol.flags, false) === symbol;
  const isThere = EVERYWHERE.test(symbol.name) || (IN_BROWSERS.test(symbol.name) && presentParts(source).some(isOfDom));
  return !isGlobal || isThere ? symbol : undefined;
}
