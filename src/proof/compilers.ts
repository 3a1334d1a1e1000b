import type ts from "typescript";
import { memoize } from "../collections.js";
import { isNative } from "../workspace/files.js";
import type { SectionSet } from "../workspace/references/section-set.js";
import { componentsIn, type Templates } from "../workspace/templates/templates.js";
import { failureIn, type Compiler } from "./compiler.js";
import { javaScriptCompiler } from "./javascript-compiler.js";
import { NativeCompiler } from "./native-compiler.js";
import { TemplateCompiler } from "./template-compiler.js";

/** The JavaScript compiler can't take the files of typescript-eslint's native backend. */
const noCompiler: Compiler = {
  diagnose: (_program, _edits, sections: SectionSet) => [...sections.keys()].map(failureIn),
};

/** Chooses the compiler for a program, and owns the native compiler's processes. */
export class Compilers {
  /** For a host that shows its progress. */
  onUse: ((program: ts.Program) => void) | undefined;
  /** By the path of their entry file. One that has failed stays here as nothing. */
  private readonly started = new Map<string, NativeCompiler | undefined>();
  private readonly entryFor = memoize((program: ts.Program) => NativeCompiler.locate(program));
  private readonly withTemplates: Compiler;

  constructor(templates: Templates) {
    this.withTemplates = new TemplateCompiler(templates);
  }

  /** All of the work is done by one compiler: where the native one fails, the other starts it again. */
  use<Result>(program: ts.Program, work: (compiler: Compiler) => Result): Result {
    this.onUse?.(program);
    if (componentsIn(program).size > 0 && !isNative(program)) return work(this.withTemplates);
    const entry = this.entryFor(program);
    if (entry !== undefined) {
      try {
        if (!this.started.has(entry)) this.started.set(entry, NativeCompiler.start(entry));
        const native = this.started.get(entry);
        if (native?.canCheck(program)) return work(native);
      } catch (error) {
        this.stop(entry);
        process.emitWarning(
          `The native TypeScript compiler failed, and is no longer used to prove fixes: ${String(error)}`,
        );
      }
    }
    return work(isNative(program) ? noCompiler : javaScriptCompiler);
  }

  close(): void {
    for (const entry of this.started.keys()) this.stop(entry);
    this.started.clear();
  }

  private stop(entry: string): void {
    try {
      this.started.get(entry)?.close();
    } catch {
      // Its process is gone already.
    }
    this.started.set(entry, undefined);
  }
}
