import ts from "typescript";
import { firstDefined } from "../../../collections.js";
import { refuse, type Refusal } from "../../../edits/refusal.js";
import { declaringPackage, lastName } from "../../../syntax/declarations.js";
import { keyText } from "../../../syntax/expressions.js";
import { isCallable, memberType } from "../../../syntax/types/questions.js";
import { referencedSymbol } from "../../../syntax/types/symbols.js";
import { walk } from "../../../syntax/walk.js";
import { effectOfCalling } from "../../../workspace/modules/effects.js";
import { roleOf, type Library, type SchemaRole } from "./schema-calls.js";
import { standardSchemaIn, standardTypes, type StandardSchema } from "./standard-schemas.js";

export interface Schema {
  readonly library: Library;
  readonly symbol: ts.Symbol;
}

const INFERENCE_TYPE = /^([iI]nfer|TypeOf|(Infer)?([oO]ut|[iI]n)put)$/;

function libraryOf(symbol: ts.Symbol | undefined): Library | undefined {
  const name = declaringPackage(symbol?.declarations?.[0]);
  return name === "zod" || name === "valibot" ? name : undefined;
}

export function isSchemaCall(call: ts.CallExpression, checker: ts.TypeChecker): boolean {
  return libraryOf(referencedSymbol(call.expression, checker)) !== undefined;
}

/** Building a schema has no effect that a program could notice. Parsing with one, or configuring the library, has. */
export function buildsSchema(call: ts.CallExpression, checker: ts.TypeChecker): boolean {
  const callee = referencedSymbol(call.expression, checker);
  const library = libraryOf(callee);
  return callee !== undefined && library !== undefined && !/^(unknown|parses)$/.test(roleOf(callee, library, call));
}

/** The schema that the type is inferred from, as in `type T = z.infer<typeof S>`. */
export function schemaBehind(
  node: ts.TypeNode,
  checker: ts.TypeChecker,
  depth = 0,
): Schema | StandardSchema | undefined {
  if (depth > 8) return undefined;
  if (!(ts.isTypeReferenceNode(node) || ts.isExpressionWithTypeArguments(node))) return inferredStandard(node, checker);
  const name = ts.isTypeReferenceNode(node) ? node.typeName : node.expression;
  const referenced = referencedSymbol(name, checker);
  const [argument] = node.typeArguments ?? [];
  if (!argument) {
    return firstDefined(referenced?.declarations ?? [], (declaration) => {
      const isEmpty = ts.isInterfaceDeclaration(declaration) && declaration.members.length === 0;
      const [base, ...others] = (isEmpty ? declaration.heritageClauses?.[0]?.types : undefined) ?? [];
      const inner = ts.isTypeAliasDeclaration(declaration) ? declaration.type : others.length === 0 ? base : undefined;
      return inner && schemaBehind(inner, checker, depth + 1);
    });
  }
  const library = libraryOf(referenced);
  const isInference = [ts.isEntityName(name) ? lastName(name) : "", referenced?.name ?? ""].some((text) =>
    INFERENCE_TYPE.test(text),
  );
  const symbol =
    library && isInference && ts.isTypeQueryNode(argument) ? referencedSymbol(argument.exprName, checker) : undefined;
  return library && symbol ? { library, symbol } : inferredStandard(node, checker);
}

/** Zod's and Valibot's schemas follow the standard too, and more is known of them. */
function inferredStandard(node: ts.TypeNode, checker: ts.TypeChecker): Schema | StandardSchema | undefined {
  const schema = standardSchemaIn(node, checker);
  const library = schema && libraryOf(checker.getTypeOfSymbol(schema.symbol).getProperty("~standard"));
  return library ? { ...schema, library } : schema;
}

/** The type that a value has if it passes. A schema that repairs its input, or turns strings into numbers, shows nothing of it. */
export function typeThatPasses(schema: ts.Expression, checker: ts.TypeChecker): ts.Type | undefined {
  if (stepsOfSchema(schema, checker).some(({ role }) => role === "repairs")) return undefined;
  const type = checker.getTypeAtLocation(schema);
  const { input, output } = standardTypes(type, checker) ?? {
    input: memberType(type, "_input", checker),
    output: memberType(type, "_output", checker),
  };
  if (input && output) return checker.isTypeAssignableTo(input, output) || hasBrand(output) ? output : undefined;
  return memberType(type, "parse", checker)?.getCallSignatures()[0]?.getReturnType();
}

function hasBrand(type: ts.Type): boolean {
  return (
    type.isIntersection() &&
    type.types.some((part) => /brand/i.test(part.aliasSymbol?.name ?? part.getSymbol()?.name ?? ""))
  );
}

