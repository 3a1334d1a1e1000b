import ts from "typescript";
import { firstDefined } from "../collections.js";
import { pascalCase } from "../edits/names.js";
import { enclosingFunction, lastName } from "../syntax/declarations.js";
import {
  accessedKey,
  calleeName,
  calleePath,
  isAccess,
  isFallback,
  isWritten,
  keyText,
  outermostChoice,
  referencePath,
  unwrap,
  withWrappers,
} from "../syntax/expressions.js";
import { hasParserHelper } from "../syntax/parser-code.js";
import { originsOf } from "../syntax/types/json-source.js";
import { referencedSymbol } from "../syntax/types/symbols.js";
import { findAll } from "../syntax/walk.js";
import { needsAlias } from "./type-text.js";

/** What a check and its message are called. */
export interface CheckName {
  /**
   * `type`: both are named after the type, or the alias that it gets. `place`: both after the field, variable or call.
   * `shared`: the check after a type such as `string`, and each call names its own value.
   */
  readonly kind: "type" | "place" | "shared";
  /** The word in the names of functions and of an alias, and others for where that is taken. */
  readonly stem: string;
  readonly otherStems: readonly string[];
  /** How a message begins the path. */
  readonly path: string;
}

const LONGEST_LABEL = 48;

/** Names that would fit any value. */
const VAGUE =
  /^(data|value|val|result|res|response|resp|reply|req|request|json|body|payload|parsed|raw|input|text|content|obj(ect)?|item|row|args?|get|all|read|load|parse|fetch|output|file(Sync)?|.)$/i;

/** `place` is where the value gets its type, and `operand` is the value. */
export function nameCheck(
  typeNode: ts.TypeNode,
  place: ts.Node,
  operand: ts.Expression,
  checker: ts.TypeChecker,
): CheckName {
  const variable = environmentVariable(operand, checker);
  const label = spell(typeNode);
  const typeStem = label && label.length <= LONGEST_LABEL && !needsAlias(typeNode) ? label : undefined;
  const isShared = typeStem !== undefined && isPlain(typeNode);
  if (variable !== undefined) {
    const stem = isShared ? typeStem : stemOf(variable) || "Variable";
    return { kind: isShared ? "shared" : "place", stem, otherStems: [], path: `environment variable ${variable}` };
  }
  if (typeStem && !isShared)
    return { kind: "type", stem: typeStem, otherStems: [], path: typeStem.replace(/(Or(Null|Undefined))+$/, "") };

  const names = [destinationOf(place), sourceOf(operand)]
    .filter((name) => name !== undefined)
    .filter((name) => stemOf(name) && !hasParserHelper(name, place.getSourceFile()));
  const [vague = "value"] = names.filter(({ length }) => length > 1);
  const subject = withoutVerb(functionNameAround(place) ?? "");
  const inFunction =
    VAGUE.test(subject) || stemOf(subject).endsWith(stemOf(vague)) ? subject : `${subject} ${vague}`.trim();
  const [name = vague, ...others] = [...names, inFunction].filter((word) => stemOf(word) && !VAGUE.test(word));
  const field = isAccess(unwrap(operand)) ? referencePath(operand)?.slice(-2).join(".") : undefined;
  const owner = functionNameAround(place);
  const path = names.includes(name) || owner === undefined ? name : `${vague} in ${owner}`;
  if (isShared) return { kind: "shared", stem: typeStem, otherStems: [], path: field ?? routeOf(operand) ?? path };
  const isObject = findAll(typeNode, ts.isTypeLiteralNode).length > 0;
  return { kind: isObject ? "type" : "place", stem: stemOf(name), otherStems: others.map(stemOf), path };
}

