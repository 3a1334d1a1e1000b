import { createRequire } from "node:module";
import { posix as path } from "node:path";
import ts from "typescript";
import type { API, ModuleResolver, Diagnostic as NativeDiagnostic, Program, Snapshot } from "typescript-native/sync";
import { memoize, uniqueBy } from "../collections.js";
import { applyEdits, isNewFile } from "../edits/edit.js";
import { configPath, isEmbeddedScript, isNative, userOptions, workspaceFiles } from "../workspace/files.js";
import { importsOf } from "../workspace/modules/import-graph.js";
import { projectKeyOf } from "../workspace/program-loader.js";
import { emitsDeclarations } from "../workspace/projects.js";
import type { SectionSet } from "../workspace/references/section-set.js";
import { withDefaultsOf } from "../workspace/toolchain.js";
import { Compiler, type Diagnostic, type FileEdits } from "./compiler.js";

/** A program as the native compiler's process holds it. */
interface Mirror {
  /** All that it was made from, apart from the texts of its sources. */
  readonly recipe: string;
  readonly id: Program["id"];
  readonly resolver: ModuleResolver;
  /** False where it has an option that this compiler no longer supports. */
  readonly isSupported: boolean;
  readonly texts: Map<string, string>;
  snapshot: Snapshot;
}

/** The codes of the errors for options that have been removed. */
const REMOVED_OPTIONS: ReadonlySet<number> = new Set([5102, 5108]);

/** TypeScript 7, in a process of its own. It checks whole files, and is five to ten times as fast. */
export class NativeCompiler implements Compiler {
  private readonly mirrors = new Map<string, Mirror>();

  private constructor(private readonly api: API) {}

  /** Where `@typescript/native` is installed for the project, or beside this plugin. */
  static locate(program: ts.Program): string | undefined {
    for (const from of [configPath(program), import.meta.url]) {
      try {
        if (from !== undefined) return createRequire(from).resolve("@typescript/native/sync");
      } catch {
        // It is not installed there, or is older than 7.1.
      }
    }
    return undefined;
  }

  static start(entry: string): NativeCompiler {
    const loaded: unknown = createRequire(entry)(entry);
    if (!hasApi(loaded)) throw new Error(`${entry} has no API.`);
    return new NativeCompiler(new loaded.API());
  }

  /** It knows nothing of the scripts that a parser has cut out of components. */
  canCheck(program: ts.Program): boolean {
    const hasScripts = workspaceFiles(program).some(isEmbeddedScript);
    return isNative(program) || (!hasScripts && this.mirrorOf(program).isSupported);
  }

  diagnose(program: ts.Program, edits: FileEdits, sections: SectionSet): Diagnostic[] {
    const { snapshot: base, id } = this.mirrorOf(program);
    const texts = [...edits].map(([file, own]) => [file.fileName, applyEdits(file.text, own)] as const);
    const snapshot = texts.length > 0 ? withTexts(base, texts) : base;
    try {
      const edited = snapshot.getProgram(id);
      if (!edited) throw new Error("The native compiler has lost its program.");
      const files = new Map([...sections.keys()].map((file) => [file.fileName, file]));
      // Only the projects that import a new file have it.
      const names = [...files].flatMap(([name, file]) => (isNewFile(file) && !edited.getSourceFile(name) ? [] : name));
      const found = [
        ...edited.getSyntacticDiagnostics(names),
        ...edited.getSemanticDiagnostics(names),
        ...(emitsDeclarations(program.getCompilerOptions()) ? edited.getDeclarationDiagnostics(names) : []),
      ];
      return found.flatMap((diagnostic) => {
        const file =
          diagnostic.category === ts.DiagnosticCategory.Error ? files.get(diagnostic.fileName ?? "") : undefined;
        return file ? [{ file, start: diagnostic.pos, code: diagnostic.code, message: flatten(diagnostic) }] : [];
      });
    } finally {
      if (snapshot !== base) snapshot.dispose();
    }
  }

