import type ts from "typescript";
import { commentsIn } from "../edits/comments.js";
import { spanOf } from "../edits/edit.js";
import { placeAt, refuse, type Refusal } from "../edits/plan.js";
import { claimOnType, claimsOnValues } from "./outside-data.js";
import { seenByTemplate } from "./templates.js";

/** A repair that gives a declaration another type. */
export interface Retyping {
  readonly declaration: ts.Node;
  /** Whether the declared type itself loses values. */
  readonly narrowsType: boolean;
  /** The values and annotations from which the compiler will infer less than it did. */
  readonly narrowedValues: readonly ts.Node[];
}

/** What any such repair can break although the program still compiles. */
export function whyNotToRetype(
  { declaration, narrowsType, narrowedValues }: Retyping,
  program: ts.Program,
): Refusal | undefined {
  const seen = seenByTemplate(declaration, program);
  if (seen) return refuse("a template may use it", seen);
  const file = declaration.getSourceFile();
  // The compiler strips a member by the comment at its declaration, which an inferred or repeated member lacks.
  const tag = program.getCompilerOptions().stripInternal
    ? commentsIn(file, spanOf(declaration)).find(({ text }) => text.includes("@internal"))
    : undefined;
  if (tag) return { kind: "refused", cause: "an internal member would be published", place: placeAt(file, tag.start) };
  const [claim] = narrowsType
    ? [claimOnType(declaration, program)]
    : claimsOnValues(narrowedValues, declaration, program).values();
  return claim && refuse("it would narrow a type that outside data is cast to", claim);
}
