import ts from "typescript";
import type { Claim } from "../../../analysis/outside/claim.js";
import type { Validator } from "../../../checks/entry.js";
import { outerTypesOf } from "../../../checks/outer-types.js";
import { generatedStatementsIn } from "../../../checks/stored.js";
import { needsAlias } from "../../../checks/type-text.js";
import { firstDefined } from "../../../collections.js";
import type { Edit } from "../../../edits/edit.js";
import { styleOf } from "../../../edits/file-style.js";
import { memberAccess } from "../../../edits/literals.js";
import { wordsOf } from "../../../edits/names.js";
import { refuse, type Refusal } from "../../../edits/refusal.js";
import { declaredIdentifiers, skipTypeParentheses, type StatementList } from "../../../syntax/declarations.js";
import { isAnyOrUnknown } from "../../../syntax/types/questions.js";
import { referencedSymbol } from "../../../syntax/types/symbols.js";
import { contains } from "../../../syntax/walk.js";
import { effectOfCalling } from "../../../workspace/modules/effects.js";
import { importsOf } from "../../../workspace/modules/import-graph.js";
import { whyNotToLoad, type NewRead } from "../../../workspace/modules/load-order.js";
import { codeReachedFrom } from "../../../workspace/modules/load-time.js";
import { importedNames } from "../../../workspace/modules/running-imports.js";
import { importFromPackage, nameValue, type ValueName } from "../../../workspace/modules/value-names.js";
import { buildsSchema, hasEffects, judgesOnly, obstacleIn, schemaBehind, type Schema } from "./schemas.js";
import {
  answersAtOnce,
  buildsStandardSchema,
  obstacleInStandard,
  packageOf,
  standardHasEffects,
} from "./standard-schemas.js";

