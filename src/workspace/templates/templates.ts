import ts from "typescript";
import { getOrCreate, memoize } from "../../collections.js";
import { isAligned, isComponent, sourceOf } from "../components.js";
import { configPath, projectFiles } from "../files.js";
import { projectKeyOf } from "../program-loader.js";
import { angular } from "./angular.js";
import type { Framework, Generated, TemplateTool } from "./framework.js";
import { svelte } from "./svelte.js";
import { vue } from "./vue.js";

const FRAMEWORKS = [vue, svelte, angular];

/** A search for the change to blame goes back and forth between a few versions of a component. */
const KEPT_VERSIONS = 4;

/** Why a template can't be compiled, as a sentence that says what to do. */
export interface Unchecked {
  readonly advice: string;
}

const BY_HAND = "Make the change by hand, and run the framework's own type check.";

export const NEVER_CHECKED: Unchecked = { advice: `No tool checks that template. ${BY_HAND}` };

const SYNTAX_ERROR: Unchecked = { advice: "Correct the syntax error in its script." };

interface Opened {
  readonly tool: TemplateTool | Unchecked;
  readonly versions: Map<string, Map<string, Generated | Unchecked>>;
}

/** The files of the program that have templates, by their framework. A component counts only where its scripts are aligned. */
export const componentsIn = memoize((program: ts.Program): ReadonlyMap<ts.SourceFile, Framework> => {
  const files = projectFiles(program).filter((file) => isAligned(file) || !isComponent(file.fileName));
  return new Map(
    files.flatMap((file) => {
      const framework = FRAMEWORKS.find(({ owns }) => owns(file));
      return framework ? [[file, framework]] : [];
    }),
  );
});

/** The templates of a workspace as TypeScript. Each is generated once, and no tool is loaded before one is asked for. */
export class Templates {
  private readonly opened = new Map<string, Opened>();
  private checked = new WeakSet<ts.Program>();

  /** With `staysCurrent`, the code changes only by fixes. Those change no template, and no name that one binds. */
  constructor(private readonly staysCurrent: boolean) {}

  toolsOf(program: ts.Program): TemplateTool[] {
    const tools = [...new Set(componentsIn(program).values())].map((own) => this.open(own, program).tool);
    return tools.filter((tool) => "generate" in tool);
  }

  generate(file: ts.SourceFile, program: ts.Program, source = sourceOf(file)): Generated | Unchecked {
    const framework = componentsIn(program).get(file);
    if (!framework) return NEVER_CHECKED;
    if (isAligned(file) && program.getSyntacticDiagnostics(file).length > 0) return SYNTAX_ERROR;
    const { tool, versions } = this.open(framework, program);
    if ("advice" in tool) return tool;
    const known = getOrCreate(versions, file.fileName, () => new Map<string, Generated | Unchecked>());
    const result = known.get(source) ?? orFailure(framework, () => tool.generate(file.fileName, source), NEVER_CHECKED);
    known.delete(source);
    known.set(source, result);
    for (const old of [...known.keys()].slice(0, -KEPT_VERSIONS)) if (old !== sourceOf(file)) known.delete(old);
    return result;
  }

  /** Drops the tools that are out of date, and tells whether there were any. */
  refresh(program: ts.Program): boolean {
    const stale = FRAMEWORKS.map((framework) => keyOf(framework, program)).filter((key) => {
      const tool = this.staysCurrent ? undefined : this.opened.get(key)?.tool;
      return tool !== undefined && "generate" in tool && tool.isCurrent?.(program) === false;
    });
    for (const key of stale) this.opened.delete(key);
    return stale.length > 0;
  }

  private open(framework: Framework, program: ts.Program): Opened {
    if (!this.checked.has(program)) this.refresh(program);
    this.checked.add(program);
    const config = configPath(program) ?? `${program.getCurrentDirectory()}/tsconfig.json`;
    const missing = { advice: `Install \`${framework.tool}\`, with which the template is compiled.` };
    return getOrCreate(this.opened, keyOf(framework, program), () => ({
      tool: orFailure(framework, () => framework.open(config, program), missing),
      versions: new Map(),
    }));
  }
}

function keyOf({ tool }: Framework, program: ts.Program): string {
  return `${tool} ${projectKeyOf(program)}`;
}

function orFailure<Result>(framework: Framework, work: () => Result | undefined, none: Unchecked): Result | Unchecked {
  try {
    return work() ?? none;
  } catch (error) {
    const message = (error instanceof Error ? error.message : String(error)).replace(/\.?\n[^]*|\.$/, "");
    return { advice: `\`${framework.tool}\` fails on it (${message}). ${BY_HAND}` };
  }
}
