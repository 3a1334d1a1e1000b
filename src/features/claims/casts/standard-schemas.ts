import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { closureOf, firstDefined } from "../../../collections.js";
import { refuse, type Refusal } from "../../../edits/refusal.js";
import {
  declaringPackage,
  hasModifier,
  isConstant,
  isFunctionWithBody,
  type FunctionWithBody,
} from "../../../syntax/declarations.js";
import { isAccess, keyText } from "../../../syntax/expressions.js";
import { isAnyOrUnknown, memberType } from "../../../syntax/types/questions.js";
import { referencedSymbol } from "../../../syntax/types/symbols.js";
import { findAll } from "../../../syntax/walk.js";
import { isDependency } from "../../../workspace/files.js";
import { effectOfCalling } from "../../../workspace/modules/effects.js";

/* Schemas of any library that follows Standard Schema. Their functions are not known, so their types have to speak for them. */

export interface StandardSchema {
  readonly library: "standard";
  readonly symbol: ts.Symbol;
}

/** What the schema's type says that it takes and gives. */
export function standardTypes(type: ts.Type, checker: ts.TypeChecker): { input: ts.Type; output: ts.Type } | undefined {
  const types = memberType(memberType(type, "~standard", checker), "types", checker);
  const [input, output] = [memberType(types, "input", checker), memberType(types, "output", checker)];
  return input && output && { input, output };
}

/** The schema that the type is taken from, in any of the libraries' ways: `Infer<typeof S>`, `typeof S.infer`, `(typeof S)["Type"]`. */
export function standardSchemaIn(node: ts.TypeNode, checker: ts.TypeChecker): StandardSchema | undefined {
  const [query, ...others] = findAll(node, ts.isTypeQueryNode);
  if (!query || others.length > 0) return undefined;
  const target = checker.getTypeFromTypeNode(node);
  const names = ts.isQualifiedName(query.exprName) ? [query.exprName, query.exprName.left] : [query.exprName];
  const symbol = names
    .flatMap((name) => referencedSymbol(name, checker) ?? [])
    .flatMap((own) => [own, ...adaptersOf(own, checker)])
    .find((candidate) => {
      const output = standardTypes(checker.getTypeOfSymbol(candidate), checker)?.output;
      return output !== undefined && areEqual(output, target, checker);
    });
  return symbol && { library: "standard", symbol };
}

/** Effect's schemas follow the standard through an adapter: `const Standard = Schema.standardSchemaV1(User)`. */
function adaptersOf(schema: ts.Symbol, checker: ts.TypeChecker): ts.Symbol[] {
  return [...(schema.valueDeclaration?.getSourceFile().statements ?? [])]
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations.filter(isConstant))
    .filter(
      ({ initializer: call }) =>
        ts.isCallExpression(call) &&
        /standard/i.test(call.expression.getText()) &&
        call.arguments[0]?.getText() === schema.name,
    )
    .flatMap(({ name }) => referencedSymbol(name, checker) ?? []);
}

function areEqual(a: ts.Type, b: ts.Type, checker: ts.TypeChecker): boolean {
  return (
    a === b ||
    (!isAnyOrUnknown(a) && !isAnyOrUnknown(b) && checker.isTypeAssignableTo(a, b) && checker.isTypeAssignableTo(b, a))
  );
}

export function obstacleInStandard({ symbol }: StandardSchema, program: ts.Program): Refusal | undefined {
  const checker = program.getTypeChecker();
  const types = standardTypes(checker.getTypeOfSymbol(symbol), checker);
  const declaration = symbol.valueDeclaration;
  if (declaration && types && !areEqual(types.input, types.output, checker))
    return refuse("the schema changes its input", "Use the value that it gives back.", declaration);
  const waits = callbacksOf(symbol, program).find(
    (callback) =>
      hasModifier(callback, ts.SyntaxKind.AsyncKeyword) ||
      checker.getSignatureFromDeclaration(callback)?.getReturnType().getProperty("then") !== undefined,
  );
  return waits && refuse("the schema is asynchronous", "Await its result.", waits);
}

