import ts from "typescript";
import type { Claim } from "../../../analysis/outside/claim.js";
import { adviceFor, describeType } from "../../../checks/describe-type.js";
import type { MismatchMode } from "../../../checks/entry.js";
import { nameCheck } from "../../../checks/naming.js";
import { containerFor } from "../../../checks/placement.js";
import type { CheckRequest } from "../../../checks/region-writer.js";
import { acceptsAnything } from "../../../checks/tests.js";
import { isRecursive } from "../../../checks/write-checks.js";
import type { Edit } from "../../../edits/edit.js";
import { refuse, type Refusal } from "../../../edits/refusal.js";
import { skipTypeParentheses } from "../../../syntax/declarations.js";
import { isPlainJson } from "../../../syntax/types/json-source.js";
import { contains } from "../../../syntax/walk.js";
import { isProjectFile } from "../../../workspace/files.js";
import { HOISTED, type NewRead } from "../../../workspace/modules/load-order.js";
import { dependsOnTypeParameter } from "./exemptions.js";
import { findValidator } from "./validators.js";

/** A cast, and the check that will take its place. */
export interface CheckedCast extends CheckRequest {
  readonly kind: "check";
  readonly cast: Claim;
  readonly imports: readonly Edit[];
  /** Of the check, or else of the user's validator behind it. */
  readonly read: NewRead;
}

export function draftCheck(cast: Claim, mode: MismatchMode, program: ts.Program): CheckedCast | Refusal {
  const checker = program.getTypeChecker();
  const { node, target } = cast;
  const spelled = cast.typeNode && skipTypeParentheses(cast.typeNode);
  const typeNode = cast.fullType ?? spelled;
  // A type that is spelled elsewhere in the file is not at fault there.
  const place = spelled && contains(node, spelled) ? spelled : node;
  if (dependsOnTypeParameter(target, checker))
    return refuse("the type holds a type parameter", "Take a guard as a parameter, or return `unknown`.", place);
  const container = spelled ? containerFor(spelled, checker) : node.getSourceFile();
  if (!typeNode)
    return refuse(
      "the type has no name in this file",
      "Put the value in a variable with that type, and run `--fix` again.",
      node,
    );
  if (!container)
    return refuse("the type can't be named outside this place", "Give the type a name at the top of the file.", place);
  const name = nameCheck(typeNode, node, cast.operand, checker);
  const read = { name: name.stem, places: [node], source: HOISTED, program, isCalled: true };
  const check = { kind: "check", cast, name, mode, typeNode, container, imports: [], read } as const;
  const validator = findValidator(cast, typeNode, container, program);
  if (validator)
    return validator.kind === "refused"
      ? validator
      : { ...check, source: validator, imports: validator.imports, read: validator.read };

  const description = describeType(target, program);
  if (description.kind === "uncheckable") {
    const { cause, declaration } = description;
    return refuse(
      cause,
      adviceFor(cause),
      declaration && isProjectFile(declaration.getSourceFile(), program) ? declaration : place,
    );
  }
  const { shape } = description;
  if (acceptsAnything(shape) || target.flags & (ts.TypeFlags.Never | ts.TypeFlags.Void))
    return refuse("the type gives nothing to check", "Cast to `unknown`, or to a more exact type.", place);
  const mayBeCyclic = isRecursive(shape) && !isPlainJson(cast.operand, checker);
  return { ...check, source: { kind: "generated", shape, mayBeCyclic } };
}
