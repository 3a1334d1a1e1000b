import ts from "typescript";
import { CheckWriter } from "../../../checks/check-writer.js";
import { FileImports } from "../../../checks/file-imports.js";
import { FreeNames } from "../../../checks/free-names.js";
import { HELPER_NAMES } from "../../../checks/helpers.js";
import type { Region } from "../../../checks/region.js";
import { DISABLE_REASON, storedIn, type StoredCheck } from "../../../checks/stored.js";
import { commentsIn, startWithComments } from "../../../edits/comments.js";
import { replace } from "../../../edits/edit.js";
import { styleOf } from "../../../edits/file-style.js";
import type { Attempt } from "../../../proof/draft.js";
import { hasModifier } from "../../../syntax/declarations.js";
import { contains } from "../../../syntax/walk.js";
import { referencesInFile } from "../../../workspace/references/uses.js";
import {
  checksTiedTo,
  currentChecks,
  rewriteCheck,
  whyNotToRewrite,
  whyNotWritable,
  type CurrentCheck,
} from "../casts/stored-checks.js";
import type { ModuleWriter } from "./module-writer.js";

/** One file's part in a fold. */
export interface Fold {
  readonly file: ts.SourceFile;
  /** Without it, only the helpers are shared. */
  readonly movesChecks: boolean;
}

/** Nothing where the file has nothing to give to the module. */
export function foldFile(
  { file, movesChecks }: Fold,
  module: ModuleWriter,
  reporter: ts.Symbol | undefined,
  program: ts.Program,
): Attempt | undefined {
  const checker = program.getTypeChecker();
  // A stale check is left for its rule to judge, and an edited one for its owner.
  const isSettled = (check: CurrentCheck): boolean =>
    checksTiedTo(check, program).every(({ state }) => state === "fresh") &&
    !whyNotWritable(check, program) &&
    !whyNotToRewrite(check, check.stored.mode, program);
  const checks = currentChecks(file, program).filter(isSettled);
  const moved = new Map(
    checks.flatMap((check) => {
      const { stored, entry } = check;
      const exported =
        movesChecks && entry && !("cause" in entry) && mayLeave(stored) ? module.adopt(entry, stored.type) : undefined;
      return exported === undefined ? [] : [[check, exported] as const];
    }),
  );
  const converted = checks.filter((check) => {
    const { format } = check.stored;
    return (
      format.kind === "region" &&
      !moved.has(check) &&
      (hasOwnHelpers(format.region) || checksTiedTo(check, program).some((own) => moved.has(own)))
    );
  });
  const helpers = storedIn(file).parts.filter(({ role }) => role === "helper");
  const dropsHelpers =
    helpers.length > 0 && helpers.every(({ isEdited, key }) => !isEdited && HELPER_NAMES.some((name) => name === key));
  if (moved.size === 0 && converted.length === 0 && !dropsHelpers) return undefined;

  const names = new FreeNames(file, checker);
  const places = checks.flatMap(({ stored }) => referencesInFile(stored.name, checker));
  const imports = new FileImports({ file, names, shared: module, reporter, places }, program);
  const writer = new CheckWriter({ file, style: styleOf(file), names, imports, dropsHelpers }, program);
  names.free([...moved.keys()].map(({ stored }) => stored.name.text));
  for (const check of converted) rewriteCheck(check, check.stored.mode, writer);
  const renames = [...moved].flatMap(([{ stored }, exported]) => {
    writer.remove(stored);
    const uses = referencesInFile(stored.name, checker).filter((use) => !contains(stored.declaration, use));
    const local = uses.length > 0 ? imports.fromShared(module.file, exported) : stored.name.text;
    return (local === stored.name.text ? [] : uses).map((use) =>
      replace(use, ts.isShorthandPropertyAssignment(use.parent) ? `${use.text}: ${local}` : local),
    );
  });
  const { edits, gone, text } = writer.write();
  const atImports = imports.attempt(gone, text);
  return { edits: [...atImports.edits, ...renames, ...edits], reads: atImports.reads };
}

/** Not one that other files import, or that somebody has written a comment for. */
function mayLeave(check: StoredCheck): boolean {
  const { declaration } = check;
  return (
    ts.isSourceFile(declaration.parent) && !hasModifier(declaration, ts.SyntaxKind.ExportKeyword) && !hasNote(check)
  );
}

export function hasNote({ declaration, format }: StoredCheck): boolean {
  if (format.kind === "region") return format.entry.directives.length > 0;
  const span = { start: startWithComments(declaration), end: declaration.end };
  const comments = commentsIn(declaration.getSourceFile(), span);
  return comments.filter(({ text }) => !text.endsWith(`-- ${DISABLE_REASON}`)).length > 1;
}

/** Every check of a region ends in a helper that fails. One that imports that has been folded already. */
function hasOwnHelpers({ statements }: Region): boolean {
  return statements.some((node) => ts.isFunctionDeclaration(node) && node.type?.kind === ts.SyntaxKind.NeverKeyword);
}
