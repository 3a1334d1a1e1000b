import { isObjectType, unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { firstDefined } from "../collections.js";
import { refuse, type Refusal } from "../edits/plan.js";
import { searchReach, type SearchCache } from "../references/search-reach.js";
import { referencesInFile } from "../references/uses.js";
import {
  accessedKey,
  calleeName,
  calleePath,
  isAccess,
  isWritten,
  unwrap,
  withWrappers,
} from "../syntax/expressions.js";
import { findAll } from "../syntax/walk.js";
import { functionBehind } from "../types/symbols.js";
import { constraintOf, finiteUnits, literalUnit } from "../types/units.js";
import type { Candidate, Field, Tag } from "./candidates.js";
import { isOfType, mentionsOf } from "./mentions.js";
import { computesTag, type Bag } from "./states.js";

type Member = Field | Tag;

/** What a union could not express, or would be false about although it compiles. */
export function hazardOf(
  { candidate, tag, fields, builders }: Pick<Bag, "candidate" | "tag" | "fields" | "builders">,
  references: readonly ts.Node[],
  program: ts.Program,
  cache: SearchCache,
): Refusal | undefined {
  const members = [...(tag ? [tag] : []), ...fields];
  const byReference = firstDefined(references, hazardOfReference);
  if (byReference) return byReference;
  const write = findWrite(members, candidate, program, cache);
  if (write) return refuse("a state's field is assigned in place", write);
  const merge = firstDefined(builders, (builder) => builder.merge) ?? findPatch(members, candidate, program);
  if (merge) return refuse("a Partial is merged into it", merge);
  return firstDefined(builders, (builder) => {
    if (tag && computesTag(builder, tag, fields)) return refuse("the tag is computed at run time", builder.node);
    const keepsTag = tag && !builder.tagValues(tag) && fields.some((field) => builder.presence(field) !== "carried");
    return keepsTag ? refuse("a spread changes a state's field and keeps its tag", builder.node) : undefined;
  });
}

function hazardOfReference(reference: ts.Node): Refusal | undefined {
  const { parent: holder } = reference.parent;
  if (ts.isHeritageClause(holder)) return refuse("a union can't be extended or implemented", reference);
  const utility = ts.isTypeReferenceNode(holder) ? holder.typeName.getText() : "";
  if (utility === "Omit") return refuse("Omit would merge the states again", reference);
  return utility === "Required" ? refuse("Required would rule out every state", reference) : undefined;
}

/** Also true of a copy made by a spread, and of a mapped type. */
function declares(type: ts.Type, { name, node }: Member, checker: ts.TypeChecker): boolean {
  return unionConstituents(constraintOf(type, checker)).some((part) =>
    part.getProperty(name)?.declarations?.includes(node),
  );
}

/** The first place where one of the members is changed on an existing value: by name, by a computed key, or by a setter for any object. */
export function findWrite(
  members: readonly Member[],
  candidate: Candidate,
  program: ts.Program,
  cache?: SearchCache,
): ts.Node | undefined {
  const checker = program.getTypeChecker();
  const owns = (object: ts.Expression, member: Member): boolean =>
    declares(checker.getTypeAtLocation(unwrap(object)), member, checker);
  const byName = firstDefined(members, (member) =>
    mentionsOf(member.name, candidate, program).find(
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
        (argument) =>
          mayBeHeld(argument) &&
          setsFields(node, argument, keys, checker, 0) &&
          isOfType(checker.getTypeAtLocation(unwrap(argument)), candidate, checker),
      );
    }
    if (!isWritten(node)) return false;
    const keys = finiteUnits(checker.getTypeAtLocation(node.argumentExpression), checker)?.map(({ key }) => key);
    return members.some(
      (member) => (keys?.includes(literalUnit(member.name).key) ?? true) && owns(node.expression, member),
    );
  };
  return searchReach(`write ${members.map(({ name }) => name).join()}`, candidate.node, program, cache, (sections) =>
    sections
      .flatMap((section) => findAll(section, (node) => ts.isElementAccessExpression(node) || ts.isCallExpression(node)))
      .find(changesMember),
  );
}

function mayBeHeld(argument: ts.Expression): boolean {
  const node = unwrap(argument);
  return ts.isIdentifier(node) || isAccess(node) || ts.isCallExpression(node);
}

const DEEPEST_SETTER = 3;
const BUILT_IN_SETTER = /^(Object\.(assign|definePropert(y|ies))|Reflect\.(set|defineProperty|deleteProperty))$/;
const LIBRARY_SETTER = /^(set|unset|update|assign(In)?|merge|extend|defaults)$/;

/** Whether the call may write one of the keys of its argument, whatever type the callee takes it for. */
function setsFields(
  call: ts.CallExpression,
  argument: ts.Expression,
  keys: readonly string[],
  checker: ts.TypeChecker,
  depth: number,
): boolean {
  const index = call.arguments.indexOf(argument);
  if (BUILT_IN_SETTER.test(calleePath(call) ?? "")) return index === 0;
  const callee = functionBehind(call.expression, checker);
  if (!callee) {
    const isFunction = /^((_|lodash)\.)?\w+$/.test(calleePath(call) ?? "");
    return index === 0 && call.arguments.length > 1 && isFunction && LIBRARY_SETTER.test(calleeName(call) ?? "");
  }
  const parameter = callee.parameters[index]?.name;
  if (!parameter || !ts.isIdentifier(parameter) || depth > DEEPEST_SETTER) return false;
  return referencesInFile(parameter, checker)
    .map(withWrappers)
    .some((use) => {
      const { parent } = use;
      if (ts.isCallExpression(parent))
        return parent.expression !== use && setsFields(parent, use, keys, checker, depth + 1);
      if (!isAccess(parent) || parent.expression !== use || !isWritten(parent)) return false;
      // The key of a generic setter is whichever its caller spells.
      const index = ts.isElementAccessExpression(parent)
        ? callee.parameters.findIndex(({ name }) => name.getText() === unwrap(parent.argumentExpression).getText())
        : -1;
      const given = call.arguments[index];
      const key = accessedKey(parent) ?? (given && ts.isStringLiteralLike(given) ? given.text : undefined);
      return key === undefined || keys.includes(key);
    });
}

/** An argument such as that of `setState({ data })`, which is some of the members for the callee to merge in. */
function findPatch(members: readonly Member[], candidate: Candidate, program: ts.Program): ts.Node | undefined {
  const checker = program.getTypeChecker();
  return firstDefined(members, (member) =>
    mentionsOf(member.name, candidate, program).find(({ parent: { parent: literal } }) => {
      if (!ts.isObjectLiteralExpression(literal) || !ts.isCallExpression(literal.parent)) return false;
      const expected = checker.getContextualType(literal);
      const isPart = (type: ts.Type): boolean =>
        isObjectType(type) &&
        (type.objectFlags & ts.ObjectFlags.Mapped) !== 0 &&
        type.aliasSymbol?.name !== "Readonly" &&
        declares(type, member, checker);
      return expected !== undefined && unionConstituents(expected).some(isPart);
    }),
  );
}
