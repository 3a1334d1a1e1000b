import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { memoize } from "../collections.js";
import { searchReach, type SearchCache } from "../references/search-reach.js";
import { enclosingFunction } from "../syntax/declarations.js";
import { calleeName, outermostChoice, unwrap, withParentheses } from "../syntax/expressions.js";
import { findAll } from "../syntax/walk.js";
import { jsonCall } from "../types/json-source.js";
import { isAnyOrUnknown, isUnresolved, typeArgumentsOf } from "../types/questions.js";
import { isTestFile } from "../workspace/file-kinds.js";
import { declarationsIn, inferredFrom } from "./type-origins.js";

/* No fix narrows a type that outside data is cast to, whether or not the cast has its check, and whichever rules are on. */

/** A place that gives a type to data which the compiler knows nothing about. */
interface Claim {
  readonly node: ts.Node;
  readonly type: () => ts.Type;
  /** The code that the type comes from. */
  readonly origin: ts.Node;
}

/** A place where outside data is given a type that holds the declared one. */
export function claimOnType(declaration: ts.Node, program: ts.Program, cache: SearchCache): ts.Node | undefined {
  return searchReach("claim", declaration, program, cache, (sections) =>
    claimsIn(sections, program).find((claim) => holds(claim, declaration, program) && isOutside(claim, program)),
  )?.node;
}

/** Those of the values that the type of outside data is inferred from, each with such a place. They are uses of the declaration. */
export function claimsOnValues<Value extends ts.Node>(
  values: readonly Value[],
  declaration: ts.Node,
  program: ts.Program,
  cache: SearchCache,
): Map<Value, ts.Node> {
  if (values.length === 0) return new Map();
  const found = searchReach(
    "inferred claim",
    declaration,
    program,
    cache,
    (sections) => {
      const claims = claimsIn(sections, program);
      const sources = inferredFrom(
        claims.map(({ origin }) => origin),
        values,
        program,
      );
      const pairs = (sources.length > 0 ? claims : [])
        .flatMap((claim) => inferredFrom([claim.origin], sources, program).map((value) => ({ value, claim })))
        .filter(({ claim }) => isOutside(claim, program))
        // An enum shows in every type that its members widened to. An annotation leaves no such trace.
        .filter(({ claim }) => !ts.isEnumDeclaration(declaration) || holds(claim, declaration, program));
      return pairs.length > 0 ? pairs : undefined;
    },
    values,
  );
  return new Map(found?.map(({ value, claim }) => [value, claim.node]));
}

function claimsIn(sections: readonly ts.Node[], program: ts.Program): Claim[] {
  return sections.filter((section) => !isTestFile(section.getSourceFile(), program)).flatMap(claimFinder(program));
}

const candidatesIn = memoize((section: ts.Node): ts.Node[] =>
  findAll(section, (node): node is ts.Node => {
    if (ts.isCallExpression(node))
      return node.typeArguments !== undefined || /^(parse|json)$/.test(calleeName(node) ?? "");
    return ts.isAssertionExpression(node) ? !ts.isConstTypeReference(node.type) : ts.isTypePredicateNode(node);
  }),
);

const claimFinder = memoize((program: ts.Program) =>
  memoize((section: ts.Node): Claim[] => {
    const checker = program.getTypeChecker();
    return candidatesIn(section).flatMap((node): Claim[] => {
      const spelled = (origin: ts.TypeNode): Claim => ({
        node,
        origin,
        type: () => checker.getTypeFromTypeNode(origin),
      });
      if (ts.isAssertionExpression(node) || ts.isTypePredicateNode(node)) return node.type ? [spelled(node.type)] : [];
      if (!ts.isCallExpression(node)) return [];
      if (node.typeArguments) return node.arguments.length > 0 ? node.typeArguments.map(spelled) : [];
      return jsonCall(node, checker) ? claimOnJson(node, checker) : [];
    });
  }),
);

