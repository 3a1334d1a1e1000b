import ts from "typescript";
import type { Input } from "../../../analysis/outside/inputs.js";
import { soundsLikeValidation } from "../../../analysis/outside/sources.js";
import { preconditionsOf } from "../../../syntax/control-flow.js";
import { isFunctionWithBody } from "../../../syntax/declarations.js";
import { referencePath, startsWithPath, unwrap } from "../../../syntax/expressions.js";
import { originsOf } from "../../../syntax/types/json-source.js";
import { isAnyOrUnknown, itemOfArray, someTypePart } from "../../../syntax/types/questions.js";
import { variableBehind } from "../../../syntax/types/symbols.js";
import { presentParts } from "../../../syntax/types/untyped.js";
import { findAll } from "../../../syntax/walk.js";
import { isGenerated } from "../../../workspace/file-kinds.js";
import { hasOnlyUnknowns } from "../casts/exemptions.js";

const GENERATED_PATH = /\/(__)?generated(__)?\/|[./](gen|generated)\.(d\.)?[cm]?ts$/;

/** A type or a client that a tool wrote from the sender's own description. */
export function hasGeneratedTypes(claim: Input, program: ts.Program): boolean {
  const checker = program.getTypeChecker();
  const isByTool = (node: ts.Node): boolean =>
    isGenerated(node.getSourceFile()) || GENERATED_PATH.test(node.getSourceFile().fileName);
  if (claim.kind === "parameter") return false;
  if (claim.kind === "namedResult" && isByTool(claim.typeParameter)) return true;
  const isMade = (part: ts.Type): boolean =>
    (part.aliasSymbol ?? part.getSymbol())?.declarations?.some(isByTool) === true;
  return someTypePart(claim.target, checker, isMade);
}

/** `unknown[]` or `Record<string, unknown>`: whoever takes a part has to test it. Bytes have no parts. */
export function saysNothingOfParts(type: ts.Type, checker: ts.TypeChecker): boolean {
  return presentParts(type).every((part) => {
    if (/^(Blob|(Array)?Buffer|Uint8Array|Readable(Stream)?|Stream)$/.test(part.getSymbol()?.name ?? "")) return true;
    const item = itemOfArray(part, checker);
    return item
      ? isAnyOrUnknown(item) || hasOnlyUnknowns(item, checker)
      : hasOnlyUnknowns(part, checker, true) || part.flags & ts.TypeFlags.NonPrimitive;
  });
}

/** The value, or what it is a part of, has been through a function that validates by its name, or a route's middleware has. */
export function isValidatedBefore(value: ts.Expression, checker: ts.TypeChecker): boolean {
  const paths = originsOf(value, checker).flatMap((origin) => {
    const declaration = variableBehind(origin, checker);
    const whole =
      declaration && ts.isBindingElement(declaration)
        ? ts.walkUpBindingElementsAndPatterns(declaration).initializer
        : undefined;
    return [origin, ...(whole ? [whole] : [])].map(referencePath).filter((path) => path !== undefined);
  });
  const isAboutValue = (argument: ts.Expression): boolean => {
    const own = referencePath(argument);
    return own !== undefined && paths.some((path) => startsWithPath(path, own));
  };
  const earlier = preconditionsOf(value, checker).map((step) =>
    step.kind === "statement" ? step.statement : step.expression,
  );
  return (
    earlier.some((code) =>
      findAll(code, ts.isCallExpression, isFunctionWithBody).some(
        (call) => soundsLikeValidation(call) && call.arguments.some(isAboutValue),
      ),
    ) ||
    (paths.some((path) => /^(req|request)$/.test(path[0] ?? "")) &&
      ts.findAncestor(value, followsValidator) !== undefined)
  );
}

/** `router.post("/", validate(schema), handler)`. */
function followsValidator(handler: ts.Node): boolean {
  const { parent } = handler;
  return (
    isFunctionWithBody(handler) &&
    ts.isCallExpression(parent) &&
    parent.arguments.some(
      (other) =>
        other.end <= handler.pos &&
        !ts.isStringLiteralLike(unwrap(other)) &&
        /valid|schema|celebrate|\b(body|check)\(/i.test(other.getText()),
    )
  );
}
