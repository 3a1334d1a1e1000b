import ts from "typescript";
import { getOrCreate, memoize } from "../../collections.js";
import {
  accessedKey,
  asComparison,
  isAccess,
  isNegation,
  isNullish,
  isWritten,
  keyText,
  withParentheses,
} from "../../syntax/expressions.js";
import type { Name } from "../../syntax/name-index.js";
import { canBe, NULLISH } from "../../syntax/types/questions.js";
import { isStrictFlagOn } from "../../syntax/types/symbols.js";
import { findAll } from "../../syntax/walk.js";
import { mayGetTo } from "../../workspace/references/member-search.js";
import { namesInProject } from "../../workspace/references/name-search.js";
import { referencesInFile } from "../../workspace/references/uses.js";
import type { Candidate, Field } from "./candidates.js";
import { isOfType, mentionsOf } from "./mentions.js";

/** A read of a field: `value.field`, or a use of the variable that it was destructured into. */
export interface Reader {
  readonly node: ts.Expression;
  readonly field: Field;
  /** The object that is read, or the pattern that took it apart. */
  readonly owner: ts.Expression | ts.ObjectBindingPattern;
}

type Read = Pick<Reader, "node" | "owner">;

function readsAt(name: Name, checker: ts.TypeChecker): Read[] {
  const { parent } = name;
  if (isAccess(parent)) return parent.expression === name ? [] : [{ node: parent, owner: parent.expression }];
  if (
    !ts.isBindingElement(parent) ||
    (parent.propertyName ?? parent.name) !== name ||
    !ts.isObjectBindingPattern(parent.parent)
  )
    return [];
  const owner = parent.parent;
  return ts.isIdentifier(parent.name) && !parent.initializer
    ? referencesInFile(parent.name, checker).map((node) => ({ node, owner }))
    : [];
}

function isOwnedBy({ owner }: Read, candidate: Candidate, checker: ts.TypeChecker): boolean {
  return isOfType(checker.getTypeAtLocation(owner), candidate, checker);
}

/** The reads of the field. `isWanted` rules out mentions by their syntax, before the checker is asked about any. */
export function findReaders(
  field: Field,
  candidate: Candidate,
  program: ts.Program,
  isWanted: (mention: Name) => boolean,
): Reader[] {
  const checker = program.getTypeChecker();
  const mentions = mentionsOf(field.name, candidate, program).filter(
    (name) => (isAccess(name.parent) || ts.isBindingElement(name.parent)) && isWanted(name),
  );
  return mentions
    .filter((name) => mayGetTo(name, candidate.node, program))
    .flatMap((name) => readsAt(name, checker))
    .filter((read) => !isWritten(read.node) && isOwnedBy(read, candidate, checker))
    .map((read) => ({ ...read, field }));
}

/** The places that assign the field on a value that exists already. */
export function findAssignments(field: Field, candidate: Candidate, program: ts.Program): Reader[] {
  const checker = program.getTypeChecker();
  const isSet = ({ parent }: Name): boolean =>
    isAccess(parent) && isWritten(parent) && ts.isBinaryExpression(parent.parent) && !isNullish(parent.parent.right);
  return readsOfMember(field.name, candidate, program, isSet)
    .flatMap((name) => readsAt(name, checker))
    .map((place) => ({ ...place, field }));
}

/** The reads that take the field's presence for granted. */
export function findAssertions(field: Field, candidate: Candidate, program: ts.Program): Reader[] {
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
  const assertions = findAll(file, (node) => ts.isNonNullExpression(node) || ts.isAssertionExpression(node));
  return new Set(assertions.flatMap(({ expression }) => (ts.isIdentifier(expression) ? [expression.text] : [])));
});

function isAsserted(read: ts.Expression, isLoose: boolean, checker: ts.TypeChecker): boolean {
  const node = withParentheses(read);
  const { parent } = node;
  if (ts.isNonNullExpression(parent)) return true;
  if (ts.isAssertionExpression(parent))
    return !canBe(checker.getTypeFromTypeNode(parent.type), NULLISH | ts.TypeFlags.Any | ts.TypeFlags.Unknown);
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

/** The reads of a tag or field by name, for rewriting them. */
export function readsOfMember(
  name: string,
  candidate: Candidate,
  program: ts.Program,
  isWanted: (mention: Name) => boolean = () => true,
): Name[] {
  const checker = program.getTypeChecker();
  return mentionsOf(name, candidate, program).filter((mention) => {
    const { parent } = mention;
    const owner = isAccess(parent)
      ? parent.expression
      : ts.isBindingElement(parent) && ts.isObjectBindingPattern(parent.parent)
        ? parent.parent
        : undefined;
    const isKey = isAccess(parent)
      ? accessedKey(parent) === name
      : ts.isBindingElement(parent) && keyText(parent.propertyName ?? parent.name) === name;
    return (
      owner !== undefined &&
      isKey &&
      isWanted(mention) &&
      mayGetTo(mention, candidate.node, program) &&
      isOfType(checker.getTypeAtLocation(owner), candidate, checker)
    );
  });
}
