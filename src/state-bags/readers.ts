import ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import { mayGetTo } from "../references/member-search.js";
import { namesInProject } from "../references/name-search.js";
import { referencesInFile } from "../references/uses.js";
import { preconditionsOf, type Precondition } from "../syntax/control-flow.js";
import {
  accessedKey,
  asComparison,
  calleePath,
  isAccess,
  isNegation,
  isNullish,
  isWritten,
  keyText,
  sameReference,
  skipParentheses,
  unwrap,
  withParentheses,
} from "../syntax/expressions.js";
import type { Name } from "../syntax/name-index.js";
import { findAll } from "../syntax/walk.js";
import { canBe, NULLISH } from "../types/questions.js";
import { constantInitializer, isStrictFlagOn, referencedSymbol } from "../types/symbols.js";
import { literalUnit, unitOf, type Unit } from "../types/units.js";
import type { Candidate, Field, Tag } from "./candidates.js";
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
export function readsOfMember(name: string, candidate: Candidate, program: ts.Program): Name[] {
  const checker = program.getTypeChecker();
  return mentionsOf(name, candidate, program).filter(({ parent }) => {
    const owner = isAccess(parent)
      ? parent.expression
      : ts.isBindingElement(parent) && ts.isObjectBindingPattern(parent.parent)
        ? parent.parent
        : undefined;
    const isKey = isAccess(parent)
      ? accessedKey(parent) === name
      : ts.isBindingElement(parent) && keyText(parent.propertyName ?? parent.name) === name;
    return owner !== undefined && isKey && isOfType(checker.getTypeAtLocation(owner), candidate, checker);
  });
}

/** `x` for `Number(x)` and `String(x)`. */
function withoutConversion(node: ts.Expression): ts.Expression {
  const [argument] =
    ts.isCallExpression(node) && /^(Number|String)$/.test(calleePath(node) ?? "") ? node.arguments : [];
  return argument ? unwrap(argument) : node;
}

/** Whether the expression reads the member `key` of the value that the reader reads. */
function readsSibling(expression: ts.Expression, key: string, reader: Reader, checker: ts.TypeChecker): boolean {
  const { owner } = reader;
  const node = withoutConversion(unwrap(expression));
  const object = ts.isObjectBindingPattern(owner) ? owner.parent.initializer : owner;
  if (isAccess(node))
    return accessedKey(node) === key && object !== undefined && sameReference(node.expression, object);
  const declaration = ts.isIdentifier(node) ? referencedSymbol(node, checker)?.valueDeclaration : undefined;
  if (declaration && ts.isBindingElement(declaration)) {
    const source = declaration.parent.parent.initializer;
    const isSameValue =
      declaration.parent === owner || (source !== undefined && object !== undefined && sameReference(source, object));
    return isSameValue && keyText(declaration.propertyName ?? declaration.name) === key;
  }
  const initializer = declaration && constantInitializer(node, checker);
  return initializer !== undefined && isAccess(unwrap(initializer)) && readsSibling(initializer, key, reader, checker);
}

/** The values that the tag can have at the read, after the tests that lead to it. */
export function tagValuesAt(reader: Reader, tag: Tag, checker: ts.TypeChecker): Unit["key"][] {
  const all = tag.values.map(({ unit }) => unit.key);
  const isTag = (expression: ts.Expression): boolean => readsSibling(expression, tag.name, reader, checker);
  const matching = (labels: readonly ts.Expression[], holds: boolean): Unit["key"][] => {
    const keys = labels.map((label) => unitOf(checker.getTypeAtLocation(label), checker)?.key);
    // After a conversion, `1` also stands for `1n` and `"1"`.
    const plain = (key: Unit["key"] | undefined): unknown =>
      typeof key === "string" ? key.replace(/^"?(-?\d+)[n"]?$/, "$1") : key;
    return keys.includes(undefined) ? all : all.filter((key) => keys.map(plain).includes(plain(key)) === holds);
  };
  const afterTest = (test: ts.Expression, holds: boolean): Unit["key"][] => {
    const comparison = asComparison(test);
    if (comparison) {
      const other = isTag(comparison.left) ? comparison.right : isTag(comparison.right) ? comparison.left : undefined;
      return other ? matching([other], comparison.equal === holds) : all;
    }
    if (
      ts.isBinaryExpression(test) &&
      test.operatorToken.kind === (holds ? ts.SyntaxKind.BarBarToken : ts.SyntaxKind.AmpersandAmpersandToken)
    ) {
      return [test.left, test.right].flatMap((side) => afterTest(skipParentheses(side), holds));
    }
    const { key } = literalUnit(holds);
    return all.includes(key) && isTag(test) ? [key] : all;
  };
  const allowedBy = (fact: Precondition): Unit["key"][] =>
    fact.kind === "test"
      ? afterTest(fact.expression, fact.holds)
      : fact.kind === "case" && isTag(fact.discriminant)
        ? matching(fact.labels, fact.holds)
        : all;
  const limits = preconditionsOf(reader.node, checker).map(allowedBy);
  return all.filter((key) => limits.every((allowed) => allowed.includes(key)));
}

/** Whether the tests that lead to the read have found the field to be there, to be missing, or neither. */
export function presenceAt(reader: Reader, field: Field, checker: ts.TypeChecker): boolean | undefined {
  for (const fact of preconditionsOf(reader.node, checker)) {
    if (fact.kind !== "test") continue;
    const comparison = asComparison(fact.expression);
    if (!comparison && readsSibling(fact.expression, field.name, reader, checker)) return fact.holds;
    if (comparison && isNullish(comparison.right) && readsSibling(comparison.left, field.name, reader, checker))
      return comparison.equal !== fact.holds;
  }
  return undefined;
}
