import ts from "typescript";
import { getOrCreate, memoize, once } from "../../collections.js";
import { asComparison, calleePath, isAccess, isCondition, withWrappers } from "../../syntax/expressions.js";
import { identifiersIn, namesIn, type Name } from "../../syntax/name-index.js";
import { declaredNames, namesAround } from "../../syntax/declarations.js";
import { sectionOf } from "../../syntax/sections.js";
import { findBuilders, type Builder } from "./builders.js";
import type { BagCandidate, Field } from "./candidates.js";
import { findAssertions, findAssignments, findReaders, type Reader } from "./readers.js";
import { findDelegatedBuilders } from "./results.js";
import { isApartFrom } from "./tests-before.js";

/** Step two: what the program does with a candidate. Each part is gathered when first asked for, as most candidates drop out early. */
export class Evidence {
  readonly checker: ts.TypeChecker;
  private readonly foundReaders = new Map<string, Reader[]>();

  constructor(
    readonly candidate: BagCandidate,
    readonly program: ts.Program,
  ) {
    this.checker = program.getTypeChecker();
  }

  readonly builders = once((): readonly Builder[] => findBuilders(this.candidate, this.program));

  /** They show the states, but are those of another type. */
  readonly delegatedBuilders = once((): readonly Builder[] => findDelegatedBuilders(this.candidate, this.program));

  /** The readers that take a field's presence for granted. */
  readonly assertions = once((): readonly Reader[] =>
    this.candidate.fields.flatMap((field) => findAssertions(field, this.candidate, this.program)),
  );

  readonly readers = memoize((field: Field): readonly Reader[] => findReaders(field, this.candidate, this.program));

  readonly assignments = memoize((field: Field): readonly Reader[] =>
    findAssignments(field, this.candidate, this.program),
  );

  /** The readers that stand on the other side of a test of the outcome, such as an HTTP status, from one of the error. */
  readersApart(field: Field, error: Field): readonly Reader[] {
    const errors = this.readersAfter(error, "ok").concat(this.readersAfter(error, "status"));
    return errors.length > 0 ? this.readers(field).filter((reader) => isApartFrom(reader, errors, this.checker)) : [];
  }

  /** The readers that a test of another member may lead to, because their section, or one that calls it, tests something of that name. */
  readersAfter(field: Field, member: string): readonly Reader[] {
    const followsTest = (mention: ts.Node): boolean => {
      const { pos } = sectionOf(mention);
      // In a pattern, the other member can come after the field.
      const { end } = ts.isBindingElement(mention.parent) ? sectionOf(mention) : mention;
      const tests = testedNames(mention.getSourceFile(), member);
      if (tests.some((name) => pos <= name.pos && name.pos < end)) return true;
      const name =
        tests.length > 0 ? (namesAround(sectionOf(mention)).at(-1) ?? declaredNames(sectionOf(mention))[0]) : undefined;
      const calls = name === undefined ? [] : identifiersIn(mention.getSourceFile(), name);
      return calls.some((call) => tests.some((test) => test.pos < call.pos && sectionOf(test) === sectionOf(call)));
    };
    return getOrCreate(this.foundReaders, `${field.name}\0${member}`, () =>
      findReaders(field, this.candidate, this.program, followsTest),
    );
  }
}

const testedByFile = memoize<ts.SourceFile, Map<string, readonly Name[]>>(() => new Map());

function testedNames(file: ts.SourceFile, text: string): readonly Name[] {
  return getOrCreate(testedByFile(file), text, () =>
    namesIn(file, text).filter((name) => {
      const read = withWrappers(isAccess(name.parent) && name.parent.expression !== name ? name.parent : name);
      const { parent } = read;
      const isArgument =
        ts.isCallExpression(parent) &&
        parent.expression !== read &&
        (isCondition(parent) || /^(Number|String)$/.test(calleePath(parent) ?? ""));
      const isRenamed = ts.isVariableDeclaration(parent)
        ? parent.initializer === read
        : ts.isBindingElement(parent) && parent.propertyName === read;
      return (
        isArgument ||
        isRenamed ||
        isCondition(read) ||
        ts.isSwitchStatement(parent) ||
        asComparison(parent) !== undefined
      );
    }),
  );
}
