import ts from "typescript";
import type { Validator } from "../checks/entry.js";
import { regionsIn } from "../checks/region.js";
import { firstDefined } from "../collections.js";
import type { Edit } from "../edits/edit.js";
import { wordsOf } from "../edits/names.js";
import { refuse, type Refusal } from "../edits/plan.js";
import { effectOfCalling } from "../modules/effects.js";
import { importsOf } from "../modules/import-graph.js";
import { readsThrough } from "../modules/load-time.js";
import { importedNames, isInertApartFrom } from "../modules/module-loading.js";
import { isReadyAt } from "../modules/readiness.js";
import { importFromPackage, nameValue, type ValueName } from "../modules/value-names.js";
import { declaredIdentifiers, type StatementList } from "../syntax/declarations.js";
import { contains } from "../syntax/walk.js";
import { isAnyOrUnknown } from "../types/questions.js";
import { referencedSymbol } from "../types/symbols.js";
import type { Cast } from "./cast.js";
import { buildsSchema, hasEffects, judgesOnly, obstacleIn, schemaBehind, type Schema } from "./schemas.js";

export interface FoundValidator extends Validator {
  readonly imports: readonly Edit[];
}

/** The text is a call of the schema's method up to its last argument. */
export function schemaCall(schema: Schema, method: string, place: ts.Node, program: ts.Program): ValueName | undefined {
  const name = nameValue(schema.symbol, place, program);
  if (!name) return undefined;
  if (program.getTypeChecker().getTypeOfSymbol(schema.symbol).getProperty(method))
    return { ...name, text: `${name.text}.${method}(` };
  const callee = importFromPackage(schema.library, method, schema.library.charAt(0), place.getSourceFile(), program);
  return { ...name, text: `${callee.text}(${name.text}, `, edits: [...callee.edits, ...name.edits] };
}

/** The schema that the type is inferred from, or else a guard in scope. Nothing where a check is to be generated. */
export function findValidator(
  cast: Cast,
  typeNode: ts.TypeNode,
  container: StatementList,
  program: ts.Program,
): FoundValidator | Refusal | undefined {
  const checker = program.getTypeChecker();
  const schema = schemaBehind(typeNode, checker);
  const declaration = schema?.symbol.valueDeclaration;
  if (!schema || !declaration) return findGuard(cast, container, program);
  const obstacle = obstacleIn(schema, checker);
  if (obstacle) return obstacle;
  const call = schemaCall(schema, "safeParse", container.statements.at(-1) ?? container, program);
  const isInert = (): boolean =>
    isInertApartFrom(declaration.getSourceFile(), schema.library, (node) => buildsSchema(node, checker), program);
  // Where the schema is out of reach, or running it could be noticed, the type alone defines the check.
  if (!call || hasEffects(schema, program) || (call.runsModule() && !isInert()))
    return findGuard(cast, container, program);
  return isReadyAt(declaration, cast.node, program)
    ? { kind: schema.library, call: `${call.text}value)`, imports: call.edits }
    : refuse("the schema is not ready when the cast runs", "Move the schema's declaration up.", cast.node);
}

function findGuard(cast: Cast, container: StatementList, program: ts.Program): FoundValidator | Refusal | undefined {
  const checker = program.getTypeChecker();
  const file = container.getSourceFile();
  const generated = regionsIn(file).flatMap(({ statements }) => statements);
  const declared = [...new Set([container, file])].flatMap(({ statements }) =>
    statements.filter((node) => !generated.includes(node)).flatMap(declaredIdentifiers),
  );
  const imported = importsOf(file, program).flatMap(({ node }) =>
    ts.isImportDeclaration(node) && node.importClause ? importedNames(node.importClause) : [],
  );
  return firstDefined([...declared, ...imported], (name): FoundValidator | Refusal | undefined => {
    const symbol = isNamedAfter(name.text, cast.typeNode) ? referencedSymbol(name, checker) : undefined;
    const declaration = symbol?.valueDeclaration;
    if (!symbol || !declaration) return undefined;
    const [signature, ...overloads] = checker.getTypeOfSymbol(symbol).getCallSignatures();
    const predicate = signature && overloads.length === 0 ? checker.getTypePredicateOfSignature(signature) : undefined;
    if (!signature || predicate?.parameterIndex !== 0 || predicate.type !== cast.target) return undefined;
    const [parameter, ...others] = signature.declaration?.parameters.filter(ts.isParameter) ?? [];
    if (!parameter || others.some((other) => !(other.questionToken ?? other.initializer ?? other.dotDotDotToken)))
      return undefined;
    const takes = checker.getTypeAtLocation(parameter);
    const isPrimitive = (takes.flags & (ts.TypeFlags.String | ts.TypeFlags.Number)) !== 0;
    const value =
      isAnyOrUnknown(takes) || isPrimitive
        ? nameValue(symbol, container.statements.at(-1) ?? container, program)
        : undefined;
    if (!value || value.runsModule() || effectOfCalling(name, program, (call) => judgesOnly(call, checker)))
      return undefined;
    const home = declaration.getSourceFile();
    const leadsBack =
      home === file && readsThrough([declaration], file.statements).some((read) => contains(cast.node, read));
    if (leadsBack || !isReadyAt(declaration, cast.node, program))
      return refuse(
        "the guard is not ready when the cast runs, or leads back to it",
        "Move the guard up, or call it by hand.",
        name,
      );
    return {
      kind: predicate.kind === ts.TypePredicateKind.AssertsIdentifier ? "assertion" : "guard",
      call: `${value.text}(value)`,
      takes: isPrimitive ? checker.typeToString(takes) : undefined,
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