/** `ListingOfEdit` for `Listing<Edit>`. Nothing for a type that is spelled out. */
export function spell(node: ts.TypeNode): string | undefined {
  const join = (types: readonly ts.TypeNode[], word: string): string | undefined => {
    const labels = types.map(spell);
    return labels.every((label) => label !== undefined) ? labels.join(word) : undefined;
  };
  const withSuffix = (inner: ts.TypeNode | undefined, suffix: string): string | undefined => {
    const label = inner && spell(inner);
    return label && label + suffix;
  };
  if (ts.isParenthesizedTypeNode(node)) return spell(node.type);
  if (ts.isTypeOperatorNode(node))
    return withSuffix(node.type, node.operator === ts.SyntaxKind.KeyOfKeyword ? "Key" : "");
  if (ts.isArrayTypeNode(node)) return withSuffix(node.elementType, "List");
  if (ts.isUnionTypeNode(node) || ts.isIntersectionTypeNode(node))
    return join(node.types, ts.isUnionTypeNode(node) ? "Or" : "And");
  if (ts.isTypeQueryNode(node)) {
    const { exprName } = node;
    const isOfSchema = ts.isQualifiedName(exprName) && /^(infer|Type)$/.test(exprName.right.text);
    return isOfSchema
      ? pascalCase(lastName(exprName.left)).replace(/(?<=.)Schema$/, "")
      : pascalCase(lastName(exprName));
  }
  if (ts.isIndexedAccessTypeNode(node))
    return withSuffix(
      node.objectType,
      ts.isLiteralTypeNode(node.indexType) ? pascalCase(node.indexType.getText()) : "Item",
    );
  if (!ts.isTypeReferenceNode(node)) return /^[a-z]+$/.test(node.getText()) ? pascalCase(node.getText()) : undefined;
  const text = lastName(node.typeName);
  const name = text.charAt(0).toUpperCase() + text.slice(1);
  const { typeArguments = [] } = node;
  if (name === "Array" || name === "ReadonlyArray") return withSuffix(typeArguments[0], "List");
  if (name === "Exclude") return withSuffix(typeArguments[0], "");
  if (name === "Record") return withSuffix(typeArguments[1], "Record");
  const inner = join(typeArguments, "And");
  if (typeArguments.length === 0 || inner === undefined)
    return /^(Pick|Omit)$/.test(name) ? withSuffix(typeArguments[0], "Part") : name;
  return /^(Partial|Required|Readonly)$/.test(name)
    ? name + inner
    : /^(Infer(Output|Input)?|TypeOf|Output|Input)$/.test(name)
      ? inner.replace(/Schema$/, "")
      : `${name}Of${inner}`;
}

/** `string[]` or `Record<string, number>`: it says nothing about what the value is. */
function isPlain(node: ts.TypeNode): boolean {
  return findAll(node, ts.isIdentifier).every(({ text }) =>
    /^(Readonly|(Readonly)?Array|Record|Partial|Date)$/.test(text),
  );
}

export function environmentVariable(operand: ts.Expression, checker: ts.TypeChecker, depth = 0): string | undefined {
  const isEnvironment = (node: ts.Expression | undefined): boolean =>
    node !== undefined && referencePath(node)?.at(-1) === "env";
  return firstDefined(originsOf(operand, checker), (origin) => {
    if (isAccess(origin)) return isEnvironment(origin.expression) ? accessedKey(origin) : undefined;
    if (ts.isCallExpression(origin)) {
      const [first] = origin.arguments;
      const owner = isAccess(origin.expression) ? origin.expression.expression : undefined;
      if (isEnvironment(owner)) return first && ts.isStringLiteralLike(first) ? first.text : undefined;
      // `process.env.MODE.trim()`, `Number(process.env.PORT)`
      const inner = /^(Number|parseInt|JSON\.parse)$/.test(calleePath(origin) ?? "") ? first : !first && owner;
      return inner && depth < 3 ? environmentVariable(inner, checker, depth + 1) : undefined;
    }
    const binding = ts.isIdentifier(origin) ? referencedSymbol(origin, checker)?.valueDeclaration : undefined;
    return binding && ts.isBindingElement(binding) && isEnvironment(binding.parent.parent.initializer)
      ? keyText(binding.propertyName ?? binding.name)
      : undefined;
  });
}

