/* Hundreds of tests parse the compiler's libraries and Node's types, which are mostly comments. No rule reads those, but for `@deprecated`. */
import ts from "typescript";

const LIBRARY = /\/node_modules\/(typescript\/lib|@types\/(node|react)|csstype)\/.*\.d\.ts$/;
const DOC_COMMENT = /^[ \t]*\/\*\*[^]*?\*\//gm;
const shorten = (comment) => (comment.includes("@deprecated") ? "/** @deprecated */" : "");

// This runs again for each test file of a worker.
if (!ts.sys.leanTexts) {
  const { readFile } = ts.sys;
  const texts = (ts.sys.leanTexts = new Map());
  ts.sys.readFile = (name, encoding) => {
    if (!LIBRARY.test(name) || name.includes("/.scratch/")) return readFile(name, encoding);
    if (!texts.has(name)) texts.set(name, readFile(name)?.replace(DOC_COMMENT, shorten));
    return texts.get(name);
  };
}
