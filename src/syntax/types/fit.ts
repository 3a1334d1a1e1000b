import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { keyText, skipParentheses } from "../expressions.js";
import { isAnyOrUnknown, isArrayOrTuple, isCallable, isOptional, OBJECTS } from "./questions.js";

/**
 * Whether the compiler would likely take the expression in a place of that type. A literal's own type depends on where it
 * stands now, so it is judged part by part. Only a trial can tell for sure.
 */
export function mayFit(expression: ts.Expression, expected: ts.Type, checker: ts.TypeChecker): boolean {
  const node = skipParentheses(expression);
  if (isAnyOrUnknown(expected)) return true;
  const options = unionConstituents(expected);
  if (ts.isObjectLiteralExpression(node) && !node.properties.some(ts.isSpreadAssignment))
    return options.some((option) => option.flags & OBJECTS && objectFits(node, option, checker));
  if (!ts.isArrayLiteralExpression(node)) return checker.isTypeAssignableTo(checker.getTypeAtLocation(node), expected);
  return options.some((option) => {
    const item = isArrayOrTuple(option, checker) ? option.getNumberIndexType() : undefined;
    return item && node.elements.every((element) => mayFit(element, item, checker));
  });
}

function objectFits({ properties }: ts.ObjectLiteralExpression, expected: ts.Type, checker: ts.TypeChecker): boolean {
  const keys = properties.map(({ name }) => keyText(name));
  if (isCallable(expected) || expected.getProperties().some((own) => !isOptional(own) && !keys.includes(own.name)))
    return false;
  return properties.every((property, index) => {
    const declared = expected.getProperty(keys[index] ?? "");
    const type = declared
      ? checker.getTypeOfSymbol(declared)
      : (expected.getStringIndexType() ?? expected.getNumberIndexType());
    if (ts.isShorthandPropertyAssignment(property)) return type && mayFit(property.name, type, checker);
    const isData = ts.isPropertyAssignment(property) && !ts.isFunctionLike(property.initializer);
    return type && (!isData || mayFit(property.initializer, type, checker));
  });
}
