import ts from "typescript";
import { destinationsOf, isInTemplateScope, type Carrier } from "../../analysis/destinations.js";
import { inlineComments } from "../../edits/comments.js";
import { insertAfter, type Edit } from "../../edits/edit.js";
import { indentOf, styleOf } from "../../edits/file-style.js";
import { NARROWING, type Draft, type Plan } from "../../proof/draft.js";
import { isConstant, isFunctionWithBody, isInType } from "../../syntax/declarations.js";
import {
  calleePath,
  hasFallback,
  isAccess,
  isWritten,
  keyText,
  receiverOf,
  skipParentheses,
  type Access,
} from "../../syntax/expressions.js";
import { findInEach } from "../../syntax/types/compiler-failure.js";
import { signatureOf } from "../../syntax/types/parameters.js";
import { referencedSymbol, variableBehind } from "../../syntax/types/symbols.js";
import { finiteUnits } from "../../syntax/types/units.js";
import { findAll } from "../../syntax/walk.js";
import { usesOf, type Use } from "../../workspace/references/uses.js";
import { whyNoSatisfies } from "../../workspace/toolchain.js";

/** A constant whose index-signature annotation hides the keys of its object literal, although nothing needs other keys. */
export interface Table {
  readonly name: ts.Identifier;
  readonly type: ts.TypeNode;
  readonly value: ts.Expression;
}

export function planTables(file: ts.SourceFile, program: ts.Program): Map<Table, Plan> {
  return new Map(findTables(file, program).map((table) => [table, whyNoSatisfies(program) ?? draftTable(table)]));
}

function draftTable(table: Table): Draft {
  const subject = table.name.parent;
  return {
    kind: "draft",
    subject,
    retypes: { losesValues: false },
    attempts: () => [{ edits: toSatisfies(table), narrowedValues: [table.type] }],
    conflicts: () => new Map([[NARROWING, () => [subject]]]),
  };
}

function findTables(file: ts.SourceFile, program: ts.Program): Table[] {
  const checker = program.getTypeChecker();
  return findInEach(findAll(file, isConstant), ({ name, type, initializer }) => {
    const inner = skipParentheses(initializer);
    const literal = ts.isAsExpression(inner) && ts.isConstTypeReference(inner.type) ? inner.expression : inner;
    if (!type || !ts.isIdentifier(name) || !ts.isObjectLiteralExpression(literal) || literal.properties.length === 0)
      return [];
    const declared = checker.getTypeFromTypeNode(type);
    const isOpen =
      !declared.isUnion() && declared.getProperties().length === 0 && checker.getIndexInfosOfType(declared).length > 0;
    const keys = isOpen ? literal.properties.map((property) => fixedKeyOf(property, checker)) : [undefined];
    if (!keys.every((key) => key !== undefined) || keys.includes("__proto__")) return [];
    const isHarmless = ({ kind, node }: Use): boolean =>
      kind !== "unknown" &&
      (kind === "alias" || isInType(node) || !ts.isExpression(node) || keepsToKeys(node, keys, checker, 0));
    const isFixed = !isInTemplateScope(name) && usesOf(name, program).every(isHarmless);
    return isFixed ? [{ name, type, value: inner }] : [];
  });
}

function fixedKeyOf({ name }: ts.ObjectLiteralElementLike, checker: ts.TypeChecker): string | undefined {
  if (!name || !ts.isComputedPropertyName(name)) return keyText(name);
  const [key, ...others] = literalKeys(name.expression, checker) ?? [];
  return others.length === 0 ? key : undefined;
}

function literalKeys(expression: ts.Expression, checker: ts.TypeChecker): string[] | undefined {
  return finiteUnits(checker.getTypeAtLocation(expression), checker)?.map((unit) =>
    unit.kind === "literal" ? String(unit.value) : unit.member.name,
  );
}

const MOST_HANDOVERS = 3;
const NEEDS_OPEN_KEYS = /^(Object\.(assign|definePropert(y|ies)|hasOwn|prototype\.hasOwnProperty\.call)|Reflect\.\w+)$/;

