import fs from "node:fs";
import { posix as path } from "node:path";
import ts from "typescript";
import type { Entry } from "../../../checks/entry.js";
import { HELPER_NAMES, type Helper } from "../../../checks/helpers.js";
import { indentWithin, checkSiteIn } from "../../../checks/placement.js";
import { regionLines, regionsIn } from "../../../checks/region.js";
import { SharedImports } from "../../../checks/shared-imports.js";
import { isSharedModule, mayImportChecks, sharedModuleFor } from "../../../checks/shared-module.js";
import { writeChecks } from "../../../checks/write-checks.js";
import { groupBy, memoize } from "../../../collections.js";
import { replace, type Edit } from "../../../edits/edit.js";
import { onNewLines, styleOf } from "../../../edits/file-style.js";
import type { Attempt, Draft } from "../../../proof/draft.js";
import type { Session } from "../../../proof/session.js";
import { declaredNames } from "../../../syntax/declarations.js";
import { commonFolder } from "../../../workspace/built-files.js";
import { manifestAbove } from "../../../workspace/file-kinds.js";
import { isUsedOnlyIn } from "../../../workspace/modules/import-editor.js";
import { buildWithout, foldersUpFrom, placeNewFile } from "../../../workspace/new-files.js";
import { referencesInFile } from "../../../workspace/references/uses.js";
import type { Workspace } from "../../../workspace/workspace.js";
import { storedRegions, type StoredRegion } from "../casts/stored-checks.js";
import { ModuleWriter } from "./module-writer.js";

/** One file's part in a fold. */
interface Fold {
  readonly file: ts.SourceFile;
  /** Without it, only the helpers are shared. */
  readonly movesChecks: boolean;
}

/**
 * Folds the regions of each package's files into its shared module. A check goes there if its type can be imported, and
 * otherwise stays and imports its helpers. Each keeps its mode.
 */
export function draftFolds(files: readonly ts.SourceFile[], program: ts.Program, { workspace }: Session): Draft[] {
  const foldable = files.filter(
    (file) =>
      regionsIn(file).length > 0 &&
      !isSharedModule(file) &&
      foldableRegions(file, program).length > 0 &&
      mayImportChecks(file, program),
  );
  const packages = groupBy(foldable, ({ fileName }) => manifestAbove(path.dirname(fileName)));
  return [...packages.values()].flatMap((own) => foldsOfPackage(own, program, workspace));
}

function foldsOfPackage(files: readonly ts.SourceFile[], program: ts.Program, workspace: Workspace): Draft[] {
  const [model] = files;
  // One file alone has nothing to share.
  const module =
    model && (sharedModuleFor(model, program) ?? (files.length > 1 ? placeModule(files, workspace) : undefined));
  if (!module) return [];
  // An import of types adds their file to each build that has the module.
  const layout = workspace.layoutAround(path.dirname(module.fileName));
  const users = [module, ...files].map(({ fileName }) => fileName);
  const isInEachBuild = memoize(({ fileName }: ts.SourceFile) => !buildWithout(fileName, users, layout));
  const write = (folds: readonly Fold[]): Attempt | undefined => {
    const writer = ModuleWriter.open(module, model, program, isInEachBuild);
    const parts = writer ? folds.flatMap((fold) => foldFile(fold, writer, program) ?? []) : [];
    if (!writer || parts.length === 0) return undefined;
    const edits = [...parts.flatMap((part) => part.edits), ...writer.edits()];
    return { edits, reads: parts.flatMap(({ reads = [] }) => reads), keepsTypes: true };
  };
  const foldBehind = new Map<readonly Edit[], Fold>();
  const join: Draft["join"] = (attempts) =>
    write(attempts.flatMap((edits) => foldBehind.get(edits) ?? []))?.edits ?? [];
  return files.flatMap((file): Draft[] => {
    const attempts = [true, false].flatMap((movesChecks) => {
      const attempt = write([{ file, movesChecks }]);
      if (attempt) foldBehind.set(attempt.edits, { file, movesChecks });
      return attempt ?? [];
    });
    return attempts.length > 0 ? [{ kind: "draft", subject: file, attempts: () => attempts, join }] : [];
  });
}

