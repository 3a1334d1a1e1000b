import ts from "typescript";
import { closureOf, memoize } from "../../collections.js";
import {
  isFunctionWithBody,
  isNamedElement,
  returnedExpressions,
  type FunctionWithBody,
} from "../../syntax/declarations.js";
import { awaitOf, isAccess, receiverOf, skipAwait, unwrap, withParentheses } from "../../syntax/expressions.js";
import { findInEach } from "../../syntax/types/compiler-failure.js";
import { jsonCall } from "../../syntax/types/json-source.js";
import { isGivenByArgument, typeParameterUses, signatureOf, type CallLike } from "../../syntax/types/parameters.js";
import { isAnyOrUnknown, isUnresolved, someTypePart, typeArgumentsOf } from "../../syntax/types/questions.js";
import { functionBehind } from "../../syntax/types/symbols.js";
import { holdsAny, isRecordOfAny, itemOfObservable, presentParts } from "../../syntax/types/untyped.js";
import { findAll } from "../../syntax/walk.js";
import { hiddenClaim, type Claim } from "./claim.js";
import { bodyReadOf, payloadOf } from "./payloads.js";
import { Flow, type Arrival } from "./flow.js";
import {
  asksForUrl,
  fieldName,
  INCOMING_FIELD,
  isIncomingField,
  isRequestOrRead,
  nameOfCallee,
  requestDecorator,
  soundsLikeReading,
  soundsLikeValidation,
} from "./sources.js";

/**
 * A request or a read whose result has a type only because the caller names it: `get<User>(url)`. It has no `typeNode` where the
 * type argument is inferred from the place that the result goes to.
 */
export interface NamedResult extends Claim {
  readonly kind: "namedResult";
  readonly node: CallLike;
  readonly typeParameter: ts.TypeParameterDeclaration;
}

/** A parameter that a framework fills from the request. The call of its decorator stands for the value. */
export interface RequestParameter extends Claim {
  readonly kind: "parameter";
  readonly node: ts.CallExpression;
  readonly parameter: ts.ParameterDeclaration;
  readonly typeNode: ts.TypeNode;
}

/** A claim about outside data that is not written as a cast. */
export type Input = Arrival | NamedResult | RequestParameter;

export function inputsIn(code: ts.Node, program: ts.Program): readonly Input[] {
  return inputFinders(program).inputsOf(code).claims;
}

interface CodeInputs {
  readonly claims: readonly Input[];
  readonly returnedBy: ReadonlySet<ts.Node>;
  readonly readsOutside: boolean;
}

const NOTHING: CodeInputs = { claims: [], returnedBy: new Set(), readsOutside: false };

type PossibleSource =
  | ts.CallExpression
  | ts.TaggedTemplateExpression
  | ts.PropertyAccessExpression
  | ts.BindingElement
  | ts.ParameterDeclaration;

/** What could bring data in, by its syntax. Asking for the type of every call would cost a check of the whole file. */
const possibleSourcesIn = memoize((code: ts.Node) =>
  findAll(code, (node): node is PossibleSource => {
    if (ts.isTaggedTemplateExpression(node)) return node.typeArguments !== undefined;
    if (ts.isParameter(node)) return requestDecorator(node) !== undefined;
    if (ts.isPropertyAccessExpression(node) || isNamedElement(node)) return INCOMING_FIELD.test(fieldName(node));
    if (!ts.isCallExpression(node) || (ts.isExpressionStatement(node.parent) && !node.typeArguments)) return false;
    return (
      callsOwnCode(node) || node.typeArguments !== undefined || awaitOf(node) !== undefined || soundsLikeReading(node)
    );
  }),
);

function callsOwnCode({ expression }: ts.CallExpression): boolean {
  const callee = unwrap(expression);
  return ts.isIdentifier(callee) || (isAccess(callee) && callee.expression.kind === ts.SyntaxKind.ThisKeyword);
}

const inputFinders = memoize((program: ts.Program) => new InputFinder(program));

const DEEPEST_HELPER = 40;

class InputFinder {
  private readonly checker: ts.TypeChecker;
  private readonly cache = new Map<ts.Node, CodeInputs>();
  private readonly open = new Set<ts.Node>();

  constructor(private readonly program: ts.Program) {
    this.checker = program.getTypeChecker();
  }

  inputsOf(code: ts.Node): CodeInputs {
    const known = this.cache.get(code);
    if (known) return known;
    if (this.open.has(code) || this.open.size > DEEPEST_HELPER) return NOTHING;
    this.open.add(code);
    const flow = new Flow(this.program);
    let readsOutside = false;
    const claims = findInEach(possibleSourcesIn(code), (node) => {
      const found = this.visit(node, flow);
      readsOutside ||= found !== undefined;
      return found ?? [];
    });
    this.open.delete(code);
    const inputs = { claims: [...claims, ...flow.arrivals], returnedBy: flow.returnedBy, readsOutside };
    this.cache.set(code, inputs);
    return inputs;
  }

