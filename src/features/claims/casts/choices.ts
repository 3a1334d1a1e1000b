import ts from "typescript";
import { factsAt } from "../../../analysis/facts/facts-at.js";
import { areAllowed, unitsOf, valuesLeft, valuesOf } from "../../../analysis/facts/values.js";
import type { Claim } from "../../../analysis/outside/claim.js";
import {
  calleeName,
  isAccess,
  isWritten,
  receiverOf,
  referencePath,
  sameReference,
  withWrappers,
} from "../../../syntax/expressions.js";
import { callbackThatGets } from "../../../syntax/types/symbols.js";
import { literalUnit, type Unit } from "../../../syntax/types/units.js";
import { findAll } from "../../../syntax/walk.js";

/** `<select onChange={(event) => set(event.target.value as Size)}>`, where the markup offers nothing but sizes. */
export function isOfferedChoice({ node, operand, target }: Claim, checker: ts.TypeChecker): boolean {
  const control = controlThatGives(operand, checker);
  const offered = control && choicesIn(control, checker);
  if (!offered) return false;
  const isOperand = (value: ts.Expression): boolean => sameReference(value, operand);
  const left = valuesLeft(offered, factsAt(node, checker), isOperand, checker);
  // A browser turns each value into text, so a list of numbers is a real fault.
  const areTexts = left.every((unit) => unit.kind === "literal" && typeof unit.value === "string");
  return areTexts && areAllowed(left, target, checker);
}

/** The element whose change handler gets the value, as its parameter or in its event. */
function controlThatGives(value: ts.Expression, checker: ts.TypeChecker): ts.JsxElement | undefined {
  const path = referencePath(value)?.slice(1).join(".");
  if (path !== "" && path !== "target.value" && path !== "currentTarget.value") return undefined;
  let root = value;
  while (isAccess(root)) root = root.expression;
  const handler = callbackThatGets(root, checker);
  if (!handler) return undefined;
  const attribute = withWrappers(handler).parent.parent;
  if (!ts.isJsxAttribute(attribute) || !/^on(Value)?Change$/.test(attribute.name.getText())) return undefined;
  const tag = attribute.parent.parent;
  // The change of any field in a form comes up to the form.
  if (!ts.isJsxOpeningElement(tag) || /^(?!select$)[a-z]\w*$/.test(tag.tagName.getText())) return undefined;
  const isReplaced = findAll(handler, ts.isIdentifier).some((name) => sameReference(name, root) && isWritten(name));
  return isReplaced ? undefined : tag.parent;
}

/** Nothing where a part of the markup is made elsewhere. */
function choicesIn(control: ts.JsxElement, checker: ts.TypeChecker): Unit[] | undefined {
  const isPart = (part: ts.Node): part is ts.JsxOpeningLikeElement | ts.JsxExpression =>
    ts.isJsxOpeningLikeElement(part) || (ts.isJsxExpression(part) && !ts.isJsxAttribute(part.parent));
  const isChoice = (part: ts.Node): boolean => ts.isJsxElement(part) && valueOf(part.openingElement) !== undefined;
  const isNative = control.openingElement.tagName.getText() === "select";
  const parts = findAll(control, isPart, isChoice).filter((part) => part !== control.openingElement);
  const choices = findAll(control, ts.isJsxElement, isChoice).filter((part) => part !== control && isChoice(part));
  const values = [...parts, ...choices.map(({ openingElement }) => openingElement)].map((part) => {
    if (ts.isJsxExpression(part))
      return !part.expression || findAll(part, ts.isJsxOpeningLikeElement).length > 0 ? [] : undefined;
    const value = valueOf(part);
    if (value) return valuesOfAttribute(value, checker);
    return isNative && part.tagName.getText() !== "optgroup" ? undefined : [];
  });
  return values.every((units) => units !== undefined) ? values.flat() : undefined;
}

function valueOf({ attributes }: ts.JsxOpeningLikeElement): ts.JsxAttributeValue | undefined {
  return attributes.properties.filter(ts.isJsxAttribute).find(({ name }) => name.getText() === "value")?.initializer;
}

function valuesOfAttribute(value: ts.JsxAttributeValue, checker: ts.TypeChecker): Unit[] | undefined {
  if (ts.isStringLiteral(value)) return [literalUnit(value.text)];
  const expression = ts.isJsxExpression(value) ? value.expression : undefined;
  if (!expression) return undefined;
  const list = listWithItem(expression, checker);
  return unitsOf([expression], checker) ?? (list && valuesOf(list, checker));
}

/** The `list` of `list.map((item) => …)`. */
function listWithItem(item: ts.Expression, checker: ts.TypeChecker): ts.Expression | undefined {
  const call = callbackThatGets(item, checker)?.parent;
  return call && ts.isCallExpression(call) && calleeName(call) === "map" ? receiverOf(call) : undefined;
}