  close(): void {
    this.api.close();
  }

  private mirrorOf(program: ts.Program): Mirror {
    const key = projectKeyOf(program);
    let mirror = this.mirrors.get(key);
    if (mirror?.recipe !== recipeOf(program)) {
      mirror?.snapshot.dispose();
      mirror?.resolver.dispose();
      mirror = this.createMirror(program, mirror !== undefined);
      this.mirrors.set(key, mirror);
    }
    const { texts, snapshot } = mirror;
    const changed = textsOf(program).filter(([name, text]) => texts.get(name) !== text);
    if (changed.length === 0) return mirror;
    mirror.snapshot = withTexts(snapshot, changed);
    snapshot.dispose();
    for (const [name, text] of changed) texts.set(name, text);
    return mirror;
  }

  private createMirror(program: ts.Program, invalidateAll: boolean): Mirror {
    const options = withDefaultsOf(ts.version, userOptions(program));
    // eslint-disable-next-line type-safety/no-unvalidated-cast -- both compilers have the same options, with enums of their own
    const compilerOptions = options as Parameters<API["createModuleResolver"]>[0];
    const moduleResolutions = { fallback: "resolve", entries: resolutionsOf(program) } as const;
    const resolver = this.api.createModuleResolver(compilerOptions, { moduleResolutions });
    const snapshot = this.api.createSnapshot({
      createPrograms: [
        { rootFiles: program.getRootFileNames(), compilerOptions, options: { moduleResolver: resolver } },
      ],
      fileNotifications: { invalidateAll },
      fileSystem: { kind: "layer", files: Object.fromEntries(textsOf(program)) },
    });
    const [created] = snapshot.operation.createdPrograms;
    const isSupported = !created.getProgramDiagnostics().some(({ code }) => REMOVED_OPTIONS.has(code));
    return {
      recipe: recipeOf(program),
      id: created.id,
      resolver,
      isSupported,
      texts: new Map(textsOf(program)),
      snapshot,
    };
  }
}

function hasApi(loaded: unknown): loaded is { API: typeof API } {
  return typeof loaded === "object" && loaded !== null && "API" in loaded && typeof loaded.API === "function";
}

function withTexts(snapshot: Snapshot, texts: readonly (readonly [string, string])[]): Snapshot {
  return snapshot.update({ ensurePrograms: true, fileSystem: { kind: "layer", files: Object.fromEntries(texts) } });
}

function flatten({ text, messageChain = [] }: NativeDiagnostic): string {
  return [text, ...messageChain.map(flatten)].join(" ");
}

function textsOf(program: ts.Program): (readonly [name: string, text: string])[] {
  return workspaceFiles(program).map(({ fileName, text }) => [fileName, text]);
}

/** The imports that may lead to a source in place of its built output. The native compiler is told where they go. */
const resolutionsOf = memoize((program: ts.Program) => {
  const entries = workspaceFiles(program)
    .flatMap((file) => importsOf(file, program))
    .flatMap(({ importer, specifier: { text }, target }) => {
      const folder = path.dirname(importer.fileName);
      const isPlain =
        text.startsWith(".") && target?.fileName.startsWith(path.join(folder, text).replace(/\.[cm]?[jt]sx?$/, ""));
      return !target || isPlain || target.fileName.includes("/node_modules/")
        ? []
        : [{ moduleName: text, containingDirectory: folder, result: { resolvedFileName: target.fileName } }];
    });
  return uniqueBy(entries, ({ moduleName, containingDirectory }) => `${containingDirectory} ${moduleName}`);
});

const recipeOf = memoize((program: ts.Program): string => {
  const sources = new Set(workspaceFiles(program));
  const files = program
    .getSourceFiles()
    .map((file) => (sources.has(file) ? file.fileName : `${file.fileName} ${String(file.end)}`));
  return JSON.stringify([program.getRootFileNames(), userOptions(program), resolutionsOf(program), files.sort()]);
});
