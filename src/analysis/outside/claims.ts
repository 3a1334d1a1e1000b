import ts from "typescript";
import { memoize } from "../../collections.js";
import { isFunctionWithBody, isNamedElement, type FunctionWithBody } from "../../syntax/declarations.js";
import { awaitOf, isAccess, unwrap } from "../../syntax/expressions.js";
import { findInEach } from "../../syntax/types/compiler-failure.js";
import { jsonCall } from "../../syntax/types/json-source.js";
import { isGivenByArgument, mentionsOf, signatureOf, type Invocation } from "../../syntax/types/parameters.js";
import {
  isAnyOrUnknown,
  isUnresolved,
  itemOfArray,
  someTypePart,
  typeArgumentsOf,
} from "../../syntax/types/questions.js";
import { functionBehind } from "../../syntax/types/symbols.js";
import { holdsAny, presentParts } from "../../syntax/types/untyped.js";
import { findAll } from "../../syntax/walk.js";
import { Flow, type Arrival } from "./flow.js";
import {
  fieldName,
  INCOMING_FIELD,
  isIncomingField,
  isRequestOrRead,
  nameOfCallee,
  PAYLOAD,
  requestDecorator,
  soundsLikeReading,
  soundsLikeValidation,
} from "./sources.js";

/** A request or a read whose result has a type only because the caller names it: `get<User>(url)`. */
export interface NamedResult {
  readonly kind: "namedResult";
  readonly call: Invocation;
  readonly typeParameter: ts.TypeParameterDeclaration;
  /** Missing where it is inferred from the place that the result goes to. */
  readonly typeArgument: ts.TypeNode | undefined;
  readonly type: ts.Type;
}

/** A parameter that a framework fills from the request. */
export interface RequestParameter {
  readonly kind: "parameter";
  readonly parameter: ts.ParameterDeclaration;
  readonly decorator: ts.CallExpression;
  readonly typeNode: ts.TypeNode;
  readonly type: ts.Type;
}

/** A claim about outside data that is not written as a cast. */
export type InputClaim = Arrival | NamedResult | RequestParameter;

export function inputClaimsIn(code: ts.Node, program: ts.Program): readonly InputClaim[] {
  return surveyors(program).survey(code).claims;
}

interface Survey {
  readonly claims: readonly InputClaim[];
  readonly returnedBy: ReadonlySet<ts.Node>;
  readonly readsOutside: boolean;
}

const NOTHING: Survey = { claims: [], returnedBy: new Set(), readsOutside: false };

type Candidate =
  | ts.CallExpression
  | ts.TaggedTemplateExpression
  | ts.PropertyAccessExpression
  | ts.BindingElement
  | ts.ParameterDeclaration;

/** What could bring data in, by its syntax. Asking for the type of every call would cost a check of the whole file. */
const candidatesIn = memoize((code: ts.Node) =>
  findAll(code, (node): node is Candidate => {
    if (ts.isTaggedTemplateExpression(node)) return node.typeArguments !== undefined;
    if (ts.isParameter(node)) return requestDecorator(node) !== undefined;
    if (ts.isPropertyAccessExpression(node) || isNamedElement(node)) return INCOMING_FIELD.test(fieldName(node));
    if (!ts.isCallExpression(node) || (ts.isExpressionStatement(node.parent) && !node.typeArguments)) return false;
    const callee = unwrap(node.expression);
    const isOwn = ts.isIdentifier(callee) || (isAccess(callee) && callee.expression.kind === ts.SyntaxKind.ThisKeyword);
    return isOwn || node.typeArguments !== undefined || awaitOf(node) !== undefined || soundsLikeReading(node);
  }),
);

const surveyors = memoize((program: ts.Program) => new Surveyor(program));

const DEEPEST_HELPER = 40;

class Surveyor {
  private readonly checker: ts.TypeChecker;
  private readonly surveys = new Map<ts.Node, Survey>();
  private readonly open = new Set<ts.Node>();

  constructor(private readonly program: ts.Program) {
    this.checker = program.getTypeChecker();
  }

  survey(code: ts.Node): Survey {
    const known = this.surveys.get(code);
    if (known) return known;
    if (this.open.has(code) || this.open.size > DEEPEST_HELPER) return NOTHING;
    this.open.add(code);
    const flow = new Flow(this.program);
    let readsOutside = false;
    const claims = findInEach(candidatesIn(code), (node) => {
      const found = this.visit(node, flow);
      readsOutside ||= found !== undefined;
      return found ?? [];
    });
    this.open.delete(code);
    const survey = { claims: [...claims, ...flow.arrivals], returnedBy: flow.returnedBy, readsOutside };
    this.surveys.set(code, survey);
    return survey;
  }