  /** Nothing unless data comes in here. */
  private visit(node: PossibleSource, flow: Flow): Input[] | undefined {
    const { checker } = this;
    if (ts.isCallExpression(node) || ts.isTaggedTemplateExpression(node)) return this.visitCall(node, flow);
    if (ts.isParameter(node)) {
      const [decorator, typeNode, type] = [requestDecorator(node), node.type, checker.getTypeAtLocation(node)];
      if (decorator && typeNode && !isAnyOrUnknown(type))
        return [
          { ...hiddenClaim(decorator, type, checker), kind: "parameter", node: decorator, parameter: node, typeNode },
        ];
      flow.follow(node.name);
    } else if (!isIncomingField(node, checker)) return undefined;
    else flow.follow(ts.isBindingElement(node) ? node.name : node);
    return [];
  }

  private visitCall(call: ts.CallExpression | ts.TaggedTemplateExpression, flow: Flow): Input[] | undefined {
    const { checker } = this;
    if (!call.typeArguments && jsonCall(call, checker)) {
      const [text] = ts.isCallExpression(call) ? call.arguments : [];
      // A copy by way of text.
      if (text && ts.isCallExpression(text) && nameOfCallee(text) === "stringify") return undefined;
      const named = this.namedResults(call, () => true);
      if (named.length === 0) flow.follow(call);
      return named;
    }
    // In `ky.get<User>(url).json()` the request names the type.
    const request = ts.isCallExpression(call) ? receiverOf(call) : undefined;
    if (request && ts.isCallExpression(request) && request.typeArguments && bodyReadOf(request)) return undefined;
    const callee = call.typeArguments ? signatureOf(call, checker) : undefined;
    const behind = ts.isCallExpression(call) ? functionBehind(call.expression, checker) : undefined;
    const helper = behind ?? (callee && isFunctionWithBody(callee) ? callee : undefined);
    if (!(helper ? this.mayPassOn(helper) : this.isLibraryRead(call))) return undefined;
    const named = this.namedResults(
      call,
      (typeParameter) => !helper || this.claimsFor(helper, typeParameter.name.text),
    );
    const isUntyped =
      !helper ||
      this.inputsOf(helper).returnedBy.has(helper) ||
      (helper.typeParameters ?? []).some(({ name }) => this.claimsFor(helper, name.text));
    if (isUntyped && named.every(({ target }) => isRecordOfAny(target))) flow.follow(call);
    return named.length > 0 || isUntyped ? named : undefined;
  }

  /** Only a generic or an untyped result can be outside data as it came. */
  private mayPassOn(helper: FunctionWithBody): boolean {
    const isOpen =
      helper.typeParameters !== undefined || !helper.type || /\b(any|unknown)\b/.test(helper.type.getText());
    return isOpen && this.mayRead(helper) && this.inputsOf(helper).readsOutside;
  }

  /** Spares most functions a search: it spells a way to get data, or returns what such a function does. */
  private mayRead(helper: FunctionWithBody): boolean {
    const passedOn = (own: FunctionWithBody): FunctionWithBody[] =>
      returnedExpressions(own)
        .map(skipAwait)
        .flatMap(
          (call) =>
            (ts.isCallExpression(call) && callsOwnCode(call) && functionBehind(call.expression, this.checker)) || [],
        );
    return mentionsInput(helper) || [...closureOf([helper], passedOn)].some(mentionsInput);
  }

  private isLibraryRead(call: CallLike): boolean {
    const isClient = /axios|^\$?https?$|^(ky|ofetch)$/.test(nameOfCallee(call));
    if (!call.typeArguments && !soundsLikeReading(call) && !isClient && !asksForUrl(call)) return false;
    const signature = signatureOf(call, this.checker);
    if (
      !signature ||
      isFunctionWithBody(signature) ||
      this.program.isSourceFileDefaultLibrary(signature.getSourceFile())
    )
      return false;
    const result = this.checker.getTypeAtLocation(call);
    return isRequestOrRead(
      call,
      signature,
      ["then", "subscribe"].some((key) => result.getProperty(key)),
    );
  }

