import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { memoize } from "../../collections.js";
import { returningFunction } from "../../syntax/declarations.js";
import { awaitOf, isObjectOrArrayLiteral, outermostHolder, unwrap } from "../../syntax/expressions.js";
import { argumentsOf, isGivenByArgument, signatureOf, type Invocation } from "../../syntax/types/parameters.js";
import { isAnyOrUnknown, isUnresolved, typeArgumentsOf } from "../../syntax/types/questions.js";
import { findAll } from "../../syntax/walk.js";
import { isTestFile } from "../../workspace/file-kinds.js";
import { searchReach, type SearchCache } from "../../workspace/references/search-reach.js";
import { inputClaimsIn, type InputClaim } from "../outside/claims.js";
import { declarationsIn, inferredFrom } from "./type-origins.js";

/* No fix narrows a type that outside data is cast to, whether or not the cast has its check, and whichever rules are on. */

/** A place that gives a type to data which the compiler knows nothing about. */
interface Claim {
  readonly node: ts.Node;
  readonly type: () => ts.Type;
  /** The code that the type comes from. */
  readonly origin: ts.Node;
  /** The costly half of the question, which is asked last. */
  readonly isOutside: () => boolean;
}

/** A place where outside data is given a type that holds the declared one. */
export function claimOnType(declaration: ts.Node, program: ts.Program, cache: SearchCache): ts.Node | undefined {
  return searchReach("claim", declaration, program, cache, (sections) =>
    claimsIn(sections, program).find((claim) => holds(claim, declaration, program) && claim.isOutside()),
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
        .filter(({ claim }) => claim.isOutside())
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
    if (ts.isCallExpression(node) || ts.isTaggedTemplateExpression(node)) return node.typeArguments !== undefined;
    return ts.isAssertionExpression(node) ? !ts.isConstTypeReference(node.type) : ts.isTypePredicateNode(node);
  }),
);

const claimFinder = memoize((program: ts.Program) =>
  memoize((section: ts.Node): Claim[] => {
    const checker = program.getTypeChecker();
    const written = candidatesIn(section).flatMap((node): Claim[] => {
      const spelled = (origin: ts.TypeNode, isOutside: () => boolean): Claim => ({
        node,
        origin,
        type: () => checker.getTypeFromTypeNode(origin),
        isOutside,
      });
      if (ts.isAssertionExpression(node) || ts.isTypePredicateNode(node))
        return node.type ? [spelled(node.type, () => isAboutUntypedValue(node, checker))] : [];
      if (!(ts.isCallExpression(node) || ts.isTaggedTemplateExpression(node)) || argumentsOf(node).length === 0)
        return [];
      return (node.typeArguments ?? []).map((origin, index) =>
        spelled(origin, () => onlyNamesResult(node, index, checker)),
      );
    });
    return [...written, ...inputClaimsIn(section, program).map(fromInput)];
  }),
);

function fromInput(claim: InputClaim): Claim {
  const known = { type: () => claim.type, isOutside: () => true };
  if (claim.kind === "parameter") return { ...known, node: claim.parameter, origin: claim.typeNode };
  const node = claim.kind === "arrival" ? claim.value : claim.call;
  const written = claim.kind === "arrival" ? claim.receiver : claim.typeArgument;
  return { ...known, node, origin: written ?? placeOf(awaitOf(node) ?? node) };
}

/** The code that says what a value there is expected to be. */
function placeOf(value: ts.Expression): ts.Node {
  const node = outermostHolder(value);
  return returningFunction(node)?.type ?? node.parent;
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

function isAboutUntypedValue(node: ts.AssertionExpression | ts.TypePredicateNode, checker: ts.TypeChecker): boolean {
  if (ts.isTypePredicateNode(node)) {
    const parameters = ts.isFunctionLike(node.parent) ? node.parent.parameters : [];
    const parameter = parameters.find(({ name }) => name.getText() === node.parameterName.getText());
    return parameter !== undefined && isUntyped(checker.getTypeAtLocation(parameter), checker);
  }
  const operand = unwrap(node);
  const sources = isObjectOrArrayLiteral(operand) ? operand.getChildren().flatMap(spreadsIn) : [operand];
  return sources.some((source) => isUntyped(checker.getTypeAtLocation(source), checker));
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
function onlyNamesResult(call: Invocation, index: number, checker: ts.TypeChecker): boolean {
  const typeParameter = signatureOf(call, checker)?.typeParameters?.[index];
  return typeParameter !== undefined && !isGivenByArgument(typeParameter, call);
}
