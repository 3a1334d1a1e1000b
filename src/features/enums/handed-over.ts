import ts from "typescript";
import { closureOf, memoize } from "../../collections.js";
import { enclosingFunction } from "../../syntax/declarations.js";
import { sectionOf } from "../../syntax/sections.js";
import { findAll } from "../../syntax/walk.js";
import { isTestFile } from "../../workspace/file-kinds.js";
import { namesInProject } from "../../workspace/references/name-search.js";
import { reachFrom } from "../../workspace/references/reach.js";
import { sectionsIn } from "../../workspace/references/section-set.js";

export const PLAIN_ASSIGNMENTS: ReadonlySet<ts.SyntaxKind> = new Set([
  ts.SyntaxKind.EqualsToken,
  ts.SyntaxKind.QuestionQuestionEqualsToken,
  ts.SyntaxKind.BarBarEqualsToken,
  ts.SyntaxKind.AmpersandAmpersandEqualsToken,
]);

/**
 * The values that may stand where the enum is expected, going by names: to ask for the type of each would check the whole
 * project. One that is missed gets no cast, and the proof finds it.
 */
export function candidatesForEnum(declaration: ts.EnumDeclaration, program: ts.Program): ts.Expression[] {
  const mentions = [
    ...closureOf(namesInProject(declaration.name.text, program), (name) =>
      ancestorsOf(name)
        .filter((node) => ts.isTypeAliasDeclaration(node) || ts.isImportOrExportSpecifier(node))
        .flatMap((alias) => namesInProject(alias.name.text, program)),
    ),
  ];
  const sections = new Set(mentions.map(sectionOf));
  const holders = new Set(mentions.flatMap(ancestorsOf).flatMap(namesOf));
  return sectionsIn(reachFrom([declaration], program).sections)
    .flatMap(handedOverIn)
    .filter(
      ({ value, section, receivers }) =>
        sections.has(section) ||
        receivers.some((name) => holders.has(name)) ||
        isTestFile(value.getSourceFile(), program),
    )
    .map(({ value }) => value);
}

const handedOverIn = memoize((code: ts.Node) =>
  findAll(code, isHandedOver).map((value) => ({ value, section: sectionOf(value), receivers: receiversOf(value) })),
);

function ancestorsOf({ parent }: ts.Node): ts.Node[] {
  return ts.isSourceFile(parent) ? [] : [parent, ...ancestorsOf(parent)];
}

function namesOf(node: ts.Node): string[] {
  const isNamed =
    ts.isDeclarationStatement(node) ||
    ts.isClassElement(node) ||
    ts.isTypeElement(node) ||
    ts.isVariableDeclaration(node) ||
    ts.isParameter(node) ||
    ts.isObjectLiteralElementLike(node) ||
    ts.isImportOrExportSpecifier(node) ||
    ts.isJsxAttribute(node);
  return isNamed && node.name ? spelledIn(node.name) : [];
}

function spelledIn(node: ts.Node): string[] {
  const isName = (part: ts.Node): part is ts.MemberName | ts.StringLiteral =>
    ts.isMemberName(part) || ts.isStringLiteral(part);
  return findAll(node, isName, ts.isFunctionLike).map(({ text }) => text);
}

/** The names of what is called with the value, is set to it, or returns it. */
function receiversOf({ parent }: ts.Node): string[] {
  if (ts.isCallOrNewExpression(parent)) return spelledIn(parent.expression);
  if (ts.isBinaryExpression(parent)) return spelledIn(parent.left);
  if (ts.isArrayLiteralExpression(parent) || ts.isJsxExpression(parent) || ts.isArrowFunction(parent))
    return receiversOf(parent);
  if (!ts.isReturnStatement(parent)) return namesOf(parent);
  const owner = enclosingFunction(parent);
  return owner ? [...namesOf(owner), ...receiversOf(owner)] : [];
}

/** These never have the type `number`. To ask the compiler would check the whole call that one stands in. */
const NEVER_A_NUMBER = [
  ts.isLiteralExpression,
  ts.isTemplateExpression,
  ts.isObjectLiteralExpression,
  ts.isArrayLiteralExpression,
  ts.isFunctionLike,
  ts.isNewExpression,
  ts.isSpreadElement,
];

/** An argument, an item, a result, or what something is set to. */
function isHandedOver(node: ts.Node): node is ts.Expression {
  if (!ts.isExpression(node) || NEVER_A_NUMBER.some((is) => is(node))) return false;
  const { parent } = node;
  if (ts.isCallOrNewExpression(parent)) return parent.expression !== node;
  if (ts.isBinaryExpression(parent)) return parent.right === node && PLAIN_ASSIGNMENTS.has(parent.operatorToken.kind);
  return (
    ts.isArrayLiteralExpression(parent) ||
    ts.isShorthandPropertyAssignment(parent) ||
    ts.isReturnStatement(parent) ||
    ts.isJsxExpression(parent) ||
    (ts.isArrowFunction(parent) && parent.body === node) ||
    ("initializer" in parent && parent.initializer === node)
  );
}
