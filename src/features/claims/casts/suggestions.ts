import ts from "typescript";
import { certaintyOf } from "../../../analysis/outside/certainty.js";
import type { Claim } from "../../../analysis/outside/claim.js";
import { blockLines } from "../../../checks/code.js";
import { FreeNames } from "../../../checks/free-names.js";
import { appendLines } from "../../../checks/placement.js";
import { firstDefined } from "../../../collections.js";
import { insertBefore, replace, type Edit } from "../../../edits/edit.js";
import { indentOf, styleOf } from "../../../edits/file-style.js";
import { literalText, memberAccess, quoted } from "../../../edits/literals.js";
import { semicolonAbove } from "../../../edits/semicolons.js";
import { isStatementList } from "../../../syntax/declarations.js";
import { isWritten, referencePath } from "../../../syntax/expressions.js";
import { canBe, isAlways, NULLISH } from "../../../syntax/types/questions.js";
import { referencedSymbol } from "../../../syntax/types/symbols.js";
import { enumOfMember, finiteUnits, type Unit } from "../../../syntax/types/units.js";
import { presentParts } from "../../../syntax/types/untyped.js";
import { findAll } from "../../../syntax/walk.js";
import { whyReadTooEarly } from "../../../workspace/modules/load-order.js";
import { nameValue } from "../../../workspace/modules/value-names.js";
import { callCheck, replaceCast } from "./call-site.js";
import { testableClassOf } from "./classes.js";
import { isCaught } from "./refusals.js";
import { schemaBehind } from "./schemas.js";
import { schemaCall } from "./validators.js";

export interface Alternative {
  readonly kind: "useUnknown" | "useSchema" | "testInstance" | "testTag";
  /** The class or the tag that is tested. */
  readonly name: string;
  readonly edits: readonly Edit[];
}

/** Repairs that change what the code does, or that need more work from a person. */
export function alternativesFor(cast: Claim, program: ts.Program): Alternative[] {
  if (isWritten(cast.node)) return [];
  if (cast.form === "toAny")
    return findAll(cast.typeNode ?? cast.node, (node): node is ts.Node => node.kind === ts.SyntaxKind.AnyKeyword)
      .slice(0, 1)
      .map((keyword) => ({ kind: "useUnknown", name: "", edits: [replace(keyword, "unknown")] }));
  const alternative = parseWithSchema(cast, program) ?? testInstance(cast, program) ?? testTag(cast, program);
  return alternative ? [alternative] : [];
}

function parseWithSchema(cast: Claim, program: ts.Program): Alternative | undefined {
  const checker = program.getTypeChecker();
  const schema =
    cast.typeNode && !cast.isPromised && certaintyOf(cast, checker) === "surely"
      ? schemaBehind(cast.typeNode, checker)
      : undefined;
  if (!schema || schema.library === "standard") return undefined;
  const call = schemaCall(schema, "parse", cast.node, program);
  const { name, valueDeclaration } = schema.symbol;
  // `parse` throws for a schema that answers later, and for one that is not set yet.
  if (!call || /async/i.test(valueDeclaration?.getText() ?? "")) return undefined;
  if (whyReadTooEarly({ name, places: [cast.node], source: call.source, program })) return undefined;
  return { kind: "useSchema", name, edits: [...call.edits, ...replaceCast(cast, call.text, ")")] };
}

