import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { callbackParameter, returningFunction, type FunctionWithBody } from "../../syntax/declarations.js";
import {
  calleeName,
  isAccess,
  literalAround,
  outermostChoice,
  skipParentheses,
  withParentheses,
} from "../../syntax/expressions.js";
import { parameterAt, signatureOf } from "../../syntax/types/parameters.js";
import { isAnyOrUnknown, isCallable, isUnresolved } from "../../syntax/types/questions.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { holdsAny, isPromise, isRecordOfAny, leavesUntyped } from "../../syntax/types/untyped.js";
import { contains } from "../../syntax/walk.js";
import {
  destinationsOf,
  readsAfter,
  type Carrier,
  type Destination,
  type MemberRead,
  type Passage,
} from "../destinations.js";
import { certaintyOfType } from "./certainty.js";
import { hiddenClaim, type Claim } from "./claim.js";
import { PAYLOAD, soundsLikeValidation } from "./sources.js";

/** A place where outside data that is still `any` gets a type. */
export interface Arrival extends Claim {
  readonly kind: "arrival";
  /** Where the value goes to a callback, that or its parameter. */
  readonly receiver?: ts.Node;
}

const MAY_GIVE_A_TYPE = new Set<Destination["kind"]>(["argument", "literal", "wrapper", "interpolation", "unknown"]);
const SAME_ITEMS = /^(filter|slice|sort|toSorted|reverse|toReversed|concat|flat|find|findLast|at|pop|shift)$/;