  /** Whether the helper gives outside data this type parameter, and does nothing to check it. */
  private claimsFor(helper: FunctionWithBody, name: string): boolean {
    const typeParameter = helper.typeParameters?.find((own) => own.name.text === name);
    if (!typeParameter || findAll(helper.body, ts.isCallExpression).some(soundsLikeValidation)) return false;
    const own = this.checker.getTypeAtLocation(typeParameter);
    return (
      findAll(helper.body, ts.isAssertionExpression).some(
        ({ type }) => typeParameterUses(typeParameter, type).length > 0,
      ) || this.inputsOf(helper).claims.some(({ target }) => someTypePart(target, this.checker, (part) => part === own))
    );
  }

  private namedResults(
    call: CallLike,
    isClaimed: (typeParameter: ts.TypeParameterDeclaration) => boolean,
  ): NamedResult[] {
    const { checker } = this;
    const signature = signatureOf(call, checker);
    return (signature?.typeParameters ?? [])
      .flatMap((typeParameter, index): NamedResult[] => {
        const given = call.typeArguments?.[index];
        if (!signature || (call.typeArguments && !given)) return [];
        // `get<any>(url)` leaves the type to the place that expects the observable.
        const isLeft = given?.kind === ts.SyntaxKind.AnyKeyword && this.isObservable(call);
        const typeArgument = isLeft ? undefined : given;
        if (isGivenByArgument(typeParameter, call) && !(typeArgument && isOnlyFallback(typeParameter, signature)))
          return [];
        const type = typeArgument
          ? checker.getTypeFromTypeNode(typeArgument)
          : this.inferredResult(call, signature, typeParameter);
        if (
          !type ||
          isUnresolved(type) ||
          isAnyOrUnknown(type) ||
          holdsAny(type, checker) ||
          type.flags & (ts.TypeFlags.Void | ts.TypeFlags.Never)
        )
          return [];
        const isResult = isFunctionWithBody(signature) || !typeArgument || this.showsInResult(type, call);
        return isResult && isClaimed(typeParameter)
          ? [
              {
                ...hiddenClaim(call, type, checker),
                kind: "namedResult",
                node: call,
                typeParameter,
                typeNode: typeArgument,
              },
            ]
          : [];
      })
      .slice(0, 1);
  }

  /** Without a type argument, a result that is just the type parameter takes whatever its place expects. */
  private inferredResult(
    call: CallLike,
    signature: ts.SignatureDeclaration,
    typeParameter: ts.TypeParameterDeclaration,
  ): ts.Type | undefined {
    const { checker } = this;
    const { parent } = withParentheses(awaitOf(call) ?? call);
    // A cast is the other rule's.
    if (ts.isAssertionExpression(parent)) return undefined;
    const wanted = this.isObservable(call) ? checker.getContextualType(call) : undefined;
    if (wanted) return ts.isCallExpression(parent) ? undefined : itemOfObservable(wanted, checker);
    const declared = checker.getSignatureFromDeclaration(signature)?.getReturnType();
    const [result = declared] = declared?.getSymbol()?.name === "Promise" ? typeArgumentsOf(declared, checker) : [];
    const own = checker.getTypeAtLocation(typeParameter);
    const isWhole =
      result !== undefined &&
      presentParts(result).every((part) => part === own || part.aliasTypeArguments?.[0] === own);
    const value = awaitOf(call) ?? call;
    const isPattern = ts.isVariableDeclaration(value.parent) && !value.parent.type;
    const expected = isWhole && !isPattern ? checker.getContextualType(value) : undefined;
    return expected && !isAnyOrUnknown(expected) ? checker.getAwaitedType(checker.getTypeAtLocation(call)) : undefined;
  }

  private isObservable(call: CallLike): boolean {
    return itemOfObservable(this.checker.getTypeAtLocation(call), this.checker) !== undefined;
  }

  /** `openDatabase<Schema>(url)` gives a handle, and no data. */
  private showsInResult(type: ts.Type, call: CallLike): boolean {
    const own = this.checker.getTypeAtLocation(call);
    const comesLater = ["subscribe", "json"].some((key) => own.getProperty(key));
    return comesLater || payloadOf(own, type, this.checker) !== undefined;
  }
}

/** In `readOr<T>(text, fallback: T)` the compiler checks the fallback, and nothing checks the text. */
function isOnlyFallback(typeParameter: ts.TypeParameterDeclaration, signature: ts.SignatureDeclaration): boolean {
  return (
    isFunctionWithBody(signature) &&
    signature.parameters.every(({ type }) =>
      typeParameterUses(typeParameter, type).every((mention) => mention === type),
    )
  );
}

const MENTIONS_INPUT = /parse|json|fetch|request|query|read|load|api|get|post|put|patch|delete|invoke|\.(body|data)\b/i;

const mentionsInput = memoize(({ body }: FunctionWithBody) => MENTIONS_INPUT.test(body.getText()));
