import ts from "typescript";
import type { Claim } from "../../../analysis/outside/claim.js";
import { adviceFor, describeType } from "../../../checks/describe-type.js";
import type { CheckSettings } from "../../../checks/entry.js";
import { nameCheck } from "../../../checks/naming.js";
import { containerFor } from "../../../checks/placement.js";
import { reporterFor } from "../../../checks/reporter.js";
import { acceptsAnything } from "../../../checks/shape.js";
import type { Edit } from "../../../edits/edit.js";
import { refuse, type Refusal } from "../../../edits/refusal.js";
import { skipTypeParentheses } from "../../../syntax/declarations.js";
import { contains } from "../../../syntax/walk.js";
import { isProjectFile } from "../../../workspace/files.js";
import { HOISTED, type NewRead } from "../../../workspace/modules/load-order.js";
import { zodOf } from "../zod/project-schemas.js";
import type { CheckRequest } from "./check-functions.js";
import { dependsOnTypeParameter } from "./exemptions.js";
import { findValidator } from "./validators.js";

/** A cast, and the check that will take its place. */
export interface CheckedCast extends CheckRequest {
  readonly kind: "check";
  readonly cast: Claim;
  readonly imports: readonly Edit[];
  /** Of the check, or else of the user's validator behind it. */
  readonly read: NewRead;
  readonly settings: CheckSettings;
  /** Set where the check is to be written as a schema, if one can say it. */
  readonly asSchema?: true | undefined;
}

export function draftCheck(cast: Claim, settings: CheckSettings, program: ts.Program): CheckedCast | Refusal {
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
  const { onMismatch: mode, reportTo } = settings;
  if (mode === "warn" && reportTo !== undefined && !reporterFor(node.getSourceFile(), reportTo, program))
    return refuse("`reportTo` names no export of this project", "Correct that setting.", node);
  const check = { kind: "check", cast, name, mode, typeNode, target, container, imports: [], read, settings } as const;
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
  if (settings.validator === "zod" && !zodOf(node.getSourceFile(), program))
    return refuse(
      "the package does not depend on Zod",
      "Add `zod` to its package.json, or drop the option `validator`.",
      node,
    );
  return { ...check, source: { kind: "generated", shape } };
}