/** The standard lets `validate` answer with a promise, as Yup's always does. These libraries answer at once. */
const SYNCHRONOUS_LIBRARY = /^(arktype|@ark\/\w+|effect)$/;

/** Whether `validate` is known to give no promise: by its type, by its code, or by its library. */
export function answersAtOnce({ symbol }: StandardSchema, program: ts.Program): boolean {
  const checker = program.getTypeChecker();
  const isImmediate = (signature: ts.Signature | undefined): boolean =>
    signature !== undefined &&
    unionConstituents(signature.getReturnType()).every((part) => !isAnyOrUnknown(part) && !part.getProperty("then"));
  const declared = memberType(memberType(checker.getTypeOfSymbol(symbol), "~standard", checker), "validate", checker);
  if (isImmediate(declared?.getCallSignatures()[0])) return true;
  const written = declarationsBehind(symbol, program)
    .flatMap((declaration) => findAll(declaration, ts.isObjectLiteralElementLike))
    .filter(({ name }) => keyText(name) === "validate");
  return written.length > 0
    ? written.every((member) => isImmediate(checker.getTypeAtLocation(member).getCallSignatures()[0]))
    : SYNCHRONOUS_LIBRARY.test(packageOf(symbol, checker));
}

/** Whether validating would run code of the program's that is not known to be pure. */
export function standardHasEffects({ symbol }: StandardSchema, program: ts.Program): boolean {
  const home = packageOf(symbol, program.getTypeChecker());
  const isOwn = (call: ts.CallExpression): boolean => isCallInto(home, call, program);
  return callbacksOf(symbol, program).some((callback) => effectOfCalling(callback, program, isOwn));
}

/** The package that declares the schema's type. */
export function packageOf(schema: ts.Symbol, checker: ts.TypeChecker): string {
  const type = checker.getTypeOfSymbol(schema);
  const symbols = [type.aliasSymbol, type.getSymbol(), ...type.getProperties()];
  return declaringPackage(firstDefined(symbols, (own) => own?.declarations?.[0]));
}

/** A call that gives a schema. One that parses gives data. */
export function buildsStandardSchema(call: ts.CallExpression, program: ts.Program): boolean {
  const checker = program.getTypeChecker();
  const type = checker.getTypeAtLocation(call);
  const declaration = checker.getResolvedSignature(call)?.declaration;
  const isSchema = ["~standard", "Encoded"].some((key) => type.getProperty(key));
  return isSchema && declaration !== undefined && isDependency(declaration, program);
}

/** A refinement reports through its library, as with ArkType's `ctx.reject`. */
function isCallInto(home: string, call: ts.CallExpression, program: ts.Program): boolean {
  const checker = program.getTypeChecker();
  const owner = isAccess(call.expression)
    ? referencedSymbol(call.expression.expression, checker)?.valueDeclaration
    : undefined;
  const declaration = checker.getResolvedSignature(call)?.declaration;
  const isContext =
    owner !== undefined &&
    ts.isParameter(owner) &&
    declaration !== undefined &&
    isDependency(declaration, program) &&
    !program.isSourceFileDefaultLibrary(declaration.getSourceFile());
  return home !== "" && (isContext || buildsStandardSchema(call, program));
}

/** The program's functions that go into the schema. */
function callbacksOf(schema: ts.Symbol, program: ts.Program): FunctionWithBody[] {
  return declarationsBehind(schema, program).flatMap((own) => findAll(own, isFunctionWithBody, isFunctionWithBody));
}

/** The schema's declaration, and every constant and function of the program's on the way from there. */
function declarationsBehind(schema: ts.Symbol, program: ts.Program): ts.Node[] {
  const checker = program.getTypeChecker();
  const declarations = closureOf<ts.Node>(schema.valueDeclaration ? [schema.valueDeclaration] : [], (declaration) =>
    findAll(declaration, ts.isIdentifier, ts.isTypeNode)
      .flatMap((name) => referencedSymbol(name, checker)?.valueDeclaration ?? [])
      .filter((own) => (isConstant(own) || ts.isFunctionDeclaration(own)) && !isDependency(own, program)),
  );
  return [...declarations];
}
