import ts from "typescript";
import { wordsOf } from "../../edits/names.js";
import { declaringPackage } from "../../syntax/declarations.js";
import {
  accessedKey,
  boundKey,
  calleeName,
  calleePath,
  isAccess,
  keyText,
  referencePath,
  unwrap,
} from "../../syntax/expressions.js";
import { argumentsOf, parametersOf, type CallLike } from "../../syntax/types/parameters.js";

/* Where data enters a program, as far as names and declarations tell. */

/** The fields in which a client's reply holds what was sent. */
export const PAYLOAD = /^(_?data|body|rows|results?|payload|Items?)$/;

export const INCOMING_FIELD = /^(body|query|params|data)$/;

const REQUESTS =
  /^(get|post|put|patch|delete|fetch|request|query|read|load|download|json|invoke|rpc|sql|api|swr|ajax|execute)$/;
const READS_AT_ONCE = /^(read|json|yaml|toml|sql|swr|fetch)$/;
const CLIENT = /^(axios|ky|ofetch)$/;
const PLACE = /^(url|uri|endpoint|file(name|path)?|sql|route|json)$/i;
const TEXT_FORMAT = /json|ya?ml|toml|xml|destr/i;

export function nameOfCallee(call: CallLike): string {
  if (!ts.isTaggedTemplateExpression(call)) return calleeName(call) ?? "";
  return referencePath(call.tag)?.at(-1) ?? "";
}

export function soundsLikeReading(call: CallLike): boolean {
  return wordsOf(nameOfCallee(call)).some(
    (word) => REQUESTS.test(word) || READS_AT_ONCE.test(word) || word === "parse",
  );
}

/** Whether a function whose code is not at hand makes a request or reads a file. A container's `get` answers at once. */
export function isRequestOrRead(call: CallLike, signature: ts.SignatureDeclaration, answersLater: boolean): boolean {
  const words = wordsOf(nameOfCallee(call));
  // `toJsonSchema(schema)` converts what the program has.
  if (/^(to|stringify|serialize)$/.test(words[0] ?? "")) return false;
  if (argumentsOf(call).length === 0) return words.includes("json");
  if (answersLater && (asksForUrl(call) || CLIENT.test(declaringPackage(signature)))) return true;
  if (PLACE.test(keyText(parametersOf(signature)[0]?.name) ?? "")) return true;
  const path = ts.isCallExpression(call) ? (calleePath(call) ?? "") : "";
  if (/^(parse|load)/.test(nameOfCallee(call)) && TEXT_FORMAT.test(`${path} ${declaringPackage(signature)}`))
    return true;
  return words.some((word) => (answersLater ? REQUESTS : READS_AT_ONCE).test(word));
}

/** The first argument is spelled as a path or an address, or is a config with one. */
export function asksForUrl(call: CallLike): boolean {
  const [first] = argumentsOf(call);
  if (first && ts.isObjectLiteralExpression(first)) return first.properties.some(({ name }) => keyText(name) === "url");
  return (
    first !== undefined && /^["'`](\/|https?:)/.test(first.getSourceFile().text.slice(first.getStart(), first.end))
  );
}

export function fieldName(node: ts.PropertyAccessExpression | ts.BindingElement): string {
  return (isAccess(node) ? accessedKey(node) : boundKey(node)) ?? "";
}

/** Whether a field with one of the names in `INCOMING_FIELD` is `request.body` or a message's `data`. */
export function isIncomingField(
  node: ts.PropertyAccessExpression | ts.BindingElement,
  checker: ts.TypeChecker,
): boolean {
  const owner = isAccess(node) ? node.expression : node.parent;
  const typeName = checker.getTypeAtLocation(owner).getSymbol()?.name ?? "";
  if (fieldName(node) === "data") return typeName.endsWith("MessageEvent");
  const holder = isAccess(node) ? node.expression : node.parent.parent.initializer;
  return typeName.endsWith("Request") || /^(req|request)$/.test((holder && referencePath(holder)?.at(-1)) ?? "");
}

/** `@Body()`, `@Query()` or `@Param()`. */
export function requestDecorator(parameter: ts.ParameterDeclaration): ts.CallExpression | undefined {
  return decoratorCalls(parameter).find((call) => /^(Body|Query|Param)$/.test(calleeName(call) ?? ""));
}

export function decoratorCalls(node: ts.Node): ts.CallExpression[] {
  const decorators = (ts.canHaveDecorators(node) ? ts.getDecorators(node) : undefined) ?? [];
  return decorators.map(({ expression }) => unwrap(expression)).filter(ts.isCallExpression);
}

/** By its name, the call judges a value. `JSON.parse` does not, and a schema's `parse` does. */
export function soundsLikeValidation(call: ts.CallExpression): boolean {
  const path = calleePath(call) ?? calleeName(call) ?? "";
  return /valid|verif|assert|sanitiz|safeParse|schema.*\.(parse|decode|check)|^(check|ensure)/i.test(path);
}
