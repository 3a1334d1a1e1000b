import ts from "typescript";
import { getOrCreate } from "../collections.js";
import { applyEdits, newFile, type Edit } from "../edits/edit.js";
import { isAligned, scriptTextOf, sourceOf } from "../workspace/components.js";
import { programWithTexts } from "../workspace/edited-program.js";
import { importsOf } from "../workspace/modules/import-graph.js";
import type { SectionSet } from "../workspace/references/section-set.js";
import type { Generated, TemplateTool } from "../workspace/templates/framework.js";
import { componentsIn, type Templates } from "../workspace/templates/templates.js";
import { BUILD_FAILURE, failureIn, type Compiler, type Diagnostic, type FileEdits } from "./compiler.js";
import { diagnoseWithJavaScript } from "./javascript-compiler.js";

/** The program with generated code for each component. */
interface Expanded {
  readonly program: ts.Program;
  readonly tools: readonly TemplateTool[];
  readonly parts: ReadonlyMap<ts.SourceFile, Generated>;
}

/** Checks the components that a trial reaches as the code that their framework's tool makes of them, and all else as it is. */
export class TemplateCompiler implements Compiler {
  private readonly expanded = new WeakMap<ts.Program, Expanded>();

  constructor(private readonly templates: Templates) {}

  diagnose(program: ts.Program, edits: FileEdits, sections: SectionSet): Diagnostic[] {
    const { program: expanded, parts, tools } = this.expand(program);
    const ownEdits = new Map([...edits].filter(([file]) => !isAligned(file)));
    const ownSections = new Map([...sections].filter(([file]) => !isAligned(file)));
    const origins = new Map<ts.SourceFile, { file: ts.SourceFile; part: Generated }>();
    const lost: ts.SourceFile[] = [];
    for (const [file, before] of parts) {
      const generated = expanded.getSourceFile(before.fileName);
      if (!generated) continue;
      const source = isAligned(file) && edits.has(file) ? sourceAfter(file, edits) : undefined;
      const part = source === undefined ? before : (this.partFor(file, program, source) ?? before);
      if (part !== before) ownEdits.set(generated, [replaceAll(generated, part.text)]);
      // A module can give a template its directives, and then only the generated code imports those.
      const isBeside = !isAligned(file) && edits.size > 0;
      if (!sections.has(file) && !(isBeside && importsOf(generated, expanded).some(isInto(sections)))) continue;
      if (source !== undefined && isScriptOnly(part) && !isScriptOnly(before)) lost.push(file);
      ownSections.set(generated, new Set([generated]));
      origins.set(generated, { file, part });
    }
    const found = diagnoseWithJavaScript(expanded, ownEdits, ownSections, program).flatMap((diagnostic) => {
      const origin = origins.get(diagnostic.file);
      if (!origin) return diagnostic;
      const { file, part } = origin;
      const start = diagnostic.code === 0 ? 0 : part.positionInSource(diagnostic.start, diagnostic.code);
      if (start === undefined) return [];
      return {
        ...diagnostic,
        file,
        start: isAligned(file) ? start : shifted(start, edits.get(file)),
        isInTemplate: true,
      };
    });
    const components = [...origins.values()].map(({ file }) => file);
    return [
      ...found,
      ...lost.map(failureIn),
      ...(edits.size > 0 ? buildFaults(components, tools, program, edits) : []),
    ];
  }

  private expand(program: ts.Program): Expanded {
    const tools = this.templates.toolsOf(program);
    if (this.expanded.get(program)?.tools.some((tool) => !tools.includes(tool))) this.expanded.delete(program);
    return getOrCreate(this.expanded, program, () => {
      const parts = new Map(
        [...componentsIn(program).keys()].flatMap((file) => {
          const part = this.partFor(file, program, sourceOf(file));
          return part ? [[file, part]] : [];
        }),
      );
      const added = [...tools.flatMap(({ globals }) => [...globals]), ...[...parts.values()].map(nameAndText)];
      const texts = new Map(added.map(([name, text]) => [program.getSourceFile(name) ?? newFile(name), text]));
      const expanded = programWithTexts(
        program,
        texts,
        added.map(([name]) => name),
      );
      // Binding sets the parents of the nodes.
      expanded.getTypeChecker();
      return { program: expanded, tools, parts };
    });
  }

  /** Where the template can't be compiled, the scripts still are. */
  private partFor(file: ts.SourceFile, program: ts.Program, source: string): Generated | undefined {
    const generated = this.templates.generate(file, program, source);
    if ("text" in generated) return generated.text === "" ? undefined : generated;
    const { fileName } = file;
    return isAligned(file) ? { fileName, text: scriptTextOf(fileName, source), positionInSource: same } : undefined;
  }
}

const same = (position: number): number => position;
const isScriptOnly = ({ positionInSource }: Generated): boolean => positionInSource === same;
const nameAndText = ({ fileName, text }: Generated): [string, string] => [fileName, text];

const isInto =
  (sections: SectionSet) =>
  ({ target }: { readonly target: ts.SourceFile | undefined }): boolean =>
    target !== undefined && sections.has(target);

function replaceAll(file: ts.SourceFile, text: string): Edit {
  return { file, start: 0, end: file.text.length, text };
}

function sourceAfter(file: ts.SourceFile, edits: FileEdits): string {
  return applyEdits(sourceOf(file), edits.get(file) ?? []);
}

/** Where a position is after the edits. */
function shifted(position: number, edits: readonly Edit[] = []): number {
  return edits.reduce(
    (sum, { start, end, text }) => sum + (end <= position ? text.length - (end - start) : 0),
    position,
  );
}

function buildFaults(
  components: readonly ts.SourceFile[],
  tools: readonly TemplateTool[],
  program: ts.Program,
  edits: FileEdits,
): Diagnostic[] {
  const edited = new Map([...edits.keys()].map((file) => [file.fileName, sourceAfter(file, edits)]));
  const before = (name: string): string | undefined => {
    const file = program.getSourceFile(name);
    return file ? sourceOf(file) : ts.sys.readFile(name);
  };
  const names = components.map(({ fileName }) => fileName);
  return tools
    .flatMap(({ compareBuilds }) => [
      ...(compareBuilds?.(names, before, (name) => edited.get(name) ?? before(name)) ?? []),
    ])
    .flatMap(([name, message]) => {
      const file = program.getSourceFile(name);
      const start = Math.max(edited.get(name)?.search(MACRO) ?? before(name)?.search(MACRO) ?? 0, 0);
      return file ? { file, start, code: BUILD_FAILURE, message, isInTemplate: true } : [];
    });
}

const MACRO = /\bdefine(Props|Emits|Model)\b/;
