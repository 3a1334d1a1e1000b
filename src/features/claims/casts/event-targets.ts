import ts from "typescript";
import type { Claim } from "../../../analysis/outside/claim.js";
import { calleeName, isAccess, unwrap, withWrappers } from "../../../syntax/expressions.js";
import { memberType } from "../../../syntax/types/questions.js";
import { callbackThatGets } from "../../../syntax/types/symbols.js";

/** Events come up to these from other objects, although they are not nodes. */
const GETS_EVENTS_OF_OTHERS = /^(Window|IDBDatabase|IDBTransaction)$/;
const CHILDLESS_ELEMENT = /^HTML(Image|Input|TextArea)Element$/;

/** `request.onsuccess = (event) => (event.target as IDBRequest).result`: the target can only be the object that is listened to. */
export function namesOwnEventTarget({ operand, target }: Claim, checker: ts.TypeChecker): boolean {
  if (!ts.isPropertyAccessExpression(operand) || !/^(target|currentTarget)$/.test(operand.name.text)) return false;
  const listener = callbackThatGets(operand.expression, checker);
  const owner = listener && typeListenedTo(listener, operand.expression, checker);
  const name = owner?.getSymbol()?.name ?? "";
  if (!owner || !checker.isTypeAssignableTo(owner, target)) return false;
  return (
    operand.name.text === "currentTarget" ||
    (owner.getProperty("childNodes") ? CHILDLESS_ELEMENT.test(name) : !GETS_EVENTS_OF_OTHERS.test(name))
  );
}

function typeListenedTo(listener: ts.Expression, event: ts.Expression, checker: ts.TypeChecker): ts.Type | undefined {
  const { parent } = withWrappers(listener);
  if (ts.isJsxExpression(parent)) {
    const type = memberType(checker.getTypeAtLocation(event), "currentTarget", checker);
    // React types it as `EventTarget & T`.
    return type?.isIntersection() ? type.types.at(-1) : type;
  }
  const isAdded = ts.isCallExpression(parent) && calleeName(parent) === "addEventListener";
  const isAssigned = ts.isBinaryExpression(parent) && /\.on[a-z]+$/.test(parent.left.getText());
  const member = isAdded ? unwrap(parent.expression) : isAssigned ? parent.left : undefined;
  return member && isAccess(member)
    ? checker.getNonNullableType(checker.getTypeAtLocation(member.expression))
    : undefined;
}
