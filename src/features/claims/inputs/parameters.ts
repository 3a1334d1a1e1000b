import ts from "typescript";
import { destinationsOf, type Destination } from "../../../analysis/destinations.js";
import { hiddenClaim, type Claim } from "../../../analysis/outside/claim.js";
import type { RequestParameter } from "../../../analysis/outside/inputs.js";
import { decoratorCalls, soundsLikeValidation } from "../../../analysis/outside/sources.js";
import { afterTrailingComments } from "../../../edits/comments.js";
import { insert } from "../../../edits/edit.js";
import { indentOf, startsLine, styleOf } from "../../../edits/file-style.js";
import { refuse, type Refusal } from "../../../edits/refusal.js";
import { semicolonAt } from "../../../edits/semicolons.js";
import { isFunctionWithBody } from "../../../syntax/declarations.js";
import { calleeName } from "../../../syntax/expressions.js";
import { canBe, isAlways, isClassInstance, itemOfArray, OBJECTS } from "../../../syntax/types/questions.js";
import { presentParts } from "../../../syntax/types/untyped.js";
import { whatJsonCannotHold } from "../casts/json-limits.js";
import { spellType } from "./spell-type.js";

/**
 * The start of the method, unless something checks the parameter. A pipe learns a parameter's type from its class, and
 * an interface, a list or a union of literals has none to show.
 */
export function placesForParameter(claim: RequestParameter, program: ts.Program): Claim[] | Refusal {
  const checker = program.getTypeChecker();
  const { parameter, typeNode, target: type } = claim;
  const { name, parent: method } = parameter;
  const parts = presentParts(type);
  const hasNoClass = parts.every((part) =>
    part.flags & OBJECTS
      ? !isClass(part)
      : part.flags & ts.TypeFlags.StringLiteral && !(part.flags & ts.TypeFlags.EnumLiteral),
  );
  if (!hasNoClass || !isFunctionWithBody(method) || !ts.isBlock(method.body) || hasOwnPipe(claim)) return [];
  const isJudged = (to: Destination): boolean =>
    to.kind === "argument" &&
    ts.isCallExpression(to.call) &&
    (soundsLikeValidation(to.call) || calleeName(to.call) === "parse" || isCheckOf(to.call, type, checker));
  if (destinationsOf(name, checker).some(isJudged)) return [];
  if (!ts.isIdentifier(name))
    return refuse("the parameter is a pattern", "Give it a name, and take it apart in the body.", name);
  const { body } = method;
  const file = body.getSourceFile();
  const style = styleOf(file);
  const [first] = body.statements;
  const place: Claim = {
    ...hiddenClaim(name, type, checker),
    ...spellType(type, name, checker, typeNode),
    rewrite: ({ before, after }) => {
      const isOnOwnLine = first !== undefined && startsLine(file, first.getStart());
      const check = before + name.text + after;
      const text = isOnOwnLine ? style.newline + indentOf(first) + check : ` ${check}`;
      const start = body.getStart() + 1;
      return [insert(file, isOnOwnLine ? afterTrailingComments(file, start) : start, text + semicolonAt(file, start))];
    },
  };
  return whyItCannotArrive(claim, program) ?? [place];
}

/** A function that takes `unknown` and gives the type, as a generated check does. */
function isCheckOf(call: ts.CallExpression, type: ts.Type, checker: ts.TypeChecker): boolean {
  const takes = call.arguments[0] && checker.getContextualType(call.arguments[0]);
  return takes?.flags === ts.TypeFlags.Unknown && checker.isTypeAssignableTo(checker.getTypeAtLocation(call), type);
}

function isClass(type: ts.Type): boolean {
  return isClassInstance(type) || type.getSymbol()?.name === "Date";
}

/** The stock `ValidationPipe` is the one that needs a class. */
function hasOwnPipe({ parameter, node: decorator }: RequestParameter): boolean {
  const shared = [parameter.parent, parameter.parent.parent]
    .flatMap(decoratorCalls)
    .filter((call) => calleeName(call) === "UsePipes");
  return [decorator, ...shared]
    .flatMap((call) => call.arguments)
    .some(
      (pipe) =>
        !ts.isStringLiteralLike(pipe) &&
        !/^(new )?(ValidationPipe|DefaultValuePipe)\b(?![^]*expectedType)/.test(pipe.getText()),
    );
}

/** A body is JSON, and a URL holds only text. */
function whyItCannotArrive(
  { node: decorator, target: type, typeNode }: RequestParameter,
  program: ts.Program,
): Refusal | undefined {
  const checker = program.getTypeChecker();
  const advice = "Type the data as it arrives, and convert it.";
  const impossible = whatJsonCannotHold(type, program);
  if (impossible !== undefined) return refuse(`a request can't hold a ${impossible}`, advice, typeNode);
  if (calleeName(decorator) === "Body") return undefined;
  const present = checker.getNonNullableType(type);
  const item = itemOfArray(present, checker);
  const fields = item
    ? [item]
    : isAlways(present, OBJECTS)
      ? present.getProperties().map((field) => checker.getTypeOfSymbol(field))
      : [];
  const isNoText = (field: ts.Type): boolean =>
    canBe(field, ts.TypeFlags.NumberLike | ts.TypeFlags.BooleanLike) && !canBe(field, ts.TypeFlags.StringLike);
  return fields.some(isNoText)
    ? refuse("a URL holds only strings, and the type has a number or a boolean", advice, typeNode)
    : undefined;
}
