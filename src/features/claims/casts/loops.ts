import ts from "typescript";
import type { Claim } from "../../../analysis/outside/claim.js";
import { describeType } from "../../../checks/describe-type.js";
import { acceptsAnything, innerShapesOf, isRecursive, type Shape } from "../../../checks/shape.js";
import { closureOf, firstDefined } from "../../../collections.js";
import {
  enclosingFunction,
  isConstant,
  isFunctionWithBody,
  isStatementList,
  type FunctionWithBody,
} from "../../../syntax/declarations.js";
import {
  accessedKey,
  calleeName,
  calleePath,
  choicesOf,
  isAccess,
  isObjectOrArrayLiteral,
  isWritten,
  referencePath,
  startsWithPath,
  unwrap,
  withWrappers,
} from "../../../syntax/expressions.js";
import { originsOf } from "../../../syntax/types/json-source.js";
import { variableBehind } from "../../../syntax/types/symbols.js";
import { contains, findAll } from "../../../syntax/walk.js";
import { isTestFile } from "../../../workspace/file-kinds.js";
import { referencesInFile, usesOf } from "../../../workspace/references/uses.js";

/* A cast costs nothing, and a check walks its data. In a loop, that could make linear work quadratic. */

/** A loop statement, or a callback that is called for each item. */
type Loop = ts.IterationStatement | FunctionWithBody;

const PER_ITEM = /^(forEach|(flat)?[mM]ap|filter|some|every|find(Last)?(Index)?|reduce(Right)?|sort|toSorted|groupBy)$/;
const DEEPEST_CALLER = 2;

/** The loop in which a check of unbounded size would meet the same data again and again. */
export function loopOverSameData({ node, operand, target }: Claim, program: ts.Program): ts.Node | undefined {
  const checker = program.getTypeChecker();
  if (!mayStayTheSame(operand)) return undefined;
  const description = describeType(target, program);
  if (!(description.kind === "shape" ? isUnbounded(description.shape) : checker.isArrayType(target))) return undefined;
  return (isAddedTo(node) ? loopsAround(node)[0] : undefined) ?? loopRepeating(operand, node, program, 0);
}

/** Where code that descends a tree would have all that lies below checked again at each level. */
export function descentOfTree({ node, operand, target }: Claim, program: ts.Program): ts.Node | undefined {
  const checker = program.getTypeChecker();
  const description = describeType(target, program);
  const variable = variableBehind(unwrap(operand), checker);
  if (!mayStayTheSame(operand) || description.kind !== "shape" || !isRecursive(description.shape)) return undefined;
  const recursionIn = (owner: ts.Node): ts.Node | undefined => {
    const name = isFunctionWithBody(owner) ? nameOf(owner) : undefined;
    return name && referencesInFile(name, checker).find((use) => contains(owner, use));
  };
  const recursive = ts.findAncestor(node, (outer) => recursionIn(outer) !== undefined);
  // What the function has just made or fetched is no part of what its caller has checked.
  const isFresh = originsOf(operand, checker).some((origin) => !mayStayTheSame(origin));
  if (recursive && !isFresh) return recursionIn(recursive);
  if (!variable) return undefined;
  const stepsDown = (step: ts.BinaryExpression): boolean =>
    isWritten(step.left) &&
    variableBehind(step.left, checker) === variable &&
    originsOf(step.right, checker).some((origin) => variableBehind(origin, checker) === variable);
  return firstDefined(loopsAround(node), (loop) => findAll(loop, ts.isBinaryExpression).find(stepsDown));
}

function isUnbounded(shape: Shape): boolean {
  const hasOpenPart = (part: Shape): boolean => {
    if (part.kind === "collection") return !part.parts.every(acceptsAnything);
    if (part.kind === "tuple") return part.items.some((item) => item.place === "rest" && !acceptsAnything(item.shape));
    return part.kind === "object" && part.indexes.some((index) => !acceptsAnything(index.shape));
  };
  return [...closureOf([shape], innerShapesOf)].some(hasOpenPart) || isRecursive(shape);
}

/** `(groups[key] as Row[]).push(row)` comes back to a list that has grown, whatever the key. */
function isAddedTo(value: ts.Expression): boolean {
  const { parent } = withWrappers(value);
  return isAccess(parent) && (/^(push|unshift|add|set)$/.test(accessedKey(parent) ?? "") || isAddedTo(parent));
}

/** Also one that calls the function which the place is in. */
function loopRepeating(value: ts.Expression, place: ts.Node, program: ts.Program, depth: number): Loop | undefined {
  const checker = program.getTypeChecker();
  const own = loopsAround(place).find((loop) => staysTheSame(value, loop, checker));
  const owner = enclosingFunction(place);
  const name = owner && depth < DEEPEST_CALLER ? nameOf(owner) : undefined;
  if (own || !owner || !name) return own;
  const isOuter = staysTheSame(value, owner, checker);
  const index = owner.parameters.findIndex((parameter) => staysTheSame(value, owner, checker, parameter));
  if (!isOuter && index < 0) return undefined;
  return firstDefined(usesOf(name, program, "names"), ({ node: use }) => {
    const call = use.parent;
    if (!ts.isCallExpression(call) || isTestFile(call.getSourceFile(), program)) return undefined;
    if (call.expression !== use) return isOuter && callsPerItem(call, use) ? owner : undefined;
    if (isOuter) return loopsAround(call).find((loop) => staysTheSame(value, loop, checker));
    const argument = call.arguments[index];
    return argument && loopRepeating(argument, call, program, depth + 1);
  });
}

