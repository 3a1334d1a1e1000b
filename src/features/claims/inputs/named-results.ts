import ts from "typescript";
import { destinationsOf, isReadElsewhere, type Passage } from "../../../analysis/destinations.js";
import { hiddenClaim, type CheckCall, type Claim } from "../../../analysis/outside/claim.js";
import type { NamedResult } from "../../../analysis/outside/inputs.js";
import { bodyReadOf, payloadOf } from "../../../analysis/outside/payloads.js";
import { asksForUrl } from "../../../analysis/outside/sources.js";
import { commentsIn, inlineComments } from "../../../edits/comments.js";
import { insertAfter, insertBefore, replace, spanOf, type Edit } from "../../../edits/edit.js";
import { indentOf, styleOf } from "../../../edits/file-style.js";
import { refuse, type Refusal } from "../../../edits/refusal.js";
import { callbackParameter, isConstant } from "../../../syntax/declarations.js";
import { awaitOf, isAccess, isWritten, type Access } from "../../../syntax/expressions.js";
import { isClassInstance } from "../../../syntax/types/questions.js";
import { isPromise, itemOfObservable } from "../../../syntax/types/untyped.js";
import { isDependency } from "../../../workspace/files.js";
import { referencesInFile } from "../../../workspace/references/uses.js";
import { wrapValue } from "../casts/call-site.js";
import { whatJsonCannotHold } from "../casts/json-limits.js";
import { checkInObservable, mapOperatorFor } from "./observables.js";
import { spellType } from "./spell-type.js";

/** Checking one reply more often than this would bury the code. */
const MOST_READS = 3;

/** A place where the data is at hand, and the edits that put a check there. */
interface PayloadRead extends Pick<Claim, "node" | "isPromised" | "boundTo" | "needs"> {
  readonly wrap?: (call: CheckCall) => Edit[];
}

/** Where the data is read, and none if it never is. The type argument becomes `unknown`, and the check gives the type. */
export function placesForResult(claim: NamedResult, program: ts.Program): Claim[] | Refusal {
  const checker = program.getTypeChecker();
  const { node: call, target: type, typeNode: typeArgument } = claim;
  const delivery = bodyReadOf(call) ?? call;
  const result = checker.getTypeAtLocation(delivery);
  const emitted = itemOfObservable(result, checker);
  const payload = payloadOf(emitted && !typeArgument ? type : (emitted ?? result), type, checker);
  const readsOf = ({ key }: NonNullable<typeof payload>): PayloadRead[] | undefined => {
    if (!emitted) return key === undefined ? wholeResult(delivery, result, checker) : readsOfField(call, key, checker);
    const wrap = (check: CheckCall): Edit[] => checkInObservable(call, check, key, isClassInstance(emitted));
    return [{ node: call, needs: mapOperatorFor(call, result, checker), wrap }];
  };
  const reads = payload && readsOf(payload);
  if (isUnread(delivery, checker) || reads?.length === 0) return [];
  // `get<User, AxiosResponse<User>>`, or an annotation with the client's own type for a reply.
  const isWholeReply = typeArgument
    ? call.typeArguments?.some(
        (other) => other.getText() !== typeArgument.getText() && other.getText().includes(`<${typeArgument.getText()}`),
      )
    : type.getSymbol()?.declarations?.some((node) => isDependency(node, program)) === true &&
      type.getProperty("data") !== undefined;
  if (isWholeReply || !payload || !reads || reads.length > MOST_READS) {
    const advice = "Ask for `unknown`, and cast the data once where it arrives. `--fix` then checks it there.";
    return refuse("the data is not taken out in one place", advice, call);
  }
  const notInJson = asksForUrl(call) ? whatJsonCannotHold(payload.type, program) : undefined;
  if (notInJson !== undefined) {
    const advice = "Declare the field as it is sent, or check the reply where it is converted.";
    return refuse(`a reply in JSON holds no \`${notInJson}\``, advice, call);
  }
  const spelling = spellType(payload.type, call, checker, typeArgument);
  return reads.map(({ wrap, ...read }, index): Claim => ({
    ...hiddenClaim(read.node, payload.type, checker),
    ...read,
    ...spelling,
    rewrite: (check) => {
      const edits = wrap?.(check) ?? wrapValue(read.node, check);
      return [...edits.slice(0, -1), ...(index === 0 ? withoutClaim(claim, check.movesType) : []), ...edits.slice(-1)];
    },
  }));
}

