import ts from "typescript";
import { destinationsOf, type Destination } from "../../../analysis/destinations.js";
import { describeType } from "../../../checks/describe-type.js";
import { nameCheck } from "../../../checks/naming.js";
import { containerFor } from "../../../checks/placement.js";
import { generatedStatementsIn } from "../../../checks/stored.js";
import { commentsIn } from "../../../edits/comments.js";
import { replace, spanOf, type Edit } from "../../../edits/edit.js";
import { indented, indentOf, onNewLines, styleOf } from "../../../edits/file-style.js";
import { isFunctionWithBody, type FunctionWithBody } from "../../../syntax/declarations.js";
import { calleePath } from "../../../syntax/expressions.js";
import { findInEach } from "../../../syntax/types/compiler-failure.js";
import {
  isAnyOrUnknown,
  isCallable,
  isClassInstance,
  isOptional,
  isUnresolved,
} from "../../../syntax/types/questions.js";
import { isFromDefaultLibrary } from "../../../syntax/types/symbols.js";
import { findAll } from "../../../syntax/walk.js";
import { dependsOnTypeParameter } from "./exemptions.js";
import { declareCheck } from "./write-repairs.js";

/** A guard that claims a type for an untyped value without looking at all of its required fields. */
export interface UnsoundGuard {
  readonly guard: FunctionWithBody;
  readonly parameter: ts.Identifier;
  readonly typeNode: ts.TypeNode;
  readonly isAssertion: boolean;
  readonly skipped: readonly string[];
}

/** Calls that look at a value's outside only, so that handing it to them checks no field. */
const PROBES = /^(Array\.isArray|Boolean|Object(\.\w+)*|Reflect\.(has|get))$/;

const LOOKS_AT_NO_FIELD = new Set<Destination["kind"]>(["test", "result", "interpolation", "inType"]);

/** A marker that a library puts on its own objects. Testing it is like `instanceof`. */
const LIBRARY_MARK = /^(__|\$\$|~|_tag$|_?is[A-Z])/;

export function findUnsoundGuards(file: ts.SourceFile, program: ts.Program): UnsoundGuard[] {
  if (!/\sis\s/.test(file.text)) return [];
  const checker = program.getTypeChecker();
  const generated = new Set<ts.Node>(generatedStatementsIn(file));
  return findInEach(findAll(file, isFunctionWithBody), (guard) => {
    const predicate =
      guard.type && ts.isTypePredicateNode(guard.type) && !generated.has(guard) ? guard.type : undefined;
    const parameter = guard.parameters
      .map(({ name }) => name)
      .filter(ts.isIdentifier)
      .find(({ text }) => text === predicate?.parameterName.getText());
    if (!predicate?.type || !parameter) return [];
    const given = checker.getTypeAtLocation(parameter);
    const inspected = isAnyOrUnknown(given) && !isUnresolved(given) ? inspectedKeys(parameter, checker) : undefined;
    if (!inspected || inspected.some((key) => LIBRARY_MARK.test(key))) return [];
    const claimed = checker.getTypeFromTypeNode(predicate.type);
    // A test of only the extra keys of an open type picks among values that are of that type already.
    const isFilter =
      inspected.length > 0 && claimed.getStringIndexType() && !inspected.some((key) => claimed.getProperty(key));
    const skipped = isFilter ? [] : requiredData(claimed, program).filter((key) => !inspected.includes(key));
    return skipped.length > 0
      ? [{ guard, parameter, typeNode: predicate.type, isAssertion: predicate.assertsModifier !== undefined, skipped }]
      : [];
  });
}

/** None for a class or a type with methods: no guard can check those, so testing a few members is the accepted way to tell one. */
function requiredData(type: ts.Type, program: ts.Program): string[] {
  const checker = program.getTypeChecker();
  const isObject = (part: ts.Type): boolean =>
    part.isUnionOrIntersection() ? part.types.every(isObject) : (part.flags & ts.TypeFlags.Object) !== 0;
  if (!isObject(type) || checker.isArrayLikeType(type) || isFromDefaultLibrary(type.getSymbol(), program)) return [];
  if (isClassInstance(type)) return [];
  const required = type.getProperties().filter((property) => !isOptional(property));
  if (required.some((property) => isCallable(checker.getTypeOfSymbol(property)))) return [];
  return required
    .filter((property) => !isAnyOrUnknown(checker.getTypeOfSymbol(property)) && !property.name.startsWith("__"))
    .filter((property) => !isFromDefaultLibrary(property, program))
    .map(({ name }) => name);
}

/** The keys that the code reads or asks for. Nothing where the value goes on to other code, or a key is computed. */
function inspectedKeys(name: ts.Identifier, checker: ts.TypeChecker): string[] | undefined {
  const keys = destinationsOf(name, checker).map(keysAt);
  return keys.every((found) => found !== undefined) ? keys.flat() : undefined;
}

function keysAt(to: Destination): string[] | undefined {
  const literalKey = (key: ts.Node | undefined): string[] | undefined =>
    key && ts.isStringLiteralLike(key) ? [key.text] : undefined;
  if (to.kind === "keyTest") return literalKey(to.other);
  if (to.kind === "member") {
    if (to.key === "hasOwnProperty" && to.call) return literalKey(to.call.arguments[0]);
    return to.key === undefined || to.key === "constructor" ? undefined : [to.key];
  }
  if (to.kind !== "argument") return LOOKS_AT_NO_FIELD.has(to.kind) ? [] : undefined;
  const callee = calleePath(to.call) ?? "";
  if (!PROBES.test(callee) || /(entries|values|keys|getPrototypeOf|toString\.call)$/.test(callee)) return undefined;
  const key = to.call.arguments?.[1];
  return key ? literalKey(key) : [];
}

/** Replaces the guard's body with a generated check, and keeps its comments. */
export function useGeneratedCheck(
  { guard, parameter, typeNode, isAssertion }: UnsoundGuard,
  program: ts.Program,
): Edit[] | undefined {
  const checker = program.getTypeChecker();
  const target = checker.getTypeFromTypeNode(typeNode);
  const container = dependsOnTypeParameter(target, checker) ? undefined : containerFor(typeNode, checker);
  const description = container && describeType(target, program);
  if (!container || description?.kind !== "shape") return undefined;
  const { shape } = description;
  const source = { kind: "generated", shape } as const;
  const checkName = nameCheck(typeNode, guard.body, parameter, checker);
  const { name, edits } = declareCheck(
    { name: { ...checkName, kind: "type" }, typeNode, target, container, source, mode: "throw" },
    program,
  );

  const file = guard.getSourceFile();
  const style = styleOf(file);
  const call = `${name}(${parameter.text})${style.semicolon}`;
  const answer = (value: boolean): string => `return ${String(value)}${style.semicolon}`;
  const statements = isAssertion
    ? [call]
    : ["try {", ...indented([call, answer(true)], style), "} catch {", ...indented([answer(false)], style), "}"];
  const comments = commentsIn(file, spanOf(guard.body)).map(({ text }) => text);
  const body = `{${onNewLines([...indented([...comments, ...statements], style), "}"], indentOf(guard), style)}`;
  return [replace(guard.body, body), ...edits];
}
