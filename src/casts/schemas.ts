import ts from "typescript";
import { firstDefined } from "../collections.js";
import { hasModifier, lastName } from "../syntax/declarations.js";
import { calleeName } from "../syntax/expressions.js";
import { walk } from "../syntax/walk.js";
import { referencedSymbol } from "../types/symbols.js";

export interface Schema {
  readonly library: "zod" | "valibot";
  readonly symbol: ts.Symbol;
  /** The call that makes the schema unfit to stand in for a cast, because it changes its input or can't be read. */
  readonly obstacle: { readonly cause: string; readonly node: ts.Node } | undefined;
}

const INFERENCE_TYPES = new Set([
  "infer",
  "Infer",
  "TypeOf",
  "output",
  "input",
  "InferOutput",
  "InferInput",
  "Output",
  "Input",
]);

function libraryOf(symbol: ts.Symbol | undefined): Schema["library"] | undefined {
  const fileName = symbol?.declarations?.[0]?.getSourceFile().fileName ?? "";
  return (["zod", "valibot"] as const).find((library) => fileName.includes(`/node_modules/${library}/`));
}

/** The schema that the type is inferred from, as in `type T = z.infer<typeof S>`. */
export function schemaBehind(node: ts.TypeNode, checker: ts.TypeChecker, depth = 0): Schema | undefined {
  const name = ts.isTypeReferenceNode(node)
    ? node.typeName
    : ts.isExpressionWithTypeArguments(node)
      ? node.expression
      : undefined;
  if (!name || depth > 8 || !(ts.isTypeReferenceNode(node) || ts.isExpressionWithTypeArguments(node))) return undefined;
  const referenced = referencedSymbol(name, checker);
  const [argument] = node.typeArguments ?? [];
  if (!argument) {
    return firstDefined(referenced?.declarations ?? [], (declaration) => {
      const bases =
        ts.isInterfaceDeclaration(declaration) && declaration.members.length === 0
          ? declaration.heritageClauses?.[0]?.types
          : undefined;
      const inner = ts.isTypeAliasDeclaration(declaration)
        ? declaration.type
        : bases?.length === 1
          ? bases[0]
          : undefined;
      return inner && schemaBehind(inner, checker, depth + 1);
    });
  }
  const library = libraryOf(referenced);
  const isInference =
    INFERENCE_TYPES.has(ts.isEntityName(name) ? lastName(name) : "") || INFERENCE_TYPES.has(referenced?.name ?? "");
  const symbol =
    library && isInference && ts.isTypeQueryNode(argument) ? referencedSymbol(argument.exprName, checker) : undefined;
  return library && symbol && { library, symbol, obstacle: obstacleIn(symbol, checker) };
}

/** The type of the values that pass, where the schema gives them back as they are. */
export function schemaOutput(schema: ts.Expression, checker: ts.TypeChecker): ts.Type | undefined {
  const member = (type: ts.Type | undefined, key: string): ts.Type | undefined => {
    const property = type && checker.getNonNullableType(type).getProperty(key);
    return property && checker.getTypeOfSymbol(property);
  };
  const type = checker.getTypeAtLocation(schema);
  const standard = member(member(type, "~standard"), "types");
  const [input, output] = standard
    ? [member(standard, "input"), member(standard, "output")]
    : [member(type, "_input"), member(type, "_output")];
  // A schema that turns strings into numbers proves nothing about the original value.
  if (input && output) return checker.isTypeAssignableTo(input, output) || hasBrand(output) ? output : undefined;
  return member(type, "parse")?.getCallSignatures()[0]?.getReturnType();
}

function hasBrand(type: ts.Type): boolean {
  return (
    type.isIntersection() &&
    type.types.some((part) => /brand/i.test(part.aliasSymbol?.name ?? part.getSymbol()?.name ?? ""))
  );
}

const CHANGES_INPUT =
  /^(transform|rawTransform|preprocess|overwrite|codec|stringbool|success|_?default|prefault|catch|fallback|trim\w*|normalize|slugify|to[A-Z]\w*|(map|filter|sort|reduce|find)Items?|parse\w+|stringifyJson|function|promise|args|returns)$/;

/** In Valibot, a second argument of these is a default. */
const TAKES_DEFAULT = /^(optional|exactOptional|nullable|nullish|undefinedable)$/;

/** Calls whose function arguments only judge the value. */
const JUDGES =
  /^(refine|superRefine|check|checkItems|rawCheck|partialCheck|custom|everyItem|someItem|instanceof|instance|enum_?|nativeEnum|picklist|literal|regex|describe|meta)$/;

function obstacleIn(schema: ts.Symbol, checker: ts.TypeChecker): Schema["obstacle"] {
  const pending = new Set([schema]);
  let obstacle: Schema["obstacle"];
  const found = (cause: string, node: ts.Node): "skip" => {
    obstacle ??= { cause, node };
    return "skip";
  };
  const visit = (node: ts.Node): "skip" | undefined => {
    if (ts.isTypeNode(node)) return "skip";
    if (hasModifier(node, ts.SyntaxKind.AsyncKeyword)) return found("the schema is asynchronous", node);
    if (ts.isPropertyAccessExpression(node) && node.name.text === "coerce")
      return found("the schema changes its input", node.name);
    if (ts.isCallExpression(node)) {
      const callee = referencedSymbol(node.expression, checker);
      const library = libraryOf(callee);
      const name = (library && callee?.name) ?? calleeName(node) ?? "";
      const place = ts.isPropertyAccessExpression(node.expression) ? node.expression.name : node;
      if (library && name.endsWith("Async")) return found("the schema is asynchronous", place);
      if (
        library &&
        (CHANGES_INPUT.test(name) || (library === "valibot" && TAKES_DEFAULT.test(name) && node.arguments.length > 1))
      ) {
        return found("the schema changes its input", place);
      }
      // Zod's `check` takes its own checks too, and some of those overwrite the value.
      if (library && JUDGES.test(name) && !(name === "check" && node.arguments.some(ts.isCallExpression))) {
        walk(node.expression, visit);
        const isAsync = (argument: ts.Expression): boolean =>
          checker.getTypeAtLocation(argument).getCallSignatures()[0]?.getReturnType().getProperty("then") !== undefined;
        return node.arguments.some(isAsync) ? found("the schema is asynchronous", place) : "skip";
      }
    }
    const symbol = ts.isIdentifier(node) ? referencedSymbol(node, checker) : undefined;
    if (
      symbol &&
      !libraryOf(symbol) &&
      symbol.flags &
        (ts.SymbolFlags.Variable | ts.SymbolFlags.Function | ts.SymbolFlags.Method | ts.SymbolFlags.Property)
    )
      pending.add(symbol);
    return undefined;
  };
  for (const symbol of pending) {
    const declaration = symbol.valueDeclaration;
    if (!declaration || obstacle) continue;
    if (!declaration.getSourceFile().isDeclarationFile) walk(declaration, visit);
    else if (isSchemaOrMaker(checker.getTypeOfSymbol(symbol))) found("a part of the schema can't be read", declaration);
  }
  return obstacle;
}

function isSchemaOrMaker(type: ts.Type): boolean {
  return [type, ...type.getCallSignatures().map((signature) => signature.getReturnType())].some((part) =>
    libraryOf(part.getSymbol()),
  );
}
