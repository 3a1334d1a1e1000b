import ts from "typescript";
import { closureOf, firstDefined, getOrCreate, memoize } from "../collections.js";
import { DECLARATION_FILE } from "./built-files.js";
import { hasScripts, isAligned, parseScripts, sourceOf } from "./components.js";
import { reusableFile } from "./edited-program.js";
import { configPath, fileByRealName, isNative } from "./files.js";
import type { Layout } from "./layout.js";
import type { LintedTexts } from "./linted-texts.js";
import { compilationKey, LOOSE_OPTIONS, type Project } from "./projects.js";

export interface LoadedProject {
  readonly program: ts.Program;
  /** The real names of the files whose errors the project's compiler would report. The others stand in for built declarations. */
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

/** False for the program of ESLint's parser, which knows no templates. */
export function isLoadedHere(program: ts.Program): boolean {
  return loadedAs.has(program);
}

/** Makes programs for the projects beside the linted one. Each file is parsed once for all of them. */
export class ProgramLoader {
  private readonly parsed = new Map<string, { readonly version: string; readonly file: ts.SourceFile }>();

  constructor(private readonly texts: LintedTexts) {}

  /** Each file is in it once: by the name that the linted program has for it, or else by its real name. */
  load(project: Project, layout: Layout, linted?: ts.Program): LoadedProject {
    const { resolver } = layout;
    const loose = layout.looseImporters(project);
    const options = {
      ...project.options,
      ...(loose.some((name) => /jsx?$/.test(name)) && { allowJs: true }),
      ...(layout.components.length > 0 && { allowNonTsExtensions: true }),
    };
    const roots = [...layout.rootsOf(project), ...loose];
    const nameOf = (real: string): string => (linted && fileByRealName(real, linted)?.fileName) ?? real;
    const foundAs = new Map(roots.map((name) => [name, project.linkedRoots.get(name) ?? name]));
    const checkedSoFar = new Set(roots);
    const imports = new Map<string, { readonly target: string; readonly isChecked: boolean }[]>();
    const resolve = (literal: ts.StringLiteralLike, file: ts.SourceFile): ts.ResolvedModuleFull | undefined => {
      const importer = resolver.realName(file.fileName);
      const found = firstDefined(optionsFor(importer, project, layout, checkedSoFar.has(importer)), (own) => {
        const mode = ts.getModeForUsageLocation(file, literal, own);
        return resolver.resolve(literal.text, foundAs.get(importer) ?? file.fileName, own, mode);
      });
      if (!found?.module) return undefined;
      const target = found.module.resolvedFileName;
      const isChecked = !found.isBuilt && !layout.isReadAsBuilt(target, project);
      getOrCreate(imports, importer, () => []).push({ target, isChecked });
      if (isChecked && checkedSoFar.has(importer)) checkedSoFar.add(target);
      if (!foundAs.has(target)) foundAs.set(target, found.foundAs);
      return { ...found.module, resolvedFileName: nameOf(target) };
    };
    const host: ts.CompilerHost = {
      ...ts.createCompilerHost(options, true),
      jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors,
      getSourceFile: (name, format) => this.sourceFile(name, resolver.realName(name), format, options, linted),
      resolveModuleNameLiterals: (literals, _importer, _reference, _options, file) =>
        literals.map((literal) => ({ resolvedModule: resolve(literal, file) })),
    };
    const program = ts.createProgram({ rootNames: roots.map(nameOf), options, host });
    loadedAs.set(program, `${loose.length > 0 ? "loose" : "loaded"} ${compilationKey(project)}`);
    // Binding sets the parents of the nodes.
    program.getTypeChecker();
    // Without `allowJs`, the compiler resolves an import of JavaScript, and does not take the file in.
    const isTaken = (real: string): boolean => program.getSourceFile(nameOf(real)) !== undefined;
    const checkedFiles = closureOf(roots, (name) =>
      (imports.get(name) ?? []).flatMap(({ target, isChecked }) => (isChecked && isTaken(target) ? [target] : [])),
    );
    return { program, checkedFiles };
  }

  private sourceFile(
    fileName: string,
    realName: string,
    format: ts.ScriptTarget | ts.CreateSourceFileOptions,
    options: ts.CompilerOptions,
    linted: ts.Program | undefined,
  ): ts.SourceFile | undefined {
    const nodeFormat = typeof format === "object" ? format.impliedNodeFormat : undefined;
    const held = linted?.getSourceFile(fileName);
    // What a parser has made of a component has other positions, and no template.
    const known = held?.fileName === fileName && (isAligned(held) || !hasScripts(fileName)) ? held : undefined;
    // As in `tsc -b`, one copy of a declaration file serves under any options.
    const keyUnder = (own: ts.CompilerOptions): string => (DECLARATION_FILE.test(fileName) ? "" : parsingKey(own));
    const isAlike = linted && !isNative(linted) && keyUnder(options) === keyUnder(linted.getCompilerOptions());
    if (known && isAlike && known.impliedNodeFormat === nodeFormat) return reusableFile(known);
    const key = `${keyUnder(options)} ${String(nodeFormat)} ${fileName}`;
    const knownText = known && sourceOf(known);
    const version = knownText ?? this.texts.versionOf(realName);
    const earlier = this.parsed.get(key);
    if (earlier?.version === version) return earlier.file;
    const text = knownText ?? this.texts.textOf(realName);
    if (text === undefined) return undefined;
    const parse = (): ts.SourceFile =>
      hasScripts(fileName) ? parseScripts(fileName, text, format) : ts.createSourceFile(fileName, text, format, true);
    const file = earlier && sourceOf(earlier.file) === text ? earlier.file : parse();
    this.parsed.set(key, { version, file });
    return file;
  }
}

/** The options under which to look for what the file imports, in order. */
function optionsFor(importer: string, project: Project, layout: Layout, isChecked: boolean): ts.CompilerOptions[] {
  const { options, looseFiles } = project;
  if (looseFiles.includes(importer)) return [options, LOOSE_OPTIONS];
  const owners = importer.includes("/node_modules/") ? [] : layout.ownersOf(importer);
  if (owners.includes(project)) return [options];
  // A source that stands in for another package's declarations has that package's aliases.
  const others = owners.slice(0, 1).map((owner) => owner.options);
  return isChecked ? [options, ...others] : [...others, options];
}