/** The result is thrown away, or nothing takes what it resolves to or emits. */
function isUnread(call: ts.Expression, checker: ts.TypeChecker): boolean {
  const takesData = (callback: ts.Expression | undefined): boolean =>
    callback !== undefined && (!ts.isFunctionLike(callback) || callback.parameters.length > 0);
  const hasCallback =
    ts.isCallExpression(call) && call.arguments.some((own) => ts.isFunctionLike(own) && takesData(own));
  const [to] = hasCallback ? [] : destinationsOf(call, checker, ({ kind }) => kind === "await");
  if (to?.kind !== "member" || !to.call) return to?.kind === "discarded";
  if (to.key === "catch" || to.key === "finally") return isUnread(to.call, checker);
  const [callback] = to.call.arguments;
  return (to.key === "subscribe" || (to.key === "then" && callback !== undefined)) && !takesData(callback);
}

function wholeResult(call: ts.Expression, result: ts.Type, checker: ts.TypeChecker): PayloadRead[] | undefined {
  const awaited = awaitOf(call);
  if (awaited || checker.getAwaitedType(result) === result) return [{ node: awaited ?? call }];
  // Another kind of promise would lose its own methods to a `then`.
  return isPromise(result) ? [{ node: call, isPromised: true }] : undefined;
}

/** Each read of the reply's field. Nothing where the reply is passed on whole. */
function readsOfField(call: ts.Expression, key: string, checker: ts.TypeChecker): PayloadRead[] | undefined {
  const reply = awaitOf(call) ?? parameterOfThen(call, checker);
  const isAlias = (step: Passage): boolean =>
    step.kind === "variable" && isConstant(step.declaration) && !step.declaration.type;
  if (!reply) return undefined;
  const reads = destinationsOf(reply, checker, isAlias).map((to) => {
    if (to.kind !== "member") return to.kind === "test" ? [] : undefined;
    if (to.key === key) return payloadReadsAt(to.read, key, checker);
    return to.key === undefined ? undefined : [];
  });
  return reads.every((list) => list !== undefined) ? reads.flat() : undefined;
}

function parameterOfThen(promise: ts.Expression, checker: ts.TypeChecker): ts.BindingName | undefined {
  const [to] = destinationsOf(promise, checker, () => false);
  const parameter = to?.kind === "member" && to.key === "then" && to.call ? callbackParameter(to.call) : undefined;
  return parameter?.type ? undefined : parameter?.name;
}

function payloadReadsAt(
  read: Access | ts.BindingElement,
  key: string,
  checker: ts.TypeChecker,
): PayloadRead[] | undefined {
  if (isAccess(read)) return read.questionDotToken || isWritten(read) ? undefined : [{ node: read }];
  const { name, parent: pattern } = read;
  if (!ts.isIdentifier(name) || read.initializer) return undefined;
  const hasComments = commentsIn(name.getSourceFile(), spanOf(pattern)).length > 0;
  if (pattern.elements.length === 1 && isConstant(pattern.parent) && !hasComments) {
    // `const { data } = await reply` becomes `const data = checked((await reply).data)`.
    const { initializer } = pattern.parent;
    const wrap = ({ before, after }: CheckCall): Edit[] => [
      replace(pattern, name.getText()),
      insertBefore(initializer, `${before}(`),
      insertAfter(initializer, `).${key}${after}`),
    ];
    return [{ node: initializer, boundTo: name, wrap }];
  }
  const uses = referencesInFile(name, checker);
  return isReadElsewhere(name) || uses.some(isWritten) ? undefined : uses.map((node) => ({ node }));
}

function withoutClaim({ node: call, typeNode: typeArgument, typeParameter }: NamedResult, movesType: boolean): Edit[] {
  if (!typeArgument) return [];
  const file = call.getSourceFile();
  const style = styleOf(file);
  const comments = movesType
    ? ""
    : inlineComments(file, spanOf(typeArgument), style.newline + indentOf(call) + style.indent);
  const { typeArguments } = call;
  // `unknown` would break the constraint, which is what the compiler takes when nothing is given.
  if (typeParameter.constraint && typeArguments?.length === 1 && /^\s*>/.test(file.text.slice(typeArgument.end)))
    return [{ file, start: typeArguments.pos - 1, end: file.text.indexOf(">", typeArgument.end) + 1, text: comments }];
  // With an interceptor that unwraps the reply, `get<User, User>` names it twice.
  const [next] = typeArguments?.slice(typeArguments.indexOf(typeArgument) + 1) ?? [];
  const isRepeated = next?.getText() === typeArgument.getText();
  return [replace(typeArgument, `unknown${comments}`), ...(isRepeated ? [replace(next, "unknown")] : [])];
}