function nameOf(owner: FunctionWithBody): ts.Identifier | undefined {
  const { name } = isConstant(owner.parent) || ts.isPropertyDeclaration(owner.parent) ? owner.parent : owner;
  return name && ts.isIdentifier(name) ? name : undefined;
}

/** From the inside out. Code that leaves a loop runs once in it. */
function loopsAround(node: ts.Node): Loop[] {
  const loops: Loop[] = [];
  let leaves: "function" | "loop" | undefined;
  for (let child = node; !ts.isSourceFile(child); child = child.parent) {
    const { parent } = child;
    const last = isStatementList(parent) && !mayContinue(parent) ? parent.statements.at(-1) : child;
    if (last && ts.isReturnStatement(last)) leaves = "function";
    else if (last && ts.isBreakStatement(last)) leaves ??= "loop";
    if (isFunctionWithBody(parent)) {
      leaves = undefined;
      if (ts.isCallExpression(parent.parent) && callsPerItem(parent.parent, parent)) loops.push(parent);
    } else if (ts.isIterationStatement(parent, false) && !leaves && !runsOnce(child, parent)) loops.push(parent);
    if (leaves === "loop" && (ts.isIterationStatement(parent, false) || ts.isCaseBlock(parent))) leaves = undefined;
  }
  return loops;
}

function mayContinue(statements: ts.Node): boolean {
  return findAll(statements, ts.isContinueStatement, ts.isFunctionLike).length > 0;
}

function runsOnce(part: ts.Node, loop: ts.IterationStatement): boolean {
  if (ts.isForStatement(loop)) return part === loop.initializer;
  return (ts.isForOfStatement(loop) || ts.isForInStatement(loop)) && part === loop.expression;
}

function callsPerItem(call: ts.CallExpression, callback: ts.Node): boolean {
  const isPerItem = PER_ITEM.test(calleeName(call) ?? "") || calleePath(call) === "Array.from";
  return isPerItem && call.arguments.some((argument) => argument === callback);
}

/** A lookup gives what it gave before. Any other call is taken to make new data, which costs as much as its check. */
function mayStayTheSame(expression: ts.Expression): boolean {
  return choicesOf(expression).some((value) => {
    if (ts.isCallExpression(value)) return /^(get(State|Snapshot|Value)?|at)$/.test(calleeName(value) ?? "");
    if (isAccess(value)) return mayStayTheSame(value.expression);
    return ts.isIdentifier(value) || value.kind === ts.SyntaxKind.ThisKeyword;
  });
}

/** Whether each run of the code gives the same value, if its parameter `fixed` is the same. */
function staysTheSame(expression: ts.Expression, code: Loop, checker: ts.TypeChecker, fixed?: ts.Node): boolean {
  const writes = findAll(code, (node): node is ts.Expression => ts.isExpression(node) && isWritten(node));
  const followed = new Set<ts.Node>();
  const isSame = (part: ts.Expression): boolean => {
    const choices = choicesOf(part);
    if (choices.length > 1) return choices.some((choice) => !isObjectOrArrayLiteral(choice) && isSame(choice));
    const value = unwrap(part);
    if (ts.isLiteralExpression(value)) return true;
    const path = referencePath(value);
    const replaces = (write: ts.Expression): boolean => {
      const written = referencePath(write);
      return path !== undefined && written !== undefined && startsWithPath(path, written) && !isDefaulting(write);
    };
    if (!mayStayTheSame(value) || writes.some(replaces)) return false;
    if (ts.isCallExpression(value)) return [value.expression, ...value.arguments].every(isSame);
    if (ts.isElementAccessExpression(value)) return isSame(value.expression) && isSame(value.argumentExpression);
    if (isAccess(value)) return isSame(value.expression);
    const variable = variableBehind(value, checker);
    if (!variable || variable === fixed || !contains(code, variable) || variable === code) return true;
    if (ts.isParameter(variable)) return isCarriedAlong(variable);
    const holder = ts.isBindingElement(variable) ? ts.walkUpBindingElementsAndPatterns(variable) : variable;
    if (ts.isParameter(holder)) return holder === fixed;
    if (!ts.isVariableDeclaration(holder) || !holder.initializer || followed.has(holder)) return false;
    followed.add(holder);
    const result = isSame(holder.initializer);
    followed.delete(holder);
    return result;
  };
  return isSame(expression);
}

/** `cache ??= load()` sets it once. */
function isDefaulting({ parent }: ts.Expression): boolean {
  return ts.isBinaryExpression(parent) && /^(\?\?|\|\|)=$/.test(parent.operatorToken.getText());
}

/** What `reduce` has gathered so far, or the whole list that a callback gets after the index. */
function isCarriedAlong(parameter: ts.ParameterDeclaration): boolean {
  const callback = parameter.parent;
  const call = callback.parent;
  if (!ts.isCallExpression(call) || !callsPerItem(call, callback)) return false;
  const index = callback.parameters.indexOf(parameter);
  return calleeName(call)?.startsWith("reduce") ? index === 0 || index === 3 : index === 2;
}
