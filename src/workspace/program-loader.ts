import ts from "typescript";
import { closureOf, firstDefined, groupBy, memoize } from "../collections.js";
import { reusableFile } from "./edited-program.js";
import { configPath, isNative } from "./files.js";
import type { Layout } from "./layout.js";
import type { LintedTexts } from "./linted-texts.js";
import type { Project } from "./projects.js";

export interface LoadedProject {
  readonly program: ts.Program;
  /** The files whose errors the project's compiler would report. The others stand in for built declarations. */
  readonly checkedFiles: ReadonlySet<string>;
}

/** Equal for options under which a file is parsed and bound alike, so that programs can share it. */
const parsingKey = memoize((options: ts.CompilerOptions): string =>
  ts.createDocumentRegistry().getKeyForCompilationSettings({ ...options, paths: undefined, pathsBasePath: undefined }),
);

const loadedAs = new WeakMap<ts.Program, string>();

/** Equal for the programs of one project as its files change. A tsconfig can be both linted and loaded here, with or without its loose files. */
export function projectKeyOf(program: ts.Program): string {
  return loadedAs.get(program) ?? `linted ${configPath(program) ?? ""}`;
}

/** Makes programs for the projects beside the linted one. Each file is parsed once for all of them. */
export class ProgramLoader {
  private readonly parsed = new Map<string, { readonly version: string; readonly file: ts.SourceFile }>();

  constructor(private readonly texts: LintedTexts) {}

  load(project: Project, layout: Layout, linted?: ts.Program): LoadedProject {
    const loose = layout.looseImporters(project);
    const options = loose.some((name) => /jsx?$/.test(name)) ? { ...project.options, allowJs: true } : project.options;
    const rootNames = [...layout.rootsOf(project), ...loose];
    const checkedImports: [importer: string, target: string][] = [];
    const host: ts.CompilerHost = {
      ...ts.createCompilerHost(options, true),
      jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors,
      getSourceFile: (fileName, format) => this.sourceFile(fileName, format, options, linted),
      resolveModuleNameLiterals: (literals, importer, _reference, _options, file) => {
        // Another package's source has that package's aliases.
        const owners = importer.includes("/node_modules/") ? [] : layout.ownersOf(importer);
        const projects = owners.includes(project) ? [project] : [...owners.slice(0, 1), project];
        return literals.map((literal) => {
          const found = firstDefined(projects, ({ options: own }) =>
            layout.resolver.resolve(literal.text, importer, own, ts.getModeForUsageLocation(file, literal, own)),
          );
          const target = found?.module.resolvedFileName;
          if (target && !found.isBuilt && !layout.isReadAsBuilt(target, project))
            checkedImports.push([importer, target]);
          return { resolvedModule: found?.module };
        });
      },
    };
    const program = ts.createProgram({ rootNames, options, host });
    loadedAs.set(program, `${loose.length > 0 ? "loose" : "loaded"} ${project.config}`);
    // Binding sets the parents of the nodes.
    program.getTypeChecker();
    const imports = groupBy(checkedImports, ([importer]) => importer);
    return {
      program,
      checkedFiles: closureOf(rootNames, (name) => (imports.get(name) ?? []).map(([, target]) => target)),
    };
  }

  private sourceFile(
    fileName: string,
    format: ts.ScriptTarget | ts.CreateSourceFileOptions,
    options: ts.CompilerOptions,
    linted: ts.Program | undefined,
  ): ts.SourceFile | undefined {
    const nodeFormat = typeof format === "object" ? format.impliedNodeFormat : undefined;
    const known = linted?.getSourceFile(fileName);
    const isAlike = linted && !isNative(linted) && parsingKey(options) === parsingKey(linted.getCompilerOptions());
    if (known && isAlike && known.impliedNodeFormat === nodeFormat) return reusableFile(known);
    const key = `${parsingKey(options)} ${String(nodeFormat)} ${fileName}`;
    const version = known?.text ?? this.texts.versionOf(fileName);
    const earlier = this.parsed.get(key);
    if (earlier?.version === version) return earlier.file;
    const text = known?.text ?? this.texts.textOf(fileName);
    if (text === undefined) return undefined;
    const file = earlier?.file.text === text ? earlier.file : ts.createSourceFile(fileName, text, format, true);
    this.parsed.set(key, { version, file });
    return file;
  }
}
