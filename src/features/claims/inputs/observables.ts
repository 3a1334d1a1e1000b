import ts from "typescript";
import type { CheckCall, Claim } from "../../../analysis/outside/claim.js";
import { insertAfter, insertBefore, type Edit } from "../../../edits/edit.js";
import { indentOf, startsLine, styleOf } from "../../../edits/file-style.js";
import { separateFromNextLine } from "../../../edits/semicolons.js";
import { isAccess } from "../../../syntax/expressions.js";
import { findAll } from "../../../syntax/walk.js";
import { importsIn } from "../../../workspace/modules/import-graph.js";

/* A reply in an RxJS observable gets its check from the operator `map`, which hands each value on at once. */

/** `pipe` loses the types of further operators. */
const MOST_OPERATORS = 9;

/** From where the file has its operators. Before RxJS 7.2 that is a module of their own. */
export function mapOperatorFor(call: ts.Node, observable: ts.Type, checker: ts.TypeChecker): Claim["needs"] {
  const imports = importsIn(call.getSourceFile()).filter(({ specifier }) =>
    /^rxjs(\/operators)?$/.test(specifier.text),
  );
  const holder = imports.find(({ node }) =>
    findAll(node, ts.isImportSpecifier).some(({ name, propertyName }) => (propertyName ?? name).text === "map"),
  );
  const isOld = checker.getPropertyOfType(observable, "_isScalar") !== undefined;
  const apart = isOld || imports.some(({ specifier }) => specifier.text !== "rxjs");
  return { name: "map", specifier: holder?.specifier.text ?? (apart ? "rxjs/operators" : "rxjs") };
}

/** `key` is the field of the reply that holds the data. A reply that is an instance has to copy itself. */
export function checkInObservable(
  call: ts.Expression,
  { before, after, needed = "map" }: CheckCall,
  key: string | undefined,
  clones: boolean,
): Edit[] {
  const field = `${String(key)}: ${before}reply.${String(key)}${after}`;
  const whole = after === ")" ? before.slice(0, -1) : `(value) => ${before}value${after}`;
  const inReply = clones ? `(reply) => reply.clone({ ${field} })` : `(reply) => ({ ...reply, ${field} })`;
  const operator = `${needed}(${key === undefined ? whole : inReply})`;
  const { parent } = call;
  const pipe = isAccess(parent) && parent.getText().endsWith(".pipe") ? parent.parent : undefined;
  const [first] = pipe && ts.isCallExpression(pipe) && pipe.arguments.length < MOST_OPERATORS ? pipe.arguments : [];
  if (!first) return [...separateFromNextLine(call), insertAfter(call, `.pipe(${operator})`)];
  const file = call.getSourceFile();
  const gap = startsLine(file, first.getStart()) ? styleOf(file).newline + indentOf(first) : " ";
  return [insertBefore(first, `${operator},${gap}`)];
}