/** Whether this use only reads keys that the table has. A table that goes where it can't be followed may be written to there. */
function keepsToKeys(use: Carrier, keys: readonly string[], checker: ts.TypeChecker, depth: number): boolean {
  if (depth > MOST_HANDOVERS) return false;
  return destinationsOf(use, checker, ({ kind }) => kind === "variable").every((to) => {
    const { parent } = to.value;
    if (to.kind === "member") {
      const { read } = to;
      const wanted = ts.isElementAccessExpression(read)
        ? (literalKeys(read.argumentExpression, checker) ?? (isOwnKey(read, checker) ? keys : undefined))
        : [to.key ?? ""];
      if (isAccess(read) && (isWritten(read) || allowsForMiss(read))) return false;
      return wanted?.every((key) => keys.includes(key)) ?? false;
    }
    // A copy is as open as the table.
    if (ts.isSpreadAssignment(parent)) {
      const more = parent.parent.properties.flatMap((property) => fixedKeyOf(property, checker) ?? []);
      return keepsToKeys(parent.parent, [...keys, ...more], checker, depth + 1);
    }
    if (to.kind === "test" || to.kind === "rest" || to.kind === "inType") return true;
    if (to.kind !== "argument") return ts.isJsxSpreadAttribute(parent) || ts.isForInStatement(parent);
    const callee = signatureOf(to.call, checker);
    if (callee?.getSourceFile().isDeclarationFile)
      return to.index > 0 || !NEEDS_OPEN_KEYS.test(calleePath(to.call) ?? "");
    const parameter = callee && isFunctionWithBody(callee) ? callee.parameters[to.index] : undefined;
    if (!parameter || parameter.dotDotDotToken || parameter.modifiers) return false;
    return keepsToKeys(parameter.name, keys, checker, depth + 1);
  });
}

/** The key is declared as `keyof typeof` the table, or comes from a list of those. The annotation has made that `string`. */
function isOwnKey({ expression, argumentExpression }: ts.ElementAccessExpression, checker: ts.TypeChecker): boolean {
  const declaredType = (value: ts.Expression | undefined, depth: number): ts.TypeNode | undefined => {
    const declaration = value && depth < MOST_HANDOVERS ? variableBehind(value, checker) : undefined;
    if (!declaration || !(ts.isParameter(declaration) || ts.isVariableDeclaration(declaration))) return undefined;
    const holder = declaration.parent.parent;
    const list = ts.isForOfStatement(holder)
      ? holder.expression
      : ts.isCallExpression(holder)
        ? receiverOf(holder)
        : undefined;
    return declaration.type ?? declaredType(list, depth + 1);
  };
  const spellsKeys = (type: ts.Node, depth: number): boolean =>
    findAll(type, ts.isTypeOperatorNode).some((own) => own.getText() === `keyof typeof ${expression.getText()}`) ||
    findAll(type, ts.isTypeReferenceNode).some(({ typeName }) => {
      const alias =
        depth === 0 ? referencedSymbol(typeName, checker)?.declarations?.find(ts.isTypeAliasDeclaration) : undefined;
      return alias !== undefined && spellsKeys(alias.type, 1);
    });
  const type = declaredType(argumentExpression, 0);
  return type !== undefined && spellsKeys(type, 0);
}

/** A lookup with a fallback treats the keys as open, whatever the type of its key says. */
function allowsForMiss(lookup: Access): boolean {
  return (
    ts.isElementAccessExpression(lookup) && !ts.isLiteralExpression(lookup.argumentExpression) && hasFallback(lookup)
  );
}

function toSatisfies({ name, type, value }: Table): Edit[] {
  const file = name.getSourceFile();
  const style = styleOf(file);
  const comments = inlineComments(
    file,
    { start: name.end, end: type.getStart() },
    style.newline + indentOf(name) + style.indent,
  );
  return [{ file, start: name.end, end: type.end, text: comments }, insertAfter(value, ` satisfies ${type.getText()}`)];
}
