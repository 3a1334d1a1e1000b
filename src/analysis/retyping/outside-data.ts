import ts from "typescript";
import { memoize } from "../../collections.js";
import { returningFunction } from "../../syntax/declarations.js";
import { awaitOf, outermostHolder, unwrap } from "../../syntax/expressions.js";
import { argumentsOf, isGivenByArgument, signatureOf, type CallLike } from "../../syntax/types/parameters.js";
import { findAll } from "../../syntax/walk.js";
import { isTestFile } from "../../workspace/file-kinds.js";
import { searchReach, type SearchCache } from "../../workspace/references/search-reach.js";
import { certaintyOf } from "../outside/certainty.js";
import type { Claim } from "../outside/claim.js";
import type { Arrival } from "../outside/flow.js";
import { inputsIn } from "../outside/inputs.js";
import { declarationsIn, inferredFrom } from "./type-origins.js";

/* No fix narrows a type that outside data is cast to, whether or not the cast has its check, and whichever rules are on. */

/** A place where outside data is given a type that holds the declared one. */
export function claimOnType(declaration: ts.Node, program: ts.Program, cache: SearchCache): ts.Node | undefined {
  return searchReach("claim", declaration, program, cache, (sections) =>
    claimsIn(sections, program).find(
      (claim) => mentionsDeclaration(claim, declaration, program) && mayBeOutside(claim, program),
    ),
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
      const sources = inferredFrom(claims.map(originOfType), values, program);
      const pairs = (sources.length > 0 ? claims : [])
        .flatMap((claim) => inferredFrom([originOfType(claim)], sources, program).map((value) => ({ value, claim })))
        .filter(({ claim }) => mayBeOutside(claim, program))
        // An enum shows in every type that its members widened to. An annotation leaves no such trace.
        .filter(({ claim }) => !ts.isEnumDeclaration(declaration) || mentionsDeclaration(claim, declaration, program));
      return pairs.length > 0 ? pairs : undefined;
    },
    values,
  );
  return new Map(found?.map(({ value, claim }) => [value, claim.node]));
}

function claimsIn(sections: readonly ts.Node[], program: ts.Program): Claim[] {
  return sections.filter((section) => !isTestFile(section.getSourceFile(), program)).flatMap(claimFinder(program));
}

function mayBeOutside(claim: Claim, program: ts.Program): boolean {
  return certaintyOf(claim, program.getTypeChecker()) !== "no";
}

type TypeSpeller =
  | ts.FunctionDeclaration
  | ts.AssertionExpression
  | ts.TypePredicateNode
  | ts.CallExpression
  | ts.TaggedTemplateExpression;

const typeSpellersIn = memoize((section: ts.Node) =>
  findAll(section, (node): node is TypeSpeller => {
    if (ts.isCallExpression(node) || ts.isTaggedTemplateExpression(node))
      return node.typeArguments !== undefined && argumentsOf(node).length > 0;
    if (ts.isFunctionDeclaration(node)) return isCheck(node);
    return ts.isAssertionExpression(node) ? !ts.isConstTypeReference(node.type) : ts.isTypePredicateNode(node);
  }),
);

/** A generated check, with or without its marker. It hands itself to a helper, which takes its result type from that. */
function isCheck({ name, parameters: [value], body }: ts.FunctionDeclaration): boolean {
  const passesItself = (call: ts.CallExpression): boolean =>
    call.arguments.some((own) => ts.isIdentifier(own) && own.text === name?.text);
  return (
    value?.type?.kind === ts.SyntaxKind.UnknownKeyword &&
    body !== undefined &&
    findAll(body, ts.isCallExpression).some(passesItself)
  );
}

const claimFinder = memoize((program: ts.Program) =>
  memoize((section: ts.Node): Claim[] => [
    ...typeSpellersIn(section).flatMap((node) => claimsSpelledBy(node, program.getTypeChecker())),
    ...inputsIn(section, program),
  ]),
);

function claimsSpelledBy(code: TypeSpeller, checker: ts.TypeChecker): Claim[] {
  // Most claims are ruled out by their target. Asking for each one's source would cost a check of the whole file.
  const claim = (node: ts.Expression, typeNode: ts.TypeNode, findSource: () => ts.Type): Claim => ({
    form: "narrowing",
    node,
    operand: unwrap(node),
    typeNode,
    get source() {
      return findSource();
    },
    get target() {
      return checker.getTypeFromTypeNode(typeNode);
    },
  });
  if (ts.isAssertionExpression(code)) return [claim(code, code.type, () => checker.getTypeAtLocation(unwrap(code)))];
  if (ts.isFunctionDeclaration(code)) {
    const value = code.parameters[0]?.name;
    return code.type && value && ts.isIdentifier(value)
      ? [claim(value, code.type, () => checker.getTypeAtLocation(value))]
      : [];
  }
  if (ts.isTypePredicateNode(code)) {
    const parameters = ts.isFunctionLike(code.parent) ? code.parent.parameters : [];
    const name = parameters.find((own) => own.name.getText() === code.parameterName.getText())?.name;
    return code.type && name && ts.isIdentifier(name)
      ? [claim(name, code.type, () => checker.getTypeAtLocation(name))]
      : [];
  }
  return (code.typeArguments ?? []).map((typeNode, index) =>
    claim(code, typeNode, () =>
      onlyNamesResult(code, index, checker) ? checker.getAnyType() : checker.getNeverType(),
    ),
  );
}

/** The code that says what the value is expected to be. */
function originOfType(claim: Claim | Arrival): ts.Node {
  const written = claim.typeNode ?? ("receiver" in claim ? claim.receiver : undefined);
  if (written) return written;
  const value = outermostHolder(awaitOf(claim.node) ?? claim.node);
  return returningFunction(value)?.type ?? value.parent;
}

const declarationsInTarget = memoize((program: ts.Program) =>
  memoize((type: ts.Type) =>
    declarationsIn(type, program, {
      entersCalls: false,
      entersProperty: ({ flags }) => !(flags & ts.SymbolFlags.Method),
    }),
  ),
);

function mentionsDeclaration({ target }: Claim, declaration: ts.Node, program: ts.Program): boolean {
  return declarationsInTarget(program)(target).has(declaration);
}

/** In `get<User>(url)` no argument has the type, so nothing but the caller's word says that the result does. */
function onlyNamesResult(call: CallLike, index: number, checker: ts.TypeChecker): boolean {
  const typeParameter = signatureOf(call, checker)?.typeParameters?.[index];
  return typeParameter !== undefined && !isGivenByArgument(typeParameter, call);
}