/** In `src` or `lib`, or else as near as it can be to all the files. */
function placeModule(importers: readonly ts.SourceFile[], workspace: Workspace): ts.SourceFile | undefined {
  const above = foldersUpFrom(commonFolder(importers.map(({ fileName }) => fileName)));
  const usual = ["src", "lib"].map((name) => `${above.at(-1) ?? ""}/${name}`);
  const around = usual.filter((folder) => above.includes(folder));
  const beside = usual.toReversed().filter((folder) => fs.existsSync(folder));
  const folders =
    above.length > 1 ? [...around, ...above.slice(0, -1), ...beside, ...above.slice(-1)] : [...beside, ...above];
  return placeNewFile({ folders, stems: ["type-checks"], importers }, workspace);
}

/** A stale check is left for its rule to judge, and an edited one for its owner. */
function foldableRegions(file: ts.SourceFile, program: ts.Program): StoredRegion[] {
  return storedRegions(file, program).filter(({ obstacle, stale }) => !obstacle && stale.length === 0);
}

function foldFile({ file, movesChecks }: Fold, module: ModuleWriter, program: ts.Program): Attempt | undefined {
  const checker = program.getTypeChecker();
  const regions = foldableRegions(file, program);
  const statements = regions.flatMap(({ region }) => region.statements);
  const claimed = new Set<string>();
  const imports = new SharedImports(file, module.file, program, claimed, new Set(statements.flatMap(declaredNames)));
  const places = regions.map(({ region, entries }) => {
    const moved = entries.map((entry, index) => {
      const stored = region.entries[index];
      return movesChecks && stored && region.container === file ? module.adopt(entry, stored.type) : undefined;
    });
    const kept = entries.filter((_entry, index) => moved[index] === undefined);
    for (const { functionName } of kept) claimed.add(functionName);
    return { region, moved, kept };
  });
  const isFolded = places.every(
    ({ region, moved }) => moved.every((name) => name === undefined) && !hasOwnHelpers(region.statements),
  );
  if (isFolded) return undefined;

  const renames = places.flatMap(({ region, moved }) =>
    region.entries.flatMap(({ name }, index) => {
      const exported = moved[index];
      const uses = exported === undefined ? [] : referencesInFile(name, checker);
      const local = exported !== undefined && uses.length > 0 ? imports.take(exported) : name.text;
      return local === name.text
        ? []
        : uses.map((use) =>
            replace(use, ts.isShorthandPropertyAssignment(use.parent) ? `${use.text}: ${local}` : local),
          );
    }),
  );
  const importHelper = (helper: Helper): string => imports.take(module.offer(helper));
  const rewrites = places.map(({ region, kept }): Edit => {
    const { start, end, container } = region;
    if (kept.length === 0) return { file, start: file.text.slice(0, start).trimEnd().length, end, text: "" };
    const site = { ...checkSiteIn(container, program, claimed, region.statements), importHelper };
    return {
      file,
      start,
      end,
      text: onNewLines(regionLines(writeChecks(kept, site)), indentWithin(container), styleOf(file)).trimStart(),
    };
  });
  const stillSpelled = places.flatMap(({ kept }) => kept.flatMap(namesIn));
  const { edits, reads } = imports.attempt(
    statements,
    (own) => !stillSpelled.includes(own.name.text) && isUsedOnlyIn(statements)(own),
  );
  return { edits: [...edits, ...renames, ...rewrites], reads };
}

function namesIn({ typeText, source }: Entry): string[] {
  return `${typeText} ${"call" in source ? source.call : ""}`.split(/[^\p{L}\p{N}_$]+/u);
}

/** Every check ends in the helper that fails, under one of its names. */
function hasOwnHelpers(statements: readonly ts.Statement[]): boolean {
  return statements
    .filter(ts.isFunctionDeclaration)
    .some(
      ({ name, type, parent }) =>
        type?.kind === ts.SyntaxKind.NeverKeyword ||
        (ts.isSourceFile(parent) && HELPER_NAMES.some((helper) => helper === name?.text)),
    );
}
