import { posix as path } from "node:path";
import type ts from "typescript";
import { isSharedModule } from "../../checks/shared-module.js";
import { compareText, getOrCreate, groupBy } from "../../collections.js";
import type { Edit } from "../../edits/edit.js";
import type { Refusal } from "../../edits/refusal.js";
import type { SharedOptions } from "../../engine/options.js";
import { areInOnePackage, manifestAbove } from "../../workspace/file-kinds.js";
import { isProjectFile } from "../../workspace/files.js";
import { importsIn, importsInto, importsOf, type Import } from "../../workspace/modules/import-graph.js";
import { placeNewFile } from "../../workspace/new-files.js";
import type { Workspace } from "../../workspace/workspace.js";
import type { Report } from "./lint-file.js";

const BOUNDARY =
  /^boundaries\/|(^|\/)(no-restricted-(imports|paths)|no-cycle|no-relative-(parent-imports|packages)|no-internal-modules|no-extraneous-(dependencies|import)|enforce-module-boundaries)$/;

/** Where projects keep what all their parts may use. */
const COMMON_FOLDER = /\/(shared|common|core|lib|utils?|helpers|support)(\/(lib|utils?|helpers))?$/;

/** Whether the rule says which file may import which. */
export function isBoundary(rule: string): boolean {
  return BOUNDARY.test(rule);
}

/** An import that the command has written, and that such a rule reports. */
export interface Crossing extends Import {
  readonly rule: string;
  readonly program: ts.Program;
}

/** A report on a new file as a whole is about each import of it. */
export function crossingsIn(
  file: ts.SourceFile,
  program: ts.Program,
  added: readonly Report[],
  isNew: boolean,
): Crossing[] {
  return added
    .filter(({ rule }) => isBoundary(rule))
    .flatMap(({ rule, position }) => {
      const own = importsOf(file, program).filter(({ node }) => node.getStart() <= position && position < node.end);
      const isAboutFile = isNew && (own.length === 0 || rule.endsWith("no-unknown-files"));
      return (isAboutFile ? importsInto(file, program) : own).map((entry) => ({ ...entry, rule, program }));
    });
}

/** What the command has learned about the imports that the project forbids. */
export class Boundaries {
  /** The rules that have kept a file from a shared module. */
  readonly againstSharing = new Set<string>();
  /** For each file, the rule against each specifier. */
  private readonly forbidden = new Map<string, Map<string, string>>();
  /** For each package, the second place for its shared module, and how many files could not import from the first. */
  private readonly moves = new Map<string, { readonly checksModule: string | undefined; readonly barred: number }>();

  constructor(private readonly workspace: Workspace) {}

  whyNotToImport({ file, start, end, text }: Edit): Pick<Refusal, "cause" | "advice"> | undefined {
    const isWritten = (specifier: string): boolean =>
      text.replaceAll("'", '"').includes(`"${specifier}"`) ||
      importsIn(file).some(
        (own) => own.specifier.text === specifier && own.node.getStart() < start && end < own.node.end,
      );
    const [specifier, rule] = [...(this.forbidden.get(file.fileName) ?? [])].find(([own]) => isWritten(own)) ?? [];
    if (specifier === undefined || rule === undefined) return undefined;
    return {
      cause: `an import that ${rule} forbids`,
      advice: `Allow "${specifier}" there, or make the change by hand.`,
    };
  }

  /** The file's options, with the place that has been found for the shared module. */
  optionsFor(file: ts.SourceFile, options: SharedOptions): SharedOptions {
    const moved = this.moves.size > 0 ? this.moves.get(packageOf(file))?.checksModule : undefined;
    return { ...options, checksModule: options.checksModule ?? moved };
  }

  /** Whether any of them is news. `mayMove` tells a module that the command has placed by itself. */
  forbid(crossings: readonly Crossing[], mayMove: (module: ts.SourceFile) => boolean): boolean {
    const news = crossings.filter(
      ({ importer, specifier }) => !this.forbidden.get(importer.fileName)?.has(specifier.text),
    );
    for (const { importer, specifier, rule } of news)
      getOrCreate(this.forbidden, importer.fileName, () => new Map<string, string>()).set(specifier.text, rule);
    for (const [module, barred] of groupBy(news, ({ target }) => target)) {
      if (!module || !isSharedModule(module)) continue;
      const isFirstMove = mayMove(module) && this.move(module, barred);
      if (!isFirstMove) for (const { rule } of barred) this.againstSharing.add(rule);
    }
    return news.length > 0;
  }

  /** One other place is tried, and given up if it is no better. True where that try is still to come. */
  private move(module: ts.SourceFile, barred: readonly Crossing[]): boolean {
    const home = packageOf(module);
    const tried = this.moves.get(home);
    if (tried) {
      if (barred.length >= tried.barred) this.moves.set(home, { ...tried, checksModule: undefined });
      return false;
    }
    const importers = barred
      .slice(0, 1)
      .flatMap(({ program }) => importsInto(module, program).map(({ importer }) => importer));
    const place = placeNewFile(
      { folders: commonFolders(module, barred), stems: ["type-checks"], importers },
      this.workspace,
    );
    this.moves.set(home, { checksModule: place && path.relative(home, place.fileName), barred: barred.length });
    return place !== undefined;
  }
}

function packageOf({ fileName }: ts.SourceFile): string {
  return path.dirname(manifestAbove(path.dirname(fileName)) ?? fileName);
}

/** Those that the files import from already, the most used one first. */
function commonFolders(module: ts.SourceFile, barred: readonly Crossing[]): string[] {
  const folders = barred.flatMap(({ importer, program }) => {
    const targets = importsOf(importer, program)
      .flatMap(({ target }) => target ?? [])
      .filter((target) => isProjectFile(target, program) && areInOnePackage(target.fileName, module.fileName));
    return [...new Set(targets.map(({ fileName }) => path.dirname(fileName)))];
  });
  const usable = folders.filter((folder) => COMMON_FOLDER.test(folder) && folder !== path.dirname(module.fileName));
  return [...groupBy(usable, (folder) => folder)]
    .sort(([a, ofA], [b, ofB]) => ofB.length - ofA.length || compareText(a, b))
    .map(([folder]) => folder);
}
