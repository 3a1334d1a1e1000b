import ts from "typescript";
import { testsIn } from "../../syntax/control-flow.js";
import {
  asComparison,
  awaitOf,
  calleeName,
  calleePath,
  isFallback,
  receiverOf,
  referencePath,
  skipAwait,
  skipParentheses,
  unwrap,
} from "../../syntax/expressions.js";
import { constantInitializer, memberBehind } from "../../syntax/types/symbols.js";

/** What a test has found of its subject's value, or has ruled out where `holds` is false. */
export type Fact = { readonly subject: ts.Expression; readonly holds: boolean } & (
  | { readonly kind: "truthy" }
  | { readonly kind: "equal"; readonly other: ts.Expression; readonly isLoose: boolean }
  | { readonly kind: "typeof"; readonly name: string }
  | { readonly kind: "hasKey"; readonly key: string }
  /** It is an instance of that class, an item of that collection, a key of that object, or has passed that schema. */
  | { readonly kind: "instance" | "item" | "key" | "parsed"; readonly of: ts.Expression }
  /** The callee has said yes to it, which counts where that is a guard. */
  | { readonly kind: "argument"; readonly callee: ts.Expression; readonly index: number }
  /** The callback has given the answer `holds` for each of its items. */
  | { readonly kind: "everyItem"; readonly callback: ts.Expression }
  /** The facts of at least one side are true. */
  | { readonly kind: "either"; readonly sides: readonly (readonly Fact[])[] }
);

const DEEPEST_CONSTANT = 3;

/** What follows from the outcome of a condition. A test of `const ok = …` is a test of its initializer too. */
export function factsOfTest(condition: ts.Expression, outcome: boolean, checker: ts.TypeChecker, depth = 0): Fact[] {
  return testsIn(condition, outcome).flatMap(({ expression: subject, holds }): Fact[] => {
    if (ts.isBinaryExpression(subject) && subject.operatorToken.getText() === (holds ? "||" : "&&")) {
      const sides = [subject.left, subject.right].map((side) => factsOfTest(side, holds, checker, depth));
      return [{ kind: "either", subject, holds, sides }];
    }
    const behind =
      ts.isIdentifier(subject) && depth < DEEPEST_CONSTANT ? constantInitializer(subject, checker) : undefined;
    return [
      { kind: "truthy", subject, holds },
      ...factsOfUse(subject),
      ...(behind ? factsOfTest(behind, holds, checker, depth + 1) : []),
      ...(ts.isBinaryExpression(subject) ? factsOfOperation(subject, holds) : []),
      ...(ts.isCallExpression(subject) ? factsOfCall(subject, holds) : []),
      ...factsOfParsing(successfulResult(subject, holds, checker), /^safeParse$/),
    ];
  });
}

export function factsOfEquality(subject: ts.Expression, other: ts.Expression, holds: boolean, isLoose = false): Fact[] {
  const value = skipParentheses(subject);
  return ts.isTypeOfExpression(value) && ts.isStringLiteralLike(other)
    ? [{ kind: "typeof", subject: value.expression, holds, name: other.text }]
    : [{ kind: "equal", subject, holds, other, isLoose }];
}

/** What follows from a statement that has run without throwing. */
export function factsOfStatement(statement: ts.Statement, checker: ts.TypeChecker): Fact[] {
  if (ts.isVariableStatement(statement))
    return statement.declarationList.declarations.flatMap(({ initializer }) => [
      ...factsOfParsing(initializer, /^parse$/),
      ...(initializer ? factsOfUse(initializer) : []),
    ]);
  if (!ts.isExpressionStatement(statement)) return [];
  const { expression: call } = statement;
  const [asserted] =
    ts.isCallExpression(call) && /^(assert|assert\.ok|invariant)$/.test(calleePath(call) ?? "") ? call.arguments : [];
  return [...factsOfParsing(call, /^(parse|assert)$/), ...(asserted ? factsOfTest(asserted, true, checker) : [])];
}

const STRING_METHOD = /^(trim(Start|End)?|to(Lower|Upper)Case|(starts|ends)With|split|replace(All)?|charAt|substring)$/;

/** What has answered to a method that only strings have is one. Only the part that is sure to have run counts. */
function factsOfUse(expression: ts.Expression): Fact[] {
  const node = skipParentheses(expression);
  if (ts.isBinaryExpression(node)) return factsOfUse(node.left);
  if (ts.isPropertyAccessExpression(node)) return factsOfUse(node.expression);
  const subject = ts.isCallExpression(node) ? receiverOf(node) : undefined;
  if (!subject || !ts.isCallExpression(node)) return [];
  const isString = !ts.isOptionalChain(node) && STRING_METHOD.test(calleeName(node) ?? "") && referencePath(subject);
  return isString ? [{ kind: "typeof", subject, holds: true, name: "string" }] : factsOfUse(subject);
}

