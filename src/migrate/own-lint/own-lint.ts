import type ts from "typescript";
import { getOrCreate } from "../../collections.js";
import { applyEdits, positionBefore, type Edit } from "../../edits/edit.js";
import { sourceOf } from "../../workspace/components.js";
import type { Project } from "../../workspace/projects.js";
import type { Codebase } from "../codebase.js";
import type { Formatter } from "../formatter.js";
import { AddedReports, keyOf, type Linted } from "./added-reports.js";
import { crossingsIn } from "./boundaries.js";
import { disableComments } from "./disable-comments.js";
import { stampedAgain } from "./generated-code.js";
import { harmlessFixTest } from "./harmless-fix.js";
import type { Report } from "./lint-file.js";
import { lintNotes } from "./notes.js";

/** Fixes may undo each other. The rounds after these add only comments. */
const MOST_FIX_ROUNDS = 8;
const MOST_ROUNDS = MOST_FIX_ROUNDS + 3;

type Fix = Edit & { readonly rule: string };

/** One round's fixes in one file. */
interface Fixed {
  readonly text: string;
  readonly fixes: readonly Fix[];
  readonly errors: number;
}

/** An import by its file and its text. */
export type ImportName = readonly [fileName: string, specifier: string];

/** Makes what the command has written pass the project's other ESLint rules. */
export class OwnLint {
  private readonly reports: AddedReports;
  /** What has become of each text, as a search for the repairs to blame brings the same ones again. */
  private readonly results = new Map<string, { readonly text: string; readonly left: readonly Report[] }>();
  /** For each file, the rules whose fixes do not compile, or do not last. */
  private readonly barred = new Map<string, Set<string>>();

  constructor(
    private readonly codebase: Codebase,
    private readonly formatter: Formatter,
    private readonly cwd: string,
    progress: (phase: string, detail?: string) => void,
  ) {
    this.reports = new AddedReports(codebase, cwd, progress);
  }

  /** The imports that turn out to cross a boundary. From now on no repair writes them. */
  async forbidCrossings(): Promise<ImportName[]> {
    const { boundaries, texts, config } = this.codebase;
    const isNew = ({ fileName }: ts.SourceFile): boolean => !texts.original(fileName);
    const mayMove = (module: ts.SourceFile): boolean =>
      isNew(module) && config.rulesOf(module).every(({ options }) => options.checksModule === undefined);
    return [...(await this.reports.changedFiles())].flatMap(([project, names]) => {
      const crossings = this.reports
        .in(project, names)
        .flatMap(({ file, program, added }) => crossingsIn(file, program, added, isNew(file)));
      if (!boundaries.forbid(crossings, mayMove)) return [];
      for (const { importer } of crossings) this.reports.forget(importer);
      return crossings.map(({ importer, specifier }): ImportName => [importer.fileName, specifier.text]);
    });
  }

  /** Applies the harmless autofixes, and then comments for what is left in generated code. */
  async satisfy(): Promise<void> {
    const { texts } = this.codebase;
    const keyNow = (name: string): string => keyOf(name, texts.textOf(name) ?? "");
    for (const [project, names] of await this.reports.changedFiles()) {
      const fresh = new Map(
        names.filter((name) => !this.results.has(keyNow(name))).map((name) => [name, keyNow(name)]),
      );
      texts.set(
        names.flatMap((name) => {
          const known = this.results.get(keyNow(name));
          return known && known.text !== texts.textOf(name) ? [[name, known.text] as const] : [];
        }),
      );
      const left = await this.settle(project, [...fresh.keys()]);
      for (const [name, key] of fresh) {
        const result = { text: texts.textOf(name) ?? "", left: left.get(name) ?? [] };
        this.results.set(key, result).set(keyNow(name), result);
      }
    }
  }

  notes(): string[] {
    const { texts, boundaries } = this.codebase;
    const files = texts.changes().map((change) => ({
      ...change,
      left: this.results.get(keyOf(change.fileName, change.text))?.left ?? [],
      failure: this.reports.failures.get(change.fileName),
    }));
    return lintNotes(files, boundaries.againstSharing, this.cwd);
  }

  /** Gives the added reports that stay. Each round lints only the files that the one before has changed. */
  private async settle(project: Project, names: readonly string[]): Promise<Map<string, readonly Report[]>> {
    const { texts } = this.codebase;
    const left = new Map<string, readonly Report[]>();
    for (let [round, open] = [0, names]; open.length > 0; round++) {
      const next = new Map<string, string>();
      const fixed = new Map<string, Fixed>();
      for (const linted of this.reports.in(project, open)) {
        const { file, program, added } = linted;
        const source = sourceOf(file);
        left.set(file.fileName, added);
        const fixes = round < MOST_FIX_ROUNDS ? this.fixesFor(linted) : [];
        if (fixes.length > 0) fixed.set(file.fileName, { text: source, fixes, errors: errorsIn(file, program).length });
        const mayComment = round < MOST_ROUNDS && this.codebase.config.otherRulesOf(file.fileName)?.readsComments;
        const edits = fixes.length > 0 ? fixes : mayComment ? disableComments(file, added) : [];
        const text = edits.length > 0 ? stampedAgain(file, applyEdits(source, edits)) : source;
        if (text !== source || fixes.length > 0) next.set(file.fileName, text);
      }
      texts.set(next);
      this.undoBroken(project, fixed);
      texts.set(await this.formatter.format(texts.changes()));
      for (const [name, { text, fixes }] of fixed)
        if (texts.textOf(name) === text && !this.isAnyBarred(name, fixes)) this.bar(name, fixes);
      open = [...next.keys()];
    }
    return left;
  }

  /** As with `eslint --fix`, of two that overlap the later one waits. */
  private fixesFor({ file, program, added }: Linted): Fix[] {
    const isHarmless = harmlessFixTest(file, program, this.codebase.texts.original(file.fileName)?.text ?? "");
    const offered = added
      .flatMap(({ rule, fix }) => (fix ? { ...fix, file, rule } : []))
      .sort((a, b) => a.start - b.start || a.end - b.end);
    const fixes: Fix[] = [];
    for (const fix of offered) {
      const isFree = (fixes.at(-1)?.end ?? -1) < fix.start && !this.isAnyBarred(file.fileName, [fix]);
      if (isFree && this.codebase.whyNotEditable(fix) === undefined && isHarmless(fix)) fixes.push(fix);
    }
    return fixes;
  }

  /** A fix may use a method that the project's library lacks. */
  private undoBroken(project: Project, fixed: ReadonlyMap<string, Fixed>): void {
    if (fixed.size === 0) return;
    const { program } = this.codebase.load(project);
    for (const [name, { text, fixes, errors }] of fixed) {
      const file = program.getSourceFile(name);
      const now = file ? errorsIn(file, program) : [];
      if (now.length <= errors) continue;
      const places = now.map(({ start = 0 }) => positionBefore(start, fixes));
      const blamed = fixes.filter(({ start, end }) => places.some((place) => start <= place && place <= end));
      this.bar(name, blamed.length > 0 ? blamed : fixes);
      this.codebase.texts.set([[name, text]]);
    }
  }

  private bar(fileName: string, fixes: readonly Fix[]): void {
    for (const { rule } of fixes) getOrCreate(this.barred, fileName, () => new Set<string>()).add(rule);
  }

  private isAnyBarred(fileName: string, fixes: readonly Fix[]): boolean {
    return fixes.some(({ rule }) => this.barred.get(fileName)?.has(rule));
  }
}

function errorsIn(file: ts.SourceFile, program: ts.Program): ts.Diagnostic[] {
  return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
}
