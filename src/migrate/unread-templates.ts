import type ts from "typescript";
import { groupBy } from "../collections.js";
import { relativeName } from "../engine/explain.js";
import { isJavaScript } from "../workspace/files.js";
import type { Project } from "../workspace/projects.js";
import { componentsIn } from "../workspace/templates/templates.js";
import type { Codebase } from "./codebase.js";

/** The components of which the command has not read all. */
export class UnreadTemplates {
  private readonly seen = new Set<Project>();
  private readonly adviceByFile = new Map<string, string>();

  constructor(
    private readonly codebase: Codebase,
    private readonly cwd: string,
  ) {}

  lookAt(project: Project, program: ts.Program): void {
    if (this.seen.has(project)) return;
    this.seen.add(project);
    const { work, session } = this.codebase;
    for (const file of componentsIn(program).keys()) {
      if (isJavaScript(file) || !work.get(project)?.includes(file.fileName)) continue;
      const generated = session.templates.generate(file, program);
      if ("advice" in generated) this.adviceByFile.set(file.fileName, generated.advice);
    }
  }

  notes(): string[] {
    const listed = (heading: string, names: readonly string[]): string[] =>
      names.length > 0 ? [[heading, ...names.map((name) => relativeName(name, this.cwd))].join("\n  ")] : [];
    const astro = this.codebase.layout.components.filter((name) => name.endsWith(".astro"));
    return [
      ...[...groupBy(this.adviceByFile, ([, advice]) => advice)].flatMap(([advice, own]) =>
        listed(
          `The templates of these components were not compiled, so a change that one can see is left. ${advice}`,
          own.map(([name]) => name),
        ),
      ),
      ...listed("The command does not search Astro components. `eslint --fix` repairs their scripts.", astro),
    ];
  }
}