function factsOfOperation(test: ts.BinaryExpression, holds: boolean): Fact[] {
  const { left, right } = test;
  const operator = test.operatorToken.getText();
  if (operator === "instanceof") return [{ kind: "instance", subject: left, holds, of: right }];
  if (operator === "in") return factsOfKey(left, right, holds);
  const ending = `${operator} ${right.getText()}`;
  const meansFound = /^(!==? -1|> -1|>= 0)$/.test(ending);
  if (ts.isCallExpression(left) && calleeName(left) === "indexOf" && (meansFound || /^(===? -1|< 0)$/.test(ending))) {
    const [subject, list] = [left.arguments[0], receiverOf(left)];
    return subject && list ? [{ kind: "item", subject, holds: holds === meansFound, of: list }] : [];
  }
  const comparison = asComparison(test);
  if (!comparison) return [];
  const [areEqual, isLoose] = [comparison.equal === holds, operator.length === 2];
  return [...factsOfEquality(left, right, areEqual, isLoose), ...factsOfEquality(right, left, areEqual, isLoose)];
}

function factsOfKey(key: ts.Expression, object: ts.Expression, holds: boolean): Fact[] {
  return ts.isStringLiteralLike(key)
    ? [{ kind: "hasKey", subject: object, holds, key: key.text }]
    : [{ kind: "key", subject: key, holds, of: object }];
}

function factsOfCall(call: ts.CallExpression, holds: boolean): Fact[] {
  const [first, second] = call.arguments;
  const [name, path = "", receiver] = [calleeName(call), calleePath(call), receiverOf(call)];
  if (!first) return [];
  if (second && /^Object\.(hasOwn|prototype\.hasOwnProperty\.call)$/.test(path))
    return factsOfKey(second, first, holds);
  if (/^Number\.is(Finite|(Safe)?Integer)$/.test(path))
    return holds ? [{ kind: "typeof", subject: first, holds, name: "number" }] : [];
  if (receiver && name === "hasOwnProperty") return factsOfKey(first, receiver, holds);
  const facts = call.arguments.map((subject, index): Fact => ({
    kind: "argument",
    subject,
    holds,
    callee: call.expression,
    index,
  }));
  const sought = name === "includes" || name === "has" ? first : name === "some" ? comparedBy(first) : undefined;
  if (receiver && sought)
    facts.push({ kind: "item", subject: holds ? beforeEmptyFallback(sought) : sought, holds, of: receiver });
  if (receiver && name === (holds ? "every" : "some"))
    facts.push({ kind: "everyItem", subject: receiver, holds, callback: first });
  return facts;
}

/** The `saved` of `saved ?? ""`, whose fallback is there not to be found. */
function beforeEmptyFallback(expression: ts.Expression): ts.Expression {
  const node = unwrap(expression);
  return ts.isBinaryExpression(node) && isFallback(node) && /^(""|''|``)$/.test(node.right.getText())
    ? node.left
    : expression;
}

/** The `text` of `(item) => item === text`. */
function comparedBy(callback: ts.Expression): ts.Expression | undefined {
  if (!ts.isArrowFunction(callback)) return undefined;
  const comparison = asComparison(callback.body);
  const isItem = (side: ts.Expression): boolean => unwrap(side).getText() === callback.parameters[0]?.name.getText();
  if (!comparison?.equal) return undefined;
  return isItem(comparison.left) ? comparison.right : isItem(comparison.right) ? comparison.left : undefined;
}

/** `schema.parse(value)`, or `parse(schema, value)`. */
function factsOfParsing(expression: ts.Expression | undefined, methods: RegExp): Fact[] {
  const call = expression && skipAwait(expression);
  if (!call || !ts.isCallExpression(call)) return [];
  const name = calleeName(call) ?? "";
  if (!methods.test(awaitOf(call) ? name.replace(/Async$/, "") : name)) return [];
  const operands = [receiverOf(call), ...call.arguments];
  return call.arguments.slice(0, 2).flatMap((subject, index): Fact[] => {
    const schema = operands[index];
    return schema ? [{ kind: "parsed", subject, holds: true, of: schema }] : [];
  });
}

/** The call whose `.success` the test found true, or whose `.error` it found missing. */
function successfulResult(test: ts.Expression, holds: boolean, checker: ts.TypeChecker): ts.Expression | undefined {
  const comparison = asComparison(test);
  if (comparison && /^(true|false)$/.test(comparison.right.getText())) {
    const isTrue = (holds === comparison.equal) === (comparison.right.getText() === "true");
    return successfulResult(skipParentheses(comparison.left), isTrue, checker);
  }
  const member = memberBehind(test, checker);
  if (!member?.object || member.key !== (holds ? "success" : "error")) return undefined;
  return constantInitializer(member.object, checker) ?? member.object;
}
