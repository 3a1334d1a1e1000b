import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { enclosingFunction, isFunctionWithBody, isNamedElement } from "../../syntax/declarations.js";
import {
  accessedKey,
  isAccess,
  isFallback,
  isWritten,
  keyText,
  literalAround,
  withParentheses,
  type Access,
} from "../../syntax/expressions.js";
import { parameterAt, signatureOf } from "../../syntax/types/parameters.js";
import { isAnyOrUnknown, isCallable, isUnresolved } from "../../syntax/types/questions.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { holdsAny, isPromise, leavesUntyped, presentParts } from "../../syntax/types/untyped.js";
import { referencesInFile } from "../../workspace/references/uses.js";
import { PAYLOAD, soundsLikeValidation } from "./sources.js";

/** A place where outside data that is still `any` gets a type. */
export interface Arrival {
  readonly kind: "arrival";
  readonly value: ts.Expression;
  readonly type: ts.Type;
  /** The claim is about what the value resolves to. */
  readonly isPromised: boolean;
  /** Where the value goes to a callback, that or its parameter. */
  readonly receiver?: ts.Node;
}

const SAME_ITEMS = /^(filter|slice|sort|toSorted|reverse|toReversed|concat|flat|find|findLast|at|pop|shift)$/;
const VISITS_ITEMS = /^(map|flatMap|forEach|filter|find(Last)?(Index)?|some|every)$/;

/** Follows outside data forwards, within its file, for as long as its type is `any`. */
export class Flow {
  readonly arrivals: Arrival[] = [];
  /** The functions that give it to their callers, still untyped. */
  readonly returnedBy = new Set<ts.Node>();
  private readonly checker: ts.TypeChecker;
  private readonly followed = new Set<ts.Node>();

  constructor(private readonly program: ts.Program) {
    this.checker = program.getTypeChecker();
  }

  fromValue(expression: ts.Expression): void {
    const node = withParentheses(expression);
    const { parent } = node;
    if (this.followed.has(node) || isWritten(node)) return;
    this.followed.add(node);
    // Some declarations say `unknown`, and the code casts that to `any`.
    if (ts.isAwaitExpression(parent) || ts.isAssertionExpression(parent) || ts.isNonNullExpression(parent))
      this.fromValue(parent);
    else if (this.carriesAny(this.checker.getTypeAtLocation(node))) this.intoPlace(node);
  }

  fromName(name: ts.BindingName): void {
    if (ts.isIdentifier(name)) for (const use of referencesInFile(name, this.checker)) this.fromValue(use);
    else
      for (const element of name.elements)
        if (isNamedElement(element) && this.isPayload(name, keyText(element.propertyName ?? element.name)))
          this.fromName(element.name);
  }

  /** `any`, a list of it, a reply that holds it, or a promise of one of those. */
  private carriesAny(type: ts.Type): boolean {
    const { checker } = this;
    return presentParts(checker.getAwaitedType(type) ?? type).some(
      (part) =>
        holdsAny(part, checker) ||
        part
          .getProperties()
          .some((field) => PAYLOAD.test(field.name) && holdsAny(checker.getTypeOfSymbol(field), checker)),
    );
  }

  private isPayload(owner: ts.Node, key: string | undefined): boolean {
    return holdsAny(this.checker.getTypeAtLocation(owner), this.checker) ? key !== "length" : PAYLOAD.test(key ?? "");
  }