/** Why the schema can't stand in for a cast. */
export function obstacleIn({ symbol }: Schema, checker: ts.TypeChecker): Refusal | undefined {
  return firstDefined(stepsOfSchema(symbol.valueDeclaration, checker), ({ role, node, callbacks }) => {
    if (role === "repairs" || role === "changes")
      return refuse("the schema changes its input", "Use the result of its `parse`.", node);
    if (role === "unknown")
      return refuse(
        "a part of the schema is not known to leave its input alone",
        "Use the result of its `parse`.",
        node,
      );
    const isAsync = (callback: ts.Expression): boolean =>
      checker.getTypeAtLocation(callback).getCallSignatures()[0]?.getReturnType().getProperty("then") !== undefined;
    return callbacks.some(isAsync) ? refuse("the schema is asynchronous", "Await its result.", node) : undefined;
  });
}

/** Whether parsing would run a refinement that is not known to be pure. */
export function hasEffects({ symbol }: Schema, program: ts.Program): boolean {
  const checker = program.getTypeChecker();
  return stepsOfSchema(symbol.valueDeclaration, checker)
    .flatMap(({ callbacks }) => callbacks)
    .some((callback) => effectOfCalling(callback, program, (call) => judgesOnly(call, checker)));
}

/** A call that builds a schema, reports an issue, or parses with a schema that holds no code of the program's. */
export function judgesOnly(call: ts.CallExpression, checker: ts.TypeChecker): boolean {
  if (!isSchemaCall(call, checker)) return false;
  return stepsOfSchema(call, checker).every(({ role, callbacks }) => role !== "unknown" && callbacks.length === 0);
}

interface SchemaStep {
  readonly role: SchemaRole;
  readonly node: ts.Node;
  /** The program's own functions that parsing calls. */
  readonly callbacks: readonly ts.Expression[];
}

/** The library's functions that go into a schema, through every variable, pattern and function on the way. */
function stepsOfSchema(root: ts.Node | undefined, checker: ts.TypeChecker): SchemaStep[] {
  const steps: SchemaStep[] = [];
  const pending = new Set(root ? [root] : []);
  const visit = (node: ts.Node): "skip" | undefined => {
    if (ts.isTypeNode(node) || steps.some(({ callbacks }) => callbacks.some((callback) => callback === node)))
      return "skip";
    // Zod 3 takes this as an option of any primitive.
    if (ts.isPropertyAssignment(node) && keyText(node.name) === "coerce")
      steps.push({ role: "repairs", node, callbacks: [] });
    const symbol = ts.isIdentifier(node) ? referencedSymbol(node, checker) : undefined;
    const declaration = symbol?.valueDeclaration;
    if (!symbol || !declaration || !ts.isIdentifier(node)) return undefined;
    const type = checker.getTypeOfSymbol(symbol);
    // A variable that holds one of the library's functions stands for it.
    const held = type.getSymbol();
    const origin = held && held.flags & ts.SymbolFlags.Function ? held : symbol;
    const library = libraryOf(origin);
    const callee = ts.isPropertyAccessExpression(node.parent) && node.parent.name === node ? node.parent : node;
    const call = ts.isCallExpression(callee.parent) && callee.parent.expression === callee ? callee.parent : undefined;
    if (library && isCallable(type)) {
      const role = roleOf(origin, library, call);
      const takesCallbacks = role === "refines" || role === "changes" || role === "repairs";
      const callbacks = call?.arguments.filter(
        (argument) => takesCallbacks && isCallable(checker.getTypeAtLocation(argument)),
      );
      steps.push({ role, node, callbacks: callbacks ?? [] });
    } else if (symbol.name === "coerce" && library) steps.push({ role: "repairs", node, callbacks: [] });
    else if (
      !declaration.getSourceFile().isDeclarationFile &&
      !(symbol.flags & (ts.SymbolFlags.Module | ts.SymbolFlags.Class))
    ) {
      const isAssigned = ts.isVariableDeclaration(declaration) && !(declaration.parent.flags & ts.NodeFlags.Const);
      if (isAssigned && isSchemaOrMaker(type)) steps.push({ role: "unknown", node, callbacks: [] });
      pending.add(ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration);
    } else if (!library && isSchemaOrMaker(type)) steps.push({ role: "unknown", node, callbacks: [] });
    return undefined;
  };
  for (const node of pending) walk(node, visit);
  return steps;
}

function isSchemaOrMaker(type: ts.Type): boolean {
  return [type, ...type.getCallSignatures().map((signature) => signature.getReturnType())].some((part) =>
    libraryOf(part.getSymbol()),
  );
}
