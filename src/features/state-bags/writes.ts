import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { destinationsOf } from "../../analysis/destinations.js";
import { firstDefined, getOrCreate, memoize } from "../../collections.js";
import { isConstant, isFunctionWithBody } from "../../syntax/declarations.js";
import {
  accessedKey,
  calleeName,
  calleePath,
  isAccess,
  isWritten,
  unwrap,
  type Access,
} from "../../syntax/expressions.js";
import { functionBehind } from "../../syntax/types/symbols.js";
import { constraintOf, finiteUnits, literalUnit } from "../../syntax/types/units.js";
import { findAll } from "../../syntax/walk.js";
import { mentionsOfMember } from "../../workspace/references/member-search.js";
import { namesInProject } from "../../workspace/references/name-search.js";
import { searchReach, type SearchCache } from "../../workspace/references/search-reach.js";
import type { BagCandidate } from "./candidates.js";
import { isOfType } from "./mentions.js";
import type { StateMember } from "./states.js";

/** Also true of a copy made by a spread, and of a mapped type. */
export function declares(type: ts.Type, { name, node }: StateMember, checker: ts.TypeChecker): boolean {
  return unionConstituents(constraintOf(type, checker)).some((part) =>
    part.getProperty(name)?.declarations?.includes(node),
  );
}

/** The first place where one of the members is changed on an existing value: by name, by a computed key, or by a setter for any object. */
export function findWrite(
  members: readonly StateMember[],
  candidate: BagCandidate,
  program: ts.Program,
  cache?: SearchCache,
): ts.Node | undefined {
  const checker = program.getTypeChecker();
  const owns = (object: ts.Expression, member: StateMember): boolean =>
    declares(checker.getTypeAtLocation(unwrap(object)), member, checker);
  const byName = firstDefined(members, (member) =>
    mentionsOfMember(member.name, candidate.node, program).find(
      (name) =>
        isAccess(name.parent) &&
        name.parent.expression !== name &&
        isWritten(name.parent) &&
        owns(name.parent.expression, member),
    ),
  );
  if (byName) return byName;
  const changesMember = (node: ts.ElementAccessExpression | ts.CallExpression): boolean => {
    if (ts.isCallExpression(node)) {
      const keys = members.map(({ name }) => name);
      return node.arguments.some(
        (argument, index) =>
          mayBeHeld(argument) &&
          setsFields(node, index, keys, program, 0) &&
          isOfType(checker.getTypeAtLocation(unwrap(argument)), candidate, checker),
      );
    }
    const keys = finiteUnits(checker.getTypeAtLocation(node.argumentExpression), checker)?.map(({ key }) => key);
    return members.some(
      (member) => (keys?.includes(literalUnit(member.name).key) ?? true) && owns(node.expression, member),
    );
  };
  return searchReach(`write ${members.map(({ name }) => name).join()}`, candidate.node, program, cache, (sections) =>
    sections.flatMap(possibleWrites).find(changesMember),
  );
}

const possibleWrites = memoize((section: ts.Node) =>
  findAll(section, (node): node is ts.CallExpression | ts.ElementAccessExpression =>
    ts.isCallExpression(node) ? node.arguments.some(mayBeHeld) : ts.isElementAccessExpression(node) && isWritten(node),
  ),
);

function mayBeHeld(argument: ts.Expression): boolean {
  const node = unwrap(argument);
  return ts.isIdentifier(node) || isAccess(node) || ts.isCallExpression(node);
}

const DEEPEST_SETTER = 3;
const BUILT_IN_SETTER = /^(Object\.(assign|definePropert(y|ies))|Reflect\.(set|defineProperty|deleteProperty))$/;
const LIBRARY_SETTER = /^(set|unset|update|assign(In)?|merge|extend|defaults)$/;

/** Whether the call may write one of the keys of its argument at the index, whatever type the callee takes it for. */
function setsFields(
  call: ts.CallExpression,
  index: number,
  keys: readonly string[],
  program: ts.Program,
  depth: number,
): boolean {
  const name = calleeName(call);
  if (BUILT_IN_SETTER.test(calleePath(call) ?? "")) return index === 0;
  if (depth > DEEPEST_SETTER || (name !== undefined && !mayNameSetter(name, keys, program, depth))) return false;
  const callee = functionBehind(call.expression, program.getTypeChecker());
  if (!callee) {
    const isFunction = /^((_|lodash)\.)?\w+$/.test(calleePath(call) ?? "");
    return index === 0 && call.arguments.length > 1 && isFunction && LIBRARY_SETTER.test(name ?? "");
  }
  const parameter = callee.parameters[index];
  const { writes = [], passes = [] } = parameter ? usesOfParameter(program)(parameter) : {};
  const keyOf = (write: Access): string | undefined => {
    // The key of a generic setter is whichever its caller spells.
    const spelled = ts.isElementAccessExpression(write) ? unwrap(write.argumentExpression).getText() : undefined;
    const given = call.arguments[callee.parameters.findIndex((other) => other.name.getText() === spelled)];
    return accessedKey(write) ?? (given && ts.isStringLiteralLike(given) ? given.text : undefined);
  };
  return (
    writes.map(keyOf).some((key) => key === undefined || keys.includes(key)) ||
    passes.some((pass) => setsFields(pass.call, pass.index, keys, program, depth + 1))
  );
}

/** Where the function assigns a member of the parameter, and where it hands the parameter on. */
const usesOfParameter = memoize((program: ts.Program) =>
  memoize(({ name }: ts.ParameterDeclaration) => {
    const destinations = destinationsOf(name, program.getTypeChecker());
    return {
      writes: destinations.flatMap((to) =>
        to.kind === "member" && isAccess(to.read) && isWritten(to.read) ? [to.read] : [],
      ),
      passes: destinations.flatMap((to) =>
        to.kind === "argument" && ts.isCallExpression(to.call) ? [{ call: to.call, index: to.index }] : [],
      ),
    };
  }),
);

const setterNames = memoize<ts.Program, Map<string, { maySet: boolean }>>(() => new Map());

/** Whether any function of that name may be such a setter. Which one a call means takes a type check, and this spares most of those. */
function mayNameSetter(name: string, keys: readonly string[], program: ts.Program, depth: number): boolean {
  const maySet = (parameter: ts.ParameterDeclaration): boolean => {
    const { writes, passes } = usesOfParameter(program)(parameter);
    return (
      writes.map(accessedKey).some((key) => key === undefined || keys.includes(key)) ||
      passes.some(({ call, index }) =>
        BUILT_IN_SETTER.test(calleePath(call) ?? "")
          ? index === 0
          : depth < DEEPEST_SETTER && mayNameSetter(calleeName(call) ?? "", keys, program, depth + 1),
      )
    );
  };
  const declaresSetter = (found: ts.Node): boolean => {
    const { parent } = found;
    // An import can give a function a name of its own.
    if (
      ts.isImportClause(parent) ||
      (ts.isImportOrExportSpecifier(parent) && parent.propertyName && parent.name === found)
    )
      return true;
    const value =
      (isConstant(parent) || ts.isPropertyAssignment(parent)) && parent.name === found
        ? unwrap(parent.initializer)
        : parent;
    return isFunctionWithBody(value) && value.parameters.some(maySet);
  };
  const key = JSON.stringify([name, keys, depth]);
  return getOrCreate(setterNames(program), key, () => ({
    maySet: LIBRARY_SETTER.test(name) || namesInProject(name, program).some(declaresSetter),
  })).maySet;
}
