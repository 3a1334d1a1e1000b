import ts from "typescript";
import { getOrCreate, memoize } from "../../collections.js";
import {
  accessedKey,
  asComparison,
  isAccess,
  isNegation,
  isNullish,
  isWritten,
  withParentheses,
} from "../../syntax/expressions.js";
import type { Name } from "../../syntax/name-index.js";
import { canBe, MAY_BE_ABSENT } from "../../syntax/types/questions.js";
import { isStrictFlagOn } from "../../syntax/types/symbols.js";
import { nodesOfKind } from "../../syntax/walk.js";
import { mentionsOfMember, reachTest } from "../../workspace/references/member-search.js";
import { namesInProject } from "../../workspace/references/name-search.js";
import { referencesInFile } from "../../workspace/references/uses.js";
import type { BagCandidate, Field } from "./candidates.js";
import { isOfType } from "./mentions.js";

/** A read of a field: `value.field`, or a use of the variable that it was destructured into. */
export interface Reader {
  readonly node: ts.Expression;
  readonly field: Field;
  /** The object that is read, or the pattern that took it apart. */
  readonly owner: ts.Expression | ts.ObjectBindingPattern;
}

/** The object or pattern that the name picks a member of. */
function ownerAt(name: Name): Reader["owner"] | undefined {
  const { parent } = name;
  if (isAccess(parent))
    return parent.expression !== name && accessedKey(parent) === name.text ? parent.expression : undefined;
  const isKey = ts.isBindingElement(parent) && (parent.propertyName ?? parent.name) === name;
  return isKey && ts.isObjectBindingPattern(parent.parent) ? parent.parent : undefined;
}

/** Where a tag or field is picked from a value of the type. `isWanted` rules out mentions by their syntax, before the checker is asked about any. */
export function readsOfMember(
  name: string,
  candidate: BagCandidate,
  program: ts.Program,
  isWanted: (mention: Name) => boolean = () => true,
): Name[] {
  const checker = program.getTypeChecker();
  const picks = mentionsOfMember(name, candidate.node, program).filter((own) => ownerAt(own) && isWanted(own));
  return picks.filter(reachTest(candidate.node, picks.length, program)).filter((mention) => {
    const owner = ownerAt(mention);
    return owner !== undefined && isOfType(checker.getTypeAtLocation(owner), candidate, checker);
  });
}

/** The expressions that have the picked member's value: the access, or the uses of its variable. */
export function expressionsFor({ parent }: Name, checker: ts.TypeChecker): ts.Expression[] {
  if (isAccess(parent)) return [parent];
  return ts.isBindingElement(parent) && ts.isIdentifier(parent.name) ? referencesInFile(parent.name, checker) : [];
}

function usesOfField(
  field: Field,
  candidate: BagCandidate,
  program: ts.Program,
  isWanted?: (mention: Name) => boolean,
): Reader[] {
  return readsOfMember(field.name, candidate, program, isWanted).flatMap((mention) => {
    const owner = ownerAt(mention);
    const hasDefault = ts.isBindingElement(mention.parent) && mention.parent.initializer !== undefined;
    return owner && !hasDefault
      ? expressionsFor(mention, program.getTypeChecker()).map((node) => ({ node, field, owner }))
      : [];
  });
}

export function findReaders(
  field: Field,
  candidate: BagCandidate,
  program: ts.Program,
  isWanted?: (mention: Name) => boolean,
): Reader[] {
  return usesOfField(field, candidate, program, isWanted).filter(({ node }) => !isWritten(node));
}

/** The places that assign the field on a value that exists already. */
export function findAssignments(field: Field, candidate: BagCandidate, program: ts.Program): Reader[] {
  const isSet = ({ parent }: Name): boolean =>
    isAccess(parent) && isWritten(parent) && ts.isBinaryExpression(parent.parent) && !isNullish(parent.parent.right);
  return usesOfField(field, candidate, program, isSet);
}

/** The reads that take the field's presence for granted. */
export function findAssertions(field: Field, candidate: BagCandidate, program: ts.Program): Reader[] {
  const isLoose = !isStrictFlagOn(program.getCompilerOptions(), "strictNullChecks");
  const asserts = (read: ts.Expression): boolean => isAsserted(read, isLoose, program.getTypeChecker());
  const mayAssert = ({ parent }: Name): boolean =>
    ts.isBindingElement(parent) ? isAssertedInFile(parent) : isAccess(parent) && asserts(parent);
  // Most names are asserted nowhere, and then it does not matter where the type goes.
  const sites = getOrCreate(
    assertionSites(program),
    field.name,
    () => new Set(namesInProject(field.name, program).filter(mayAssert)),
  );
  if (sites.size === 0) return [];
  return findReaders(field, candidate, program, (name) => sites.has(name)).filter(({ node }) => asserts(node));
}

const assertionSites = memoize<ts.Program, Map<string, ReadonlySet<Name>>>(() => new Map());

function isAssertedInFile({ name }: ts.BindingElement): boolean {
  return ts.isIdentifier(name) && assertedVariables(name.getSourceFile()).has(name.text);
}

const assertedVariables = memoize((file: ts.SourceFile): ReadonlySet<string> => {
  const assertions = nodesOfKind(file, (node) => ts.isNonNullExpression(node) || ts.isAssertionExpression(node));
  return new Set(assertions.flatMap(({ expression }) => (ts.isIdentifier(expression) ? [expression.text] : [])));
});

function isAsserted(read: ts.Expression, isLoose: boolean, checker: ts.TypeChecker): boolean {
  const node = withParentheses(read);
  const { parent } = node;
  if (ts.isNonNullExpression(parent)) return true;
  if (ts.isAssertionExpression(parent)) return !canBe(checker.getTypeFromTypeNode(parent.type), MAY_BE_ABSENT);
  if (isAccess(parent)) return isLoose && parent.expression === node && !parent.questionDotToken;
  // `if (!value.field) throw …`
  const comparison = asComparison(parent);
  const isMissingTest = isNegation(parent) || (comparison?.equal === true && isNullish(comparison.right));
  const [consequence] =
    isMissingTest && ts.isIfStatement(parent.parent) ? statementsOf(parent.parent.thenStatement) : [];
  return consequence !== undefined && ts.isThrowStatement(consequence);
}

function statementsOf(statement: ts.Statement): readonly ts.Statement[] {
  return ts.isBlock(statement) ? statement.statements : [statement];
}
