import ts from "typescript";
import { describeType } from "../checks/describe-type.js";
import type { Shape } from "../checks/shape.js";
import { acceptsAnything } from "../checks/tests.js";
import { refuse, type Refusal } from "../edits/plan.js";
import { isProjectFile } from "../project/files.js";
import {
  isFunctionWithBody,
  isPropertyPosition,
  isStatementList,
  skipTypeParentheses,
  type StatementList,
} from "../syntax/declarations.js";
import { contains, findAll } from "../syntax/walk.js";
import { doubtedField } from "./doubted-fields.js";
import { dependsOnTypeParameter } from "./exemptions.js";
import type { Cast } from "./find.js";
import { whyJsonWouldFail } from "./json-limits.js";
import { isPlainJson } from "./json-source.js";
import { findValidator, type Validator } from "./validators.js";

/** A function that is needed to check values of a type. */
export interface CheckRequest {
  readonly target: ts.Type;
  /** Gives a name to a type that has none. */
  readonly place: ts.Node;
  readonly typeNode: ts.TypeNode;
  /** Where the check is declared: the file, or the innermost block that declares a name of the type. */
  readonly container: StatementList;
  readonly source: Validator | { readonly kind: "generated"; readonly shape: Shape; readonly isJson: boolean };
}

/** A cast, and the check that will take its place. */
export interface CheckedCast extends CheckRequest {
  readonly kind: "check";
  readonly cast: Cast;
}

export function draftCheck(cast: Cast, program: ts.Program): CheckedCast | Refusal {
  const checker = program.getTypeChecker();
  const { node, target } = cast;
  const typeNode = cast.typeNode && skipTypeParentheses(cast.typeNode);
  if (dependsOnTypeParameter(target, checker)) return refuse("the type holds a type parameter", typeNode ?? node);
  const container = typeNode && containerFor(typeNode, checker);
  if (!typeNode || !container) return refuse("the type can't be named outside this place", typeNode ?? node);
  const check = { kind: "check", cast, target, place: node, typeNode, container } as const;
  const validator = findValidator(cast, typeNode, container, program);
  if (validator) return validator.kind === "refused" ? validator : { ...check, source: validator };

  const description = describeType(target, program);
  if (description.kind === "uncheckable") {
    const { cause, declaration } = description;
    return refuse(cause, declaration && isProjectFile(declaration.getSourceFile(), program) ? declaration : typeNode);
  }
  const { shape } = description;
  if (acceptsAnything(shape) || target.flags & (ts.TypeFlags.Never | ts.TypeFlags.Void))
    return refuse("the type gives nothing to check", typeNode);
  const doubt = doubtedField(description.properties, program);
  if (doubt) return refuse("the program allows for a required field to be missing", doubt);
  const isJson = isPlainJson(cast.operand, checker);
  return (
    (isJson ? whyJsonWouldFail(cast, shape, checker) : undefined) ?? {
      ...check,
      source: { kind: "generated", shape, isJson },
    }
  );
}

export function containerFor(typeNode: ts.TypeNode, checker: ts.TypeChecker): StatementList | undefined {
  const isName = (node: ts.Node): node is ts.Identifier | ts.ThisTypeNode =>
    ts.isThisTypeNode(node) || (ts.isIdentifier(node) && !isPropertyPosition(node));
  let container: StatementList = typeNode.getSourceFile();
  for (const name of findAll(typeNode, isName)) {
    if (ts.isThisTypeNode(name) || name.text === "this") return undefined;
    const declaration = checker
      .getSymbolAtLocation(name)
      ?.declarations?.find((node) => node.getSourceFile() === typeNode.getSourceFile());
    if (!declaration || contains(typeNode, declaration)) continue;
    const scope = ts.findAncestor(
      declaration.parent,
      (node) => isStatementList(node) || ts.isFunctionLike(node) || ts.isIterationStatement(node, false),
    );
    const block = scope && isFunctionWithBody(scope) ? scope.body : scope;
    if (!block || !(ts.isSourceFile(block) || ts.isBlock(block) || ts.isModuleBlock(block))) return undefined;
    // `typeof x` is the narrowed type of `x` where it is written.
    if (!ts.isSourceFile(block) && ts.isParameter(declaration)) return undefined;
    if (contains(container, block) && contains(block, typeNode)) container = block;
  }
  return container;
}
