import fs from "node:fs";
import { posix as path } from "node:path";
import type ts from "typescript";
import type { CheckSettings } from "../../../checks/entry.js";
import { inPackageOf, reporterFor } from "../../../checks/reporter.js";
import { isSharedModule, mayImportChecks, sharedModuleFor } from "../../../checks/shared-module.js";
import { storedIn } from "../../../checks/stored.js";
import { groupBy, memoize } from "../../../collections.js";
import { isNewFile, type Edit } from "../../../edits/edit.js";
import type { Attempt, Draft } from "../../../proof/draft.js";
import type { Session } from "../../../proof/session.js";
import { commonFolder } from "../../../workspace/built-files.js";
import { areInOnePackage, manifestAbove } from "../../../workspace/file-kinds.js";
import { effectOfLoading } from "../../../workspace/modules/load-order.js";
import { loadedWith } from "../../../workspace/modules/running-imports.js";
import { buildWithout, foldersUpFrom, newFileAt, placeNewFile } from "../../../workspace/new-files.js";
import type { Workspace } from "../../../workspace/workspace.js";
import { foldFile, type Fold } from "./fold-file.js";
import { ModuleWriter, type ModuleLimits } from "./module-writer.js";
import { draftPruning } from "./prune-module.js";

/**
 * Folds the generated code of each package's files into its shared module. A check goes there if its type can be imported,
 * and otherwise stays and imports its helpers. Each keeps its mode.
 */
export function draftFolds(
  files: readonly ts.SourceFile[],
  program: ts.Program,
  { workspace }: Session,
  settingsOf: (file: ts.SourceFile) => Pick<CheckSettings, "checksModule" | "reportTo"> | undefined,
): Draft[] {
  const foldable = files.filter((file) => storedIn(file).checks.length > 0 && !isSharedModule(file));
  const folds = [...groupBy(foldable, ({ fileName }) => manifestAbove(path.dirname(fileName))).values()].flatMap(
    (all) => {
      const own = all.filter((file) => mayImportChecks(file, program));
      const [model] = own;
      const { checksModule, reportTo } = (model && settingsOf(model)) ?? {};
      // One file alone has nothing to share.
      const isWanted = all.length > 1 || checksModule !== undefined;
      const module =
        model &&
        (sharedModuleFor(model, program) ?? (isWanted ? placeModule(own, checksModule, workspace) : undefined));
      if (!module) return [];
      const reporter = reporterFor(model, reportTo, program);
      const logger = reporter?.valueDeclaration?.getSourceFile();
      const importers = own.filter((file) => !logger || !loadedWith(logger, program).has(file));
      const limits = limitsOf(module, importers, reporter, program, workspace);
      return foldsInto(
        () => new ModuleWriter(module, isNewFile(module) ? model : module, limits, program),
        importers,
        reporter,
        program,
      );
    },
  );
  return [...folds, ...files.filter(isSharedModule).flatMap((module) => draftPruning(module, program, workspace))];
}

function limitsOf(
  module: ts.SourceFile,
  importers: readonly ts.SourceFile[],
  reporter: ts.Symbol | undefined,
  program: ts.Program,
  workspace: Workspace,
): ModuleLimits {
  const layout = workspace.layoutAround(path.dirname(importers[0]?.fileName ?? module.fileName));
  const users = [module, ...importers].map(({ fileName }) => fileName);
  // Even an import of types adds their file to each build that has the module.
  const mayImportTypes = memoize(({ fileName }: ts.SourceFile) => !buildWithout(fileName, users, layout));
  const mayLoad = memoize(
    (target: ts.SourceFile) =>
      areInOnePackage(target.fileName, module.fileName) &&
      mayImportTypes(target) &&
      !importers.some((file) => loadedWith(target, program).has(file)) &&
      !effectOfLoading({ kind: "import", specifier: ".", target, position: -1 }, module, program),
  );
  return { reporter, mayImportTypes, mayLoad };
}

function foldsInto(
  open: () => ModuleWriter,
  files: readonly ts.SourceFile[],
  reporter: ts.Symbol | undefined,
  program: ts.Program,
): Draft[] {
  const write = (folds: readonly Fold[]): Attempt | undefined => {
    const module = open();
    const parts = folds.flatMap((fold) => foldFile(fold, module, reporter, program) ?? []);
    if (parts.length === 0) return undefined;
    return {
      edits: [...parts.flatMap(({ edits }) => edits), ...module.edits()],
      reads: parts.flatMap(({ reads = [] }) => reads),
      keepsTypes: true,
    };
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

/** Where the setting says. Otherwise in `src` or `lib`, or else as near as it can be to all the files. */
function placeModule(
  importers: readonly ts.SourceFile[],
  wanted: string | undefined,
  workspace: Workspace,
): ts.SourceFile | undefined {
  if (importers[0] && wanted !== undefined) return newFileAt(inPackageOf(importers[0], wanted), importers, workspace);
  const above = foldersUpFrom(commonFolder(importers.map(({ fileName }) => fileName)));
  const usual = ["src", "lib"].map((name) => `${above.at(-1) ?? ""}/${name}`);
  const around = usual.filter((folder) => above.includes(folder));
  const beside = usual.toReversed().filter((folder) => fs.existsSync(folder));
  const folders =
    above.length > 1 ? [...around, ...above.slice(0, -1), ...beside, ...above.slice(-1)] : [...beside, ...above];
  return placeNewFile({ folders, stems: ["type-checks"], importers }, workspace);
}