export interface FoundValidator extends Validator {
  readonly imports: readonly Edit[];
  readonly read: NewRead;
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

/** A type that is to be checked, or one inside it. */
interface Wanted {
  readonly type: ts.Type;
  readonly text: string;
  /** Missing where the file does not spell it. */
  readonly node: ts.TypeNode | undefined;
  /** Where the check will be called. */
  readonly place: ts.Node;
}

type Found = Omit<FoundValidator, "outerTypes"> | Refusal | undefined;

/** The user's schema or guard for the type, or for the one inside its lists and beside `null`. Nothing where a check is to be generated. */
export function findValidator(
  cast: Claim,
  written: ts.TypeNode,
  container: StatementList,
  program: ts.Program,
): FoundValidator | Refusal | undefined {
  const checker = program.getTypeChecker();
  const outerTypes = needsAlias(written) ? [] : outerTypesOf(written);
  const spelled = cast.typeNode
    ? [skipTypeParentheses(cast.typeNode), ...outerTypesOf(cast.typeNode).map(({ inner }) => inner)]
    : [];
  let type: ts.Type | undefined = cast.target;
  for (const [depth, { inner, absent }] of [{ inner: written, absent: undefined }, ...outerTypes].entries()) {
    if (absent) type = absent.length > 0 ? checker.getNonNullableType(type) : type.getNumberIndexType();
    if (!type) break;
    const node = spelled.find((own) => own.getText() === inner.getText());
    const wanted: Wanted = {
      type: node ? checker.getTypeFromTypeNode(node) : type,
      text: inner.getText(),
      node,
      place: cast.node,
    };
    const found = findSchema(wanted, container, program) ?? findGuard(wanted, container, program);
    if (found) return found.kind === "refused" ? found : { ...found, outerTypes: outerTypes.slice(0, depth) };
  }
  return undefined;
}

function findSchema({ node, place }: Wanted, container: StatementList, program: ts.Program): Found {
  const checker = program.getTypeChecker();
  const schema = node && schemaBehind(node, checker);
  const declaration = schema?.symbol.valueDeclaration;
  // What a dependency's schema does can't be read, so the type alone defines the check.
  if (!schema || !declaration || declaration.getSourceFile().isDeclarationFile) return undefined;
  const isStandard = schema.library === "standard";
  const obstacle = isStandard ? obstacleInStandard(schema, program) : obstacleIn(schema, checker);
  if (obstacle) return obstacle;
  if (isStandard && !answersAtOnce(schema, program)) return undefined;
  const end = container.statements.at(-1) ?? container;
  const call = isStandard ? standardCall(schema.symbol, end, program) : schemaCall(schema, "safeParse", end, program);
  // Where the schema is out of reach, or running it could be noticed, the type alone defines the check.
  if (!call || (isStandard ? standardHasEffects(schema, program) : hasEffects(schema, program))) return undefined;
  const inertPackage = isStandard
    ? { name: packageOf(schema.symbol, checker), calls: (own: ts.CallExpression) => buildsStandardSchema(own, program) }
    : { name: schema.library, calls: (own: ts.CallExpression) => buildsSchema(own, checker) };
  const source = call.source.kind === "import" ? { ...call.source, inertPackage } : call.source;
  const read = { name: schema.symbol.name, places: [place], source, program, isCalled: true };
  return whyNotToLoad(read)
    ? undefined
    : { kind: schema.library, call: `${call.text}value)`, imports: call.edits, read };
}

function standardCall(schema: ts.Symbol, place: ts.Node, program: ts.Program): ValueName | undefined {
  const name = nameValue(schema, place, program);
  return name && { ...name, text: `${memberAccess(name.text, "~standard", styleOf(place.getSourceFile()))}.validate(` };
}

function findGuard({ type, text, place }: Wanted, container: StatementList, program: ts.Program): Found {
  const checker = program.getTypeChecker();
  const file = container.getSourceFile();
  const generated = generatedStatementsIn(file);
  const declared = [...new Set([container, file])].flatMap(({ statements }) =>
    statements.filter((node) => !generated.includes(node)).flatMap(declaredIdentifiers),
  );
  const imported = importsOf(file, program).flatMap(({ node }) =>
    ts.isImportDeclaration(node) && node.importClause ? importedNames(node.importClause) : [],
  );
  return firstDefined([...declared, ...imported], (name): Found => {
    const symbol = isNamedAfter(name.text, text) ? referencedSymbol(name, checker) : undefined;
    const declaration = symbol?.valueDeclaration;
    if (!symbol || !declaration) return undefined;
    const [signature, ...overloads] = checker.getTypeOfSymbol(symbol).getCallSignatures();
    const predicate = signature && overloads.length === 0 ? checker.getTypePredicateOfSignature(signature) : undefined;
    if (!signature || predicate?.parameterIndex !== 0 || predicate.type !== type) return undefined;
    const [parameter, ...others] = signature.declaration?.parameters.filter(ts.isParameter) ?? [];
    if (!parameter || others.some((other) => !(other.questionToken ?? other.initializer ?? other.dotDotDotToken)))
      return undefined;
    const takes = checker.getTypeAtLocation(parameter);
    const isPrimitive = (takes.flags & (ts.TypeFlags.String | ts.TypeFlags.Number)) !== 0;
    const value =
      isAnyOrUnknown(takes) || isPrimitive
        ? nameValue(symbol, container.statements.at(-1) ?? container, program)
        : undefined;
    const read = value && { name: name.text, places: [place], source: value.source, program, isCalled: true };
    if (!read || whyNotToLoad(read) || effectOfCalling(name, program, (call) => judgesOnly(call, checker)))
      return undefined;
    if ([...codeReachedFrom([declaration], new Set([file]), program)].some((code) => contains(code, place)))
      return refuse("the guard leads back to the cast", "Call the guard by hand.", name);
    return {
      kind: predicate.kind === ts.TypePredicateKind.AssertsIdentifier ? "assertion" : "guard",
      call: `${value.text}(value)`,
      takes: isPrimitive ? checker.typeToString(takes) : undefined,
      imports: value.edits,
      read,
    };
  });
}

const PLAIN_WORD =
  /^(is|a|an|asserts?|checks?|ensure|expect|require|validate|verify|valid|looks|seems|like|matches|fits|conforms|to|guard|has|shaped?|type|well|formed|value|i|t)$/;

/** `isAdmin(x): x is User` and `isPort(x): x is number` ask for more than their type, and their names say so. */
function isNamedAfter(guard: string, type: string): boolean {
  const stems = (name: string): string[] => wordsOf(name).map((word) => word.replace(/s$/, ""));
  const own = [...stems(type), "list", "array", "of"];
  return wordsOf(guard).every((word) => PLAIN_WORD.test(word) || own.includes(word.replace(/s$/, "")));
}
