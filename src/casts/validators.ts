import ts from "typescript";
import { regionsIn } from "../checks/region.js";
import { firstDefined } from "../collections.js";
import type { Edit } from "../edits/edit.js";
import { wordsOf } from "../edits/names.js";
import { refuse, type Refusal } from "../edits/plan.js";
import { importsOf } from "../project/import-graph.js";
import { readsThrough, readsWhileRunning } from "../project/load-time.js";
import { importedNames, isInertApartFrom, loadedWith } from "../project/module-loading.js";
import { importFromPackage, nameValue, type ValueName } from "../project/value-names.js";
import { declaredNames, type StatementList } from "../syntax/declarations.js";
import { contains } from "../syntax/walk.js";
import { isAnyOrUnknown } from "../types/questions.js";
import { referencedSymbol } from "../types/symbols.js";
import type { Cast } from "./find.js";
import { schemaBehind, type Schema } from "./schemas.js";

/** A schema or function of the user's that defines what passes. */
export interface Validator {
  /** A guard returns a boolean. An assertion narrows by returning. A schema throws, and narrows nothing. */
  readonly kind: "guard" | "assertion" | "schema";
  /** The call, with `value` as the argument. */
  readonly call: (value: string) => string;
  readonly parameterType: string;
  readonly imports: readonly Edit[];
}

/** The schema's own `parse`, whether or not it may stand in for the cast. */
export function schemaValidator(
  schema: Schema,
  place: ts.Node,
  program: ts.Program,
): (Validator & Pick<ValueName, "runsModule">) | undefined {
  const name = nameValue(schema.symbol, place, program);
  const hasMethod = program.getTypeChecker().getTypeOfSymbol(schema.symbol).getProperty("parse") !== undefined;
  const parse = hasMethod
    ? undefined
    : importFromPackage(schema.library, "parse", schema.library.charAt(0), place.getSourceFile(), program);
  return (
    name && {
      kind: "schema",
      call: (value) => (parse ? `${parse.text}(${name.text}, ${value})` : `${name.text}.parse(${value})`),
      parameterType: "unknown",
      imports: [...(parse?.edits ?? []), ...name.edits],
      runsModule: name.runsModule,
    }
  );
}

/** The schema that the type is inferred from, or else a guard in scope. Nothing where a check is to be generated. */
export function findValidator(
  cast: Cast,
  typeNode: ts.TypeNode,
  container: StatementList,
  program: ts.Program,
): Validator | Refusal | undefined {
  const schema = schemaBehind(typeNode, program.getTypeChecker());
  if (!schema) return findGuard(cast, container, program);
  if (schema.obstacle) return refuse(schema.obstacle.cause, schema.obstacle.node);
  const validator = schemaValidator(schema, container.statements.at(-1) ?? container, program);
  // A schema that its module keeps to itself can't be used, so the type alone defines the check.
  if (!validator) return findGuard(cast, container, program);
  if (validator.runsModule() && !onlyDeclaresSchemas(schema, program))
    return refuse("importing the schema would run code that did not run before", cast.node);
  return isUsableAt(cast, schema.symbol, program)
    ? validator
    : refuse("the schema is not ready when the cast runs", cast.node);
}

/** Building a schema has no effect that a program could notice. */
function onlyDeclaresSchemas({ symbol, library }: Schema, program: ts.Program): boolean {
  const home = symbol.valueDeclaration?.getSourceFile();
  return home !== undefined && isInertApartFrom(home, library, program);
}