  private intoPlace(node: ts.Expression): void {
    const { parent } = node;
    const literal = literalAround(node);
    if (isAccess(parent)) {
      if (parent.expression === node) this.intoMember(parent);
    } else if (ts.isConditionalExpression(parent)) {
      if (parent.condition !== node) this.fromValue(parent);
    } else if (ts.isBinaryExpression(parent)) this.intoOperator(parent, node);
    else if (literal && (ts.isSpreadAssignment(parent) || ts.isSpreadElement(parent))) this.intoSpread(node, literal);
    else if (ts.isForOfStatement(parent)) {
      if (ts.isVariableDeclarationList(parent.initializer))
        for (const { name } of parent.initializer.declarations) this.fromName(name);
    } else if (ts.isVariableDeclaration(parent)) {
      if (!parent.type || !this.arrive(node, this.checker.getTypeFromTypeNode(parent.type))) this.fromName(parent.name);
    } else if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) this.intoResult(node);
    else if (this.isTypedByProject(node)) this.arrive(node, this.checker.getContextualType(node));
  }

  /** A list's items have the type of the whole. An object's fields may be any part of it. */
  private intoSpread(node: ts.Expression, literal: ts.Expression): void {
    const expected =
      ts.isArrayLiteralExpression(literal) && this.isTypedByProject(literal)
        ? this.checker.getContextualType(literal)
        : undefined;
    const list = expected && this.dataIn(expected);
    const present = list && this.checker.getNonNullableType(list);
    if (!present || !this.checker.isArrayType(present) || !this.arrive(node, present)) this.fromValue(literal);
  }

  private intoOperator(operation: ts.BinaryExpression, node: ts.Expression): void {
    const { left, right, operatorToken } = operation;
    if (isFallback(operation) || (right === node && operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken))
      this.fromValue(operation);
    if (right !== node || !/^(\?\?|\|\|)?=$/.test(operatorToken.getText())) return;
    const owner = isAccess(left) ? referencedSymbol(left, this.checker)?.valueDeclaration : undefined;
    if (this.isBuiltIn(owner) || this.arrive(node, this.checker.getContextualType(node)) || !ts.isIdentifier(left))
      return;
    for (const use of referencesInFile(left, this.checker)) if (use.pos >= operation.end) this.fromValue(use);
  }

  private intoMember(access: Access): void {
    const key = accessedKey(access);
    const call = access.parent;
    if (!ts.isCallExpression(call) || call.expression !== access) {
      if (this.isPayload(access.expression, key)) this.fromValue(access);
      return;
    }
    const [callback] = call.arguments;
    if (key === "then" && callback) this.intoCallback(access.expression, callback);
    if (key === "catch" || key === "finally" || SAME_ITEMS.test(key ?? "")) this.fromValue(call);
    const item =
      callback && VISITS_ITEMS.test(key ?? "") && isFunctionWithBody(callback) ? callback.parameters[0] : undefined;
    if (item) this.fromName(item.name);
  }

  private intoCallback(promise: ts.Expression, callback: ts.Expression): void {
    const { checker } = this;
    const own = isFunctionWithBody(callback) ? callback.parameters[0] : undefined;
    const [symbol] = own ? [] : (checker.getTypeAtLocation(callback).getCallSignatures()[0]?.parameters ?? []);
    const expected = own
      ? own.type && checker.getTypeFromTypeNode(own.type)
      : symbol && checker.getTypeOfSymbol(symbol);
    const type = expected && this.dataIn(expected);
    const given = checker.getAwaitedType(checker.getTypeAtLocation(promise));
    if (type && given && holdsAny(given, checker) && leavesUntyped(given, type, checker))
      this.arrivals.push({ kind: "arrival", value: promise, type, isPromised: true, receiver: own ?? callback });
    else if (own) this.fromName(own.name);
  }

  private intoResult(node: ts.Expression): void {
    const owner = enclosingFunction(node);
    if (!owner || (owner.type && this.arrive(node, this.checker.getContextualType(node)))) return;
    const call = owner.parent;
    if (ts.isCallExpression(call) && isAccess(call.expression) && accessedKey(call.expression) === "then")
      this.fromValue(call);
    else this.returnedBy.add(owner);
  }

  /** The built-in functions and elements convert or test what they get, and with overloads `any` just takes the first. */
  private isTypedByProject(node: ts.Expression): boolean {
    const { checker } = this;
    const { parent } = node;
    const literal = literalAround(node);
    if (literal)
      return (
        !ts.isAssertionExpression(withParentheses(literal).parent) && this.isTypedByProject(withParentheses(literal))
      );
    if (ts.isJsxExpression(parent))
      return (
        ts.isJsxAttribute(parent.parent) &&
        /^[A-Z]|\./.test(parent.parent.parent.parent.tagName.getText()) &&
        parent.parent.name.getText() !== "key"
      );
    if (!ts.isCallOrNewExpression(parent)) return !ts.isVariableDeclaration(parent) || parent.type !== undefined;
    if (ts.isCallExpression(parent) && soundsLikeValidation(parent)) return false;
    const index = parent.arguments?.indexOf(node) ?? -1;
    const signature = index < 0 ? undefined : signatureOf(parent, checker);
    const declared = signature && parameterAt(signature, index)?.type;
    if (!declared || checker.getTypeAtLocation(parent.expression).getCallSignatures().length > 1) return false;
    // The items of a list or a map have the type that the project gave them.
    return (
      !this.isBuiltIn(declared) ||
      (/^[TV]\b/.test(declared.getText()) && !/^(includes|has|indexOf|delete)$/.test(signature.name?.getText() ?? ""))
    );
  }

  private isBuiltIn(node: ts.Node | undefined): boolean {
    return node !== undefined && this.program.isSourceFileDefaultLibrary(node.getSourceFile());
  }

  /** False where the place has no more type than the value. */
  private arrive(value: ts.Expression, expected: ts.Type | undefined): boolean {
    const { checker } = this;
    const own = checker.getTypeAtLocation(value);
    const isPromised = isPromise(own);
    const given = checker.getAwaitedType(own);
    const type = expected && this.dataIn(expected);
    if (!type || !given || isUnresolved(type) || !holdsAny(given, checker) || !leavesUntyped(given, type, checker))
      return false;
    if (!(type.flags & (ts.TypeFlags.Void | ts.TypeFlags.Never)))
      this.arrivals.push({ kind: "arrival", value, type, isPromised });
    return true;
  }

  /** A setter also takes a function, and an async function may return a promise. The data is what else they take. */
  private dataIn(expected: ts.Type): ts.Type | undefined {
    const type = this.checker.getAwaitedType(expected) ?? expected;
    const data = unionConstituents(type).filter((part) => !isCallable(part));
    if (data.length === unionConstituents(type).length) return isAnyOrUnknown(type) ? undefined : type;
    const candidates = [
      ...(type.aliasTypeArguments ?? []),
      ...unionConstituents(type).flatMap((part) => part.getCallSignatures().map((own) => own.getReturnType())),
      ...data,
    ];
    return candidates.find((candidate) => {
      const parts = unionConstituents(candidate);
      return parts.length === data.length && parts.every((part) => data.includes(part));
    });
  }
}
