import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { certaintyOfType } from "../../../analysis/outside/certainty.js";
import type { Claim } from "../../../analysis/outside/claim.js";
import { INCOMING_FIELD, isIncomingField } from "../../../analysis/outside/sources.js";
import { environmentVariable } from "../../../checks/naming.js";
import { compareText } from "../../../collections.js";
import { refuse, type Refusal } from "../../../edits/refusal.js";
import { listInProse } from "../../../edits/prose.js";
import { calleeName, isObjectOrArrayLiteral, unwrap } from "../../../syntax/expressions.js";
import { originsOf } from "../../../syntax/types/json-source.js";
import { canBe, isAlways, isArrayOrTuple, isOptional, NULLISH, OBJECTS } from "../../../syntax/types/questions.js";
import { variableBehind } from "../../../syntax/types/symbols.js";
import { isProjectFile } from "../../../workspace/files.js";
import { testableClassOf } from "./classes.js";
import { refuseValidatedValue } from "./refusals.js";

const TOLD_BY_TYPEOF = ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike | ts.TypeFlags.BooleanLike | NULLISH;

/* Casts of a value that has a type already: which of them get a check, and what the types leave open. */

/**
 * A value that has a type of its own gets none, unless it is outside data all the same: a setting or a field of a request that is
 * cast to a primitive, or an awaited reply whose type says next to nothing.
 */
export function isWorthChecking({ form, operand, source, target }: Claim, program: ts.Program): boolean {
  const checker = program.getTypeChecker();
  if (form === "narrowing" && isAlways(target, TOLD_BY_TYPEOF)) return readsSetting(operand, checker);
  const present = checker.getNonNullableType(source);
  return (
    (form === "narrowing" || form === "double") &&
    ts.isAwaitExpression(unwrap(operand)) &&
    isAlways(present, OBJECTS) &&
    certaintyOfType(present, checker) !== "no" &&
    !checker.isTypeAssignableTo(present, target)
  );
}

/** `process.env.KEY`, `params.get("key")` or `request.query.key`. */
function readsSetting(operand: ts.Expression, checker: ts.TypeChecker): boolean {
  const node = unwrap(operand);
  const [key] =
    ts.isCallExpression(node) && /^get(Item|Attribute)?$/.test(calleeName(node) ?? "") ? node.arguments : [];
  if (key) return ts.isStringLiteralLike(key);
  const isOfRequest = (origin: ts.Expression): boolean =>
    ts.isPropertyAccessExpression(origin) &&
    (INCOMING_FIELD.test(origin.name.text) || origin.name.text === "headers") &&
    isIncomingField(origin, checker);
  return environmentVariable(operand, checker) !== undefined || originsOf(operand, checker).some(isOfRequest);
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
  const validated = refuseValidatedValue(cast, program);
  if (validated) return validated;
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
  if (
    claimed.getSymbol()?.valueDeclaration?.getSourceFile().isDeclarationFile &&
    testableClassOf(claimed, source, checker)
  )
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