function testInstance(cast: Claim, program: ts.Program): Alternative | undefined {
  const checker = program.getTypeChecker();
  const { target, operand, node, source } = cast;
  if (
    cast.form === "hidden" ||
    cast.isPromised ||
    isAlways(source, ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike | NULLISH)
  )
    return undefined;
  const own = checker.isArrayLikeType(target) ? undefined : testableClassOf(target, source, checker);
  const caught = isCaught(cast, checker);
  const error = caught ? checker.resolveName("Error", undefined, ts.SymbolFlags.Value, false) : undefined;
  const symbol =
    own ?? (error && checker.isTypeAssignableTo(checker.getDeclaredTypeOfSymbol(error), target) ? error : undefined);
  const name = symbol && !ts.isObjectLiteralExpression(operand) ? nameValue(symbol, node, program) : undefined;
  if (!symbol || !name) return undefined;

  const style = styleOf(node.getSourceFile());
  const failure = `new TypeError(${quoted(`Expected ${symbol.name}`, style)})`;
  const guarded = guardStatement(
    cast,
    `!(${operand.getText()} instanceof ${name.text})`,
    caught ? operand.getText() : failure,
  );
  if (guarded) return { kind: "testInstance", name: symbol.name, edits: [...name.edits, ...guarded] };
  const file = node.getSourceFile();
  const declaration = symbol.valueDeclaration;
  const isVisibleAtTop = declaration?.getSourceFile() !== file || ts.isSourceFile(declaration.parent);
  if (!isVisibleAtTop || (ts.isClassDeclaration(declaration ?? file) && cast.typeNode?.getText().includes("<")))
    return undefined;
  const helper = new FreeNames(file, program.getTypeChecker()).claim(`as${symbol.name}`);
  const body = [`if (!(value instanceof ${name.text})) throw ${caught ? "value" : failure}`, "return value"].map(
    (line) => line + style.semicolon,
  );
  const lines = blockLines(
    `function ${helper}(value: unknown): ${own ? (cast.typeNode?.getText() ?? name.text) : name.text}`,
    body,
    style,
  );
  return {
    kind: "testInstance",
    name: symbol.name,
    edits: [
      ...name.edits,
      ...callCheck(cast, { name: helper, path: undefined, movesType: false }),
      appendLines(file, lines),
    ],
  };
}

function testTag(cast: Claim, program: ts.Program): Alternative | undefined {
  const checker = program.getTypeChecker();
  const { source, target, operand, node } = cast;
  const variants = presentParts(source);
  if (cast.form !== "narrowing" || variants.length < 2 || !variants.includes(target)) return undefined;
  const valuesOf = (type: ts.Type, key: string): Unit[] | undefined => {
    const property = type.getProperty(key);
    return property && finiteUnits(checker.getTypeOfSymbol(property), checker);
  };
  return firstDefined(target.getProperties(), ({ name: key }): Alternative | undefined => {
    const [tag, ...more] = valuesOf(target, key) ?? [];
    const isOwn = variants.every(
      (other) => other === target || valuesOf(other, key)?.every((unit) => unit.key !== tag?.key),
    );
    if (tag?.kind !== "literal" || more.length > 0 || !isOwn) return undefined;
    const style = styleOf(node.getSourceFile());
    const declaration = tag.member && enumOfMember(tag.member);
    const enumSymbol = declaration && referencedSymbol(declaration.name, checker);
    const owner = enumSymbol && nameValue(enumSymbol, node, program);
    const value = owner ? memberAccess(owner.text, tag.member.name, style) : literalText(tag.value, style);
    const failure = `new TypeError(${quoted(`Expected ${key} to be ${tag.member?.name ?? String(tag.value)}`, style)})`;
    const access = memberAccess("", key, style);
    const read = operand.getText() + (canBe(source, NULLISH) ? access.replace(/^\.?/, "?.") : access);
    const edits = guardStatement(cast, `${read} !== ${value}`, failure);
    return edits && { kind: "testTag", name: key, edits: [...(owner?.edits ?? []), ...edits] };
  });
}

/** Tests a plain reference before its statement, which narrows it, and drops the cast. Only where the cast always runs with its statement. */
function guardStatement(cast: Claim, condition: string, thrown: string): Edit[] | undefined {
  const isBranch = (node: ts.Node): boolean =>
    ts.isFunctionLike(node) ||
    ts.isClassLike(node) ||
    ts.isConditionalExpression(node) ||
    ts.isIterationStatement(node, false) ||
    (ts.isBinaryExpression(node) && /^(&&|\|\||\?\?)/.test(node.operatorToken.getText()));
  const statement = ts.findAncestor(cast.node, (node) => (isBranch(node) ? "quit" : ts.isStatement(node)));
  if (
    !statement ||
    !isStatementList(statement.parent) ||
    !referencePath(cast.operand) ||
    (cast.source.flags & ts.TypeFlags.Any && !ts.isIdentifier(cast.operand))
  )
    return undefined;
  const style = styleOf(statement.getSourceFile());
  const end = semicolonAbove(statement.getSourceFile(), statement.pos);
  return [
    insertBefore(statement, `if (${condition}) throw ${thrown}${end}${style.newline}${indentOf(statement)}`),
    ...replaceCast(cast, "", ""),
  ];
}
