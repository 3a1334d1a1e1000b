import type ts from "typescript";
import { firstDefined } from "../collections.js";
import type { Edit } from "../edits/edit.js";
import { whyDirectiveIsLost } from "../edits/line-directives.js";
import { placeAt, refuse, type Refusal } from "../edits/refusal.js";
import type { Draft } from "../proof/draft.js";
import { isGenerated } from "../workspace/file-kinds.js";
import { isJavaScript } from "../workspace/files.js";
import { isPublished } from "../workspace/references/published.js";
import { isInExportedDeclaration } from "../workspace/references/uses.js";
import { editOutsideBlock } from "../workspace/script-blocks.js";
import type { Workspace } from "../workspace/workspace.js";
import type { SharedOptions } from "./options.js";

/* The first question: whether the files may be written. */

/** What a host is able and allowed to write. */
export interface Writer {
  readonly writesOtherFiles: boolean;
  readonly whyNotToWrite: (edits: readonly Edit[], subject: ts.Node) => Refusal | undefined;
}

const BY_SUGGESTION = "Take the suggestion if its users can follow.";

/** It takes no edits to tell this, which spares finding them. */
export function whyHeldBack(
  draft: Draft,
  options: SharedOptions,
  program: ts.Program,
  workspace: Workspace,
): Refusal | undefined {
  return options.fixExported === "internal" && changesPublished(draft, program, workspace)
    ? refuse('published, and fixExported is "internal"', BY_SUGGESTION, draft.subject)
    : whyExportStays(draft, options);
}

export function whyExportStays({ subject, retypes }: Draft, { fixExported }: SharedOptions): Refusal | undefined {
  return retypes && !fixExported && isInExportedDeclaration(subject)
    ? refuse("exported, and fixExported is off", BY_SUGGESTION, subject)
    : undefined;
}

export function changesPublished({ subject, retypes }: Draft, program: ts.Program, workspace: Workspace): boolean {
  return retypes !== undefined && isPublished(subject, program, workspace);
}

export function whyNotToWrite(
  edits: readonly Edit[],
  subject: ts.Node,
  { checkGenerated }: SharedOptions,
  writer: Writer,
): Refusal | undefined {
  const inOtherFile = ({ file, start }: Edit): Refusal | undefined => {
    if (file.fileName === subject.getSourceFile().fileName) return undefined;
    const kind = isJavaScript(file) ? "JavaScript" : !checkGenerated && isGenerated(file) ? "generated" : undefined;
    return (
      kind && {
        kind: "refused",
        cause: `a change to a ${kind} file`,
        advice: "Make the change by hand.",
        place: placeAt(file, start),
      }
    );
  };
  const lost = (): Refusal | undefined => {
    const refusal = whyDirectiveIsLost(edits);
    return refusal && { ...refusal, unproven: edits };
  };
  const outside = (): Refusal | undefined =>
    editOutsideBlock(edits) &&
    refuse(
      "the new code does not fit into this script block",
      "Move this code to a `.ts` file, or make the change by hand.",
      subject,
    );
  return firstDefined(edits, inOtherFile) ?? outside() ?? writer.whyNotToWrite(edits, subject) ?? lost();
}
