import type ts from "typescript";
import { getOrCreate, groupBy } from "../../collections.js";
import { relativeName } from "../../engine/explain.js";
import { sourceOf } from "../../workspace/components.js";
import type { Project } from "../../workspace/projects.js";
import type { Codebase } from "../codebase.js";
import { messageOf } from "../failure.js";
import { field } from "../fields.js";
import { isInGenerated } from "./generated-code.js";
import { lintFile, type Report } from "./lint-file.js";

/** A changed file, with the reports that it did not have before. */
export interface Linted {
  readonly file: ts.SourceFile;
  readonly program: ts.Program;
  readonly added: readonly Report[];
}

/** Compares what the project's other rules say before and after the change. No text is linted twice. */
export class AddedReports {
  /** What went wrong, by file. */
  readonly failures = new Map<string, string>();
  private readonly unlinted = new Set<string>();
  /** The rules that have thrown. The others go on without them. */
  private readonly crashed = new Set<string>();
  private readonly known = new Map<string, readonly Report[]>();

  constructor(
    private readonly codebase: Codebase,
    private readonly cwd: string,
    private readonly progress: (phase: string, detail?: string) => void,
  ) {}

  /** The changed files that have other rules, by the project that gives their types. */
  async changedFiles(): Promise<Map<Project, string[]>> {
    const { codebase } = this;
    const changed = codebase.texts.changes().map(({ fileName }) => fileName);
    await codebase.learn(changed);
    const groups = groupBy(
      changed.filter((name) => codebase.config.otherRulesOf(name)),
      (name) => codebase.projectOf(name),
    );
    return new Map([...groups].flatMap(([project, names]) => (project ? [[project, names]] : [])));
  }

  in(project: Project, fileNames: readonly string[]): Linted[] {
    const { codebase } = this;
    const { texts } = codebase;
    const { program } = codebase.load(project);
    const files = fileNames.flatMap((name) => program.getSourceFile(name) ?? []);
    const now = files.map((file) => ({ file, reports: this.lint(file, program) }));
    const keyBefore = (name: string): string => keyOf(name, texts.original(name)?.text ?? "");
    // Most files have no report, and then it does not matter what they had.
    const unknown = now
      .filter(({ reports }) => reports.length > 0)
      .map(({ file }) => file.fileName)
      .filter((name) => texts.original(name) && !this.known.has(keyBefore(name)));
    if (unknown.length > 0)
      texts.asRead(() => {
        const old = codebase.load(project).program;
        for (const file of unknown.flatMap((name) => old.getSourceFile(name) ?? [])) this.lint(file, old);
      });
    return now.map(({ file, reports }) => ({
      file,
      program,
      added: this.unlinted.has(file.fileName)
        ? []
        : without(reports, this.known.get(keyBefore(file.fileName)) ?? [], file).filter(
            ({ rule }) => !this.crashed.has(rule),
          ),
    }));
  }

  /** For a file whose reports depend on other files, which are about to change. */
  forget(file: ts.SourceFile): void {
    this.known.delete(keyOf(file.fileName, sourceOf(file)));
  }

  private lint(file: ts.SourceFile, program: ts.Program): readonly Report[] {
    this.progress("linting", relativeName(file.fileName, this.cwd));
    return getOrCreate(this.known, keyOf(file.fileName, sourceOf(file)), () =>
      this.lintWithWorkingRules(file, program),
    );
  }

  private lintWithWorkingRules(file: ts.SourceFile, program: ts.Program): Report[] {
    const { config, texts } = this.codebase;
    const rules = config.otherRulesOf(file.fileName);
    try {
      return rules ? lintFile(file, program, rules, texts.snapshot, this.cwd, this.crashed) : [];
    } catch (error) {
      const [rule, message] = [field(error, "ruleId"), messageOf(error).replace(/\n[^]*/, "")];
      if (typeof rule !== "string" || this.crashed.has(rule)) {
        this.unlinted.add(file.fileName);
        this.failures.set(file.fileName, `ESLint fails (${message})`);
        return [];
      }
      this.crashed.add(rule);
      this.failures.set(file.fileName, `${rule} fails (${message})`);
      return this.lintWithWorkingRules(file, program);
    }
  }
}

export function keyOf(fileName: string, text: string): string {
  return `${fileName}\0${text}`;
}

/** Each old report accounts for one, the likest first. A repair may have changed its line, and a count or a name in its message. */
function without(reports: readonly Report[], old: readonly Report[], file: ts.SourceFile): Report[] {
  const [added, unmatched] = [new Set(reports), new Set(old)];
  const match = (candidates: readonly Report[], describe: (report: Report) => string): void => {
    const alike = groupBy(unmatched, (report) => `${report.rule} ${describe(report)}`);
    for (const report of candidates.filter((own) => added.has(own))) {
      const earlier = alike.get(`${report.rule} ${describe(report)}`)?.shift();
      if (earlier && unmatched.delete(earlier)) added.delete(report);
    }
  };
  const inOwnCode = reports.filter(({ position }) => !isInGenerated(file, position));
  match(inOwnCode, ({ message, lineText }) => `${message} ${lineText}`);
  match(reports, ({ message, lineText }) => `${message} ${lineText}`);
  match(inOwnCode, ({ message }) => message);
  match(inOwnCode, () => "");
  return [...added];
}