function findGuard(cast: Cast, container: StatementList, program: ts.Program): Validator | Refusal | undefined {
  const checker = program.getTypeChecker();
  const file = container.getSourceFile();
  const generated = regionsIn(file).flatMap(({ statements }) => statements);
  const declared = [...new Set([container, file])].flatMap(({ statements }) =>
    statements.filter((node) => !generated.includes(node)).flatMap(functionNames),
  );
  const imported = importsOf(file, program).flatMap(({ node }) =>
    ts.isImportDeclaration(node) && node.importClause ? importedNames(node.importClause) : [],
  );
  return firstDefined([...declared, ...imported], (name): Validator | Refusal | undefined => {
    const symbol = referencedSymbol(name, checker);
    const declaration = symbol?.valueDeclaration;
    if (!symbol || !declaration || !isNamedAfter(name.text, cast.typeNode)) return undefined;
    const [signature, ...overloads] = checker.getTypeOfSymbol(symbol).getCallSignatures();
    const predicate = signature && overloads.length === 0 ? checker.getTypePredicateOfSignature(signature) : undefined;
    if (!signature || predicate?.parameterIndex !== 0 || predicate.type !== cast.target) return undefined;
    const [parameter, ...others] = signature.declaration?.parameters.filter(ts.isParameter) ?? [];
    if (!parameter || others.some((other) => !(other.questionToken ?? other.initializer ?? other.dotDotDotToken)))
      return undefined;
    const takes = checker.getTypeAtLocation(parameter);
    const isPrimitive = (takes.flags & (ts.TypeFlags.String | ts.TypeFlags.Number)) !== 0 && takes === cast.source;
    const value =
      isAnyOrUnknown(takes) || isPrimitive
        ? nameValue(symbol, container.statements.at(-1) ?? container, program)
        : undefined;
    if (!value || value.runsModule()) return undefined;
    if (!isUsableAt(cast, symbol, program))
      return refuse("the guard is not ready when the cast runs, or leads back to it", name);
    return {
      kind: predicate.kind === ts.TypePredicateKind.AssertsIdentifier ? "assertion" : "guard",
      call: (argument) => `${value.text}(${argument})`,
      parameterType: isPrimitive ? checker.typeToString(takes) : "unknown",
      imports: value.edits,
    };
  });
}

const PLAIN_WORD =
  /^(is|a|an|asserts?|checks?|ensure|expect|require|validate|verify|valid|looks|seems|like|matches|fits|conforms|to|guard|has|shaped?|type|well|formed|value|i|t)$/;

/** `isAdmin(x): x is User` and `isPort(x): x is number` ask for more than their type, and their names say so. */
function isNamedAfter(guard: string, type: ts.TypeNode | undefined): boolean {
  const stems = (name: string): string[] => wordsOf(name).map((word) => word.replace(/s$/, ""));
  const own = [...stems(type?.getText() ?? ""), "list", "array", "of"];
  return wordsOf(guard).every((word) => PLAIN_WORD.test(word) || own.includes(word.replace(/s$/, "")));
}

function functionNames(statement: ts.Statement): ts.Identifier[] {
  if (ts.isFunctionDeclaration(statement)) return statement.name ? [statement.name] : [];
  return ts.isVariableStatement(statement)
    ? statement.declarationList.declarations.map(({ name }) => name).filter(ts.isIdentifier)
    : [];
}

/** False where the validator needs a constant that is set only after the cast has run, or itself runs the cast. */
function isUsableAt({ node }: Cast, validator: ts.Symbol, program: ts.Program): boolean {
  const file = node.getSourceFile();
  const declaration = validator.valueDeclaration;
  const { statements } = file;
  const runsCast = (count: number): boolean =>
    statements
      .slice(0, count)
      .some((statement) => contains(statement, node) && !ts.findAncestor(node, ts.isFunctionLike)) ||
    readsWhileRunning(statements.slice(0, count), statements).some((read) => contains(node, read));
  if (!declaration) return false;
  if (declaration.getSourceFile() !== file) {
    return !(loadedWith([declaration.getSourceFile()], program).has(file) && runsCast(statements.length));
  }
  const reads = readsThrough([declaration], statements);
  if (reads.some((read) => contains(node, read))) return false;
  const needed = new Set([validator.name, ...reads.map(({ text }) => text)]);
  const last = statements.findLastIndex(
    (statement) =>
      !ts.isFunctionDeclaration(statement) &&
      !ts.isTypeAliasDeclaration(statement) &&
      !ts.isInterfaceDeclaration(statement) &&
      declaredNames(statement).some((name) => needed.has(name)),
  );
  return !runsCast(last + 1);
}