/** The variable or field that the value goes to. */
function destinationOf(place: ts.Node): string | undefined {
  const value = ts.isExpression(place) ? outermostChoice(withWrappers(place)) : place;
  const { parent } = value;
  if (ts.isAwaitExpression(parent)) return destinationOf(parent);
  if (ts.isBinaryExpression(parent) && isWritten(parent.left)) return referencePath(parent.left)?.at(-1);
  if (ts.isJsxExpression(parent) && ts.isJsxAttribute(parent.parent)) return parent.parent.name.getText();
  const isNamed =
    ts.isVariableDeclaration(parent) || ts.isPropertyAssignment(parent) || ts.isPropertyDeclaration(parent);
  if (isNamed) return keyText(parent.name);
  return ts.isReturnStatement(parent) || ts.isFunctionLike(parent) ? resultNameAround(value) : undefined;
}

/** What a callback returns is not the result of the function around it, unless it is a step of a promise. */
function resultNameAround(value: ts.Node): string | undefined {
  const { parent } = enclosingFunction(value) ?? value;
  const isItem = ts.isCallExpression(parent) && /^(map|flatMap|reduce|from)$/.test(calleeName(parent) ?? "");
  return isItem ? undefined : withoutVerb(functionNameAround(value) ?? "");
}

/** The field, variable or call that the value comes from. */
function sourceOf(operand: ts.Expression): string | undefined {
  const node = unwrap(operand);
  if (ts.isAwaitExpression(node)) return sourceOf(node.expression);
  if (ts.isBinaryExpression(node) && isFallback(node)) return sourceOf(node.left);
  if (ts.isIdentifier(node)) return node.text;
  if (isAccess(node)) return accessedKey(node) ?? sourceOf(node.expression);
  if (!ts.isCallExpression(node)) return undefined;
  const [first] = node.arguments;
  const name = calleeName(node) ?? "";
  if (first && /^(get|getItem|getAttribute)$/.test(name) && ts.isStringLiteralLike(first)) return first.text;
  const route = routeOf(node)?.split("/").at(-1);
  if (route) return route;
  if (first && /^(parse\w*|Number|String)$/.test(name)) return sourceOf(first);
  return /^(json|trim|to\w+)$/.test(name) && isAccess(node.expression)
    ? sourceOf(node.expression.expression)
    : withoutVerb(name);
}

/** `items/children` for a call with the address `/items/${id}/children?page=1`. */
function routeOf(operand: ts.Expression): string | undefined {
  const node = unwrap(operand);
  if (ts.isAwaitExpression(node)) return routeOf(node.expression);
  const [address] = ts.isCallExpression(node) ? node.arguments : [];
  if (!address || (!ts.isStringLiteralLike(address) && !ts.isTemplateExpression(address))) return undefined;
  const fixed = address.getText().replace(/\$\{[^}]*\}|\/\/[^/]*/g, "");
  const parts = [...fixed.replace(/\?.*/, "").matchAll(/\/([a-z][\w-]{2,})/gi)].map(([, part]) => part);
  return parts.length > 0 ? parts.slice(-3).join("/") : undefined;
}

function functionNameAround(node: ts.Node): string | undefined {
  const owner = enclosingFunction(node);
  const name = owner && ts.getNameOfDeclaration(owner);
  const isOwn = name && ts.isMemberName(name) && !hasParserHelper(name.text, name.getSourceFile());
  return isOwn ? name.text : owner && functionNameAround(owner);
}

function withoutVerb(name: string): string {
  return name.replace(
    /^[#_]?(get|read|parse|load|fetch|find|to|is|assert|handle|use)([A-Z])/,
    (_, _verb, initial: string) => initial.toLowerCase(),
  );
}

function stemOf(name: string): string {
  return pascalCase(name).replace(/^\d+/, "").slice(0, LONGEST_LABEL);
}
