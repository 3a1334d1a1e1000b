import ts from "typescript";
import { firstDefined, memoize } from "../collections.js";
import { isNewFile } from "../edits/edit.js";
import { userOptions } from "./files.js";

/*
 * This is the only file that relies on members which TypeScript does not publish. Each is optional here:
 * without it a trial is slower, or reads a dependency from disk again.
 */
interface InternalProgram extends ts.Program {
  getResolvedModule?(
    file: ts.SourceFile,
    name: string,
    mode: ts.ResolutionMode,
  ): ts.ResolvedModuleWithFailedLookupLocations | undefined;
  getSemanticDiagnostics(
    file?: ts.SourceFile,
    cancellation?: ts.CancellationToken,
    nodes?: readonly ts.Node[],
  ): readonly ts.Diagnostic[];
  useCaseSensitiveFileNames?(): boolean;
}

interface InternalSourceFile extends ts.SourceFile {
  /** Set where a package is installed twice. A host must hand over the real file, not this stand-in. */
  readonly redirectInfo?: { readonly unredirected: ts.SourceFile };
  readonly scriptKind?: ts.ScriptKind;
}

interface InternalHost extends ts.CompilerHost {
  useSourceOfProjectReferenceRedirect?(): boolean;
}

/** Checks just the nodes from TypeScript 5.6 on, and the whole file before that. */
export function semanticDiagnostics(
  program: InternalProgram,
  file: ts.SourceFile,
  nodes?: readonly ts.Node[],
): readonly ts.Diagnostic[] {
  return program.getSemanticDiagnostics(file, undefined, nodes);
}

/** The file as another program's host may hand it over. */
export function reusableFile(file: InternalSourceFile): ts.SourceFile {
  return file.redirectInfo?.unredirected ?? file;
}

/** The program with other texts in some files, which may be new. It shares all other source files with the original. */
export function programWithTexts(
  program: ts.Program,
  texts: ReadonlyMap<ts.SourceFile, string>,
  moreRoots: readonly string[] = [],
): ts.Program {
  const added = new Map(
    [...texts].flatMap(([file, text]) => (isNewFile(file) ? [[file.fileName, text] as const] : [])),
  );
  // What an import resolves to is cached, and must not outlast a file that only this program has.
  const host = added.size > 0 ? createHost(program, texts) : hostFor(program);
  const getSourceFile: ts.CompilerHost["getSourceFile"] = (fileName, options, ...rest) => {
    const file: InternalSourceFile | undefined = program.getSourceFile(fileName);
    const whole = added.get(fileName);
    if (whole !== undefined) return ts.createSourceFile(fileName, whole, options, true);
    if (!file) return host.getSourceFile(fileName, options, ...rest);
    const text = texts.get(file);
    if (text === undefined) return reusableFile(file);
    const recent = recentVersions(program).get(file);
    const version =
      recent?.text === text ? recent : ts.createSourceFile(fileName, text, options, true, file.scriptKind);
    recentVersions(program).set(file, version);
    return version;
  };
  return ts.createProgram({
    rootNames: [...new Set([...program.getRootFileNames(), ...moreRoots])],
    options: userOptions(program),
    projectReferences: program.getProjectReferences(),
    oldProgram: program,
    host: { ...host, getSourceFile },
  });
}

/** Finding the cause of an error takes many trials with mostly the same edits. */
const recentVersions = memoize<ts.Program, Map<ts.SourceFile, ts.SourceFile>>(() => new Map());

const hostFor = memoize((program: ts.Program) => createHost(program, new Map()));

function createHost(program: InternalProgram, texts: ReadonlyMap<ts.SourceFile, string>): InternalHost {
  const edited = [...texts.keys()];
  const options = program.getCompilerOptions();
  const disk = ts.createCompilerHost(options, true);
  const directory = program.getCurrentDirectory();
  const cache = ts.createModuleResolutionCache(directory, (name) => disk.getCanonicalFileName(name), options);
  const references = resolvedReferences(program.getResolvedProjectReferences());
  const library = program.getSourceFiles().find((file) => program.isSourceFileDefaultLibrary(file));
  const libraryLocation = library?.fileName.includes("/typescript/lib/")
    ? library.fileName.replace(/\/[^/]*$/, "")
    : undefined;
  const host: InternalHost = {
    ...disk,
    jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors,
    getCurrentDirectory: () => directory,
    getDefaultLibLocation: () => libraryLocation ?? disk.getDefaultLibLocation?.() ?? "",
    fileExists: (name) =>
      program.getSourceFile(name) !== undefined ||
      edited.some(({ fileName }) => fileName === name) ||
      disk.fileExists(name),
    // A new file may be the first in its folder.
    directoryExists: (name) =>
      ts.sys.directoryExists(name) ||
      [...edited.map(({ fileName }) => fileName), ...program.getRootFileNames()].some((own) => own.startsWith(name)),
    getParsedCommandLine: (name) => references.find(({ sourceFile }) => sourceFile.fileName === name)?.commandLine,
    useSourceOfProjectReferenceRedirect: () =>
      references.some(({ commandLine }) =>
        commandLine.fileNames.some((name) => program.getSourceFile(name)?.isDeclarationFile === false),
      ),
    getModuleResolutionCache: () => cache,
    resolveModuleNameLiterals: (literals, containingFile, reference, compilerOptions, file) =>
      literals.map((literal) => {
        const mode = ts.getModeForUsageLocation(file, literal, reference?.commandLine.options ?? compilerOptions);
        const original = program.getSourceFile(containingFile);
        // A new file has its imports of packages from the files that its code came from.
        const models = original
          ? [original]
          : literal.text.startsWith(".")
            ? []
            : edited.filter((own) => !isNewFile(own));
        return (
          firstDefined(models, (model) => program.getResolvedModule?.(model, literal.text, mode)) ??
          ts.resolveModuleName(literal.text, containingFile, compilerOptions, host, cache, reference, mode)
        );
      }),
  };
  return host;
}

function resolvedReferences(
  references: readonly (ts.ResolvedProjectReference | undefined)[] = [],
): ts.ResolvedProjectReference[] {
  const found = new Set(references);
  for (const reference of found) for (const inner of reference?.references ?? []) found.add(inner);
  return [...found].filter((reference) => reference !== undefined);
}