  /** Nothing unless data comes in here. */
  private visit(node: Candidate, flow: Flow): InputClaim[] | undefined {
    const { checker } = this;
    if (ts.isCallExpression(node) || ts.isTaggedTemplateExpression(node)) return this.visitCall(node, flow);
    if (ts.isParameter(node)) {
      const [decorator, typeNode, type] = [requestDecorator(node), node.type, checker.getTypeAtLocation(node)];
      if (decorator && typeNode && !isAnyOrUnknown(type))
        return [{ kind: "parameter", parameter: node, decorator, typeNode, type }];
      flow.follow(node.name);
    } else if (!isIncomingField(node, checker)) return undefined;
    else flow.follow(ts.isBindingElement(node) ? node.name : node);
    return [];
  }

  private visitCall(call: ts.CallExpression | ts.TaggedTemplateExpression, flow: Flow): InputClaim[] | undefined {
    const { checker } = this;
    if (!call.typeArguments && jsonCall(call, checker)) {
      const [text] = ts.isCallExpression(call) ? call.arguments : [];
      // A copy by way of text.
      if (text && ts.isCallExpression(text) && nameOfCallee(text) === "stringify") return undefined;
      const named = this.namedResults(call, () => true);
      if (named.length === 0) flow.follow(call);
      return named;
    }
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
      this.survey(helper).returnedBy.has(helper) ||
      (helper.typeParameters ?? []).some(({ name }) => this.claimsFor(helper, name.text));
    if (named.length === 0 && isUntyped) flow.follow(call);
    return named.length > 0 || isUntyped ? named : undefined;
  }

  /** Only a generic or an untyped result can be outside data as it came. */
  private mayPassOn(helper: FunctionWithBody): boolean {
    const isOpen =
      helper.typeParameters !== undefined || !helper.type || /\b(any|unknown)\b/.test(helper.type.getText());
    return isOpen && MENTIONS_INPUT.test(helper.body.getText()) && this.survey(helper).readsOutside;
  }

  private isLibraryRead(call: Invocation): boolean {
    if (!call.typeArguments && !soundsLikeReading(call) && !/axios|^\$?https?$/.test(nameOfCallee(call))) return false;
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
      findAll(helper.body, ts.isAssertionExpression).some(({ type }) => mentionsOf(typeParameter, type).length > 0) ||
      this.survey(helper).claims.some(({ type }) =>
        someTypePart(
          type,
          this.checker,
          (part) => part === own,
          () => false,
        ),
      )
    );
  }

  private namedResults(
    call: Invocation,
    isClaimed: (typeParameter: ts.TypeParameterDeclaration) => boolean,
  ): NamedResult[] {
    const { checker } = this;
    const signature = signatureOf(call, checker);
    return (signature?.typeParameters ?? [])
      .flatMap((typeParameter, index): NamedResult[] => {
        const typeArgument = call.typeArguments?.[index];
        if (!signature || (call.typeArguments && !typeArgument)) return [];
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
          ? [{ kind: "namedResult", call, typeParameter, typeArgument, type }]
          : [];
      })
      .slice(0, 1);
  }

  /** Without a type argument, a result that is just the type parameter takes whatever its place expects. */
  private inferredResult(
    call: Invocation,
    signature: ts.SignatureDeclaration,
    typeParameter: ts.TypeParameterDeclaration,
  ): ts.Type | undefined {
    const { checker } = this;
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

  /** `openDatabase<Schema>(url)` gives a handle, and no data. */
  private showsInResult(type: ts.Type, call: Invocation): boolean {
    const own = this.checker.getTypeAtLocation(call);
    const isStream = own.getProperty("subscribe") !== undefined;
    return isStream || payloadOf(own, type, this.checker) !== undefined;
  }
}

/** In `readOr<T>(text, fallback: T)` the compiler checks the fallback, and nothing checks the text. */
function isOnlyFallback(typeParameter: ts.TypeParameterDeclaration, signature: ts.SignatureDeclaration): boolean {
  return (
    isFunctionWithBody(signature) &&
    signature.parameters.every(({ type }) => mentionsOf(typeParameter, type).every((mention) => mention === type))
  );
}

const MENTIONS_INPUT = /parse|json|fetch|request|query|read|load|api|get|post|put|patch|delete|invoke|\.(body|data)\b/i;

/** Where a result holds the named type: as itself or in a field, perhaps in a list or beside `null`. */
export function payloadOf(
  result: ts.Type,
  named: ts.Type,
  checker: ts.TypeChecker,
): { key: string | undefined; type: ts.Type } | undefined {
  const wanted = presentParts(named);
  const isNamed = (type: ts.Type): boolean => {
    const parts = presentParts(type);
    const item = parts.length === 1 && parts[0] ? itemOfArray(parts[0], checker) : undefined;
    return (
      (parts.length === wanted.length && parts.every((part) => wanted.includes(part))) ||
      (item !== undefined && isNamed(item))
    );
  };
  const type = checker.getAwaitedType(result) ?? result;
  if (isNamed(type)) return { key: undefined, type };
  return checker
    .getNonNullableType(type)
    .getProperties()
    .filter(({ name }) => PAYLOAD.test(name))
    .map((field) => ({ key: field.name, type: checker.getTypeOfSymbol(field) }))
    .find((field) => isNamed(field.type));
}