/** Parsed JSON takes whatever type its place expects. */
function claimOnJson(call: ts.CallExpression, checker: ts.TypeChecker): Claim[] {
  const { parent: outer } = withParentheses(call);
  const node = outermostChoice(ts.isAwaitExpression(outer) ? outer : call);
  const type = ts.isAssertionExpression(node.parent) ? undefined : checker.getContextualType(node);
  const isPart = (inner: ts.Node): boolean =>
    ts.isPropertyAssignment(inner) || ts.isObjectLiteralExpression(inner) || ts.isArrayLiteralExpression(inner);
  const holder = ts.findAncestor(node.parent, (inner) => !isPart(inner)) ?? node;
  const isResult = ts.isReturnStatement(holder) || ts.isArrowFunction(holder);
  return type
    ? [{ node: call, type: () => type, origin: (isResult ? enclosingFunction(node)?.type : undefined) ?? holder }]
    : [];
}

const declarationFinder = memoize((program: ts.Program) =>
  memoize((type: ts.Type) =>
    declarationsIn(type, program, {
      entersCalls: false,
      entersProperty: ({ flags }) => !(flags & ts.SymbolFlags.Method),
    }),
  ),
);

function holds({ type }: Claim, declaration: ts.Node, program: ts.Program): boolean {
  return declarationFinder(program)(type()).has(declaration);
}

/** The costly half of the question, which is asked last. */
function isOutside({ node, origin }: Claim, program: ts.Program): boolean {
  const checker = program.getTypeChecker();
  if (ts.isTypePredicateNode(node)) {
    const parameters = ts.isFunctionLike(node.parent) ? node.parent.parameters : [];
    const parameter = parameters.find(({ name }) => name.getText() === node.parameterName.getText());
    return parameter !== undefined && isUntyped(checker.getTypeAtLocation(parameter), checker);
  }
  if (ts.isAssertionExpression(node)) {
    const operand = unwrap(node);
    const isLiteral = ts.isObjectLiteralExpression(operand) || ts.isArrayLiteralExpression(operand);
    const sources = isLiteral ? operand.getChildren().flatMap(spreadsIn) : [operand];
    return sources.some((source) => isUntyped(checker.getTypeAtLocation(source), checker));
  }
  return !ts.isCallExpression(node) || !node.typeArguments || onlyNamesResult(node, origin, checker);
}

function spreadsIn(node: ts.Node): ts.Expression[] {
  if (ts.isSpreadAssignment(node) || ts.isSpreadElement(node)) return [node.expression];
  return node.kind === ts.SyntaxKind.SyntaxList ? node.getChildren().flatMap(spreadsIn) : [];
}

/** `any`, `unknown`, a plain string or number, some object, or a promise, list or record of `any` or `unknown`. */
function isUntyped(type: ts.Type, checker: ts.TypeChecker): boolean {
  const { String, Number, NonPrimitive, Object } = ts.TypeFlags;
  return (
    !isUnresolved(type) &&
    unionConstituents(type).some(
      (part) =>
        (part.flags & (String | Number | NonPrimitive)) !== 0 ||
        (part.isIntersection() && part.types.some(({ flags }) => flags & NonPrimitive)) ||
        ((part.flags & Object) !== 0 && part.getProperties().length === 0) ||
        [part, ...typeArgumentsOf(part, checker), part.getStringIndexType()].some(
          (inner) => inner && isAnyOrUnknown(inner),
        ),
    )
  );
}

/** In `get<User>(url)` no argument has the type, so nothing but the caller's word says that the result does. */
function onlyNamesResult(call: ts.CallExpression, typeArgument: ts.Node, checker: ts.TypeChecker): boolean {
  const declaration = checker.getResolvedSignature(call)?.declaration;
  if (!declaration || ts.isJSDocSignature(declaration)) return false;
  const name =
    declaration.typeParameters?.[call.typeArguments?.findIndex((node) => node === typeArgument) ?? -1]?.name.text;
  const isGiven = declaration.parameters
    .slice(0, call.arguments.length)
    .some((parameter) => findAll(parameter, ts.isIdentifier).some(({ text }) => text === name));
  return name !== undefined && !isGiven;
}