/** A check of a `Record<string, any>` asks only whether it is an object. */
function isCheck(call: ts.CallExpression | ts.NewExpression): boolean {
  return /^checked[A-Z]/.test(calleeName(call) ?? "");
}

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

  follow(start: Carrier): void {
    const { checker, followed } = this;
    // Some declarations say `unknown`, and the code casts that to `any`.
    const isSilent = ({ kind, next }: Passage): boolean =>
      kind === "await" || (kind === "wrapper" && !ts.isSatisfiesExpression(next));
    const destinations = destinationsOf(start, checker, isSilent).filter(({ value }) => !followed.has(value));
    for (const { value } of destinations) followed.add(value);
    for (const destination of destinations) {
      const type = checker.getTypeAtLocation(destination.value);
      if (certaintyOfType(type, checker) === "surely" || isRecordOfAny(type)) this.into(destination);
    }
  }

  private into(to: Destination): void {
    const { checker } = this;
    if (to.kind === "choice") this.follow(to.next);
    else if (to.kind === "item" || to.kind === "rest") this.follow(to.part);
    else if (to.kind === "member") this.intoMember(to);
    else if (to.kind === "spread") this.intoSpread(to.value, to.literal);
    else if (to.kind === "assignment") this.intoAssignment(to.value, to.assignment);
    else if (to.kind === "result") this.intoResult(to.value, to.owner);
    else if (to.kind === "variable") {
      const { type } = to.declaration;
      const declared = type && checker.getTypeFromTypeNode(type);
      if (!declared || !this.arrive(to.value, declared, { typeNode: type }) || isRecordOfAny(declared))
        this.follow(to.next);
    } else if (to.kind === "argument" && isRecordOfAny(checker.getTypeAtLocation(to.call)) && isCheck(to.call))
      this.follow(to.call);
    else if (MAY_GIVE_A_TYPE.has(to.kind) && ts.isExpression(to.value) && this.isTypedByProject(to.value))
      this.arrive(to.value, checker.getContextualType(to.value));
  }

  /** A list's items have the type of the whole. An object's fields may be any part of it. */
  private intoSpread(node: ts.Expression, literal: ts.Expression): void {
    const expected =
      ts.isArrayLiteralExpression(literal) && this.isTypedByProject(literal)
        ? this.checker.getContextualType(literal)
        : undefined;
    const list = expected && this.dataIn(expected);
    const present = list && this.checker.getNonNullableType(list);
    if (!present || !this.checker.isArrayType(present) || !this.arrive(node, present)) this.follow(literal);
  }

  private intoAssignment(value: ts.Expression, assignment: ts.BinaryExpression): void {
    const { checker } = this;
    const { left } = assignment;
    const field = isAccess(left) ? referencedSymbol(left, checker)?.valueDeclaration : undefined;
    if (this.isBuiltIn(field) || this.arrive(value, checker.getContextualType(value)) || !ts.isIdentifier(left)) return;
    for (const read of readsAfter(assignment, checker)) this.follow(read);
  }

  private intoMember({ value, key = "", part, call }: MemberRead): void {
    const { checker } = this;
    if (!call) {
      const type = checker.getTypeAtLocation(value);
      if (holdsAny(type, checker) || isRecordOfAny(type) ? key !== "length" : PAYLOAD.test(key)) this.follow(part);
    } else if (key === "catch" || key === "finally" || SAME_ITEMS.test(key)) this.follow(call);
    else if (key === "then" && ts.isExpression(value)) this.intoCallback(value, call);
  }

  private intoCallback(promise: ts.Expression, call: ts.CallExpression): void {
    const { checker } = this;
    const [callback] = call.arguments;
    if (!callback) return;
    const own = callbackParameter(call);
    const [symbol] = own ? [] : (checker.getTypeAtLocation(callback).getCallSignatures()[0]?.parameters ?? []);
    const expected = own
      ? own.type && checker.getTypeFromTypeNode(own.type)
      : symbol && checker.getTypeOfSymbol(symbol);
    const receipt = { isPromised: true, typeNode: own?.type, receiver: own ?? callback };
    if (!this.arrive(promise, expected, receipt) && own) this.follow(own.name);
  }

  private intoResult(node: ts.Expression, owner: FunctionWithBody): void {
    if (owner.type && this.arrive(node, this.checker.getContextualType(node))) return;
    const call = owner.parent;
    if (ts.isCallExpression(call) && calleeName(call) === "then") this.follow(call);
    else this.returnedBy.add(owner);
  }

  /** The built-in functions and elements convert or test what they get, and with overloads `any` just takes the first. */
  private isTypedByProject(node: ts.Expression): boolean {
    const { checker } = this;
    const { parent } = node;
    const literal = literalAround(node);
    if (literal)
      return (
        !this.givesOwnType(literal) &&
        !ts.isAssertionExpression(withParentheses(literal).parent) &&
        this.isTypedByProject(withParentheses(literal))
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

  /** The type that is expected of what a callback returns may have been inferred from that very callback. */
  private givesOwnType(literal: ts.Expression): boolean {
    const owner = returningFunction(outermostChoice(literal));
    const expected = owner && !owner.type ? this.checker.getContextualType(literal) : undefined;
    return (
      owner !== undefined &&
      expected !== undefined &&
      unionConstituents(this.checker.getAwaitedType(expected) ?? expected).some((part) =>
        part.getSymbol()?.declarations?.some((node) => contains(owner.body, node) && ts.isExpression(node)),
      )
    );
  }

  private isBuiltIn(node: ts.Node | undefined): boolean {
    return node !== undefined && this.program.isSourceFileDefaultLibrary(node.getSourceFile());
  }

  /** False where the place has no more type than the value. */
  private arrive(value: ts.Expression, expected: ts.Type | undefined, details?: Partial<Arrival>): boolean {
    const { checker } = this;
    const own = checker.getTypeAtLocation(value);
    const given = checker.getAwaitedType(own);
    const type = expected && this.dataIn(expected);
    if (!type || !given || isUnresolved(type) || !holdsAny(given, checker) || !leavesUntyped(given, type, checker))
      return false;
    if (!(type.flags & (ts.TypeFlags.Void | ts.TypeFlags.Never)))
      this.arrivals.push({
        ...hiddenClaim(skipParentheses(value), type, checker),
        kind: "arrival",
        isPromised: isPromise(own),
        ...details,
      });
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
