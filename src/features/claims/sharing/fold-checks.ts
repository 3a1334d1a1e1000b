import ts from "typescript";
import type { Entry } from "../../../checks/entry.js";
import { HELPER_NAMES, type Helper } from "../../../checks/helpers.js";
import { indentWithin, surroundingsOf } from "../../../checks/placement.js";
import { regionLines, regionsIn } from "../../../checks/region.js";
import { SharedImports } from "../../../checks/shared-imports.js";
import { importableModule, isSharedModule, mayImportChecks, sharedModuleFor } from "../../../checks/shared-module.js";
import { writeChecks } from "../../../checks/write-checks.js";
import { replace, type Edit } from "../../../edits/edit.js";
import { onNewLines, styleOf } from "../../../edits/file-style.js";
import type { Restructuring } from "../../../edits/plan.js";
import { declaredNames } from "../../../syntax/declarations.js";
import { dropUnusedImports } from "../../../workspace/modules/unused-imports.js";
import { referencesInFile } from "../../../workspace/references/uses.js";
import { storedRegions, type StoredRegion } from "../casts/stored-checks.js";
import { ModuleWriter } from "./module-writer.js";

export interface FoldOptions {
  /** Where a new module would go. */
  readonly newName: (files: readonly ts.SourceFile[]) => string | undefined;
  /** Without it, only the helpers are shared. */
  readonly movesChecks: boolean;
}

/**
 * Folds the regions of one package's files into its shared module. A check goes there if its type can be imported, and
 * otherwise stays and imports its helpers. Each keeps its mode.
 */
export function foldChecks(
  files: readonly ts.SourceFile[],
  program: ts.Program,
  { newName, movesChecks }: FoldOptions,
): Restructuring | undefined {
  const withRegions = files.filter((file) => regionsIn(file).length > 0 && !isSharedModule(file));
  const [first] = withRegions;
  const existing = first && sharedModuleFor(first, program);
  const folded = withRegions.filter(
    (file) =>
      foldableRegions(file, program).length > 0 &&
      (existing ? importableModule(file, program) : mayImportChecks(file, program)),
  );
  const [model] = folded;
  // One file alone has nothing to share.
  const fileName = existing?.fileName ?? (folded.length > 1 ? newName(folded) : undefined);
  const module = model && fileName !== undefined ? ModuleWriter.open(fileName, existing, model, program) : undefined;
  if (!module) return undefined;
  const edits = folded.flatMap((file) => foldFile(file, module, movesChecks, program));
  if (edits.length === 0) return undefined;
  const own = module.write();
  return { ...own, edits: [...edits, ...own.edits] };
}

/** A stale check is left for its rule to judge, and an edited one for its owner. */
function foldableRegions(file: ts.SourceFile, program: ts.Program): StoredRegion[] {
  return storedRegions(file, program).filter(({ obstacle, stale }) => !obstacle && stale.length === 0);
}

function foldFile(file: ts.SourceFile, module: ModuleWriter, movesChecks: boolean, program: ts.Program): Edit[] {
  const checker = program.getTypeChecker();
  const regions = foldableRegions(file, program);
  const statements = regions.flatMap(({ region }) => region.statements);
  const claimed = new Set<string>();
  const imports = new SharedImports(
    file,
    module.fileName,
    program,
    claimed,
    new Set(statements.flatMap(declaredNames)),
  );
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
  if (isFolded) return [];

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
    const surroundings = { ...surroundingsOf(container, program, claimed, region.statements), importHelper };
    return {
      file,
      start,
      end,
      text: onNewLines(
        regionLines(writeChecks(kept, surroundings)),
        indentWithin(container),
        styleOf(file),
      ).trimStart(),
    };
  });
  const unused = dropUnusedImports(
    statements,
    program,
    places.flatMap(({ kept }) => kept.flatMap(namesIn)),
  );
  return [...unused, ...imports.edits(statements, unused), ...renames, ...rewrites];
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
