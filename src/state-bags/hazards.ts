import { isObjectType, unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { firstDefined } from "../collections.js";
import { refuse, type Refusal } from "../edits/plan.js";
import { unitsIn } from "../project/scope.js";
import { searchReach } from "../project/search-memory.js";
import { calleePath, isAccess, isWritten, unwrap } from "../syntax/expressions.js";
import { findAll } from "../syntax/walk.js";
import { isAnyOrUnknown } from "../types/questions.js";
import { constraintOf, finiteUnits, literalUnit } from "../types/units.js";
import type { Candidate, Field, Tag } from "./candidates.js";
import { isOfType, mentionsOf } from "./mentions.js";
import { computesTag, type Bag } from "./states.js";

type Member = Field | Tag;

/** What a union could not express, or would be false about although it compiles. */
export function hazardOf(
  { candidate, tag, fields, builders }: Bag,
  references: readonly ts.Node[],
  program: ts.Program,
): Refusal | undefined {
  const members = [...(tag ? [tag] : []), ...fields];
  const byReference = firstDefined(references, (reference) => hazardOfReference(reference, program.getTypeChecker()));
  if (byReference) return byReference;
  const write = findWrite(members, candidate, program);
  if (write) return refuse("a state's field is assigned in place", write);
  const merge = firstDefined(builders, (builder) => builder.merge) ?? findPatch(members, candidate, program);
  if (merge) return refuse("a Partial is merged into it", merge);
  return firstDefined(builders, (builder) => {
    if (tag && computesTag(builder, tag, fields)) return refuse("the tag is computed at run time", builder.node);
    const keepsTag = tag && !builder.tagValues(tag) && fields.some((field) => builder.presence(field) !== "carried");
    return keepsTag ? refuse("a spread changes a state's field and keeps its tag", builder.node) : undefined;
  });
}

function hazardOfReference(reference: ts.Node, checker: ts.TypeChecker): Refusal | undefined {
  const { parent: holder } = reference.parent;
  if (ts.isHeritageClause(holder)) return refuse("a union can't be extended or implemented", reference);
  const utility = ts.isTypeReferenceNode(holder) ? holder.typeName.getText() : "";
  if (utility === "Omit") return refuse("Omit would merge the states again", reference);
  if (utility === "Required") return refuse("Required would rule out every state", reference);
  const isClaimed = ts.isTypePredicateNode(holder) && isAnyOrUnknown(checker.getTypeAtLocation(holder.parameterName));
  return isClaimed ? refuse("a guard would claim more than it checks", reference) : undefined;
}

/** Also true of a copy made by a spread, and of a mapped type. */
function declares(type: ts.Type, { name, node }: Member, checker: ts.TypeChecker): boolean {
  return unionConstituents(constraintOf(type, checker)).some((part) =>
    part.getProperty(name)?.declarations?.includes(node),
  );
}

/** The first place where one of the members is changed on an existing value: by name, by a computed key, or by `Object.assign`. */
export function findWrite(members: readonly Member[], candidate: Candidate, program: ts.Program): ts.Node | undefined {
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
      const [target] = calleePath(node) === "Object.assign" ? node.arguments : [];
      return target !== undefined && isOfType(checker.getTypeAtLocation(unwrap(target)), candidate, checker);
    }
    if (!isWritten(node)) return false;
    const keys = finiteUnits(checker.getTypeAtLocation(node.argumentExpression), checker)?.map(({ key }) => key);
    return members.some(
      (member) => (keys?.includes(literalUnit(member.name).key) ?? true) && owns(node.expression, member),
    );
  };
  return searchReach(`write ${members.map(({ name }) => name).join()}`, candidate.node, program, (scope) =>
    unitsIn(scope)
      .flatMap((unit) => findAll(unit, (node) => ts.isElementAccessExpression(node) || ts.isCallExpression(node)))
      .find(changesMember),
  );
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
