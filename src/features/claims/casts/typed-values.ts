import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import type { Claim } from "../../../analysis/outside/claim.js";
import { describeType } from "../../../checks/describe-type.js";
import { environmentVariable } from "../../../checks/naming.js";
import { isRecursive } from "../../../checks/shape.js";
import { compareText } from "../../../collections.js";
import { refuse, type Refusal } from "../../../edits/refusal.js";
import { listInProse } from "../../../edits/prose.js";
import { calleeName, isObjectOrArrayLiteral, unwrap } from "../../../syntax/expressions.js";
import { canBe, isAlways, isArrayOrTuple, isOptional, NULLISH, OBJECTS } from "../../../syntax/types/questions.js";
import { variableBehind } from "../../../syntax/types/symbols.js";
import { presentParts } from "../../../syntax/types/untyped.js";
import { isProjectFile } from "../../../workspace/files.js";

const TOLD_BY_TYPEOF = ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike | ts.TypeFlags.BooleanLike | NULLISH;

/* Casts of a value that has a type already: which of them get a check, and what the types leave open. */

/**
 * One member of a union of plain data, or what has just been awaited. A check of anything else could run a getter or walk a
 * whole tree. One of a double cast would only confirm what the compiler has said.
 */
export function isWorthChecking({ form, operand, source, target }: Claim, program: ts.Program): boolean {
  const checker = program.getTypeChecker();
  const value = unwrap(operand);
  const isReply = ts.isAwaitExpression(value) && isAlways(checker.getNonNullableType(source), OBJECTS);
  if (!(form === "narrowing" || (form === "double" && isReply)) || isObjectOrArrayLiteral(value)) return false;
  // `text.split(":") as [string, string]` means two items or more.
  if (checker.isTupleType(target)) return false;
  // `items[index] as Item` is a `!`, and often in a hot loop.
  if (checker.isTypeAssignableTo(checker.getNonNullableType(source), target)) return readsSetting(operand, checker);
  // Any other narrowing is mostly of an object that the program is still filling in.
  const picksMember = presentParts(target).every((part) => presentParts(source).includes(part));
  // `typeof` is all that it takes, whatever else the value can be.
  if (picksMember && isAlways(target, TOLD_BY_TYPEOF)) return true;
  return (
    (picksMember || isReply) &&
    [source, target].every((type) => {
      const description = describeType(type, program);
      return description.kind === "shape" && !isRecursive(description.shape);
    })
  );
}

/** `process.env.KEY`, or `params.get("key")`. */
function readsSetting(operand: ts.Expression, checker: ts.TypeChecker): boolean {
  const node = unwrap(operand);
  const [key] =
    ts.isCallExpression(node) && /^get(Item|Attribute)?$/.test(calleeName(node) ?? "") ? node.arguments : [];
  return key ? ts.isStringLiteralLike(key) : environmentVariable(operand, checker) !== undefined;
}

export function refuseTypedValue(cast: Claim, program: ts.Program): Refusal {
  const checker = program.getTypeChecker();
  const value = unwrap(cast.operand);
  if (cast.form === "toAny")
    return refuse("no type to check it against", "Use `unknown` and narrow it, or correct the types.", cast.node);
  if (isObjectOrArrayLiteral(value))
    return refuse(
      "the value is built here",
      "Make it fit the type, and use an annotation in place of the cast.",
      value,
    );
  const declaration = variableBehind(value, checker);
  const place = declaration && isProjectFile(declaration.getSourceFile(), program) ? declaration : value;
  return refuse("the value has a type of its own", gapOf(cast, checker)[1], place);
}

/** The gap completes "… is cast to `T`, but". */
export function gapOf({ source, target }: Claim, checker: ts.TypeChecker): [gap: string, advice: string] {
  const [present, claimed] = [checker.getNonNullableType(source), checker.getNonNullableType(target)];
  if (canBe(source, NULLISH) && checker.isTypeAssignableTo(present, target))
    return [`it may be ${canBe(source, ts.TypeFlags.Null) ? "`null`" : "`undefined`"}`, "Handle that case first."];
  const parts = unionConstituents(present);
  if (parts.length > 1 && unionConstituents(claimed).every((part) => parts.includes(part)))
    return ["it may be another member of its union", "Test its tag, its `typeof` or its class first."];
  if (claimed.getSymbol()?.valueDeclaration?.getSourceFile().isDeclarationFile && !isArrayOrTuple(claimed, checker))
    return ["it may be of another class", "Test it with `instanceof`."];
  const isObject = (type: ts.Type): boolean =>
    (type.flags & ts.TypeFlags.Object) !== 0 && !isArrayOrTuple(type, checker);
  const lacking = (isObject(present) && isObject(claimed) ? claimed.getProperties() : [])
    .filter(
      (property) => !isOptional(property) && !/^(__@|__#|#)/.test(property.name) && !present.getProperty(property.name),
    )
    .map(({ name }) => `\`${name}\``);
  return lacking.length > 0
    ? [
        `its type has no ${listInProse(lacking.sort(compareText))}`,
        "Test it with `instanceof` or a guard, or correct that type.",
      ]
    : ["its type allows other values", "Test it with a guard, or correct that type."];
}
